"use client";

import { ChevronRight } from "lucide-react";
import Link from "next/link";
import { type ReactElement, useDeferredValue, useMemo, useState } from "react";
import { useConsole } from "@/components/client/console";
import { paths, tableSegment } from "@/components/client/paths";
import { SearchInput } from "@/components/ui/controls/input";
import { searchByName } from "@/components/ui/controls/search-by-name";
import { Segmented } from "@/components/ui/controls/segmented";
import { Badge } from "@/components/ui/feedback/badge";
import { EmptyState } from "@/components/ui/feedback/empty-state";
import { Card } from "@/components/ui/layout/card";
import { Pager } from "@/components/ui/layout/pager";
import { tableName } from "@/components/values/table-name";
import type { RuleSummary } from "@/server/rules/read-rules";

const PAGE = 50;

const SHOWN = [
  { value: "all", label: "All" },
  { value: "ruled", label: "With rules" },
] as const;

function ruleText({ access, deletable, locked, masked, unaudited }: RuleSummary): string[] {
  return [
    access === "hidden" && "Hidden",
    access === "read-only" && "Read-only",
    access === "changeable" && !deletable && "No deletes",
    locked > 0 && `${locked} locked`,
    masked > 0 && `${masked} masked`,
    unaudited > 0 && `${unaudited} not audited`,
  ].filter((words) => words !== false);
}

export function RulesList({ tables }: { tables: RuleSummary[] }): ReactElement {
  const { database } = useConsole();
  const [search, setSearch] = useState("");
  const [shown, setShown] = useState<"all" | "ruled">("all");
  const [offset, setOffset] = useState(0);
  const text = useDeferredValue(search);
  const found = useMemo(
    () =>
      searchByName(shown === "all" ? tables : tables.filter((table) => ruleText(table).length > 0), text, tableName),
    [tables, shown, text],
  );
  return (
    <Card
      flush
      title="Table rules"
      description="What may be seen and changed. They bind everybody, admins and the command line included."
      footer={found.length > PAGE && <Pager offset={offset} limit={PAGE} total={found.length} onPage={setOffset} />}
    >
      <div className="flex flex-wrap gap-2 border-b px-4 py-2.5">
        <div className="w-72 max-w-full">
          <SearchInput
            label="Find a table to set rules for"
            placeholder="Find a table"
            value={search}
            onChange={(event) => {
              setSearch(event.target.value);
              setOffset(0);
            }}
          />
        </div>
        <Segmented
          label="Show"
          value={shown}
          options={SHOWN}
          onChange={(value) => {
            setShown(value);
            setOffset(0);
          }}
        />
      </div>
      {found.length === 0 && (
        <EmptyState title={shown === "ruled" && !text ? "No table has rules yet" : "No table matches"} />
      )}
      <ul className="divide-y">
        {found.slice(offset, offset + PAGE).map((table) => (
          <li key={tableSegment(table)}>
            <Link
              prefetch={false}
              href={paths.settings(database, "tables", { table: tableSegment(table) })}
              className="flex min-h-10 items-center gap-3 px-4 py-1.5 -outline-offset-2 hover:bg-hover"
            >
              <span className="wrap-anywhere min-w-0 flex-1 font-medium">
                {tableName(table)} {table.kind.endsWith("view") && <span className="font-normal text-muted">view</span>}
              </span>
              <span className="flex max-w-1/2 flex-wrap justify-end gap-1">
                {ruleText(table).map((words) => (
                  <Badge key={words}>{words}</Badge>
                ))}
              </span>
              <ChevronRight aria-hidden className="text-faint" />
            </Link>
          </li>
        ))}
      </ul>
    </Card>
  );
}
