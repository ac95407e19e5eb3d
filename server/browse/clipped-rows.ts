import type { Column } from "../catalog/types";
import type { Encoding } from "../db/encoding";
import { textStart } from "../db/text-start";
import { describeColumns } from "../diffs/labels";
import type { DiffColumn } from "../diffs/types";
import { join, name, type Sql, sql } from "../kernel/fragment";
import type { Cell } from "../plan/types";
import { isReadable, type TableContext } from "./reading";
import type { SelectedRows } from "./selected-rows";
import type { GridRow } from "./types";

export interface Clipping {
  characters: number;
  /** A value that cannot be read in part, and takes more room than this, is not read at all. */
  storedBytes?: number;
}

/** Stands for a value that was not read. No JSON, array or other such value has the empty text. */
const UNREAD = "";

/** One character more than is shown, to tell that there is more. */
function clip(value: Sql, { type }: Column, { characters, storedBytes }: Clipping, encoding: Encoding): Sql {
  if (type.name === "bytea") return sql`substr(${value}, 1, ${Math.ceil(characters / 2)})::text`;
  const start = textStart(sql`${value}::text`, characters + 1, encoding);
  if (storedBytes === undefined || !isBulky(type)) return start;
  return sql`CASE WHEN pg_column_size(${value}) > ${storedBytes} THEN '' ELSE ${start} END`;
}

function isBulky(type: Column["type"]): boolean {
  return type.family === "json" || type.family === "array";
}

function shorten(text: Cell, column: Column, { characters }: Clipping): string | undefined {
  if (text === UNREAD && isBulky(column.type)) return UNREAD;
  if (text === null || text.length <= characters) return undefined;
  // PostgreSQL counts code points, where a string's length counts some of them twice.
  const points = /[\uD800-\uDBFF]/.test(text) ? [...text] : null;
  if (!points) return text.slice(0, characters);
  return points.length > characters ? points.slice(0, characters).join("") : undefined;
}

/** Reads a stretch of the selected rows. Columns that may not be shown are not read, and come back withheld. */
export async function readClipped(
  { tx, catalog, table }: TableContext,
  selected: SelectedRows,
  stretch: { columns: Column[]; offset: number; limit: number },
  clipping: Clipping,
): Promise<{ columns: DiffColumn[]; rows: GridRow[] }> {
  const { columns, offset, limit } = stretch;
  const read = [...new Set([...selected.key, ...columns.filter(isReadable)])];
  const alias = (column: Column): Sql => name(`c${column.number}`);
  const cells = columns.map((column) =>
    isReadable(column) ? clip(alias(column), column, clipping, tx.encoding) : sql`NULL`,
  );
  // Clipping happens outside the LIMIT, or it would be done for every row that OFFSET skips too.
  const found = await tx.rows(sql`
    SELECT ${join([...selected.key.map((column) => sql`${alias(column)}::text`), ...cells])}
    FROM (
      SELECT ${read.map((column) => sql`${selected.ref(column)} AS ${alias(column)}`)}
      ${selected.source} ${selected.orderBy} LIMIT ${limit} OFFSET ${offset}
    ) AS page`);

  const rows = found.map((row): GridRow => {
    const clipped: number[] = [];
    const shown = columns.map((column, index) => {
      const text = row[selected.key.length + index] ?? null;
      const start = shorten(text, column, clipping);
      if (start !== undefined) clipped.push(index);
      return start ?? text;
    });
    const key = selected.key.length > 0 ? selected.key.map((_, index) => row[index] ?? "") : null;
    return { key, cells: shown, clipped };
  });
  const values = columns.map((column, index) => ({
    column: isReadable(column) ? column : { ...column, masked: true },
    values: rows.filter((row) => !row.clipped.includes(index)).map((row) => row.cells[index] ?? null),
  }));
  const described = await describeColumns(tx, catalog, table, values);
  // That a column is not audited keeps it out of the journal, not out of sight.
  return {
    columns: described.map((each) => (each.withheld === "masked" ? each : { ...each, withheld: undefined })),
    rows,
  };
}
