"use client";

import { Braces } from "lucide-react";
import { type ReactElement, useMemo } from "react";
import { IconButton } from "@/components/ui/controls/button";
import { EditorFrame } from "./editor-frame";
import type { EditorProps } from "./editor-props";
import { LinesInput } from "./lines-input";
import { indentJson, jsonError } from "./text-forms/json-text";

export function JsonEditor(props: EditorProps): ReactElement {
  const { value, onChange } = props;
  const fault = useMemo(() => (value === "" ? null : jsonError(value)), [value]);
  const tools = (
    <IconButton label="Indent" disabled={value === "" || fault !== null} onClick={() => onChange(indentJson(value))}>
      <Braces />
    </IconButton>
  );
  const note = fault ? `Not JSON yet: ${fault}` : value.trim() === "null" && "This is JSON’s null, which is not NULL.";
  return (
    <EditorFrame tools={tools} note={note}>
      <LinesInput {...props} placeholder='{"key": "value"}' className="font-mono text-xs leading-5" />
    </EditorFrame>
  );
}
