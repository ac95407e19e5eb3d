import { codeBehind, namesRead } from "../../catalog/function-code";
import { distinctTables, tableId, tableLabel } from "../../catalog/lookup";
import type { Catalog, Table } from "../../catalog/types";
import type { Precomputed } from "../../db/schema/runs";
import type { Transaction } from "../../db/transaction";
import { type PlanPath, Refusal } from "../../kernel/refusal";
import type { Change, Condition } from "../../sql/change";
import { loadParser } from "../../sql/formula/compile";
import { type Read, type Reading, readingsOf } from "../../sql/reads";
import { foreseenWrites, sharesRows, type Write } from "./foreseen-writes";

export function notBatchable(why: string, path?: PlanPath, advice = "Run it in one transaction."): Refusal {
  return new Refusal("not-batchable", `It cannot run in batches: ${why}. ${advice}`, { path });
}

/** What a batch tests before it changes a frozen row. */
export function conditionsOf(change: Change): Condition[] {
  return change.conditions ?? [{ sql: change.recheck ?? change.where }];
}

const wholeOf = (table: Table): Read => ({
  table,
  columns: new Set(table.columns.map(({ name }) => name)),
  ties: [],
  absence: false,
});

/** The tables that functions of these names, or those that these views call, seem to read. */
async function readByFunctions(tx: Transaction, catalog: Catalog, calls: string[], views: Table[]): Promise<Table[]> {
  const own = calls.filter((call) => catalog.routines.get(call)?.some(({ schema }) => schema !== "pg_catalog"));
  const code = await codeBehind(
    tx,
    own,
    views.map(({ name }) => name),
  );
  const names = namesRead(code);
  const anything = /\bexecute\b/i.test(code);
  return [...catalog.tables.values()].filter(({ name }) => anything || names.has(name.toLowerCase()));
}

function behindViews(catalog: Catalog, tables: Table[]): Table[] {
  const views = tables.filter(({ kind }) => kind === "view");
  return views.flatMap((view) => view.reads.flatMap((name) => catalog.tables.get(tableId(name)) ?? []));
}

/** Its reads, with those that views and functions make for it. */
async function allReads(tx: Transaction, catalog: Catalog, { reads, calls }: Reading): Promise<Read[]> {
  const views = [...reads].map(({ table }) => table).filter(({ kind }) => kind === "view");
  const called = await readByFunctions(tx, catalog, [...calls], views);
  return [...reads, ...[...called, ...behindViews(catalog, [...views, ...called])].map(wholeOf)];
}

/** Whether it takes only rows that depend on `row`, and that nothing but the cascade from `row` itself will change. */
function readsOwnDependents(read: Read, row: Read | undefined, writes: Write[], below: Read[] = []): boolean {
  const reaching = writes.filter(({ table }) => sharesRows(table, read.table));
  const key = reaching[0]?.key;
  if (!key || below.includes(read) || reaching.some((write) => write.key !== key)) return false;
  const tiedTo = (parent: Read): boolean =>
    tableId(parent.table) === tableId(key.parent) &&
    key.columns.every((name, at) =>
      read.ties.some(({ column, to }) => column === name && to.read === parent && to.column === key.parentColumns[at]),
    );
  return read.ties.some(
    ({ to }) => tiedTo(to.read) && (to.read === row || readsOwnDependents(to.read, row, writes, [...below, read])),
  );
}

function sways({ table, action, columns }: Write, read: Read): boolean {
  if (!sharesRows(table, read.table)) return false;
  if (action === "delete") return !read.absence;
  // An update may move a row into a partition, or out of it.
  return action === "insert" || table !== read.table || [...columns].some((column) => read.columns.has(column));
}

/** A row must still be under its frozen key when its batch comes, and nothing must write over what a batch has set. */
function refuseCrossedWrites({ table, assignments, path }: Change, onOtherRows: Write[]): void {
  for (const { columns, by } of onOtherRows) {
    const moved = table.key.find((name) => columns.has(name));
    const column = moved ?? assignments.find((each) => columns.has(each.column.name))?.column.name;
    if (column === undefined) continue;
    const harm = moved ? "which would move rows from under their batch" : "so the outcome would depend on the batches";
    throw notBatchable(`${by} also writes ${column} in other rows of ${tableLabel(table)}, ${harm}`, path);
  }
}

