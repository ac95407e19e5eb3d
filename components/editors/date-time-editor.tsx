"use client";

import { CalendarDays } from "lucide-react";
import { type ReactElement, useRef } from "react";
import { useConsole } from "@/components/client/console";
import { IconButton } from "@/components/ui/controls/button";
import { Input } from "@/components/ui/controls/input";
import { readDateLiteral } from "@/server/plan/dates/literal";
import { EditorFrame } from "./editor-frame";
import { ariaProps, type EditorProps } from "./editor-props";
import { explicitOffset, parseDateTime, withDay } from "./text-forms/date-time-text";

const SHAPES = { date: "YYYY-MM-DD", timestamp: "YYYY-MM-DD HH:MM:SS", time: "HH:MM:SS" };

/**
 * Dates, times and timestamps. The box holds the text itself, since the browser's own date boxes lose microseconds,
 * offsets, BC and infinity; the calendar changes only the day.
 */
export function DateTimeEditor(props: EditorProps & { kind: keyof typeof SHAPES }): ReactElement {
  const { column, kind, value, onChange } = props;
  const { timeZone } = useConsole();
  const calendar = useRef<HTMLInputElement>(null);
  const zoned = column.type.name === "timestamptz" || column.type.name === "timetz";
  const { text } = readDateLiteral(value, column.type);
  const offset = explicitOffset(text);
  const zone = zoned ? `Time zone: ${offset ?? timeZone}` : `No time zone${offset ? ": the offset is ignored" : ""}`;

  const tools = kind !== "time" && (
    <>
      <input
        ref={calendar}
        type="date"
        tabIndex={-1}
        aria-hidden
        className="pointer-events-none absolute inset-0 size-full opacity-0"
        value={parseDateTime(text)?.day ?? ""}
        onChange={({ target }) => target.value && onChange(withDay(text, target.value, kind === "timestamp"))}
      />
      <IconButton label="Choose a day" onClick={() => calendar.current?.showPicker()}>
        <CalendarDays />
      </IconButton>
    </>
  );
  const note = (zoned || kind === "timestamp") && zone;
  return (
    <EditorFrame tools={tools} note={note}>
      <Input
        {...ariaProps(props)}
        spellCheck={false}
        placeholder={SHAPES[kind]}
        className="pr-8 tabular-nums"
        value={value}
        onChange={(event) => onChange(event.target.value)}
      />
    </EditorFrame>
  );
}
