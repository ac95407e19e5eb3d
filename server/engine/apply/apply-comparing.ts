import { firing, mayMoveRows, shownLabel } from "../../catalog/lookup";
import type { Catalog } from "../../catalog/types";
import type { Section } from "../../db/schema/journal";
import type { Transaction } from "../../db/transaction";
import { type Recording, writeJournal } from "../../journal/write";
import { name, type Sql, sql } from "../../kernel/fragment";
import { and, or } from "../../kernel/logic";
import { Refusal } from "../../kernel/refusal";
import type { AffectedTable, Cascade } from "../../sql/cascade";
import { childrenFirst, deleteDependents, turnStatements } from "../../sql/deletes";
import { digestOf, plannedHash } from "../../sql/digest";
import { withoutInheritors } from "../../sql/planned";
import { plannedStatement } from "../../sql/statement";
import { copyPointsAtReached } from "../cascade/consequences";
import {
  type CascadeCopies,
  CHOSEN,
  cascadeDigests,
  copyOf,
  copyReachedRows,
  reachedParents,
} from "../cascade/copy-rows";
import { changeDigest } from "../fingerprint";
import { checkWrites, writesTo } from "../verify/check-writes";
import { sumWrites, unsettledWrites, type Writes } from "../verify/counters";
import { fireDeferred } from "../verify/deferred";
import { settle } from "../verify/differences";
import { watchingUnlocked } from "../verify/own-writes";
import type { ApplyState } from "../verify/state";
import { sameKey, samePlace, type Wanted } from "../verify/wanted";
import { recordingsOf, sameRow } from "./recordings";

const filledOf = (copies: CascadeCopies): AffectedTable[] =>
  copies.affectedTables.filter((each) => copies.sizes.get(each));

/** Chosen rows that will go with their parents in any case are left to the foreign key: a trigger may allow no other way. */
async function goesByCascade(
  tx: Transaction,
  copies: CascadeCopies,
  turn: AffectedTable[],
  affected: AffectedTable,
): Promise<boolean> {
  const edges = copies.edges.filter(
    ({ to, effect, parent }) =>
      to === affected && effect === "delete" && !turn.includes(parent) && copies.sizes.get(parent),
  );
  if (edges.length === 0 || firing(affected.table, "delete").length === 0) return false;
  const taken = or(edges.map((edge) => copyPointsAtReached(copies, edge, sql`child`)));
  const blocking = copies.edges
    .filter(({ effect, child, parent }) => effect === "block" && child === affected.table && copies.sizes.get(parent))
    .map((edge) => copyPointsAtReached(copies, edge, sql`child`));
  const first = or([sql`(${taken}) IS NOT TRUE`, ...blocking]);
  const others = sql`SELECT FROM ${copyOf(copies, affected)} AS child WHERE ${CHOSEN} AND (${first}) LIMIT 1`;
  return (await tx.rows(others)).length === 0;
}

/** Dependents go before their parents, whom their triggers expect to find. */
async function deleteStatements(tx: Transaction, copies: CascadeCopies): Promise<Sql[]> {
  const statements: Sql[] = [];
  for (const turn of childrenFirst(copies)) {
    const writes: Sql[] = [];
    for (const affected of turn.filter((each) => copies.sizes.get(each))) {
      const blocking = copies.edges.filter(
        (edge) => edge.to === affected && edge.effect === "delete-first" && copies.reached.has(edge),
      );
      writes.push(...blocking.map((edge) => deleteDependents(edge, reachedParents(copies, edge))));
      if (!affected.root || (await goesByCascade(tx, copies, turn, affected))) continue;
      const copy = copyOf(copies, affected);
      // The triggers of an earlier statement may have updated a row, and so moved it from its place.
      const same = statements.length === 0 ? samePlace(sql`doomed`, copy) : sameKey(affected.table, "doomed", copy);
      writes.push(
        sql`DELETE FROM ${withoutInheritors(affected.table)} AS doomed USING ${copy} WHERE ${same} AND ${copy}.${CHOSEN}`,
      );
    }
    statements.push(...turnStatements(copies, turn, writes));
  }
  return statements;
}

