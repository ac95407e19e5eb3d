"use client";

import type { ReactElement } from "react";
import { cn } from "@/components/ui/cn";
import { Textarea } from "@/components/ui/controls/textarea";
import { ariaProps, type ControlProps } from "./editor-props";
import { keepLineEnds } from "./text-forms/line-breaks";

/** A box of several lines that grows with its text. */
export function LinesInput(props: ControlProps & { className?: string; placeholder?: string }): ReactElement {
  const { value, onChange } = props;
  return (
    <Textarea
      {...ariaProps(props)}
      rows={Math.min(10, Math.max(2, value.slice(0, 2000).split("\n").length))}
      spellCheck={false}
      placeholder={props.placeholder}
      className={cn("pr-8", props.className)}
      // As the box holds it, or React would reset the caret at every key.
      value={value.replace(/\r\n?/g, "\n")}
      onChange={(event) => onChange(keepLineEnds(value, event.target.value))}
    />
  );
}
