import { Loader } from "lucide-react";
import type { ReactElement } from "react";
import { cn } from "../cn";

/** With a `label` it is announced; without, it is decoration beside words that say what is going on. */
export function Spinner({ label, className }: { label?: string; className?: string }): ReactElement {
  const icon = <Loader aria-hidden className={cn("motion-safe:animate-spin", className)} />;
  if (!label) return icon;
  return (
    <span role="status" className="inline-flex items-center gap-2 text-muted">
      {icon}
      {label}
    </span>
  );
}
