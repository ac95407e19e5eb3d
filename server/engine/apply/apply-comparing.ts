import { keyColumns, partitionRoot, shownLabel, tableLabel } from "../../catalog/lookup";
import type { Column } from "../../catalog/types";
import type { Transaction } from "../../db/transaction";
import { type Entry, entryList } from "../../journal/chunks";
import { type Recording, writeJournal } from "../../journal/write";
import { cast, NOTHING, name, type Sql, sql } from "../../kernel/fragment";
import { and, pairwise, TRUE } from "../../kernel/logic";
import { Refusal } from "../../kernel/refusal";
import { type AffectedTable, type Cascade, deletesItself } from "../../sql/cascade";
import { storedType } from "../../sql/comparable";
import { digestOf, plannedHash } from "../../sql/digest";
import { label, readable, setColumns } from "../../sql/planned";
import { columnOf } from "../../sql/scope";
import { withoutInheritors } from "../../sql/shown";
import { plannedStatement } from "../../sql/statement";
import { causesOf } from "../cascade/consequences";
import {
  type CascadeCopies,
  CHOSEN,
  canLock,
  cascadeDigests,
  copyOf,
  copyReachedRows,
  dropCopies,
  makeCopies,
} from "../cascade/copy-rows";
import { changeDigest } from "../fingerprint";
import { countWrites, unjournalled } from "../other-writes";
import type { ApplyState } from "./state";

const samePlace = (row: Sql, copy: Sql): Sql => sql`${row}.tableoid = ${copy}.part AND ${row}.ctid = ${copy}.place`;

/** One statement, so that foreign keys are checked only once all of it is done, in whatever circles they run. */
function statementFor(copies: CascadeCopies): Sql | null {
  const writes = copies.affectedTables.flatMap((affected) => {
    if (!copies.sizes.get(affected) || !deletesItself(copies, affected)) return [];
    const copy = copyOf(copies, affected);
    if (affected.root?.action === "update") {
      return plannedStatement(
        affected.root,
        copy,
        and([samePlace(name(affected.root.alias), copy), sql`${copy}.${CHOSEN}`]),
      );
    }
    const blocks = copies.edges.some((edge) => edge.to === affected && edge.effect === "delete-first");
    const where = and([samePlace(sql`doomed`, copy), blocks ? TRUE : sql`${copy}.${CHOSEN}`]);
    return sql`DELETE FROM ${withoutInheritors(affected.table)} AS doomed USING ${copy} WHERE ${where}`;
  });
  // The main statement runs first, and then the others from last to first: children before their parents.
  const last = writes.pop();
  const others = writes.map((write, index) => sql`deleted_${index} AS (${write})`);
  return last ? sql`${others.length > 0 ? sql`WITH ${others} ` : NOTHING}${last}` : null;
}

/** How to find a copied row again after the statement, as `now`. Null where only its chain of versions leads to it. */
function sameRow(copies: CascadeCopies, affected: AffectedTable): Sql | null {
  const { table, root } = affected;
  const key = keyColumns(table);
  const found = (value: (column: Column) => Sql): Sql =>
    pairwise(
      key.map((column) => columnOf("now", column.name)),
      key.map(value),
    );
  const old = (column: Column): Sql => sql`was.${label("key", column)}`;
  if (key.length === 0) return samePlace(sql`now`, sql`was`);
  if (affected.operation === "delete") return found(old);
  if (copies.edges.some((edge) => edge.to === affected && edge.written.some((column) => table.key.includes(column))))
    return null;
  const moved = key.filter((column) => affected.columns.has(column.name));
  if (table.kind !== "partitioned") return moved.length > 0 || table.triggers.length > 0 ? null : found(old);
  // A chain of versions ends where a row moves to another partition.
  const planned = (column: Column): boolean =>
    root?.assignments.some((each) => each.column === column && !each.inPreview) ?? false;
  return found((column) =>
    planned(column)
      ? sql`CASE WHEN was.${CHOSEN} THEN ${cast(sql`was.${label("new", column)}`, storedType(column))} ELSE ${old(column)} END`
      : old(column),
  );
}

