"use client";

import { CornerDownRight } from "lucide-react";
import Link from "next/link";
import type { ReactElement } from "react";
import { useConsole } from "@/components/client/console";
import { paths } from "@/components/client/paths";
import type { WholeRow } from "@/server/browse/types";
import type { Table } from "@/server/catalog/types";
import { matchingAll } from "./row-filters";

/** Links to the rows of other tables that point at this one. */
export function ChildLinks({ table, row }: { table: Table; row: WholeRow }): ReactElement | null {
  const { database } = useConsole();
  const links = new Map<string, ReactElement>();
  for (const { child, columns, parentColumns } of table.referencedBy) {
    const values = parentColumns.flatMap(
      (name) => row.cells[row.columns.findIndex((column) => column.name === name)] ?? [],
    );
    if (values.length < columns.length) continue;
    const href = paths.table(database, child, matchingAll(columns, values));
    links.set(
      href,
      <li key={href} className="flex min-h-7 items-center gap-2">
        <CornerDownRight aria-hidden className="size-3.5 text-faint" />
        <Link prefetch={false} href={href} className="link truncate">
          {child.schema === table.schema ? child.name : `${child.schema}.${child.name}`}
        </Link>
        <span className="truncate text-muted text-xs">by {columns.join(", ")}</span>
      </li>,
    );
  }
  if (links.size === 0) return null;
  return (
    <section>
      <h3 className="mb-1 font-semibold">Rows that refer to this one</h3>
      <ul>{[...links.values()]}</ul>
    </section>
  );
}
