"use client";

import type { ComponentProps, ReactElement } from "react";
import { cn } from "../cn";
import { useFieldControl } from "./field";
import { CONTROL } from "./input";

type TextareaProps = ComponentProps<"textarea"> & { invalid?: boolean };

export function Textarea({ invalid, className, ...rest }: TextareaProps): ReactElement {
  return (
    <textarea rows={3} {...useFieldControl(invalid)} className={cn(CONTROL, "block py-1.5", className)} {...rest} />
  );
}
