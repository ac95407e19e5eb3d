import type { ComponentProps, ReactElement } from "react";
import { cn } from "./cn";

export function Kbd({ className, ...rest }: ComponentProps<"kbd">): ReactElement {
  return (
    <kbd
      className={cn("rounded border bg-subtle px-1 font-sans text-[11px] text-muted leading-4", className)}
      {...rest}
    />
  );
}
