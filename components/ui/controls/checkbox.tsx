"use client";

import { Check, Minus } from "lucide-react";
import { Checkbox as Radix } from "radix-ui";
import type { ComponentProps, ReactElement, ReactNode } from "react";
import { cn } from "../cn";
import { Labelled } from "./labelled";

type CheckboxProps = Omit<ComponentProps<typeof Radix.Root>, "onCheckedChange"> & {
  label?: ReactNode;
  hint?: ReactNode;
  onCheckedChange?: (checked: boolean) => void;
};

export function Checkbox({ label, hint, className, onCheckedChange, ...rest }: CheckboxProps): ReactElement {
  return (
    <Labelled label={label} hint={hint} className={className}>
      {(names) => (
        // The button is larger than the box, so that it is a target of 24 pixels.
        <Radix.Root
          {...names}
          onCheckedChange={(checked) => onCheckedChange?.(checked === true)}
          className={cn(
            "group inline-grid size-6 shrink-0 place-items-center rounded-md align-middle disabled:opacity-50",
            label ? "-ml-1" : className,
          )}
          {...rest}
        >
          <span className="grid size-4 place-items-center rounded border border-faint bg-surface text-white group-not-aria-[checked=false]:border-transparent group-not-aria-[checked=false]:bg-accent-solid">
            <Check aria-hidden className="hidden size-3 stroke-3 group-aria-checked:block" />
            <Minus aria-hidden className="hidden size-3 stroke-3 group-aria-[checked=mixed]:block" />
          </span>
        </Radix.Root>
      )}
    </Labelled>
  );
}
