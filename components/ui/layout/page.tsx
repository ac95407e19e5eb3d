import { ChevronLeft } from "lucide-react";
import Link from "next/link";
import type { ReactElement, ReactNode } from "react";
import { cn } from "../cn";

const WIDTHS = { narrow: "max-w-3xl", normal: "max-w-6xl", full: "" };

interface PageProps {
  width?: keyof typeof WIDTHS;
  className?: string;
  children: ReactNode;
}

/** A page's margins, and the space between its parts. */
export function Page({ width = "normal", className, children }: PageProps): ReactElement {
  return (
    <div
      className={cn("mx-auto flex w-full shrink-0 flex-col gap-5 px-4 py-5 md:px-8 md:py-7", WIDTHS[width], className)}
    >
      {children}
    </div>
  );
}

interface PageHeaderProps {
  title: ReactNode;
  description?: ReactNode;
  /** Beside the title. */
  badge?: ReactNode;
  back?: { href: string; label: string };
  actions?: ReactNode;
}

export function PageHeader({ title, description, badge, back, actions }: PageHeaderProps): ReactElement {
  return (
    <header className="flex flex-wrap items-end justify-between gap-x-6 gap-y-3">
      <div className="wrap-anywhere min-w-0 grow basis-72">
        {back && (
          <Link
            href={back.href}
            className="-ml-1 mb-1 inline-flex h-6 items-center gap-0.5 rounded text-muted hover:text-ink"
          >
            <ChevronLeft aria-hidden />
            {back.label}
          </Link>
        )}
        <div className="flex flex-wrap items-center gap-x-3 gap-y-1">
          <h1 className="font-semibold text-xl tracking-tight">{title}</h1>
          {badge}
        </div>
        {description && <div className="mt-1 text-muted">{description}</div>}
      </div>
      {actions && <div className="flex flex-wrap items-center gap-2">{actions}</div>}
    </header>
  );
}
