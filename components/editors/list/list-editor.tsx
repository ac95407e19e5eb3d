"use client";

import { X } from "lucide-react";
import { type ClipboardEvent, type ReactElement, useMemo, useState } from "react";
import { Button } from "@/components/ui/controls/button";
import { CopyButton } from "@/components/ui/controls/copy-button";
import { FieldError } from "@/components/ui/controls/field";
import { formatCount } from "@/components/ui/number";
import { LIMITS } from "@/server/plan/limits";
import type { Operator } from "@/server/plan/operators";
import { NamedValue } from "../choice-editors";
import { DateQuestion } from "../date-question";
import { ariaProps, type EditorProps, elementOf } from "../editor-props";
import { SuggestInput } from "../suggest-input";
import { useValueLabels } from "../use-choices";
import { ListReport } from "./list-report";
import { cellsText, commaParts, pastedCells } from "./pasted-list";

interface ListEditorProps extends Omit<EditorProps, "value" | "onChange"> {
  values: string[];
  onChange: (values: string[]) => void;
  operand?: Operator["operand"];
  ignoreCase?: boolean;
}

const CHIPS = 12;

/** Values typed, chosen, or pasted as a spreadsheet's column. Only the last few are drawn, however many there are. */
export function ListEditor(props: ListEditorProps): ReactElement {
  const { table, values, onChange, ignoreCase } = props;
  const elements = props.operand === "element";
  const column = elements ? elementOf(props.column) : props.column;
  const [text, setText] = useState("");
  const [refused, setRefused] = useState<string | null>(null);
  const taken = useMemo(() => new Set(values), [values]);
  const shown = values.slice(-CHIPS);
  const names = useValueLabels(table, column, shown);

  const add = (more: string[]): void => {
    const all = [...new Set([...values, ...more])];
    const most = formatCount(LIMITS.listedValues);
    if (all.length > LIMITS.listedValues) {
      setRefused(
        `That makes ${formatCount(all.length)} values, and a list holds ${most}. None was added. Import a file instead.`,
      );
      return;
    }
    setRefused(null);
    setText("");
    if (all.length > values.length) onChange(all);
  };
  const addTyped = (): void => {
    const ids = /^(?:int[248]|uuid)$/.test(column.type.name);
    if (text !== "") add(ids ? commaParts(text) : [text]);
  };
  const onPaste = (event: ClipboardEvent): void => {
    const pasted = event.clipboardData.getData("text/plain");
    if (!/[\t\r\n]/.test(pasted)) return;
    event.preventDefault();
    add([...(text === "" ? [] : [text]), ...pastedCells(pasted)]);
  };

  return (
    <div className="flex w-full min-w-0 flex-col gap-1">
      <SuggestInput
        {...ariaProps(props)}
        table={table}
        column={column}
        taken={taken}
        placeholder="Add a value, or paste a column"
        value={text}
        onChange={setText}
        onPick={(value) => add([value])}
        onEnter={addTyped}
        // Text left in the box looks as if it were in the list, so it has to be.
        onBlur={addTyped}
        onPaste={onPaste}
      />
      <FieldError>{refused}</FieldError>
      {values.length > 0 && (
        <>
          <div className="flex flex-wrap items-center gap-1 text-xs">
            {values.length > CHIPS && (
              <span className="text-muted">{formatCount(values.length - CHIPS)} more, and</span>
            )}
            {[...new Set(shown)].map((value) => (
              <span key={value} className="inline-flex h-6 max-w-full items-center rounded bg-hover pl-2">
                <span className="overflow-hidden text-ellipsis whitespace-pre">
                  <NamedValue value={value} name={names.get(value)} />
                </span>
                <button
                  type="button"
                  aria-label={`Remove ${value.slice(0, 100)}`}
                  className="grid size-6 shrink-0 place-items-center rounded text-muted hover:text-ink"
                  onClick={() => onChange(values.filter((other) => other !== value))}
                >
                  <X aria-hidden className="size-3" />
                </button>
              </span>
            ))}
            {values.length > 2 && (
              <>
                <CopyButton label="Copy the list" text={() => cellsText(values)} />
                <Button variant="ghost" size="sm" onClick={() => onChange([])}>
                  Clear
                </Button>
              </>
            )}
          </div>
          <DateQuestion type={column.type} values={values} onChange={(answers) => onChange([...new Set(answers)])} />
          {!column.masked && (
            <ListReport
              table={table}
              column={props.column}
              values={values}
              elements={elements}
              ignoreCase={ignoreCase}
              onChange={onChange}
            />
          )}
        </>
      )}
    </div>
  );
}
