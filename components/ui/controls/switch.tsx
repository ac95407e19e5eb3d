"use client";

import { Switch as Radix } from "radix-ui";
import type { ComponentProps, ReactElement, ReactNode } from "react";
import { cn } from "../cn";
import { Labelled } from "./labelled";

type SwitchProps = ComponentProps<typeof Radix.Root> & { label?: ReactNode; hint?: ReactNode };

export function Switch({ label, hint, className, ...rest }: SwitchProps): ReactElement {
  return (
    <Labelled label={label} hint={hint} className={className}>
      {(names) => (
        <Radix.Root
          {...names}
          className={cn(
            "group inline-flex h-6 shrink-0 items-center rounded-full align-middle disabled:opacity-50",
            label ? "mr-1" : className,
          )}
          {...rest}
        >
          <span className="flex h-4 w-7 rounded-full bg-faint p-0.5 group-aria-checked:bg-accent-solid">
            <Radix.Thumb className="size-3 rounded-full bg-white transition-transform data-[state=checked]:translate-x-3" />
          </span>
        </Radix.Root>
      )}
    </Labelled>
  );
}