/**
 * Decides which parts of a change must be computed before its first batch, because earlier batches could sway them.
 * The rest is left to each batch, which so sees what other people have done meanwhile. It refuses what neither way suits.
 */
export async function toPrecompute(tx: Transaction, catalog: Catalog, change: Change): Promise<Precomputed> {
  await loadParser();
  const { table, action } = change;
  const { writes, opaque } = await foreseenWrites(tx, catalog, change);
  const onOtherRows = writes.filter((write) => write.by && write.action === "update" && sharesRows(write.table, table));
  if (action !== "insert") refuseCrossedWrites(change, onOtherRows);
  const alteredByOthers = (name: string): boolean => onOtherRows.some(({ columns }) => columns.has(name));

  // No two lines of a file are for one row, so an insert's test that its row is missing outlasts the other inserts.
  const conditions = action === "insert" ? [] : conditionsOf(change);
  const assignments = change.assignments.filter((each) => !each.untyped && !(each.isDefault && each.inPreview));
  const readings = readingsOf(
    catalog,
    { ...change, joins: change.batchJoins ?? change.joins },
    conditions.map((condition) => condition.sql),
    assignments.map(({ value }) => value),
  );
  const readAfresh: Read[] = [];
  const swayed = async (reading: Reading, by = writes): Promise<boolean> => {
    const reads = await allReads(tx, catalog, reading);
    const found =
      [...reading.own].some(alteredByOthers) ||
      reads.some((read) => by.some((write) => sways(write, read)) && !readsOwnDependents(read, readings.row, writes));
    if (!found) readAfresh.push(...reads);
    return found;
  };

  const early = new Set<Reading>();
  for (const [at, reading] of readings.conditions.entries()) {
    const by = conditions[at]?.outlastsOthers ? writes.filter((write) => write.by) : writes;
    if (await swayed(reading, by)) early.add(reading);
  }
  const losesJoin = change.using.length > 0 && [...early].some(({ joined }) => joined);
  const unjoined = action !== "insert" && (change.joinOnce || losesJoin || (await swayed(readings.sources)));
  for (const reading of readings.conditions) if (unjoined && reading.joined) early.add(reading);

  for (const [at, { column, path, steadiness, drawnOn }] of assignments.entries()) {
    const reading = readings.values[at] as Reading;
    // All that an import calls is its columns' defaults, which are meant to see the rows inserted before.
    if (action === "insert") reading.calls.clear();
    const needed = drawnOn || (unjoined && reading.joined) || (await swayed(reading));
    if (!needed && !(reading.hiddenClock && column.audited)) continue;
    if (!column.audited) {
      const why = `the values of ${column.name} depend on rows that the run changes, and may not be stored meanwhile, since it is not audited`;
      throw notBatchable(why, path);
    }
    for (const name of steadiness === "volatile" ? reading.calls : []) {
      const allowed = catalog.functions.filter((each) => each.name === name);
      if (allowed.length > 0 && allowed.every((each) => each.steadiness !== "volatile")) continue;
      const read = await allReads(tx, catalog, { ...reading, reads: new Set(), calls: new Set([name]) });
      if (!read.some((each) => writes.some((write) => sways(write, each)))) continue;
      const why = `the function ${name} is volatile, and may read rows that the run changes`;
      throw notBatchable(why, path, "Run it in one transaction, or have the function declared STABLE.");
    }
    early.add(reading);
  }

  const used = new Set([...early, ...(unjoined ? [readings.sources] : [])].flatMap(({ own }) => [...own]));
  const inputs = table.columns.filter(
    ({ name, audited, privileges }) =>
      used.has(name) && audited && privileges.select && !table.key.includes(name) && !alteredByOthers(name),
  );
  const exposed = [...(action === "insert" ? [] : [table]), ...readAfresh.map((read) => read.table)].filter(
    (each) => !writes.some((write) => !write.key && write.by && sharesRows(write.table, each)),
  );
  return {
    conditions: readings.conditions.flatMap((reading, at) => (early.has(reading) ? [at] : [])),
    columns: assignments.filter((_, at) => early.has(readings.values[at] as Reading)).map(({ column }) => column.name),
    inputs: inputs.map(({ name }) => name),
    unjoined,
    exposed: opaque ? distinctTables(exposed.map((each) => each.partitionOf ?? each)) : [],
  };
}
