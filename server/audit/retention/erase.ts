import { and, asc, inArray, min, or, sql as ormSql, type SQL, type SQLWrapper } from "drizzle-orm";
import type { z } from "zod";
import { type Caller, requireRole } from "../../auth/caller";
import { findTable, tableLabel } from "../../catalog/lookup";
import { runs } from "../../db/schema/runs";
import { uploads } from "../../db/schema/uploads";
import { type Transaction, transaction } from "../../db/transaction";
import { deleteUpload } from "../../files/stage/discard";
import type { erasureInput } from "../../inputs/audit";
import { erasureReason } from "../../inputs/audit";
import { parseValue } from "../../inputs/parse-input";
import { appendEvent, resealRuns } from "../../journal/chain";
import { chunkHash } from "../../journal/chunks";
import { faultsOfRuns } from "../../journal/faults";
import { findRun } from "../../journal/find-run";
import { inKeyOrder } from "../../journal/key-range";
import { journalKey } from "../../journal/row-key";
import { counted } from "../../kernel/counted";
import { type Sql, sql, trusted } from "../../kernel/fragment";
import { Refusal } from "../../kernel/refusal";
import { uploadsOf } from "../../runs/secret-files";
import { UNFINISHED } from "../../runs/status";
import { loadConcealment } from "../concealment";
import { type RowChange, rowChanges } from "../row-changes";
import { findFiles } from "./erase-files";
import { eraseFromRun, findQuotingRuns } from "./erase-from-runs";
import { blankFrozen, findFrozen } from "./erase-frozen-keys";
import { eraseDrafts, eraseRecipes } from "./erase-saved-plans";
import { forgetRequests, forgetSamples } from "./forget-requests";
import { marksOf, type RowMarks, withoutMarks } from "./row-marks";

export interface Erased {
  runs: number[];
  /** Of the journal. */
  rows: number;
  /** How many of each were removed or altered. */
  files: number;
  drafts: number;
  requests: number;
  recipes: number;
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

function stillNeeded(run: number): Refusal {
  return new Refusal(
    "run-unfinished",
    `Run ${run} still needs this row's values. Let it end or cancel it, then erase.`,
  );
}

/** Locks the runs, and refuses where one is in use or does not verify. */
async function claimRuns(tx: Transaction, runIds: number[]): Promise<void> {
  if (runIds.length === 0) return;
  // As one parameter, since a row that changes often may be in more runs than a statement has room for.
  const among = (id: SQLWrapper): SQL => ormSql`${id} = ANY (${ormSql.param(runIds)})`;
  await tx.orm.select({ id: runs.id }).from(runs).where(among(runs.id)).orderBy(asc(runs.id)).for("update");
  const [{ busy } = {}] = await tx.orm
    .select({ busy: min(runs.id) })
    .from(runs)
    .where(and(or(among(runs.id), among(runs.undoes)), inArray(runs.status, UNFINISHED)));
  if (busy) throw stillNeeded(busy);
  const [fault] = await faultsOfRuns(tx, runIds);
  if (fault) throw new Refusal("trail-broken", `${fault.message} Erasing would hide that, so nothing was erased.`);
}

/** Removes the stored files that hold the row, and those in `imported`. Returns how many there were. */
async function eraseFiles(tx: Transaction, marks: RowMarks, imported: string[]): Promise<number> {
  const stored = (await tx.orm.select({ id: uploads.id }).from(uploads)).map(({ id }) => id);
  const files = new Set([...stored.filter((id) => imported.includes(id)), ...(await findFiles(tx, marks))]);
  for (const { id, work } of await tx.orm.select().from(runs).where(inArray(runs.status, UNFINISHED))) {
    if (uploadsOf(work).some((upload) => files.has(upload))) throw stillNeeded(id);
  }
  for (const upload of files) await deleteUpload(tx, upload);
  return files.size;
}

async function eraseEverywhere(
  tx: Transaction,
  marks: RowMarks,
  changes: RowChange[],
  plans: boolean,
): Promise<Erased> {
  const changedBy = new Set(changes.map(({ section }) => section.runId));
  const frozen = await findFrozen(tx, marks);
  const others = [...frozen.map(({ runId }) => runId), ...(await findQuotingRuns(tx, marks, plans))];
  const runIds = [...new Set([...changedBy, ...others])].sort((a, b) => a - b);
  await claimRuns(tx, runIds);
  for (const change of changes) await removeFromChunk(tx, change);
  for (const place of frozen) await blankFrozen(tx, place);
  const [imported, behind]: [string[], number[]] = [[], []];
  for (const id of runIds) {
    const run = await findRun(tx, id);
    const changed = changedBy.has(id);
    if (changed) imported.push(...uploadsOf(run.work));
    if ((await eraseFromRun(tx, marks, run, { plans, changed })) && run.requestId) behind.push(run.requestId);
  }
  await forgetSamples(tx);
  return {
    runs: runIds,
    rows: changes.length,
    files: await eraseFiles(tx, marks, imported),
    drafts: await eraseDrafts(tx, marks),
    requests: await forgetRequests(tx, marks, plans, behind),
    recipes: plans ? await eraseRecipes(tx, marks) : 0,
  };
}

/** Takes one row, under its present key and its earlier ones, out of all that Setwise keeps. */
export async function eraseRow(caller: Caller, request: z.infer<typeof erasureInput>): Promise<Erased> {
  requireRole(caller.actor, "admin");
  const given = parseValue("reason-required", erasureReason, request.reason);
  return transaction(caller.database, { timeZone: "UTC", lockTimeoutMs: 30_000 }, async (tx) => {
    // An erasure moves the rows within a chunk, so a second one must look for its row only afterwards.
    await tx.execute(sql`SELECT pg_advisory_xact_lock(x'7365747769736502'::bigint)`);
    const concealment = await loadConcealment(tx);
    const table = findTable(concealment.catalog, request.table);
    const key = await journalKey(tx, table, request.key);
    const changes: RowChange[] = [];
    for await (const { change } of rowChanges(tx, concealment, table, { key })) changes.push(change);
    const marks = await marksOf(tx, concealment.catalog, table, key, changes);
    const plans = request.plans ?? false;
    const erased = await eraseEverywhere(tx, marks, changes, plans);
    const { runs: runIds, files, drafts, requests, recipes } = erased;
    if (runIds.length + files + drafts + requests + recipes === 0) {
      throw new Refusal(
        "nothing-to-erase",
        `The journal holds no row of ${tableLabel(table)} with the key ${key.join(", ")}.`,
      );
    }

    // Nothing can be taken out of the chain later.
    const reason = withoutMarks(marks, given);
    const event = { kind: "row-erased", actor: caller.actor } as const;
    const summary = `A row was erased${plans ? ", with the plan and the SQL" : ""}: ${reason}`;
    if (runIds.length > 0) await resealRuns(tx, runIds, { ...event, summary });
    const where = runIds.length === 1 ? `run ${runIds[0]}` : counted(runIds.length, "run");
    await appendEvent(tx, {
      ...event,
      summary: `Erased a row of ${tableLabel(table)} from ${where}: ${reason}`,
      details: { runs: runIds, plans, files, drafts, requests, recipes },
    });
    return erased;
  });
}
