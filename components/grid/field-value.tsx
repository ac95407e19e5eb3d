"use client";

import { type ReactElement, useMemo, useState } from "react";
import { indentJson } from "@/components/editors/text-forms/json-text";
import { Button } from "@/components/ui/controls/button";
import { formatCount } from "@/components/ui/number";
import { CellValue } from "@/components/values/cell-value";
import type { DiffColumn } from "@/server/diffs/types";
import type { Cell } from "@/server/plan/types";

const SHORT = 80;
/** Laying out a megabyte of text takes a browser a moment, so that waits to be asked for. */
const AT_FIRST = 10_000;

function LongText({ text, column, clipped }: { text: string; column: DiffColumn; clipped: boolean }): ReactElement {
  const [whole, setWhole] = useState(false);
  const indents = column.type === "jsonb" && !clipped;
  const shown = useMemo(() => (indents ? indentJson(text) : text), [text, indents]);
  return (
    <>
      <pre
        // biome-ignore lint/a11y/noNoninteractiveTabindex: a box that scrolls must be reachable by keyboard
        tabIndex={0}
        className="max-h-72 overflow-auto whitespace-pre-wrap wrap-anywhere rounded-md border bg-subtle p-2 font-mono text-xs"
      >
        {whole ? shown : shown.slice(0, AT_FIRST)}
      </pre>
      {!whole && shown.length > AT_FIRST && (
        <Button size="sm" className="mt-1.5" onClick={() => setWhole(true)}>
          Show all {formatCount(text.length)} characters
        </Button>
      )}
      {clipped && (
        <p className="mt-1 text-warning text-xs">The value goes on beyond this. Export the row to have all of it.</p>
      )}
    </>
  );
}

export function FieldValue({
  value,
  column,
  clipped,
}: {
  value: Cell;
  column: DiffColumn;
  clipped: boolean;
}): ReactElement {
  if (value !== null && (value.length > SHORT || value.includes("\n")))
    return <LongText text={value} column={column} clipped={clipped} />;
  return <CellValue value={value} column={column} links />;
}
