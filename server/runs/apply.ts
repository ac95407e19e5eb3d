import { databaseFailure } from "../db/failure";
import { savepoint } from "../db/transaction";
import { isRefusal } from "../plan/refusal";
import { cascadeOf } from "../sql/cascade";
import type { Change } from "../sql/change";
import { type Sql, sql, textArray } from "../sql/fragment";
import { applyReturning } from "./apply-returning";
import { applyWatched } from "./apply-watched";
import { conflictRefusal, countConflicts, readConflicts } from "./conflicts";
import { checkChange } from "./inspect";
import { firing } from "./notices";
import type { Move, Unit } from "./program";
import { changedIn, type Session } from "./session";

const failedIn = new WeakMap<object, Change[]>();

/** The changes whose statement raised this error. */
export function changesAtFault(error: unknown): Change[] {
  return (error instanceof Error && failedIn.get(error)) || [];
}

/** Makes changes and journals them. Runs, batches, rehearsals, imports and undos all come through here. */
async function applyChanges(session: Session, changes: Change[], portions: Sql[] = []): Promise<void> {
  for (const change of changes) await checkChange(session.tx, change, true);
  const cascade = cascadeOf(session.catalog, changes);
  const doesMoreThanItReturns =
    cascade.reaches.length > 1 ||
    cascade.edges.some((edge) => edge.to) ||
    cascade.reaches.some(
      ({ table, fate, columns }) =>
        table.hasRules ||
        firing(table, fate, columns).some((trigger) => fate === "delete" || trigger.timing === "after"),
    );
  try {
    if (doesMoreThanItReturns) await applyWatched(session, cascade);
    // A foreign key that points here is checked when a statement ends, so it has to see all of the change.
    else await applyReturning(session, changes, cascade.edges.length === 0 ? portions : []);
  } catch (error) {
    if (error instanceof Error) failedIn.set(error, changes);
    throw error;
  }
}

/** With these off, a join takes its rows in the order of its source. */
const REORDERING = ["enable_hashjoin", "enable_mergejoin", "enable_seqscan", "enable_material"];

/** A unique index is checked row by row, so keys that were shifted by one only go back in the opposite order. */
async function applyInSomeOrder(session: Session, { changes, portions, ordered = [] }: Move): Promise<void> {
  const [next, ...others] = ordered;
  if (!next) return applyChanges(session, changes, portions);
  const { tx, digests } = session;
  const known = digests.length;
  await savepoint(tx, () => applyChanges(session, changes)).catch(async (error: unknown) => {
    if (databaseFailure(error)?.code !== "23505") throw error;
    digests.length = known;
    await tx.rows(sql`SELECT set_config(setting, 'off', true) FROM unnest(${textArray(REORDERING)}) AS setting`);
    await applyInSomeOrder(session, { changes: next, ordered: others });
    await tx.rows(sql`SELECT set_config(setting, NULL, true) FROM unnest(${textArray(REORDERING)}) AS setting`);
  });
}

async function stopAtConflicts({ tx, catalog }: Session, move: Move, total: number): Promise<never> {
  throw conflictRefusal(total, await readConflicts(tx, catalog, move.conflicts ?? [], { offset: 0, limit: 1 }));
}

/** The statement leaves out rows in conflict, also those edited while it runs, so the shortfall is their number. */
async function applyCountingShortfall(
  session: Session,
  move: Move,
  expected: NonNullable<Move["expected"]>,
): Promise<void> {
  let shortfall = 0;
  const attempt = async (): Promise<void> => {
    const known = session.sections.length;
    await applyInSomeOrder(session, move);
    const written = changedIn(session.sections.slice(known));
    shortfall = written === expected.most ? 0 : Number((await session.tx.rows(expected.count))[0]?.[0]) - written;
    if (shortfall > 0 && session.onConflict === "stop") throw conflictRefusal(shortfall, []);
  };
  // The example for the message can only be found once the rows are as they were.
  await savepoint(session.tx, attempt).catch((error: unknown) =>
    isRefusal(error) && shortfall > 0 ? stopAtConflicts(session, move, shortfall) : Promise.reject(error),
  );
  session.conflicts += shortfall;
}

export async function applyMove(session: Session, move: Move): Promise<void> {
  if (move.expected && session.onConflict !== "overwrite") return applyCountingShortfall(session, move, move.expected);
  const conflicts = await countConflicts(session.tx, move.conflicts ?? []);
  if (conflicts > 0 && session.onConflict === "stop") await stopAtConflicts(session, move, conflicts);
  session.conflicts += conflicts;
  await applyInSomeOrder(session, move);
}

/** `first` is the number of its first move within its step. */
export async function applyUnit(session: Session, unit: Unit, first: number, apply = applyMove): Promise<void> {
  for (const statement of unit.setup?.(true) ?? []) await session.tx.execute(statement);
  for (const [index, move] of unit.moves.entries()) {
    session.journal.move = first + index;
    await apply(session, move);
  }
  for (const statement of unit.teardown ?? []) await session.tx.execute(statement);
}
