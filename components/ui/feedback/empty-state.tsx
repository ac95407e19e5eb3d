import type { ReactElement, ReactNode } from "react";
import { cn } from "../cn";

interface EmptyStateProps {
  icon?: ReactNode;
  title: ReactNode;
  /** Where it is all that a page holds, its title is the page's heading. */
  wholePage?: boolean;
  action?: ReactNode;
  className?: string;
  children?: ReactNode;
}

export function EmptyState({ icon, title, wholePage, action, className, children }: EmptyStateProps): ReactElement {
  const Title = wholePage ? "h1" : "p";
  return (
    <div
      className={cn(
        "wrap-anywhere flex flex-col items-center justify-center px-6 py-12 text-center",
        wholePage && "grow pb-28",
        className,
      )}
    >
      {icon && (
        <div className="mb-4 grid size-10 place-items-center rounded-lg border bg-subtle text-muted shadow-control [&_svg]:size-5">
          {icon}
        </div>
      )}
      <Title className={cn("font-semibold", wholePage && "text-base")}>{title}</Title>
      {children && <div className="mt-1 max-w-md text-pretty text-muted">{children}</div>}
      {action && <div className="mt-5 flex flex-wrap justify-center gap-2">{action}</div>}
    </div>
  );
}
