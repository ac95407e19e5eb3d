import { ArrowRight } from "lucide-react";
import Link from "next/link";
import type { ReactElement, ReactNode } from "react";

export function Tiles({ title, hint, children }: { title: string; hint: string; children: ReactNode }): ReactElement {
  return (
    <section>
      <h2 className="font-semibold text-base">{title}</h2>
      <p className="text-muted">{hint}</p>
      <ul className="mt-3 grid gap-3 sm:grid-cols-2 lg:grid-cols-3">{children}</ul>
    </section>
  );
}

interface TileProps {
  href: string;
  icon: ReactNode;
  title: string;
  foot?: ReactNode;
  children: ReactNode;
}

/** A card that is one link, named by its title. */
export function Tile({ href, icon, title, foot, children }: TileProps): ReactElement {
  return (
    <li className="group relative flex min-w-0 gap-3 rounded-lg border bg-surface p-4 shadow-control hover:border-line-strong has-focus-visible:outline-2 has-focus-visible:outline-accent">
      <span className="grid size-8 shrink-0 place-items-center rounded-md bg-accent-soft text-accent">{icon}</span>
      <div className="flex min-w-0 flex-1 flex-col gap-0.5">
        <Link
          href={href}
          prefetch={false}
          className="flex justify-between gap-2 font-medium outline-none after:absolute after:inset-0"
        >
          {title}
          <ArrowRight aria-hidden className="mt-0.5 text-faint group-hover:text-accent" />
        </Link>
        <p className="text-muted">{children}</p>
        {foot && <p className="mt-auto pt-2 text-muted text-xs">{foot}</p>}
      </div>
    </li>
  );
}
