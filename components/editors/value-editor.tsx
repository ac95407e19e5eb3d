"use client";

import type { ReactElement } from "react";
import type { Column } from "@/server/catalog/types";
import { dateTypeIn } from "@/server/plan/dates/within";
import type { Operator } from "@/server/plan/operators";
import type { TypeFamily } from "@/server/plan/type-family";
import { ArrayEditor } from "./array-editor";
import { BooleanEditor } from "./boolean-editor";
import { ListedEditor, ParentEditor } from "./choice-editors";
import { ValueDateQuestion } from "./date-question";
import { DateTimeEditor } from "./date-time-editor";
import { type EditorProps, elementOf } from "./editor-props";
import { IntervalEditor } from "./interval-editor";
import { JsonEditor } from "./json-editor";
import { NumberEditor } from "./number-editor";
import { TextEditor } from "./text-editor";
import { listedChoices, ownForeignKey } from "./use-choices";

const EDITORS: Record<TypeFamily, (props: EditorProps) => ReactElement> = {
  number: NumberEditor,
  text: TextEditor,
  boolean: BooleanEditor,
  date: (props) => <DateTimeEditor {...props} kind="date" />,
  timestamp: (props) => <DateTimeEditor {...props} kind="timestamp" />,
  time: (props) => <DateTimeEditor {...props} kind="time" />,
  interval: IntervalEditor,
  enum: ListedEditor,
  uuid: (props) => <TextEditor {...props} placeholder="UUID" />,
  json: JsonEditor,
  array: (props) => <ArrayEditor {...props} Editor={ValueEditor} />,
  other: (props) => <TextEditor {...props} placeholder={props.column.type.sized} />,
};

/** Part of a value's text is plain text, whatever the column's type, and has no length to keep to. */
function asFragment(column: Column): Column {
  return { ...column, valueLabels: null, type: { ...column.type, modifier: -1 } };
}

/** The editor that fits a column, or what an operator takes for it. PostgreSQL's text goes in and comes out. */
export function ValueEditor({ operand, ...props }: EditorProps & { operand?: Operator["operand"] }): ReactElement {
  const { table, column } = props;
  // So that one column's editor does not hand its mode and suggestions to the next.
  const key = `${table.oid} ${column.number}`;
  if (operand === "interval") return <IntervalEditor key={key} {...props} />;
  if (operand && column.type.element) return <ValueEditor {...props} column={elementOf(column)} />;
  if (operand === "text") return <TextEditor key={key} {...props} column={asFragment(column)} />;
  if (ownForeignKey(table, column) && !column.masked) return <ParentEditor key={key} {...props} />;
  const labelled = column.type.family !== "boolean" && listedChoices(column).length > 0;
  const Editor = labelled ? ListedEditor : EDITORS[column.type.family];
  // An array's elements ask for themselves.
  if (column.type.element || !dateTypeIn(column.type)) return <Editor key={key} {...props} />;
  return (
    <div key={key} className="w-full min-w-0">
      <Editor {...props} />
      <ValueDateQuestion type={column.type} value={props.value} onChange={props.onChange} />
    </div>
  );
}
