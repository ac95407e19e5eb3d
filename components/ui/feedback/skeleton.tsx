import type { ReactElement } from "react";
import { cn } from "../cn";

export function Skeleton({ className }: { className?: string }): ReactElement {
  return <div aria-hidden className={cn("h-4 rounded bg-hover motion-safe:animate-pulse", className)} />;
}

const WIDTHS = ["w-2/5", "w-1/4", "w-1/2", "w-1/3"];

/** Stands for a table or a list that is on its way. */
export function SkeletonRows({ rows = 6, className }: { rows?: number; className?: string }): ReactElement {
  return (
    <div role="status" aria-label="Loading" className={cn("divide-y", className)}>
      {[...Array(rows).keys()].map((row) => (
        <div key={row} className="flex h-9 items-center gap-6 px-3">
          <Skeleton className="h-3 w-10" />
          <Skeleton className={cn("h-3", WIDTHS[row % WIDTHS.length])} />
          <Skeleton className="ml-auto h-3 w-16" />
        </div>
      ))}
    </div>
  );
}
