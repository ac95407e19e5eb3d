import { firing, isWide } from "../../catalog/lookup";
import type { Notice } from "../../db/types/run";
import { databaseFailure } from "../../kernel/database-failure";
import { sql, textArray } from "../../kernel/fragment";
import { isRefusal } from "../../kernel/refusal";
import { type AffectedTable, cascadeOf } from "../../sql/cascade";
import type { Change } from "../../sql/change";
import { checkChange } from "../check-change";
import { conflictRefusal, countConflicts, readConflicts } from "../conflicts";
import { refuseBlockers } from "../guard";
import { firstStatement, type Program, type Statement, type StatementGroup } from "../program";
import { runSetup } from "../scratch";
import { requireUniqueKeys } from "../verify/before-commit";
import { checkWrites } from "../verify/check-writes";
import { attempt } from "../verify/counters";
import { fireDeferred, watchPutBack } from "../verify/deferred";
import type { ApplyState } from "../verify/state";
import { applyComparing } from "./apply-comparing";
import { applyRestoring } from "./apply-restoring";
import { applyReturning } from "./apply-returning";

const failedIn = new WeakMap<object, Change[]>();

/** The changes whose statement raised this error. */
export function changesAtFault(error: unknown): Change[] {
  return (error instanceof Error && failedIn.get(error)) || [];
}

/** Whether `RETURNING` would not tell all that becomes of a table's rows. An undo has to read them back after any trigger. */
function doesMoreThanItReturns({ table, operation, columns }: AffectedTable, undoing: boolean): boolean {
  return (
    table.hasRules ||
    firing(table, operation, columns).some(
      ({ timing, writes, opaque }) =>
        undoing || operation === "delete" || timing === "after" || writes.length > 0 || opaque || isWide(table),
    )
  );
}

/** Makes changes and journals them, in the cheapest way that the catalog allows. Returns how many rows they chose. */
async function applyChanges(state: ApplyState, { changes, portions = [], undoes = false }: Statement): Promise<number> {
  for (const change of changes) await checkChange(state.tx, change, true);
  const cascade = cascadeOf(state.catalog, changes);
  const { affectedTables, edges } = cascade;
  const comparing =
    affectedTables.length > 1 ||
    edges.some((edge) => edge.to) ||
    affectedTables.some((affected) => doesMoreThanItReturns(affected, undoes));
  try {
    // A foreign key that points here is checked when a statement ends, so it has to see all of the change.
    const rows = await (comparing
      ? applyComparing(state, cascade, undoes)
      : applyReturning(state, changes, edges.length === 0 ? portions : []));
    await requireUniqueKeys(state, changes);
    return rows;
  } catch (error) {
    if (error instanceof Error) failedIn.set(error, changes);
    throw error;
  }
}

/** With these off, a join takes its rows in the order of its source. */
const REORDERING = ["enable_hashjoin", "enable_mergejoin", "enable_seqscan", "enable_material"];

/** A unique index is checked row by row, so keys that were shifted by one only go back in the opposite order. */
async function applyInSomeOrder(state: ApplyState, statement: Statement): Promise<number> {
  const [next, ...others] = statement.ordered ?? [];
  if (!next) return applyChanges(state, statement);
  const { tx, digests } = state;
  const known = digests.length;
  return attempt(state, () => applyChanges(state, statement)).catch(async (error: unknown) => {
    if (!/^(23505|23P01)$/.test(databaseFailure(error)?.code ?? "")) throw error;
    digests.length = known;
    await tx.rows(sql`SELECT set_config(setting, 'off', true) FROM unnest(${textArray(REORDERING)}) AS setting`);
    const rows = await applyInSomeOrder(state, { ...statement, changes: next, ordered: others });
    await tx.rows(sql`SELECT set_config(setting, NULL, true) FROM unnest(${textArray(REORDERING)}) AS setting`);
    return rows;
  });
}

async function stopAtConflicts({ tx, catalog }: ApplyState, statement: Statement, total: number): Promise<never> {
  throw conflictRefusal(total, await readConflicts(tx, catalog, statement.conflicts ?? [], { offset: 0, limit: 1 }));
}

/** The statement leaves out rows in conflict, also those edited while it runs, so the shortfall is their number. */
async function applyCountingShortfall(
  state: ApplyState,
  statement: Statement,
  expected: NonNullable<Statement["expected"]>,
): Promise<void> {
  let shortfall = 0;
  const write = async (): Promise<void> => {
    const taken = await applyInSomeOrder(state, statement);
    shortfall = taken === expected.most ? 0 : Number((await state.tx.rows(expected.count))[0]?.[0]) - taken;
    if (shortfall > 0 && state.onConflict === "stop") throw conflictRefusal(shortfall, []);
  };
  // The example for the message can only be found once the rows are as they were.
  await attempt(state, write).catch((error: unknown) =>
    isRefusal(error) && shortfall > 0 ? stopAtConflicts(state, statement, shortfall) : Promise.reject(error),
  );
  state.conflicts += shortfall;
}

/** `rest` applies the statements after it in its group. Rows that come back are compared only once those have run too. */
export async function applyStatement(
  state: ApplyState,
  statement: Statement,
  rest: () => Promise<void>,
): Promise<void> {
  if (statement.expected && state.onConflict !== "overwrite") {
    await applyCountingShortfall(state, statement, statement.expected);
    return rest();
  }
  const conflicts = await countConflicts(state.tx, statement.conflicts ?? []);
  if (conflicts > 0 && state.onConflict === "stop") await stopAtConflicts(state, statement, conflicts);
  state.conflicts += conflicts;
  if (statement.restores) return applyRestoring(state, statement.changes, statement.restores.spared, rest);
  await applyInSomeOrder(state, statement);
  return rest();
}

interface GroupOptions {
  /** No other group follows it in this transaction. */
  last?: boolean;
  apply?: typeof applyStatement;
}

/** `first` is the number of its first statement within its step. */
export async function applyGroup(
  state: ApplyState,
  group: StatementGroup,
  first: number,
  { last = true, apply = applyStatement }: GroupOptions = {},
): Promise<void> {
  await runSetup(state.tx, group, true);
  const ends = last || group.closes === true;
  const from = async (index: number): Promise<void> => {
    const statement = group.statements[index];
    if (!statement) {
      for (const putBack of group.putsBack ?? []) await watchPutBack(state, putBack);
      return;
    }
    state.journal.move = first + index;
    state.closing =
      ends && !statement.retallies && (index === group.statements.length - 1 || statement.restores !== undefined);
    await apply(state, statement, () => from(index + 1));
  };
  await from(0);
  if (!group.closes) return;
  await fireDeferred(state);
  await checkWrites(state, []);
}

/** Makes and journals all of a program's changes. Returns the notices of its steps' own checks. */
export async function applyProgram(state: ApplyState, program: Program): Promise<Notice[]> {
  const notices: Notice[] = [];
  const final = program.steps.at(-1)?.groups.at(-1);
  for (const [index, step] of program.steps.entries()) {
    state.journal.step = index;
    notices.push(...refuseBlockers((await step.check?.(state.tx)) ?? []));
    for (const [at, group] of step.groups.entries())
      await applyGroup(state, group, firstStatement(step, at), { last: group === final });
  }
  return notices;
}
