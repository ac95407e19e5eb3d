import { firing } from "../../catalog/lookup";
import { savepoint } from "../../db/transaction";
import { databaseFailure } from "../../kernel/database-failure";
import { type Sql, sql, textArray } from "../../kernel/fragment";
import { isRefusal } from "../../kernel/refusal";
import { cascadeOf } from "../../sql/cascade";
import type { Change } from "../../sql/change";
import { checkChange } from "../check-change";
import { conflictRefusal, countConflicts, readConflicts } from "../conflicts";
import { changedIn } from "../footprint";
import type { Move, Unit } from "../program";
import { applyComparing } from "./apply-comparing";
import { applyReturning } from "./apply-returning";
import type { Writing } from "./state";

const failedIn = new WeakMap<object, Change[]>();

/** The changes whose statement raised this error. */
export function changesAtFault(error: unknown): Change[] {
  return (error instanceof Error && failedIn.get(error)) || [];
}

/**
 * Makes changes and journals them. Runs, batches, rehearsals, imports and undos all come through here, and either way
 * ends in `writeJournal`.
 */
async function applyChanges(writing: Writing, changes: Change[], portions: Sql[] = []): Promise<void> {
  for (const change of changes) await checkChange(writing.tx, change, true);
  const cascade = cascadeOf(writing.catalog, changes);
  const doesMoreThanItReturns =
    cascade.reaches.length > 1 ||
    cascade.edges.some((edge) => edge.to) ||
    cascade.reaches.some(
      ({ table, fate, columns }) =>
        table.hasRules ||
        firing(table, fate, columns).some((trigger) => fate === "delete" || trigger.timing === "after"),
    );
  try {
    if (doesMoreThanItReturns) await applyComparing(writing, cascade);
    // A foreign key that points here is checked when a statement ends, so it has to see all of the change.
    else await applyReturning(writing, changes, cascade.edges.length === 0 ? portions : []);
  } catch (error) {
    if (error instanceof Error) failedIn.set(error, changes);
    throw error;
  }
}

/** With these off, a join takes its rows in the order of its source. */
const REORDERING = ["enable_hashjoin", "enable_mergejoin", "enable_seqscan", "enable_material"];

/** A unique index is checked row by row, so keys that were shifted by one only go back in the opposite order. */
async function applyInSomeOrder(writing: Writing, { changes, portions, ordered = [] }: Move): Promise<void> {
  const [next, ...others] = ordered;
  if (!next) return applyChanges(writing, changes, portions);
  const { tx, digests } = writing;
  const known = digests.length;
  await savepoint(tx, () => applyChanges(writing, changes)).catch(async (error: unknown) => {
    if (databaseFailure(error)?.code !== "23505") throw error;
    digests.length = known;
    await tx.rows(sql`SELECT set_config(setting, 'off', true) FROM unnest(${textArray(REORDERING)}) AS setting`);
    await applyInSomeOrder(writing, { changes: next, ordered: others });
    await tx.rows(sql`SELECT set_config(setting, NULL, true) FROM unnest(${textArray(REORDERING)}) AS setting`);
  });
}

async function stopAtConflicts({ tx, catalog }: Writing, move: Move, total: number): Promise<never> {
  throw conflictRefusal(total, await readConflicts(tx, catalog, move.conflicts ?? [], { offset: 0, limit: 1 }));
}

/** The statement leaves out rows in conflict, also those edited while it runs, so the shortfall is their number. */
async function applyCountingShortfall(
  writing: Writing,
  move: Move,
  expected: NonNullable<Move["expected"]>,
): Promise<void> {
  let shortfall = 0;
  const attempt = async (): Promise<void> => {
    const known = writing.sections.length;
    await applyInSomeOrder(writing, move);
    const written = changedIn(writing.sections.slice(known));
    shortfall = written === expected.most ? 0 : Number((await writing.tx.rows(expected.count))[0]?.[0]) - written;
    if (shortfall > 0 && writing.onConflict === "stop") throw conflictRefusal(shortfall, []);
  };
  // The example for the message can only be found once the rows are as they were.
  await savepoint(writing.tx, attempt).catch((error: unknown) =>
    isRefusal(error) && shortfall > 0 ? stopAtConflicts(writing, move, shortfall) : Promise.reject(error),
  );
  writing.conflicts += shortfall;
}

export async function applyMove(writing: Writing, move: Move): Promise<void> {
  if (move.expected && writing.onConflict !== "overwrite") return applyCountingShortfall(writing, move, move.expected);
  const conflicts = await countConflicts(writing.tx, move.conflicts ?? []);
  if (conflicts > 0 && writing.onConflict === "stop") await stopAtConflicts(writing, move, conflicts);
  writing.conflicts += conflicts;
  await applyInSomeOrder(writing, move);
}

/** `first` is the number of its first move within its step. */
export async function applyUnit(writing: Writing, unit: Unit, first: number, apply = applyMove): Promise<void> {
  for (const statement of unit.setup?.(true) ?? []) await writing.tx.execute(statement);
  for (const [index, move] of unit.moves.entries()) {
    writing.journal.move = first + index;
    await apply(writing, move);
  }
  for (const statement of unit.teardown ?? []) await writing.tx.execute(statement);
}
