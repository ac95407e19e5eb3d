import type { Caller } from "../auth/caller";
import { readableColumn, tableLabel } from "../catalog/lookup";
import type { ColumnType } from "../catalog/types";
import { type CellType, tableWriter, WORKBOOK_LIMITS, type Write } from "../files/write/table-writer";
import { cast, sql } from "../kernel/fragment";
import { Refusal } from "../kernel/refusal";
import type { TableName } from "../plan/types";
import { isReadable, readTable } from "./reading";
import { selectRows } from "./selected-rows";

export interface ExportRequest {
  table: TableName;
  format: "csv" | "xlsx";
  filter?: unknown;
  /** Default: all that may be shown. */
  columns?: string[];
  timeZone?: string;
}

const FETCH_CHARACTERS = 1_000_000;

function cellType({ family, name }: ColumnType, cell?: string | null): CellType {
  if (family === "date" || family === "boolean") return family;
  return family === "number" && name !== "money" && !cell?.match(/\.\d*0$/) ? "number" : undefined;
}

/** Writes a table's rows so that, imported again unedited, they change nothing. */
export function exportRows(caller: Caller, request: ExportRequest, write: Write, signal?: AbortSignal): Promise<void> {
  return readTable(caller, request, { seconds: 300, signal }, async (context) => {
    const { tx, table } = context;
    const columns = request.columns?.map((name) => readableColumn(table, name)) ?? table.columns.filter(isReadable);
    if (columns.length === 0) throw new Refusal("masked-column", `No column of ${tableLabel(table)} may be shown.`);
    const { source, orderBy, ref } = await selectRows(caller.actor, context, { filter: request.filter });
    const texts = columns.map((column) => cast(ref(column), "text"));

    if (request.format === "xlsx") {
      const lengths = texts.map((text) => sql`length(${text})`);
      const [[rows, longest] = []] = await tx.rows(sql`
        SELECT count(*), max(longest) FROM (
          SELECT greatest(${lengths}) ${source} LIMIT ${WORKBOOK_LIMITS.rows + 1}) AS exported (longest)`);
      const over =
        (Number(rows) > WORKBOOK_LIMITS.rows && "more than 1,048,575 rows") ||
        (Number(longest) > WORKBOOK_LIMITS.characters && "a value of more than 32,767 characters");
      if (over) throw new Refusal("too-large", `A workbook cannot hold ${over}. Export as CSV instead.`);
    }

    // Named by number, so that ORDER BY still means the columns and not their text.
    const numbered = texts.map((text, at) => sql`${text} AS "${at}"`);
    await tx.execute(sql`DECLARE exported NO SCROLL CURSOR FOR SELECT ${numbered} ${source} ${orderBy}`);
    let rows = await tx.rows(sql`FETCH 20 FROM exported`);
    const types = columns.map(({ type }) => cellType(type));
    // Excel would save 1.50 as 1.5, which is another value where the column has no scale.
    const scaleless = request.format === "xlsx" && columns.some(({ type }) => type.name === "numeric" && !type.exact);
    const typesOf = (cells: (string | null)[]): CellType[] =>
      scaleless ? columns.map(({ type }, at) => cellType(type, type.exact ? null : cells[at])) : types;

    const writer = await tableWriter(request.format, { headers: columns.map(({ name }) => name), types }, write);
    while (rows.length > 0) {
      await writer.add(rows.map((cells) => ({ cells, types: typesOf(cells) })));
      const characters = rows.reduce(
        (sum, cells) => sum + cells.reduce((n, cell) => n + 1 + (cell?.length ?? 0), 0),
        0,
      );
      rows = await tx.rows(
        sql`FETCH ${Math.min(5000, Math.ceil((FETCH_CHARACTERS * rows.length) / characters))} FROM exported`,
      );
    }
    await writer.end();
  });
}
