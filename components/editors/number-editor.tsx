"use client";

import type { ReactElement } from "react";
import { Input } from "@/components/ui/controls/input";
import { EditorFrame } from "./editor-frame";
import { ariaProps, type EditorProps } from "./editor-props";

/** Not `type="number"`, which would round long numbers and refuse NaN and Infinity. */
export function NumberEditor(props: EditorProps): ReactElement {
  const { column, value, onChange } = props;
  const comma = value.includes(",") && column.type.name !== "money";
  return (
    <EditorFrame note={comma && "Write a point for decimals, and nothing between thousands."}>
      <Input
        {...ariaProps(props)}
        spellCheck={false}
        placeholder={column.type.name.startsWith("int") ? "Whole number" : "Number"}
        className="tabular-nums"
        value={value}
        onChange={(event) => onChange(event.target.value)}
      />
    </EditorFrame>
  );
}
