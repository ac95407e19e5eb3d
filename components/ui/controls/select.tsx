"use client";

import { ChevronDown } from "lucide-react";
import type { ComponentProps, ReactElement } from "react";
import { cn } from "../cn";
import { useFieldControl } from "./field";
import { CONTROL } from "./input";

/** The browser's own select. `className` sizes it. */
export function Select({
  invalid,
  className,
  ...rest
}: ComponentProps<"select"> & { invalid?: boolean }): ReactElement {
  return (
    <span className={cn("relative inline-flex min-w-0 max-w-full", className)}>
      <select {...useFieldControl(invalid)} className={cn(CONTROL, "h-8 appearance-none truncate pr-7")} {...rest} />
      <ChevronDown aria-hidden className="pointer-events-none absolute top-2.25 right-2 size-3.5 text-muted" />
    </span>
  );
}
