import { shownLabel } from "../../catalog/lookup";
import type { Transaction } from "../../db/transaction";
import { type Sql, sql } from "../../kernel/fragment";
import { Refusal } from "../../kernel/refusal";
import { withoutInheritors } from "../../sql/planned";
import { type CascadeCopies, copyOf } from "../cascade/copy-rows";

/** The 64-bit id of this transaction. Those of its savepoints are higher. */
const OWN_ID = sql`pg_current_xact_id()::text::bigint`;

/** Whether the transaction `xid` began no earlier than `since`, and passes `test`, which is given its 64-bit id. */
function isRecent(xid: Sql, since: Sql, test: (id: Sql) => Sql): Sql {
  const ahead = sql`((${xid}::text::bigint - ${since}) & 4294967295)`;
  return sql`CASE WHEN ${ahead} < 16777216 THEN ${test(sql`(${since} + ${ahead})::text::xid8`)} ELSE false END`;
}

const inProgress = (id: Sql): Sql => sql`pg_xact_status(${id}) = 'in progress'`;

/**
 * Whether a row's `xmin` is this transaction's, from the savepoint with the id `since` on. A row that we can see was
 * written by a transaction that is still in progress only if that is ours. The status of an id beyond the snapshot is
 * not asked for: an old, frozen row may carry one that is yet to be given out again, and that would be an error.
 */
export function isOwn(xmin: Sql, since: Sql = OWN_ID): Sql {
  const beyond = sql`(SELECT pg_snapshot_xmax(pg_current_snapshot()))`;
  return isRecent(xmin, since, (id) => sql`CASE WHEN ${id} >= ${beyond} THEN true ELSE ${inProgress(id)} END`);
}

/** The 64-bit id of the innermost savepoint, which must have written something. Each open one holds a lock on its own. */
export async function savepointId(tx: Transaction): Promise<Sql> {
  const [[id] = []] = await tx.rows(sql`
    SELECT ${OWN_ID} + max((transactionid::text::bigint - ${OWN_ID}) & 4294967295) FROM pg_catalog.pg_locks
    WHERE pid = pg_backend_pid() AND locktype = 'transactionid' AND mode = 'ExclusiveLock'`);
  return sql`${Number(id)}`;
}

/**
 * A copied row that could not be locked may be edited by someone else before `write` reaches it. A cursor still sees the
 * copied versions afterwards, and their `xmax` tells who replaced them.
 */
export async function watchingUnlocked(
  tx: Transaction,
  copies: CascadeCopies,
  write: () => Promise<void>,
): Promise<void> {
  const watched = [...copies.unlocked];
  if (watched.length === 0) return write();
  const counts = watched.map(
    (affected) => sql`(
      SELECT count(*) FILTER (WHERE seen.xmax::text = '0' OR ${isRecent(sql`seen.xmax`, OWN_ID, inProgress)})
      FROM ${copyOf(copies, affected)} AS was
      JOIN ${withoutInheritors(affected.table)} AS seen ON seen.tableoid = was.part AND seen.ctid = was.place)`,
  );
  await tx.execute(sql`DECLARE setwise_unlocked NO SCROLL CURSOR FOR SELECT ${counts}`);
  await write();
  const [ours = []] = await tx.rows(sql`FETCH setwise_unlocked`);
  await tx.execute(sql`CLOSE setwise_unlocked`);
  const busy = watched.find((affected, at) => Number(ours[at]) !== copies.sizes.get(affected));
  if (!busy) return;
  const message = `Another transaction changed rows of ${shownLabel(busy.table)} at the same moment, and the database role may not lock them. Try again.`;
  throw new Refusal("rows-busy", message);
}
