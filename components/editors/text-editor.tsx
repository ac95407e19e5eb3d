"use client";

import { WrapText } from "lucide-react";
import { type ClipboardEvent, type ReactElement, useState } from "react";
import { cn } from "@/components/ui/cn";
import { IconButton } from "@/components/ui/controls/button";
import { formatCount } from "@/components/ui/number";
import type { ColumnType } from "@/server/catalog/types";
import { EditorFrame } from "./editor-frame";
import { ariaProps, type EditorProps } from "./editor-props";
import { LinesInput } from "./lines-input";
import { SuggestInput } from "./suggest-input";

const BREAK = /[\r\n]/;

/** What cannot be seen in the box. */
function remark(value: string, type: ColumnType): string | null {
  const most = type.name === "varchar" || type.name === "bpchar" ? type.modifier - 4 : -1;
  if (most >= 0 && value.length > most && [...value].length > most) {
    return `Longer than the ${formatCount(most)} characters that the column holds.`;
  }
  const ends = [/\s/.test(value.slice(0, 1)) && "Starts", /\s/.test(value.slice(-1)) && "ends"].filter(Boolean);
  if (ends.length === 0) return null;
  return `${ends.join(" and ").replace(/^e/, "E")} with a space or a line break.`;
}

/** Any text at all, so every other editor can fall back to it. */
export function TextEditor(props: EditorProps & { placeholder?: string }): ReactElement {
  const { table, column, value, onChange, placeholder } = props;
  const [tall, setTall] = useState<boolean | null>(null);
  // Once tall it stays so, or deleting the last line break would swap the box under the caret.
  if (BREAK.test(value) && !tall && tall !== null) setTall(true);
  const lines = tall === true || BREAK.test(value);
  const prose = column.type.family === "text";
  const autoFocus = props.autoFocus || tall !== null;

  // A one-line box would turn pasted line breaks into spaces. The one that ends a spreadsheet's cell is not meant.
  const onPaste = (event: ClipboardEvent<HTMLInputElement>): void => {
    const text = event.clipboardData.getData("text/plain");
    if (!BREAK.test(text.replace(/\r?\n$/, ""))) return;
    event.preventDefault();
    const { selectionStart, selectionEnd } = event.currentTarget;
    setTall(true);
    onChange(value.slice(0, selectionStart ?? 0) + text + value.slice(selectionEnd ?? value.length));
  };
  const toggle = prose && !BREAK.test(value) && (
    <IconButton label={lines ? "Write one line" : "Write several lines"} onClick={() => setTall(!lines)}>
      <WrapText />
    </IconButton>
  );
  return (
    <EditorFrame tools={toggle} note={remark(value, column.type)}>
      {lines ? (
        <LinesInput
          {...props}
          autoFocus={autoFocus}
          className={cn(!prose && "font-mono")}
          onChange={(text) => {
            setTall(true);
            onChange(text);
          }}
        />
      ) : (
        <SuggestInput
          {...ariaProps({ ...props, autoFocus })}
          table={table}
          column={column}
          value={value}
          placeholder={placeholder}
          className={prose ? "pr-8" : "font-mono"}
          onChange={onChange}
          onPick={onChange}
          onPaste={onPaste}
        />
      )}
    </EditorFrame>
  );
}
