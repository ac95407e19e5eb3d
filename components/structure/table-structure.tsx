import type { ReactElement, ReactNode } from "react";
import { Callout } from "@/components/ui/feedback/callout";
import { Card } from "@/components/ui/layout/card";
import { Page } from "@/components/ui/layout/page";
import { formatCount } from "@/components/ui/number";
import type { Table, Trigger } from "@/server/catalog/types";
import { ColumnsCard } from "./columns-card";
import { RelationsCard, TableLink } from "./relations-card";

const KINDS: Record<Table["kind"], string> = {
  table: "Table",
  partitioned: "Partitioned table",
  view: "View",
  "materialized-view": "Materialized view",
  foreign: "Foreign table",
};

function Fact({ name, children }: { name: string; children: ReactNode }): ReactElement | null {
  if (!children) return null;
  return (
    <div className="wrap-anywhere min-w-0">
      <dt className="text-muted text-xs">{name}</dt>
      <dd>{children}</dd>
    </div>
  );
}

function triggerText({ timing, events, columns, eachRow, writes }: Trigger): string {
  const when = timing === "instead" ? "Instead of" : timing === "before" ? "Before" : "After";
  const on = events.map((event) =>
    event === "update" && columns.length > 0 ? `update of ${columns.join(", ")}` : event,
  );
  const also = writes.length > 0 ? ` It seems to write to ${writes.join(", ")}.` : "";
  return `${when} ${on.join(" or ") || "truncate"}, once a ${eachRow ? "row" : "statement"}.${also}`;
}

export function TableStructure(props: { database: string; table: Table; whyReadOnly: string | null }): ReactElement {
  const { database, table, whyReadOnly } = props;
  const granted = Object.entries(table.privileges).flatMap(([name, has]) => (has ? name.toUpperCase() : []));
  const uniques = table.uniques
    .map(({ columns }) => columns.join(", "))
    .filter((each) => each !== table.key.join(", "));
  return (
    <Page>
      {whyReadOnly && <Callout>{whyReadOnly}</Callout>}
      <Card title={KINDS[table.kind]} description={table.comment}>
        <dl className="grid gap-x-6 gap-y-3 sm:grid-cols-2 lg:grid-cols-4">
          <Fact name="Key">{table.key.join(", ") || "None"}</Fact>
          <Fact name="Also unique">{uniques.join("; ")}</Fact>
          <Fact name="Rows, estimated">{table.estimate !== null && formatCount(table.estimate)}</Fact>
          <Fact name="The database role may">{granted.join(", ") || "Nothing on the whole table"}</Fact>
          <Fact name="Rows are named by">{table.displayColumn}</Fact>
          <Fact name="Row-level security">{table.rowSecurity && "On: some rows may be out of reach"}</Fact>
          <Fact name="Deletes">{!table.deletable && "Switched off by an admin"}</Fact>
          <Fact name="Partition of">
            {table.partitionOf && <TableLink database={database} table={table.partitionOf} />}
          </Fact>
          <Fact name="Reads">
            {table.reads.length > 0 &&
              table.reads.map((read) => (
                <span key={JSON.stringify(read)} className="mr-3 inline-block leading-6">
                  <TableLink database={database} table={read} />
                </span>
              ))}
          </Fact>
        </dl>
      </Card>
      <ColumnsCard table={table} />
      <RelationsCard database={database} title="Foreign keys" keys={table.foreignKeys} />
      <RelationsCard database={database} title="Referred to by" keys={table.referencedBy} />
      {table.triggers.length > 0 && (
        <Card title="Triggers" flush>
          <ul className="divide-y">
            {table.triggers.map((trigger) => (
              <li
                key={`${trigger.name} ${triggerText(trigger)}`}
                className="wrap-anywhere flex flex-wrap items-baseline gap-x-4 px-4 py-2"
              >
                <code className="font-mono text-xs">{trigger.name}</code>
                <span className="text-muted">{triggerText(trigger)}</span>
              </li>
            ))}
          </ul>
        </Card>
      )}
    </Page>
  );
}
