"use client";

import { Calendar, ChevronDown } from "lucide-react";
import { type ReactElement, useEffect, useEffectEvent, useState } from "react";
import { useConsole } from "@/components/client/console";
import { useTableInfo } from "@/components/client/queries/use-catalog";
import { cn } from "@/components/ui/cn";
import { Button } from "@/components/ui/controls/button";
import { Combobox } from "@/components/ui/controls/combobox";
import { Field } from "@/components/ui/controls/field";
import { Input, SearchInput } from "@/components/ui/controls/input";
import type { Option } from "@/components/ui/controls/option-list";
import { Popover } from "@/components/ui/overlays/popover";
import { tableName } from "@/components/values/table-name";
import type { HistoryFilter } from "@/server/audit/history/filter";
import type { TableName } from "@/server/plan/types";
import { writtenTime } from "./activity-chart";
import { KINDS, STATUSES } from "./run-status";

export type FilterChange = Partial<Record<keyof HistoryFilter, string | undefined>>;

const IN_FORCE = "border-accent/40 bg-accent-soft";

interface ChoiceProps {
  label: string;
  value: string | undefined;
  options: Option[];
  allowCustom?: boolean;
  onChange: (value: string | undefined) => void;
}

function Choice({ label, value, options, allowCustom, onChange }: ChoiceProps): ReactElement {
  const chosen = options.find((option) => option.value === value)?.label ?? value;
  const any = `Any ${label.toLowerCase()}`;
  return (
    <Combobox
      label={label}
      value={value ?? null}
      allowCustom={allowCustom}
      empty={allowCustom ? "Type a name." : undefined}
      options={value ? [{ value: any, label: any }, ...options] : options}
      onChange={(picked) => onChange(picked === any ? undefined : picked)}
      trigger={
        <Button className={cn("pr-2 font-normal", value && IN_FORCE)}>
          <span className="max-w-48 truncate">{value ? `${label}: ${chosen}` : label}</span>
          <ChevronDown className="size-3.5 text-muted" />
        </Button>
      }
    />
  );
}

function ReasonSearch({ value, onChange }: { value: string; onChange: (text: string) => void }): ReactElement {
  const [typed, setTyped] = useState<string | null>(null);
  const [seen, setSeen] = useState(value);
  // The address wins once it has caught up with the typing, or has been cleared from elsewhere.
  if (value !== seen) {
    setSeen(value);
    if (value === typed || value === "") setTyped(null);
  }
  const send = useEffectEvent(onChange);
  useEffect(() => {
    if (typed === null) return;
    const timer = setTimeout(() => send(typed), 250);
    return () => clearTimeout(timer);
  }, [typed]);
  return (
    <div className="min-w-44 grow">
      <SearchInput label="Search reasons" value={typed ?? value} onChange={(event) => setTyped(event.target.value)} />
    </div>
  );
}

function Dates({ filter, onChange }: Pick<HistoryFiltersProps, "filter" | "onChange">): ReactElement {
  const { timeZone } = useConsole();
  const { from, to } = filter;
  const ends = [...new Set([from ? writtenTime(from) : "…", to ? writtenTime(to) : "now"])];
  const field = (end: "from" | "to", label: string): ReactElement => (
    <Field label={label}>
      <Input
        type="date"
        max="9999-12-31"
        defaultValue={filter[end]?.slice(0, 10)}
        // A year that is half typed starts with zeros.
        onChange={({ target }) => !target.value.startsWith("0") && onChange({ [end]: target.value })}
      />
    </Field>
  );
  return (
    <Popover
      label="Time"
      className="flex w-60 flex-col gap-3"
      trigger={
        <Button className={cn("font-normal", (from || to) && IN_FORCE)}>
          <Calendar className="size-3.5 text-muted" />
          {from || to ? ends.join(" – ") : "Time"}
        </Button>
      }
    >
      {field("from", "From")}
      {field("to", "To")}
      <p className="text-muted text-xs">Both days count, in {timeZone}.</p>
    </Popover>
  );
}

interface HistoryFiltersProps {
  filter: HistoryFilter;
  people: string[];
  tables: TableName[];
  /** On a table's own page there is no choice of table. */
  table?: TableName;
  onChange: (change: FilterChange) => void;
}

export function HistoryFilters({ filter, people, tables, table, onChange }: HistoryFiltersProps): ReactElement {
  const chosen = table ?? tables.find((each) => tableName(each) === filter.table);
  const columns = useTableInfo(chosen ?? null).table?.columns ?? [];
  const choice = (
    field: keyof HistoryFilter,
    label: string,
    options: Option[],
    allowCustom?: boolean,
  ): ReactElement => (
    <Choice
      label={label}
      value={filter[field]}
      options={options}
      allowCustom={allowCustom}
      onChange={(value) => onChange({ [field]: value })}
    />
  );
  return (
    <>
      <ReasonSearch value={filter.q ?? ""} onChange={(q) => onChange({ q })} />
      {!table &&
        choice(
          "table",
          "Table",
          tables.map((each) => ({ value: tableName(each) })),
          true,
        )}
      {choice(
        "column",
        "Column",
        columns.map(({ name }) => ({ value: name })),
        true,
      )}
      {choice(
        "person",
        "Person",
        people.map((value) => ({ value })),
      )}
      {choice(
        "status",
        "Status",
        Object.entries(STATUSES).map(([value, { label }]) => ({ value, label })),
      )}
      {choice(
        "kind",
        "Kind",
        Object.entries(KINDS).map(([value, label]) => ({ value, label })),
      )}
      <Dates filter={filter} onChange={onChange} />
    </>
  );
}
