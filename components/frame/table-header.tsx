import { Lock } from "lucide-react";
import type { ReactElement } from "react";
import { paths } from "@/components/client/paths";
import { mayBuildChanges } from "@/components/client/sections";
import { Badge } from "@/components/ui/feedback/badge";
import { LinkTabs } from "@/components/ui/layout/tabs";
import type { Actor } from "@/server/auth/caller";
import type { Table } from "@/server/catalog/types";
import { TableIcon } from "./table-icon";

const KINDS = {
  table: null,
  partitioned: "Partitioned",
  view: "View",
  "materialized-view": "Materialized view",
  foreign: "Foreign table",
};

export function TableHeader({
  database,
  actor,
  table,
}: {
  database: string;
  actor: Actor;
  table: Table;
}): ReactElement {
  const changes = [
    { label: "Change", href: paths.change(database, table) },
    { label: "Import", href: paths.import(database, table) },
  ];
  const tabs = [
    { label: "Rows", href: paths.table(database, table) },
    ...(mayBuildChanges(actor) ? changes : []),
    { label: "History", href: paths.tableHistory(database, table) },
    { label: "Structure", href: paths.structure(database, table) },
  ];
  return (
    <header className="flex shrink-0 flex-col gap-x-8 px-4 shadow-[inset_0_-1px_var(--color-line)] md:h-12 md:flex-row md:items-stretch">
      <div className="flex min-w-0 flex-1 items-center gap-2 max-md:pt-3 max-md:pb-1">
        <TableIcon kind={table.kind} />
        <h1 title={`${table.schema}.${table.name}`} className="truncate font-semibold text-base">
          {table.schema !== "public" && <span className="font-normal text-muted">{table.schema}.</span>}
          {table.name}
        </h1>
        {KINDS[table.kind] && <Badge>{KINDS[table.kind]}</Badge>}
        {table.partitionOf && <Badge>Partition</Badge>}
        {table.access === "read-only" && (
          <Badge>
            <Lock aria-hidden />
            Read-only
          </Badge>
        )}
        {table.comment && (
          <p title={table.comment} className="ml-1 flex-1 truncate text-muted max-md:hidden">
            {table.comment}
          </p>
        )}
      </div>
      <LinkTabs label="Table" tabs={tabs} className="gap-x-5 md:*:h-12" />
    </header>
  );
}
