"use client";

import { ChevronsUpDown } from "lucide-react";
import { type ReactElement, type ReactNode, useState } from "react";
import { cn } from "../cn";
import { Popover } from "../overlays/popover";
import { useFieldControl } from "./field";
import { CONTROL } from "./input";
import { OptionList, type OptionListProps } from "./option-list";

interface ComboboxProps extends OptionListProps {
  placeholder?: string;
  /** What the closed box shows. Default: the chosen options' labels. */
  display?: ReactNode;
  /** A button to stand in place of the box. */
  trigger?: ReactElement;
  onOpenChange?: (open: boolean) => void;
  defaultOpen?: boolean;
  invalid?: boolean;
  disabled?: boolean;
  className?: string;
}

/** A select with search. With a list as its `value` it stays open, and `onChange` names the option to toggle. */
export function Combobox({
  placeholder = "Choose…",
  display,
  trigger,
  onOpenChange,
  defaultOpen = false,
  invalid,
  disabled,
  className,
  ...list
}: ComboboxProps): ReactElement {
  const [open, setOpen] = useState(defaultOpen);
  const control = useFieldControl(invalid);
  const toggle = (next: boolean): void => {
    setOpen(next);
    if (next) list.onSearch?.("");
    onOpenChange?.(next);
  };
  const values = typeof list.value === "string" ? [list.value] : (list.value ?? []);
  const labels = values.map((value) => list.options.find((option) => option.value === value)?.label ?? value);
  const shown = display ?? labels.join(", ");
  const box = (
    <button
      type="button"
      role="combobox"
      aria-expanded={open}
      aria-label={list.label}
      disabled={disabled}
      {...control}
      className={cn(CONTROL, "inline-flex h-8 items-center gap-1.5 pr-2 text-left", className)}
    >
      <span className={cn("min-w-0 flex-1 truncate", !shown && "text-muted")}>{shown || placeholder}</span>
      <ChevronsUpDown aria-hidden className="size-3.5 text-muted" />
    </button>
  );
  return (
    <Popover
      label={list.label}
      trigger={trigger ?? box}
      open={open}
      onOpenChange={toggle}
      className="flex w-(--radix-popover-trigger-width) min-w-72 flex-col overflow-hidden p-0"
    >
      <OptionList
        {...list}
        onChange={(value) => {
          list.onChange(value);
          if (!Array.isArray(list.value)) toggle(false);
        }}
      />
    </Popover>
  );
}
