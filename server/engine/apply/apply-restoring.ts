import { firing, keyColumns, tableId, tableLabel } from "../../catalog/lookup";
import type { Table } from "../../catalog/types";
import { savepoint } from "../../db/transaction";
import { entryList } from "../../journal/chunks";
import { type Recording, writeJournal } from "../../journal/write";
import { cast, join, NOTHING, name, type Sql, sql } from "../../kernel/fragment";
import { TRUE } from "../../kernel/logic";
import { Refusal } from "../../kernel/refusal";
import type { Change } from "../../sql/change";
import { storedType } from "../../sql/comparable";
import { digestOf, plannedHash } from "../../sql/digest";
import { label, plannedRows, readable, setColumns, withoutInheritors } from "../../sql/planned";
import { columnOf } from "../../sql/scope";
import { parentsInTurns, plannedStatement } from "../../sql/statement";
import { changeDigest } from "../fingerprint";
import { analyzeScratch, scratchTable } from "../scratch";
import { checkWrites, writesTo } from "../verify/check-writes";
import { settingAside, sumWrites } from "../verify/counters";
import { fireDeferred } from "../verify/deferred";
import { settle } from "../verify/differences";
import { tryWriteBack } from "../verify/mend";
import { isOwn, savepointId } from "../verify/own-writes";
import type { ApplyState } from "../verify/state";
import { type Comeback, removeTriggerMade } from "../verify/trigger-made";
import { sameKey, samePlace, type Wanted } from "../verify/wanted";

/** The rows that an insert is to make, each with the key under which to look for it. */
async function listRows(state: ApplyState, change: Change, index: number): Promise<Wanted> {
  const { tx } = state;
  const { table } = change;
  const key = keyColumns(table);
  const columns = change.assignments.map(({ column }) => column);
  if (key.length > 0 ? key.some((column) => !columns.includes(column) && table.hasRules) : table.hasRules) {
    const message = `${tableLabel(table)} has rewrite rules and no key to find its rows by, so they could not be journalled.`;
    throw new Refusal("cannot-journal", message);
  }
  const keys = key.map((column) => {
    const value = columns.includes(column) ? label("new", column) : sql`NULL`;
    return sql`${cast(value, storedType(column))} AS ${label("key", column)}`;
  });
  const own = [...keys, sql`NULL::oid AS part, NULL::tid AS place, false AS made`];
  const select = sql`SELECT *, ${own} FROM (${plannedRows(change, { news: "real" })}) AS planned`;
  const rows = await scratchTable(tx, `${table.oid} comes back ${index}`, select);
  const count = await tx.execute(sql`INSERT INTO ${rows} ${select}`);
  await analyzeScratch(tx, rows, count, [sql`line`, ...key.map((column) => label("key", column))]);
  if (state.guarded) {
    const [[digest] = []] = await tx.rows(sql`SELECT ${digestOf(plannedHash(change, "real", tx.timeZone), rows)}`);
    state.digests.push(changeDigest(change, String(digest)));
  }
  const same = key.length > 0 ? sameKey(table, "now", sql`was`) : samePlace(sql`now`, sql`was`);
  return { table, action: "insert", rows, only: TRUE, same, byPlace: key.length === 0, columns, incidental: new Set() };
}

/** Whether a row may be stored under another key than it was given. */
function mayGetOtherKey({ table, columns }: Wanted): boolean {
  const before = firing(table, "insert").some(({ timing, eachRow }) => timing === "before" && eachRow);
  return (
    !table.hasRules &&
    (before || table.key.length === 0 || keyColumns(table).some((column) => !columns.includes(column)))
  );
}

/** `RETURNING` gives the rows in the order in which they went in. Unless a trigger skipped some, that pairs them. */
function insertParts(change: Change, wanted: Wanted, index: number): { ctes: Sql[]; count: Sql } {
  const [due, put] = [name(`due_${index}`), name(`put_${index}`)];
  const key = keyColumns(wanted.table);
  const found =
    key.length > 0
      ? key.map((column) => [name(column.name), label("key", column)] as const)
      : ([
          [sql`tableoid`, sql`part`],
          [sql`ctid`, sql`place`],
        ] as const);
  const labels = found.map(([, as]) => as);
  const ctes = [
    sql`${due} AS (SELECT * FROM ${wanted.rows} WHERE NOT made ORDER BY line)`,
    sql`${put} AS (${plannedStatement(change, due)} RETURNING ${found.map(([value, as]) => sql`${value} AS ${as}`)})`,
  ];
  const count = sql`(SELECT count(*) FROM ${put})`;
  const pairing = sql`paired_${index} AS (
    UPDATE ${wanted.rows} AS was SET ${labels.map((each) => sql`${each} = stored.${each}`)}
    FROM (SELECT *, row_number() OVER () AS n FROM ${put}) AS stored
    JOIN (SELECT line, row_number() OVER (ORDER BY line) AS n FROM ${due}) AS given USING (n)
    WHERE was.line = given.line AND ${count} = (SELECT count(*) FROM ${due})
      AND ROW(${labels.map((each) => sql`was.${each}`)})::text <> ROW(${labels.map((each) => sql`stored.${each}`)})::text)`;
  return { ctes: mayGetOtherKey(wanted) ? [...ctes, pairing] : ctes, count };
}

