import type { ReactElement, ReactNode } from "react";
import { cn } from "@/components/ui/cn";

/** The stretch of a text that goes, or that comes. */
export function DiffHighlight({ as: Mark, children }: { as: "del" | "ins"; children: ReactNode }): ReactElement {
  return (
    <Mark className={cn("rounded-sm text-ink", Mark === "del" ? "bg-danger-soft" : "bg-success-soft font-medium")}>
      {children}
    </Mark>
  );
}
