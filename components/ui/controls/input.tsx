"use client";

import { Search } from "lucide-react";
import type { ComponentProps, ReactElement } from "react";
import { cn } from "../cn";
import { useFieldControl } from "./field";

/** The look of every box that takes a value. */
export const CONTROL =
  "w-full min-w-0 rounded-md border border-line-strong bg-surface px-2.5 text-ink text-sm shadow-control focus-visible:-outline-offset-1 disabled:bg-subtle disabled:text-muted aria-invalid:border-danger aria-invalid:outline-danger";

type InputProps = ComponentProps<"input"> & { invalid?: boolean };

export function Input({ invalid, className, ...rest }: InputProps): ReactElement {
  return <input autoComplete="off" {...useFieldControl(invalid)} className={cn(CONTROL, "h-8", className)} {...rest} />;
}

/** `label` is its name and its placeholder. */
export function SearchInput({ label, className, ...rest }: InputProps & { label: string }): ReactElement {
  return (
    <div className={cn("relative min-w-0", className)}>
      <Search aria-hidden className="pointer-events-none absolute top-2.25 left-2.5 size-3.5 text-faint" />
      <Input type="search" aria-label={label} placeholder={label} spellCheck={false} className="pl-8" {...rest} />
    </div>
  );
}
