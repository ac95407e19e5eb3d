"use client";

import { ChevronRight } from "lucide-react";
import { useParams } from "next/navigation";
import { type ReactElement, useMemo, useState } from "react";
import { useConsole } from "@/components/client/console";
import { parseTableSegment, paths } from "@/components/client/paths";
import { useTableList } from "@/components/client/queries/use-catalog";
import { cn } from "@/components/ui/cn";
import { Skeleton } from "@/components/ui/feedback/skeleton";
import { formatCompact, formatCount } from "@/components/ui/number";
import type { TableSummary } from "@/server/browse/types";
import { NAV_ROW, NavLink } from "./nav-link";
import { TableIcon } from "./table-icon";

/** How many tables or schemas are drawn at a time. The palette searches them all. */
const STEP = 60;

/** The first `limit`, and the current one wherever it stands. */
function firstOf<T>(all: T[], limit: number, current: T | undefined): T[] {
  const first = all.slice(0, limit);
  return current === undefined || first.includes(current) ? first : [...first, current];
}

function ShowMore({ left, onClick }: { left: number; onClick: () => void }): ReactElement | null {
  if (left <= 0) return null;
  return (
    <button type="button" onClick={onClick} className={cn(NAV_ROW, "pl-8 text-xs")}>
      Show more ({formatCount(left)})
    </button>
  );
}

interface SchemaProps {
  schema: string;
  tables: TableSummary[];
  current: TableSummary | undefined;
  openAtFirst: boolean;
}

function Schema({ schema, tables, current, openAtFirst }: SchemaProps): ReactElement {
  const { database } = useConsole();
  const [chosen, setChosen] = useState<boolean>();
  const [limit, setLimit] = useState(STEP);
  const open = chosen ?? (openAtFirst || current !== undefined);
  const shown = open ? firstOf(tables, limit, current) : [];
  return (
    <div className="mb-1">
      <button
        type="button"
        aria-expanded={open}
        onClick={() => setChosen(!open)}
        className={cn(NAV_ROW, "font-medium text-xs")}
      >
        <ChevronRight aria-hidden className={cn("mx-px size-3.5 text-faint", open && "rotate-90")} />
        <span className="flex-1 truncate">{schema}</span>
      </button>
      {shown.map((table) => (
        <NavLink
          key={table.name}
          href={paths.table(database, table)}
          title={table.name}
          icon={<TableIcon kind={table.kind} />}
          current={table === current}
          className="text-ink"
        >
          <span className="flex-1 truncate">{table.name}</span>
          {table.estimate !== null && (
            <span
              title={`About ${formatCount(table.estimate)} rows`}
              className="font-normal text-muted text-xs tabular-nums"
            >
              {formatCompact(table.estimate)}
            </span>
          )}
        </NavLink>
      ))}
      {open && <ShowMore left={tables.length - shown.length} onClick={() => setLimit(limit * 3)} />}
    </div>
  );
}

const NAMES = new Intl.Collator("en", { numeric: true });

/** `public` first, and the rest by name. */
function bySchema(tables: TableSummary[]): [string, TableSummary[]][] {
  const schemas = new Map<string, TableSummary[]>();
  for (const table of tables.toSorted((a, b) => NAMES.compare(a.name, b.name))) {
    schemas.get(table.schema)?.push(table) ?? schemas.set(table.schema, [table]);
  }
  return [...schemas].sort(([a], [b]) => Number(b === "public") - Number(a === "public") || NAMES.compare(a, b));
}

export function TableList(): ReactElement {
  const { tables, problem } = useTableList();
  const segment = useParams<{ table?: string }>().table;
  const [limit, setLimit] = useState(STEP);
  const name = segment === undefined ? undefined : parseTableSegment(segment);
  const current = tables?.find((table) => table.schema === name?.schema && table.name === name.name);
  // Partitions would crowd out their table. The palette finds them.
  const partition = current?.partitionOf ? current : undefined;
  const schemas = useMemo(
    () => bySchema(tables?.filter((table) => !table.partitionOf || table === partition) ?? []),
    [tables, partition],
  );

  if (problem) return <p className="px-2 py-1 text-muted text-xs">The tables cannot be listed just now.</p>;
  if (!tables)
    return (
      <div className="space-y-4 p-2">
        {["w-14", "w-28", "w-20", "w-32", "w-24"].map((width) => (
          <Skeleton key={width} className={cn("h-3", width)} />
        ))}
      </div>
    );
  if (tables.length === 0) return <p className="px-2 py-1 text-muted text-xs">There are no tables to show.</p>;
  const shown = firstOf(
    schemas,
    limit,
    schemas.find(([schema]) => schema === current?.schema),
  );
  return (
    <>
      {shown.map(([schema, own], index) => (
        <Schema
          key={schema}
          schema={schema}
          tables={own}
          current={current?.schema === schema ? current : undefined}
          openAtFirst={index === 0 || tables.length <= STEP}
        />
      ))}
      <ShowMore left={schemas.length - shown.length} onClick={() => setLimit(limit * 3)} />
    </>
  );
}
