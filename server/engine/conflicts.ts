import { nameOf, tableLabel } from "../catalog/lookup";
import type { Catalog } from "../catalog/types";
import type { Transaction } from "../db/transaction";
import { describeRawColumns, type Page, pageClause, showable, toRawColumn } from "../diffs/build-diff";
import { counted } from "../kernel/counted";
import { sql } from "../kernel/fragment";
import { Refusal } from "../kernel/refusal";
import type { ConflictSource } from "./program";
import type { ConflictKind, Conflicts } from "./types";

const SIDES = ["before", "left", "now"] as const;

const IN_WORDS: Record<ConflictKind, string> = {
  edited: "has been edited since",
  gone: "is gone",
  "key-taken": "would clash with a row that has taken its key",
  "parent-missing": "would point at a row that is missing",
  "has-children": "has gained rows that point at it",
};

export async function countConflicts(tx: Transaction, sources: ConflictSource[]): Promise<number> {
  let total = 0;
  for (const { rows } of sources)
    total += Number((await tx.rows(sql`SELECT count(*) FROM (${rows}) AS conflicts`))[0]?.[0]);
  return total;
}

/** A page of each table that has conflicts. */
export async function readConflicts(
  tx: Transaction,
  catalog: Catalog,
  sources: ConflictSource[],
  page: Page,
): Promise<Conflicts[]> {
  const pages: Conflicts[] = [];
  for (const source of sources) {
    const total = await countConflicts(tx, [source]);
    if (total === 0) continue;
    const { table, key, columns } = source;
    const rawColumns = columns.map(toRawColumn);
    const found = await tx.rows(sql`${source.rows} ORDER BY position ${pageClause(page)}`);
    const rows = found.map(([kind, ...rest]): Conflicts["rows"][number] => {
      const texts = rest.slice(SIDES.length + key.length);
      const cells = rawColumns.map((rawColumn, at) =>
        showable(
          rawColumn,
          SIDES.map((_, side) => texts[side * columns.length + at] ?? null),
        ),
      );
      const sides = SIDES.flatMap((side, at) =>
        rest[at] === "t" ? [[side, cells.map((cell) => cell[at] ?? null)]] : [],
      );
      return {
        kind: kind as ConflictKind,
        key: rest.slice(SIDES.length, SIDES.length + key.length),
        ...Object.fromEntries(sides),
      };
    });
    pages.push({
      table: nameOf(table),
      total,
      offset: page.offset,
      key: await describeRawColumns(tx, catalog, table, key.map(toRawColumn), (at) =>
        rows.map((row) => row.key[at] ?? null),
      ),
      columns: await describeRawColumns(tx, catalog, table, rawColumns, (at) =>
        rows.flatMap((row) => SIDES.map((side) => row[side]?.[at] ?? null)),
      ),
      rows,
    });
  }
  return pages;
}

export function conflictRefusal(total: number, [first]: Conflicts[]): Refusal {
  const row = first?.rows[0];
  const key = first?.key.map(({ name }, at) => `${name} = ${row?.key[at]}`).join(", ");
  const example = first && row ? `: in ${tableLabel(first.table)}, the row with ${key} ${IN_WORDS[row.kind]}` : "";
  const rows = `${counted(total, "row")} ${total === 1 ? "is" : "are"}`;
  return new Refusal("conflicts", `${rows} in conflict${example}. Choose to skip the conflicts, or to overwrite them.`);
}