function updateStatements(copies: CascadeCopies): Sql[] {
  return filledOf(copies).flatMap((affected) => {
    if (affected.root?.action !== "update") return [];
    const copy = copyOf(copies, affected);
    return plannedStatement(
      affected.root,
      copy,
      and([samePlace(name(affected.root.alias), copy), sql`${copy}.${CHOSEN}`]),
    );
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

/** What an undo's own changes are to leave. */
function wantedOf(copies: CascadeCopies): Wanted[] {
  return filledOf(copies).flatMap((affected) => {
    if (!affected.root) return [];
    const { table, action, assignments } = affected.root;
    const columns = assignments.map(({ column }) => column);
    const incidental = new Set(assignments.filter((each) => each.incidental).map(({ column }) => column));
    const rows = copyOf(copies, affected);
    return [{ table, action, rows, only: sql`was.${CHOSEN}`, ...sameRow(copies, affected), columns, incidental }];
  });
}

/** Whether the counters show exactly the copied rows as written, in tables where nothing else has a say. */
async function wentAsForeseen({ tx, catalog, counters }: ApplyState, copies: CascadeCopies): Promise<boolean> {
  const filled = filledOf(copies);
  if (!counters || filled.some(({ table }) => table.triggers.length > 0 || table.hasRules || table.rowSecurity))
    return false;
  let left = await unsettledWrites(tx, counters);
  for (const affected of filled) {
    const counts = { [affected.operation === "delete" ? "deleted" : "updated"]: copies.sizes.get(affected) };
    left = sumWrites(left, writesTo(catalog, affected.table, counts), -1);
  }
  return left.size === 0;
}

/** Each key that points at a row updates it once, a row may be updated before it is deleted, and an update may alter nothing. */
function updatesWithoutTrace(catalog: Catalog, copies: CascadeCopies, sections: Section[]): Writes {
  let excused: Writes = new Map();
  for (const affected of copies.affectedTables.filter(({ operation }) => operation === "update")) {
    const { table, root } = affected;
    const edges = copies.edges.filter((edge) => edge.to === affected && copies.reached.has(edge)).length;
    const doomed = copies.affectedTables.find((other) => other.table === table && other.operation === "delete");
    const possible =
      (copies.sizes.get(affected) ?? 0) * (edges + (root ? 1 : 0)) +
      ((doomed && copies.sizes.get(doomed)) ?? 0) * edges;
    const journalled = sections.filter(({ tableOid, action }) => tableOid === table.oid && action === "update");
    const updated = Math.max(0, possible - journalled.reduce((sum, section) => sum + section.rows, 0));
    excused = sumWrites(excused, writesTo(catalog, table, { updated }));
  }
  return excused;
}

/** Only the counters would show what a foreign key does to rows that are hidden, or that lose a parent to another partition. */
function requireNoBlindSpot({ edges, sizes }: CascadeCopies): void {
  const hidden = edges.find(({ to, parent, child }) => to && sizes.get(parent) && child.rowSecurity)?.child;
  const moving = [...sizes.keys()].find(
    ({ table, operation, columns }) =>
      operation === "update" &&
      mayMoveRows(table, columns) &&
      table.referencedBy.some((key) => /cascade|set/.test(key.onDelete)),
  )?.table;
  const table = hidden ?? moving;
  if (!table) return;
  const message = `With track_counts off, what foreign keys do to ${hidden ? "rows" : "the children"} of ${shownLabel(table)} cannot be checked. Ask the database's owner to switch it on.`;
  throw new Refusal("cannot-journal", message);
}

/**
 * For a statement that does more than it returns, through foreign keys, triggers or rules: copies the rows that it can
 * reach, makes the change, and journals the difference. Returns how many rows it chose.
 */
export async function applyComparing(state: ApplyState, cascade: Cascade, undoes: boolean): Promise<number> {
  const { tx, catalog } = state;
  const copies = await copyReachedRows(tx, cascade, true);
  const filled = filledOf(copies);
  for (const { table } of filled) state.reliedOn.add(table);
  if (!state.counters) requireNoBlindSpot(copies);
  if (state.guarded) state.digests.push(...(await digestsOf(tx, copies)));

  const statements = [...updateStatements(copies), ...(await deleteStatements(tx, copies))];
  await watchingUnlocked(tx, copies, async () => {
    for (const statement of statements) await tx.execute(statement);
  });
  if (state.closing) await fireDeferred(state);
  const certain = await wentAsForeseen(state, copies);
  const mended = undoes && !certain ? await settle(state, wantedOf(copies)) : new Map();

  const recordings: Recording[] = [];
  for (const affected of filled) recordings.push(...(await recordingsOf(tx, copies, affected, certain)));
  const sections = recordings.length > 0 ? (await writeJournal(tx, state.journal, { recordings })).sections : [];
  if (!certain) state.checked.add("read-back");
  await checkWrites(state, sections, mended, updatesWithoutTrace(catalog, copies, sections));
  return copies.chosen;
}
