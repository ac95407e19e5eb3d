import { isWide, nameOf, tableLabel } from "../catalog/lookup";
import type { Catalog } from "../catalog/types";
import type { Transaction } from "../db/transaction";
import { describeRawColumns, type Page, pageClause, showable, toRawColumn } from "../diffs/build-diff";
import { counted } from "../kernel/counted";
import { cast, NOTHING, type Sql, sql } from "../kernel/fragment";
import { Refusal } from "../kernel/refusal";
import type { Cell } from "../plan/types";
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

/**
 * The select list of a `ConflictSource`. `sides` say whether there was a row before the run, was one after it, and is one
 * now. `values` are the key's, then the columns' on each side: in an array, since there may be thousands.
 */
export function conflictRows(kind: Sql, sides: Record<(typeof SIDES)[number], Sql>, values: Sql[], order: Sql[]): Sql {
  const texts = values.map((value) => sql`${cast(value, "text")} COLLATE "C"`);
  return sql`SELECT ${kind}, ${SIDES.map((side) => sides[side])}, to_json(ARRAY[${texts}]::text[]), ROW(${order}) AS setwise_order`;
}

export async function countConflicts(tx: Transaction, sources: ConflictSource[]): Promise<number> {
  let total = 0;
  for (const { rows } of sources)
    total += Number((await tx.rows(sql`SELECT count(*) FROM (${rows}) AS conflicts`))[0]?.[0]);
  return total;
}

/** A page of each table that has conflicts. */
export async function readConflicts<Kind = ConflictKind>(
  tx: Transaction,
  catalog: Catalog,
  sources: ConflictSource[],
  page: Page,
): Promise<Conflicts<Kind>[]> {
  const pages: Conflicts<Kind>[] = [];
  for (const source of sources) {
    const total = await countConflicts(tx, [source]);
    if (total === 0) continue;
    const { table, key, columns } = source;
    const rawColumns = columns.map(toRawColumn);
    // A sort cannot carry that many columns either, so those of a wide table are packed first.
    const packed = isWide(table) ? sql` OFFSET 0` : NOTHING;
    const found = await tx.rows(
      sql`SELECT * FROM (${source.rows}${packed}) AS found ORDER BY setwise_order ${pageClause(page)}`,
    );
    const rows = found.map(([kind, ...rest]): Conflicts<Kind>["rows"][number] => {
      const values: Cell[] = JSON.parse(String(rest[SIDES.length]));
      const texts = values.slice(key.length);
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
        kind: kind as Kind,
        key: values.slice(0, key.length),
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
