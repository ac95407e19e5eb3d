"use client";

import type { ReactElement } from "react";
import { Segmented } from "@/components/ui/controls/segmented";
import type { EditorProps } from "./editor-props";
import { TextEditor } from "./text-editor";

function truth(text: string): "true" | "false" | "" | null {
  if (/^(?:t|true|y|yes|on|1)$/i.test(text)) return "true";
  if (/^(?:f|false|n|no|off|0)$/i.test(text)) return "false";
  return text === "" ? "" : null;
}

export function BooleanEditor(props: EditorProps): ReactElement {
  const chosen = truth(props.value);
  if (chosen === null) return <TextEditor {...props} />;
  const labels = props.column.valueLabels;
  const options = [
    { value: "true", label: labels?.true ?? "Yes" },
    { value: "false", label: labels?.false ?? "No" },
  ];
  return <Segmented<string> label={props.label} value={chosen} onChange={props.onChange} options={options} />;
}
