"use client";

import { Lock, X } from "lucide-react";
import { memo, type ReactElement, useCallback, useLayoutEffect, useRef, useState } from "react";
import { columnRole, shortType, TypeIcon } from "@/components/editors/type-icon";
import { FieldProblem, useProblemAt } from "@/components/filter/plan-context";
import { Button, IconButton } from "@/components/ui/controls/button";
import { FieldError } from "@/components/ui/controls/field";
import { SearchInput } from "@/components/ui/controls/input";
import { Switch } from "@/components/ui/controls/switch";
import { Badge } from "@/components/ui/feedback/badge";
import type { Target } from "@/server/browse/describe-target";
import type { Column, Table } from "@/server/catalog/types";
import type { PlanPath } from "@/server/kernel/refusal";
import type { Setter } from "@/server/plan/types";
import { SetterCases } from "./setter-cases";
import { switchColumn } from "./step-edits";

const SHOWN_AT_FIRST = 24;

interface ColumnLineProps {
  table: Table;
  column: Column;
  whyNot: string | null;
  on: boolean;
  onSwitch: (column: string, on: boolean) => void;
}

const ColumnLine = memo(function ColumnLine({ table, column, whyNot, on, onSwitch }: ColumnLineProps): ReactElement {
  const role = columnRole(column, table);
  const note = whyNot ?? column.comment;
  return (
    <div className="flex min-h-7 items-start gap-2">
      {whyNot && !on ? (
        <Lock aria-hidden className="mx-1.75 mt-1.75 size-3.5 text-faint" />
      ) : (
        <Switch
          aria-label={`Set ${column.name}`}
          className="mt-0.5"
          checked={on}
          onCheckedChange={(next) => onSwitch(column.name, next)}
        />
      )}
      <div className="flex min-w-0 flex-1 flex-wrap items-center gap-x-2 py-1">
        <span className={`wrap-anywhere ${on ? "font-medium" : whyNot ? "text-muted" : ""}`}>{column.name}</span>
        <span className="flex min-w-0 items-center gap-1 font-mono text-muted text-xs">
          <TypeIcon column={column} table={table} />
          <span className="truncate">{shortType(column)}</span>
        </span>
        {role && role !== "foreign key" && <Badge>{role}</Badge>}
        {!column.audited && <Badge tone="warning">not audited</Badge>}
        {note && (
          <span className="wrap-anywhere line-clamp-2 text-muted text-xs" title={note}>
            {note}
          </span>
        )}
      </div>
    </div>
  );
});

interface SetterListProps {
  target: Target;
  set: Setter[];
  onChange: (set: Setter[]) => void;
  path: PlanPath;
  /** Shows only the columns that have a setter until asked, to keep a plan of several steps short. */
  brief: boolean;
}

/** A switch for each column. A column that is on is always in sight, whatever is searched for. */
export function SetterList({
  target: { table, whyNotSet },
  set,
  onChange,
  path,
  brief,
}: SetterListProps): ReactElement {
  const [search, setSearch] = useState("");
  const [all, setAll] = useState(false);
  // Those set on opening come first. Later ones stay in place, under the pointer that switched them.
  const [first] = useState(() => new Set(set.map(({ column }) => column)));
  const latest = useRef({ set, onChange });
  useLayoutEffect(() => {
    latest.current = { set, onChange };
  });
  const onSwitch = useCallback(
    (column: string, on: boolean) => latest.current.onChange(switchColumn(latest.current.set, column, on)),
    [],
  );
  const own = useProblemAt(path, (rest) => rest.length > 0);
  const within = useProblemAt(path);
  const faulty = within && set[Number(within.path?.[path.length])]?.column;

  const withSetter = new Set(set.map(({ column }) => column));
  const on = new Set(set.filter(({ enabled }) => enabled !== false).map(({ column }) => column));
  const wanted = search.trim().toLowerCase();
  const found = table.columns
    .map((column, at) => ({ column, whyNot: whyNotSet[at] ?? null }))
    .filter(({ column }) => on.has(column.name) || column.name.toLowerCase().includes(wanted))
    .toSorted((a, b) => Number(first.has(b.column.name)) - Number(first.has(a.column.name)));
  const most = brief && first.size > 0 && wanted === "" ? 0 : SHOWN_AT_FIRST;
  // Columns that are listed only because they are on must not crowd out what is searched for.
  const leading = new Set(found.filter(({ column }) => column.name.toLowerCase().includes(wanted)).slice(0, most));
  const shown = found.filter(
    (each) => all || leading.has(each) || withSetter.has(each.column.name) || first.has(each.column.name),
  );
  const gone = [...withSetter].filter((name) => !table.columns.some((column) => column.name === name));

  return (
    <div className="flex flex-col gap-1.5">
      <div className="flex items-center justify-between gap-3">
        <span className="font-medium">Set</span>
        <SearchInput
          label="Find a column"
          className="w-44"
          value={search}
          onChange={(event) => setSearch(event.target.value)}
        />
      </div>
      <FieldProblem problem={own} />
      <ul className="-mx-2 flex flex-col">
        {gone.map((name) => (
          <li key={name} className="my-0.5 flex items-start justify-between gap-2 rounded-lg bg-danger-soft p-2">
            <div className="wrap-anywhere min-w-0">
              <code className="text-xs">
                {name} ={" "}
                {set
                  .flatMap((setter) => (setter.column === name ? (JSON.stringify(setter.value) ?? "…") : []))
                  .join(", ")}
              </code>
              <FieldError>
                {table.name} has no column “{name}”. It may have been dropped or renamed.
              </FieldError>
            </div>
            <IconButton
              label={`Remove ${name} from the plan`}
              onClick={() => onChange(set.filter(({ column }) => column !== name))}
            >
              <X />
            </IconButton>
          </li>
        ))}
        {shown.map(({ column, whyNot }) => (
          <li
            key={column.name}
            aria-label={column.name}
            className={on.has(column.name) ? "my-0.5 rounded-lg bg-subtle px-2 py-1" : "px-2"}
          >
            <ColumnLine table={table} column={column} whyNot={whyNot} on={on.has(column.name)} onSwitch={onSwitch} />
            {on.has(column.name) ? (
              <SetterCases table={table} column={column} set={set} onChange={onChange} path={path} />
            ) : (
              faulty === column.name && <FieldProblem problem={within} />
            )}
          </li>
        ))}
      </ul>
      {wanted !== "" && !found.some(({ column }) => column.name.toLowerCase().includes(wanted)) && (
        <p className="text-muted">No column’s name has “{search}” in it.</p>
      )}
      {shown.length < found.length && (
        <Button variant="ghost" size="sm" className="-ml-2 self-start" onClick={() => setAll(true)}>
          Show {found.length - shown.length} more columns
        </Button>
      )}
    </div>
  );
}
