"use client";

import { RadioGroup } from "radix-ui";
import type { ReactElement, ReactNode } from "react";
import { cn } from "../cn";

interface SegmentedProps<T extends string> {
  label: string;
  value: T;
  onChange: (value: T) => void;
  options: readonly { value: T; label: ReactNode; disabled?: boolean }[];
  disabled?: boolean;
  className?: string;
}

/** One choice of a few, all in sight. */
export function Segmented<T extends string>(props: SegmentedProps<T>): ReactElement {
  return (
    <RadioGroup.Root
      aria-label={props.label}
      value={props.value}
      disabled={props.disabled}
      onValueChange={(value) => props.onChange(value as T)}
      className={cn(
        "inline-flex h-8 w-fit max-w-full shrink-0 gap-0.5 overflow-x-auto rounded-md bg-hover p-0.5",
        props.className,
      )}
    >
      {props.options.map((option) => (
        <RadioGroup.Item
          key={option.value}
          value={option.value}
          disabled={option.disabled}
          className="inline-flex grow items-center justify-center gap-1.5 whitespace-nowrap rounded border border-transparent px-2.5 font-medium text-muted -outline-offset-1 hover:text-ink disabled:opacity-50 aria-checked:border-line-strong aria-checked:bg-surface aria-checked:text-ink"
        >
          {option.label}
        </RadioGroup.Item>
      ))}
    </RadioGroup.Root>
  );
}