/** One statement for all of a turn's tables, so that their keys may point at each other. */
async function insertTurn(state: ApplyState, comeback: Comeback, turn: [Change, Wanted][]): Promise<void> {
  const { tx, catalog } = state;
  for (const [, wanted] of turn) {
    const { table, rows, same, byPlace } = wanted;
    // A row that a trigger has made under the very same key is given the journal's values, by which others may point at it.
    const made = sql`SELECT FROM ${withoutInheritors(table)} AS now WHERE ${same} AND ${isOwn(sql`now.xmin`, comeback.since)}`;
    const inserted = byPlace ? 0 : await tx.execute(sql`UPDATE ${rows} AS was SET made = true WHERE EXISTS (${made})`);
    comeback.own = sumWrites(comeback.own, writesTo(catalog, table, { inserted }));
    await removeTriggerMade(state, comeback, table);
    const referenced = wanted.columns.filter(({ name }) =>
      table.referencedBy.some((key) => key.parentColumns.includes(name)),
    );
    if (inserted > 0)
      comeback.own = sumWrites(comeback.own, await tryWriteBack(state, { ...wanted, only: sql`was.made` }, referenced));
  }
  const [[change, only]] = turn as [[Change, Wanted]];
  const parts = turn.map((each, index) => insertParts(...each, index));
  // A rule cannot rewrite a statement within WITH.
  const counts =
    turn.length === 1 && only.table.hasRules
      ? [await tx.execute(sql`${plannedStatement(change, only.rows)} WHERE NOT made ORDER BY line`)]
      : ((
          await tx.rows(
            sql`WITH ${join(
              parts.flatMap(({ ctes }) => ctes),
              ",\n",
            )} SELECT ${parts.map(({ count }) => count)}`,
          )
        )[0] ?? []);
  for (const [at, [, wanted]] of turn.entries()) {
    comeback.own = sumWrites(comeback.own, writesTo(catalog, wanted.table, { inserted: Number(counts[at]) }));
    // Its children are about to look for it under its own key.
    const key = keyColumns(wanted.table).filter((column) => wanted.columns.includes(column));
    if (mayGetOtherKey(wanted)) comeback.own = sumWrites(comeback.own, await tryWriteBack(state, wanted, key));
  }
}

function recordingOf({ tx }: ApplyState, change: Change, { table, rows, same }: Wanted): Recording {
  const entry = { table, action: "insert", cause: "step", columns: readable(table), set: setColumns(change) } as const;
  const list = entryList(
    entry,
    tx.timeZone,
    () => NOTHING,
    (column) => columnOf("now", column.name),
  );
  return {
    entry,
    rows: sql`(SELECT ${list} FROM ${rows} AS was JOIN ${withoutInheritors(table)} AS now ON ${same}) AS restored`,
  };
}

/** The tables in which triggers may have made rows under restored ones, children first. */
function childrenOf({ catalog }: ApplyState, { all }: Comeback): Table[] {
  const children = all.flatMap(({ table }) =>
    table.referencedBy.flatMap((key) => catalog.tables.get(tableId(key.child)) ?? []),
  );
  return [...new Set(children)].reverse();
}

/**
 * Puts deleted rows back where triggers or rules have a say: table by table, parents first. `rest` are the statements
 * that go with it. Then the rows are compared and mended, and journalled as they stand in the end.
 */
export async function applyRestoring(
  state: ApplyState,
  changes: Change[],
  spared: Table[],
  rest: () => Promise<void>,
): Promise<void> {
  const { tx } = state;
  const journal = { ...state.journal };
  state.journal.next += changes.length;
  for (const { table } of changes) state.reliedOn.add(table);
  const lists = new Map<Change, Wanted>();
  // Rows that triggers write from here on are known by this savepoint's id, or a later one's.
  const comeback = await savepoint(tx, async () => {
    for (const [index, change] of changes.entries()) lists.set(change, await listRows(state, change, index));
    const turns = parentsInTurns(changes).map((turn) =>
      turn.map((change): [Change, Wanted] => [change, lists.get(change) as Wanted]),
    );
    const all = turns.flat().map(([, wanted]) => wanted);
    const since = await savepointId(tx);
    const begun: Comeback = { all, since, own: new Map(), spared };
    for (const turn of turns) await insertTurn(state, begun, turn);
    for (const table of childrenOf(state, begun)) await removeTriggerMade(state, begun, table);
    return begun;
  });
  const { closing } = state;
  await settingAside(state, rest);
  if (closing) await fireDeferred(state);
  const mended = await settle(state, comeback.all);
  const recordings = [...lists].map(([change, wanted]) => recordingOf(state, change, wanted));
  const { sections } = await writeJournal(tx, journal, { recordings });
  // A row that a trigger made and that was removed again has left no trace.
  const excused = [...comeback.own].map(([oid, counts]) => [oid, { ...counts, inserted: counts.deleted }] as const);
  await checkWrites(state, sections, sumWrites(new Map(excused), mended));
}