/** The differences between a table's copied rows and the table as it is now. */
async function recordingsOf(
  { tx }: ApplyState,
  copies: CascadeCopies,
  affected: AffectedTable,
  certain: boolean,
): Promise<Recording[]> {
  const { table, operation, root } = affected;
  const copy = copyOf(copies, affected);
  let same = sameRow(copies, affected);
  if (!same) {
    await tx.execute(sql`UPDATE ${copy} SET place = currtid2(part::regclass::text, place)`);
    same = samePlace(sql`now`, sql`was`);
  }
  const now = sql`${withoutInheritors(table)} AS now`;
  const gone = sql`NOT EXISTS (SELECT FROM ${now} WHERE ${same})`;
  if (
    operation === "update" &&
    table.kind === "partitioned" &&
    (await tx.rows(sql`SELECT FROM ${copy} AS was WHERE ${gone} LIMIT 1`)).length > 0
  ) {
    const message = `Rows of ${tableLabel(table)} would move between partitions by a cascade or a trigger, where the journal cannot follow them.`;
    throw new Refusal("cannot-journal", message);
  }
  const nulled = copies.edges.flatMap((edge) => (edge.to === affected && edge.effect !== "follow" ? edge.written : []));
  const touched = readable(table).filter((column) => !certain || affected.columns.has(column.name));
  return causesOf(copies, affected).flatMap(({ cause, where }) => {
    const record = (entry: Omit<Entry, "table" | "cause">, rows: Sql): Recording => {
      const described = { ...entry, table, cause };
      const list = entryList(
        described,
        tx.timeZone,
        (c) => sql`was.${label("old", c)}`,
        (c) => columnOf("now", c.name),
      );
      return { entry: described, rows: sql`(SELECT ${list} FROM ${copy} AS was ${rows}) AS compared` };
    };
    const set =
      cause === "step" && root ? setColumns(root) : new Set(touched.filter((column) => nulled.includes(column.name)));
    const deleted = record(
      { action: "delete", columns: readable(table), set: new Set() },
      sql`WHERE was.${where} AND ${certain ? TRUE : gone}`,
    );
    // Where a trigger turned a delete into an update, whatever it altered is what the run did.
    const updated = record(
      { action: "update", columns: touched, set: operation === "delete" ? new Set(touched) : set, onlyDiffering: true },
      sql`JOIN ${now} ON ${same} WHERE was.${where}`,
    );
    if (certain || table.key.length === 0) return [operation === "delete" ? deleted : updated];
    return [deleted, updated];
  });
}

async function digestsOf(tx: Transaction, copies: CascadeCopies): Promise<string[]> {
  const roots = copies.affectedTables.flatMap((affected) =>
    affected.root ? [{ change: affected.root, copy: copyOf(copies, affected) }] : [],
  );
  const digests = roots.map(({ change, copy }) =>
    digestOf(plannedHash(change, "real", tx.timeZone), sql`${copy} WHERE ${CHOSEN}`),
  );
  const [own = []] = await tx.rows(sql`SELECT ${digests}`);
  return [
    ...roots.map(({ change }, at) => changeDigest(change, String(own[at]))),
    ...(await cascadeDigests(tx, copies)),
  ];
}

/**
 * For a statement that does more than it returns, through foreign keys, `AFTER` triggers or rules: copies the rows
 * that it can reach, makes the change, and journals the difference.
 */
export async function applyComparing(state: ApplyState, cascade: Cascade): Promise<void> {
  const { tx, catalog } = state;
  await makeCopies(tx, cascade, true);
  const copies = await copyReachedRows(tx, cascade, true);
  if (state.guarded) state.digests.push(...(await digestsOf(tx, copies)));

  const before = await countWrites(tx);
  const statement = statementFor(copies);
  if (statement) await tx.execute(statement);
  const after = await countWrites(tx);

  const filled = copies.affectedTables.filter((affected) => copies.sizes.get(affected));
  const certain = filled.every(
    (affected) => canLock(affected) && affected.table.triggers.length === 0 && !affected.table.hasRules,
  );
  const recordings: Recording[] = [];
  for (const affected of filled) recordings.push(...(await recordingsOf(state, copies, affected, certain)));
  const sections = recordings.length > 0 ? (await writeJournal(tx, state.journal, { recordings })).sections : [];
  state.sections.push(...sections);

  for (const affected of copies.affectedTables) {
    const { table, operation } = affected;
    const extra = unjournalled(catalog, table, before, after, sections);
    const edges = copies.edges.filter((edge) => edge.to === affected).length;
    // Each key that points at a row updates it once, and a row that is deleted may be updated first.
    const doomed = copies.affectedTables.find((other) => other.table === table && other.operation === "delete");
    const journalled = sections.reduce(
      (sum, each) => sum + (each.tableOid === table.oid && each.action === "update" ? each.rows : 0),
      0,
    );
    const possible =
      (copies.sizes.get(affected) ?? 0) * (edges + (affected.root ? 1 : 0)) +
      (doomed ? (copies.sizes.get(doomed) ?? 0) * edges : 0);
    const excused = operation === "update" ? Math.min(extra.updated, Math.max(0, possible - journalled)) : 0;
    const { oid } = partitionRoot(catalog, table);
    state.rewritten.set(oid, (state.rewritten.get(oid) ?? 0) + excused);
    // Foreign keys act on rows that row-level security hides from us.
    if (table.rowSecurity && edges > 0 && (operation === "delete" ? extra.deleted : extra.updated - excused) > 0) {
      throw new Refusal(
        "cannot-journal",
        `A foreign key would change rows of ${shownLabel(table)} that row-level security hides, so they could not be journalled.`,
      );
    }
  }
  await dropCopies(tx, cascade);
}
