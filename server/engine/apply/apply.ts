import { firing } from "../../catalog/lookup";
import { savepoint } from "../../db/transaction";
import type { Notice } from "../../db/types/run";
import { databaseFailure } from "../../kernel/database-failure";
import { type Sql, sql, textArray } from "../../kernel/fragment";
import { isRefusal } from "../../kernel/refusal";
import { cascadeOf } from "../../sql/cascade";
import type { Change } from "../../sql/change";
import { checkChange } from "../check-change";
import { conflictRefusal, countConflicts, readConflicts } from "../conflicts";
import { changedIn } from "../footprint";
import { refuseBlockers } from "../guard";
import type { Statement, StatementGroup } from "../program";
import { firstStatement, type Program } from "../program";
import { applyComparing } from "./apply-comparing";
import { applyReturning } from "./apply-returning";
import type { ApplyState } from "./state";

const failedIn = new WeakMap<object, Change[]>();

/** The changes whose statement raised this error. */
export function changesAtFault(error: unknown): Change[] {
  return (error instanceof Error && failedIn.get(error)) || [];
}

/**
 * Makes changes and journals them. Runs, batches, rehearsals, imports and undos all come through here, and either way
 * ends in `writeJournal`.
 */
async function applyChanges(state: ApplyState, changes: Change[], portions: Sql[] = []): Promise<void> {
  for (const change of changes) await checkChange(state.tx, change, true);
  const cascade = cascadeOf(state.catalog, changes);
  const doesMoreThanItReturns =
    cascade.affectedTables.length > 1 ||
    cascade.edges.some((edge) => edge.to) ||
    cascade.affectedTables.some(
      ({ table, operation, columns }) =>
        table.hasRules ||
        firing(table, operation, columns).some((trigger) => operation === "delete" || trigger.timing === "after"),
    );
  try {
    if (doesMoreThanItReturns) await applyComparing(state, cascade);
    // A foreign key that points here is checked when a statement ends, so it has to see all of the change.
    else await applyReturning(state, changes, cascade.edges.length === 0 ? portions : []);
  } catch (error) {
    if (error instanceof Error) failedIn.set(error, changes);
    throw error;
  }
}

/** With these off, a join takes its rows in the order of its source. */
const REORDERING = ["enable_hashjoin", "enable_mergejoin", "enable_seqscan", "enable_material"];

/** A unique index is checked row by row, so keys that were shifted by one only go back in the opposite order. */
async function applyInSomeOrder(state: ApplyState, { changes, portions, ordered = [] }: Statement): Promise<void> {
  const [next, ...others] = ordered;
  if (!next) return applyChanges(state, changes, portions);
  const { tx, digests } = state;
  const known = digests.length;
  await savepoint(tx, () => applyChanges(state, changes)).catch(async (error: unknown) => {
    if (databaseFailure(error)?.code !== "23505") throw error;
    digests.length = known;
    await tx.rows(sql`SELECT set_config(setting, 'off', true) FROM unnest(${textArray(REORDERING)}) AS setting`);
    await applyInSomeOrder(state, { changes: next, ordered: others });
    await tx.rows(sql`SELECT set_config(setting, NULL, true) FROM unnest(${textArray(REORDERING)}) AS setting`);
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
  const attempt = async (): Promise<void> => {
    const known = state.sections.length;
    await applyInSomeOrder(state, statement);
    const written = changedIn(state.sections.slice(known));
    shortfall = written === expected.most ? 0 : Number((await state.tx.rows(expected.count))[0]?.[0]) - written;
    if (shortfall > 0 && state.onConflict === "stop") throw conflictRefusal(shortfall, []);
  };
  // The example for the message can only be found once the rows are as they were.
  await savepoint(state.tx, attempt).catch((error: unknown) =>
    isRefusal(error) && shortfall > 0 ? stopAtConflicts(state, statement, shortfall) : Promise.reject(error),
  );
  state.conflicts += shortfall;
}

export async function applyStatement(state: ApplyState, statement: Statement): Promise<void> {
  if (statement.expected && state.onConflict !== "overwrite")
    return applyCountingShortfall(state, statement, statement.expected);
  const conflicts = await countConflicts(state.tx, statement.conflicts ?? []);
  if (conflicts > 0 && state.onConflict === "stop") await stopAtConflicts(state, statement, conflicts);
  state.conflicts += conflicts;
  await applyInSomeOrder(state, statement);
}

/** `first` is the number of its first statement within its step. */
export async function applyGroup(
  state: ApplyState,
  group: StatementGroup,
  first: number,
  apply = applyStatement,
): Promise<void> {
  for (const setup of group.setup?.(true) ?? []) await state.tx.execute(setup);
  for (const [index, statement] of group.statements.entries()) {
    state.journal.move = first + index;
    await apply(state, statement);
  }
  for (const teardown of group.teardown ?? []) await state.tx.execute(teardown);
}

/** Makes and journals all of a program's changes. Returns the notices of its steps' own checks. */
export async function applyProgram(state: ApplyState, program: Program): Promise<Notice[]> {
  const notices: Notice[] = [];
  for (const [index, step] of program.steps.entries()) {
    state.journal.step = index;
    notices.push(...refuseBlockers((await step.check?.(state.tx)) ?? []));
    for (const [at, group] of step.groups.entries()) await applyGroup(state, group, firstStatement(step, at));
  }
  return notices;
}
