import type { ReactElement } from "react";
import { cn } from "../cn";

interface ProgressBarProps {
  label: string;
  /** Null where it cannot be told. */
  value: number | null;
  max?: number;
  className?: string;
}

export function ProgressBar({ label, value, max = 1, className }: ProgressBarProps): ReactElement {
  const percent = value === null ? undefined : Math.min(100, Math.floor(max > 0 ? (value / max) * 100 : 0));
  return (
    <div
      role="progressbar"
      aria-label={label}
      aria-valuenow={percent}
      className={cn("h-1.5 overflow-hidden rounded-full bg-hover", className)}
    >
      <div
        className={cn(
          "h-full rounded-full bg-accent-solid transition-[width]",
          value === null && "motion-safe:animate-slide",
        )}
        style={{ width: `${percent ?? 33}%` }}
      />
    </div>
  );
}
