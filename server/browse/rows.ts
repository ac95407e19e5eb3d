import type { Caller } from "../auth/caller";
import { findColumn, tableLabel } from "../catalog/lookup";
import type { Transaction } from "../db/transaction";
import { type Sql, sql } from "../kernel/fragment";
import { Refusal } from "../kernel/refusal";
import { readClipped } from "./clipped-rows";
import { readTable } from "./reading";
import { parseRequest } from "./requests";
import { selectRows } from "./selected-rows";
import type { RowsPage, WholeRow } from "./types";

const IN_GRID = { characters: 120, storedBytes: 4096 };
const IN_PANEL = { characters: 4_000_000 };
const QUICK_TO_COUNT = 50_000;

async function estimate(tx: Transaction, source: Sql): Promise<number> {
  const [[top] = []] = await tx.rows(sql`EXPLAIN (FORMAT JSON) SELECT ${source}`);
  const [explained] = JSON.parse(top ?? "[]") as { Plan: { "Plan Rows": number } }[];
  return Math.round(explained?.Plan["Plan Rows"] ?? 0);
}

async function count(tx: Transaction, source: Sql): Promise<number> {
  const [[rows] = []] = await tx.rows(sql`SELECT count(*) ${source}`);
  return Number(rows);
}

/** One page of the grid. It never waits for a count that could be slow: `countRows` follows it. */
export async function readRows(caller: Caller, input: unknown, signal?: AbortSignal): Promise<RowsPage> {
  const request = parseRequest("rows", input);
  const { offset, limit } = request;
  return readTable(caller, request, { seconds: 20, signal }, async (context) => {
    const { tx, table } = context;
    const selected = await selectRows(caller.actor, context, request);
    const wanted = request.columns
      ? [...new Set(request.columns)].map((name) => findColumn(table, name))
      : table.columns;
    const stretch = { columns: wanted, offset, limit: limit + 1 };
    const { columns, rows } = await readClipped(context, selected, stretch, IN_GRID);
    const more = rows.length > limit;
    const seen = rows.length > 0 ? offset + rows.length : 0;
    const page = { columns, rows: rows.slice(0, limit), offset, more, searched: selected.searched };
    if (!more && (seen > 0 || offset === 0)) return { ...page, total: { rows: seen, exact: true } };

    const estimated = Math.max(seen, await estimate(tx, selected.source));
    const quick = estimated <= QUICK_TO_COUNT && table.kind === "table" && !request.filter && !selected.searched;
    return { ...page, total: { rows: quick ? await count(tx, selected.source) : estimated, exact: quick } };
  });
}

/** Refused as `too-slow` after a few seconds, and then the estimate has to do. */
export async function countRows(caller: Caller, input: unknown, signal?: AbortSignal): Promise<number> {
  const request = parseRequest("count", input);
  return readTable(caller, request, { seconds: 4, signal }, async (context) => {
    const { source } = await selectRows(caller.actor, context, request);
    return count(context.tx, source);
  });
}

/** Every column of one row, with its whole value. */
export async function readWholeRow(caller: Caller, input: unknown, signal?: AbortSignal): Promise<WholeRow> {
  const request = parseRequest("row", input);
  const { at } = request;
  return readTable(caller, request, { seconds: 20, signal }, async (context) => {
    const { table } = context;
    if (typeof at !== "number" && at.length !== table.key.length) {
      throw new Refusal("invalid-request", `The key of ${tableLabel(table)} has ${table.key.length} columns.`);
    }
    const which =
      typeof at === "number"
        ? request
        : { filter: { all: table.key.map((column, index) => ({ column, op: "eq", value: at[index] })) } };
    const selected = await selectRows(caller.actor, context, which);
    const stretch = { columns: table.columns, offset: typeof at === "number" ? at : 0, limit: 1 };
    const { columns, rows } = await readClipped(context, selected, stretch, IN_PANEL);
    const [row] = rows;
    if (!row) throw new Refusal("row-gone", "This row is no longer there. Reload the rows.");
    return { columns, cells: row.cells, clipped: row.clipped };
  });
}
