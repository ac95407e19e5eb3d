import { and, asc, inArray, min, or, sql as ormSql, type SQL, type SQLWrapper } from "drizzle-orm";
import type { z } from "zod";
import { type Caller, requireRole } from "../../auth/caller";
import { findTable, tableLabel } from "../../catalog/lookup";
import { runs } from "../../db/schema/runs";
import { type Transaction, transaction } from "../../db/transaction";
import type { erasureInput } from "../../inputs/audit";
import { erasureReason } from "../../inputs/audit";
import { parseValue } from "../../inputs/parse-input";
import { appendEvent, resealRuns } from "../../journal/chain";
import { chunkHash } from "../../journal/chunks";
import { faultsOfRuns } from "../../journal/faults";
import { inKeyOrder } from "../../journal/key-range";
import { journalKey } from "../../journal/row-key";
import { type Sql, sql, trusted } from "../../kernel/fragment";
import { Refusal } from "../../kernel/refusal";
import { UNFINISHED } from "../../runs/status";
import { loadConcealment } from "../concealment";
import { type RowChange, rowChanges } from "../row-changes";
import { forgetRequests, forgetSamples } from "./forget-requests";

export interface Erased {
  runs: number[];
  rows: number;
}

/** The chunk keeps its position, so the rows after it keep theirs. */
async function removeFromChunk(tx: Transaction, { section, firstRow, nth }: RowChange): Promise<void> {
  const chunk = sql`run_id = ${section.runId} AND section = ${section.section} AND first_row = ${firstRow}`;
  if (await tx.execute(sql`DELETE FROM setwise.journal_chunks WHERE ${chunk} AND rows = 1`)) return;
  const without = (side: Sql): Sql => sql`(
    SELECT array_agg(((entry::text[])[:${nth - 1}] || (entry::text[])[${nth + 1}:])::text ORDER BY n)
    FROM unnest(${side}) WITH ORDINALITY listed (entry, n))`;
  await tx.execute(sql`
    UPDATE setwise.journal_chunks
    SET rows = rows - 1, keys = ${without(sql`keys`)}, before = ${without(sql`before`)}, after = ${without(sql`after`)}
    WHERE ${chunk}`);
  // The range may have ended on the erased key.
  const cell = (index: number): Sql => trusted(`k${index}`);
  const cells = section.key.map((_, index) => cell(index));
  const end = (direction: Sql): Sql => sql`(
    SELECT ARRAY[${cells}] FROM unnest(${cells.map((_, index) => sql`keys[${index + 1}]::text[]`)}) listed (${cells})
    ORDER BY ${inKeyOrder(section.key, cell).map((value) => sql`${value} ${direction}`)} LIMIT 1)`;
  await tx.execute(sql`
    UPDATE setwise.journal_chunks
    SET first_key = ${end(sql`ASC`)}, last_key = ${end(sql`DESC`)}, hash = ${chunkHash(sql`keys`, sql`before`, sql`after`)}
    WHERE ${chunk}`);
}

/** Locks the runs, and refuses where one is in use or does not verify. */
async function claimRuns(tx: Transaction, runIds: number[]): Promise<void> {
  // As one parameter, since a row that changes often may be in more runs than a statement has room for.
  const among = (id: SQLWrapper): SQL => ormSql`${id} = ANY (${ormSql.param(runIds)})`;
  const [{ busy } = {}] = await tx.orm
    .select({ busy: min(runs.id) })
    .from(runs)
    .where(and(or(among(runs.id), among(runs.undoes)), inArray(runs.status, UNFINISHED)));
  if (busy)
    throw new Refusal(
      "run-unfinished",
      `Run ${busy} still needs this row's values. Let it end or cancel it, then erase.`,
    );
  await tx.orm.select({ id: runs.id }).from(runs).where(among(runs.id)).orderBy(asc(runs.id)).for("update");
  const [fault] = await faultsOfRuns(tx, runIds);
  if (fault) throw new Refusal("trail-broken", `${fault.message} Erasing would hide that, so nothing was erased.`);
}

async function erasePlans(tx: Transaction, runIds: number[]): Promise<void> {
  await forgetRequests(tx, runIds);
  await tx.orm
    .update(runs)
    .set({
      work: { kind: "plan", plan: { version: 1, steps: [] } },
      redacted: true,
      sql: [],
      summary: "Its plan was erased.",
      notices: [],
      problem: null,
    })
    .where(inArray(runs.id, runIds));
}

/** Takes one row, under its present key and its earlier ones, out of the journal of every run. */
export async function eraseRow(caller: Caller, request: z.infer<typeof erasureInput>): Promise<Erased> {
  requireRole(caller.actor, "admin");
  const reason = parseValue("reason-required", erasureReason, request.reason);
  return transaction(caller.database, { timeZone: "UTC", lockTimeoutMs: 30_000 }, async (tx) => {
    // An erasure moves the rows within a chunk, so a second one must look for its row only afterwards.
    await tx.execute(sql`SELECT pg_advisory_xact_lock(x'7365747769736502'::bigint)`);
    const concealment = await loadConcealment(tx);
    const table = findTable(concealment.catalog, request.table);
    const key = await journalKey(tx, table, request.key);
    const changes: RowChange[] = [];
    for await (const { change } of rowChanges(tx, concealment, table, { key })) changes.push(change);
    if (changes.length === 0) {
      throw new Refusal(
        "nothing-to-erase",
        `The journal holds no row of ${tableLabel(table)} with the key ${key.join(", ")}.`,
      );
    }
    const runIds = [...new Set(changes.map(({ section }) => section.runId))].sort((a, b) => a - b);
    await claimRuns(tx, runIds);
    for (const change of changes) await removeFromChunk(tx, change);
    await forgetSamples(tx);
    if (request.plans) await erasePlans(tx, runIds);

    const event = { kind: "row-erased", actor: caller.actor } as const;
    await resealRuns(tx, runIds, {
      ...event,
      summary: `A row was erased${request.plans ? ", with the plan and the SQL" : ""}: ${reason}`,
    });
    const where = runIds.length === 1 ? `run ${runIds[0]}` : `${runIds.length} runs`;
    const summary = `Erased a row of ${tableLabel(table)} from ${where}: ${reason}`;
    await appendEvent(tx, { ...event, summary, details: { runs: runIds, plans: request.plans ?? false } });
    return { runs: runIds, rows: changes.length };
  });
}
