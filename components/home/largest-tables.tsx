import { Table2 } from "lucide-react";
import Link from "next/link";
import type { ReactElement } from "react";
import { paths } from "@/components/client/paths";
import { EmptyState } from "@/components/ui/feedback/empty-state";
import { Card } from "@/components/ui/layout/card";
import { formatCompact, plural } from "@/components/ui/number";
import type { Overview } from "@/server/web/overview";

export function LargestTables({ database, overview }: { database: string; overview: Overview }): ReactElement {
  const { largest, keyless, unprivileged } = overview;
  return (
    <Card title="Largest tables" flush>
      {largest.length === 0 && (
        <EmptyState icon={<Table2 />} title="No tables">
          This database has none that its role can see. If it should, grant the role USAGE on their schema.
        </EmptyState>
      )}
      <ul className="divide-y">
        {largest.map((table) => (
          <li key={JSON.stringify([table.schema, table.name])}>
            <Link
              prefetch={false}
              href={paths.table(database, table)}
              title={table.comment ?? undefined}
              className="flex h-9 items-center gap-2 px-4 -outline-offset-2 hover:bg-hover/50"
            >
              <Table2 aria-hidden className="text-faint" />
              <span className="min-w-0 flex-1 truncate">
                {table.schema === "public" ? table.name : `${table.schema}.${table.name}`}
              </span>
              {table.estimate !== null && (
                <span className="text-muted text-xs tabular-nums">about {formatCompact(table.estimate)}</span>
              )}
            </Link>
          </li>
        ))}
      </ul>
      {keyless + unprivileged > 0 && (
        <p className="border-t bg-subtle px-4 py-2 text-muted text-xs">
          {keyless > 0 && `${plural(keyless, "table has", "tables have")} no key, and can only be browsed. `}
          {unprivileged > 0 && `The database role lacks SELECT or UPDATE on ${plural(unprivileged, "table")}.`}
        </p>
      )}
    </Card>
  );
}
