"use client";

import { type ReactElement, useMemo } from "react";
import { useConsole } from "@/components/client/console";
import { paths } from "@/components/client/paths";
import { useApiQuery } from "@/components/client/queries/use-api-query";
import { cn } from "@/components/ui/cn";
import { Button } from "@/components/ui/controls/button";
import { CopyButton } from "@/components/ui/controls/copy-button";
import { formatCount, plural } from "@/components/ui/number";
import type { ListCheck } from "@/server/browse/types";
import type { Column, Table } from "@/server/catalog/types";
import { cellsText } from "./pasted-list";

interface ListReportProps {
  table: Table;
  column: Column;
  values: string[];
  elements: boolean;
  ignoreCase?: boolean;
  onChange: (values: string[]) => void;
}

const NAMED = 5;

function Finding(props: { words: string; values: string[]; className: string; onRemove: () => void }): ReactElement {
  const { words, values } = props;
  const named = values.slice(0, NAMED).map((value) => `“${value.slice(0, 40)}”`);
  return (
    <div className="flex flex-wrap items-center gap-x-1">
      <p className={cn("wrap-anywhere min-w-0 grow basis-40 whitespace-pre-wrap", props.className)}>
        {words}: {named.join(", ")}
        {values.length > NAMED && ` and ${formatCount(values.length - NAMED)} more`}
      </p>
      <CopyButton label="Copy these values" text={() => cellsText(values)} />
      <Button variant="ghost" size="sm" onClick={props.onRemove}>
        Remove
      </Button>
    </div>
  );
}

/** Says which of a list's values are not of the column's type, and which no row holds. */
export function ListReport({ table, column, values, elements, ignoreCase, onChange }: ListReportProps): ReactElement {
  const { database, timeZone } = useConsole();
  const { schema, name } = table;
  const request = useMemo(
    () => ({ table: { schema, name }, column: column.name, values, elements, ignoreCase, timeZone }),
    [schema, name, column.name, values, elements, ignoreCase, timeZone],
  );
  const { value: check, problem } = useApiQuery<ListCheck>(paths.api(database, "unmatched"), request, 300);

  const finding = (positions: number[], words: string, className: string): ReactElement | null => {
    if (positions.length === 0) return null;
    const found = new Set(positions);
    const remove = (): void => onChange(values.filter((_, position) => !found.has(position)));
    const those = values.filter((_, position) => found.has(position));
    return <Finding words={words} values={those} className={className} onRemove={remove} />;
  };
  const all = plural(values.length, "value");
  const invalid = check?.invalid ?? [];
  const unmatched = check?.unmatched ?? [];
  const type = ((elements && column.type.element) || column.type).sized;
  const unreadable = `${check?.unmatched === null ? "At least " : ""}${formatCount(invalid.length)} cannot be read as ${type}`;
  const missing = `${formatCount(unmatched.length)} of ${all} ${unmatched.length === 1 ? "matches" : "match"} no row`;
  return (
    <div role="status" className="text-muted text-xs">
      {problem && <p>{`${all}. They could not be looked up: ${problem.message}`}</p>}
      {!problem && !check && <p>Looking up {all}…</p>}
      {check && invalid.length + unmatched.length === 0 && (
        <p>{values.length === 1 ? "1 value, found in a row." : `${all}, each found in a row.`}</p>
      )}
      {finding(invalid, unreadable, "text-danger")}
      {finding(unmatched, missing, "text-warning")}
    </div>
  );
}
