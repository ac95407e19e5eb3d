import { eq } from "drizzle-orm";
import { type Caller, requireRole } from "../auth/caller";
import { toProblem } from "../catalog/explain-failure";
import { loadCatalog } from "../catalog/load";
import { distinctTables } from "../catalog/lookup";
import type { Catalog } from "../catalog/types";
import type { Database } from "../db/database";
import { type Run, runs } from "../db/schema/runs";
import { transaction } from "../db/transaction";
import type { Notice, RunOptions } from "../db/types/run";
import { estimateStep } from "../engine/preview/estimate";
import { changesOf } from "../engine/program";
import { stepSql } from "../engine/step-sql";
import { uploadsWithSecrets } from "../files/stage/secrets";
import { withoutSecrets } from "../kernel/fragment";
import { isRefusal, type Problem, Refusal, refusalOf } from "../kernel/refusal";
import { describeWork } from "../plan/describe/describe";
import { LIMITS } from "../plan/limits";
import { redactWork } from "../plan/redact";
import { stepTable } from "../plan/walk";
import type { Work } from "../plan/work";
import { setColumns } from "../sql/planned";
import { pauseBeforeUndo } from "./control";
import { setRunStatus } from "./record";
import { requireSameDates } from "./same-dates";
import { requireSameWork } from "./same-work";
import { uploadsOf } from "./secret-files";
import { storable } from "./storable";
import { DEFAULT_TIMEOUTS, withProgram } from "./with-program";

export interface Submission {
  work: Work;
  reason: string;
  /** A second submission with the same key gets the first one's run, or is refused if it is other work. */
  idempotencyKey?: string;
  options?: RunOptions;
  startAt?: Date;
  requestId?: number;
  /** The preview's count, for showing progress. */
  total?: number;
  /** The notices that its reviewers saw. */
  reviewed?: Notice[];
}

const REFUSED_UNQUOTED = "It was refused. The message is not kept, since it could hold a value that is not audited.";

type Outline = Pick<Run, "sql" | "tables" | "columns" | "notices" | "total">;

function kindOf(work: Work): Run["kind"] {
  if (work.kind === "undo") return "undo";
  const [only, ...others] = work.plan.steps;
  return only && others.length === 0 ? only.action : "steps";
}

function checkedReason(reason: string): string {
  const text = reason.trim();
  if (text === "") throw new Refusal("no-reason", "Give a reason. It is kept with the run.");
  if (text.length > LIMITS.reasonLength)
    throw new Refusal("invalid-text", `A reason may have at most ${LIMITS.reasonLength} characters.`);
  if (text.includes("\0"))
    throw new Refusal("invalid-text", "The reason holds a NUL character, which cannot be stored.");
  return text;
}

const lockTimeoutOf = (options: RunOptions | undefined): number =>
  options?.lockTimeoutMs ?? DEFAULT_TIMEOUTS.lockTimeoutMs;

/** Reading a table's defaults waits for whoever holds that table exclusively, as a migration does. */
function catalogWithin(
  database: Database,
  lockTimeoutMs: number,
): Promise<{ catalog: Catalog | null; failure?: Problem }> {
  return transaction(database, { mode: "read", lockTimeoutMs }, loadCatalog).then(
    (catalog) => ({ catalog }),
    (error: unknown) => ({ catalog: null, failure: toProblem(error) }),
  );
}

/** Fills in as much as can be known before something is refused. */
async function outlineInto(
  outline: Outline,
  caller: Caller,
  { work, total, options, reviewed }: Submission,
): Promise<void> {
  if (work.kind === "undo") await pauseBeforeUndo(caller, work.run);
  await withProgram(
    caller,
    work,
    { mode: "read", lockTimeoutMs: lockTimeoutOf(options) },
    async (tx, catalog, program) => {
      if (reviewed) await requireSameDates(tx, program, reviewed);
      const changes = changesOf(program.steps);
      outline.sql = program.steps.map((step) => withoutSecrets(stepSql(tx, catalog, step)));
      outline.tables = distinctTables(changes.map((change) => change.table));
      const set = changes.flatMap((change) => [...setColumns(change)]);
      outline.columns = [...new Set(set.map((column) => column.name))];
      outline.notices = program.notices;
      let estimate = 0;
      for (const step of program.steps) estimate += await estimateStep(tx, step);
      outline.total = total ?? estimate;
    },
  );
}

async function earlierRun(caller: Caller, { idempotencyKey, requestId, work }: Submission): Promise<Run | undefined> {
  const [run] = idempotencyKey
    ? await caller.database.orm.select().from(runs).where(eq(runs.idempotencyKey, idempotencyKey))
    : [];
  // Whoever clicks second on an approved request is shown the run that the first click started.
  if (!run || run.requestId === requestId) return run;
  if (run.actorId !== caller.actor.id) {
    throw new Refusal("invalid-request", "That idempotency key belongs to someone else's run.");
  }
  await requireSameWork(caller, run, work);
  return run;
}

/** Records a run, ready for `executeRun`. Work that is refused is recorded too, as a failed run, and then thrown. */
export async function submitRun(caller: Caller, submission: Submission): Promise<Run> {
  const { database, actor } = caller;
  requireRole(actor, "operator");
  const reason = checkedReason(submission.reason);
  const earlier = await earlierRun(caller, submission);
  if (earlier) return earlier;

  // Apart from the outline, since work that is refused before it is compiled is recorded too, and without its secrets.
  const { catalog, failure } = await catalogWithin(database, lockTimeoutOf(submission.options));
  const { work, redacted } = redactWork(submission.work, catalog);
  const named = work.kind === "plan" ? work.plan.steps.map(stepTable) : [];
  const outline: Outline = { sql: [], tables: distinctTables(named), columns: [], notices: [], total: null };
  let problem: Problem | undefined;
  try {
    if (failure) throw refusalOf(failure);
    await outlineInto(outline, caller, submission);
    const secretFiles =
      submission.startAt && catalog ? await uploadsWithSecrets(database, catalog, uploadsOf(work)) : [];
    if (submission.startAt && (redacted || secretFiles.length > 0)) {
      throw new Refusal("not-audited", "It sets values that may not be stored, so it cannot wait for a later start.");
    }
  } catch (error) {
    if (!isRefusal(error)) throw error;
    problem = storable(error.problem);
  }

  // A refusal may quote the very text that was taken out of the work.
  const kept =
    problem && redacted && !failure ? { code: problem.code, path: problem.path, message: REFUSED_UNQUOTED } : problem;
  const run = await transaction(database, {}, async (tx) => {
    const [created] = await tx.orm
      .insert(runs)
      .values({
        ...(problem
          ? storable({ ...outline, work, summary: describeWork(work) })
          : { ...outline, work, summary: storable(describeWork(work)) }),
        idempotencyKey: submission.idempotencyKey,
        kind: kindOf(work),
        status: "queued",
        actorId: actor.id,
        actorName: actor.name,
        via: actor.via,
        reason,
        redacted,
        options: submission.options ?? {},
        undoes: work.kind === "undo" ? work.run : null,
        requestId: submission.requestId,
        startAt: submission.startAt,
      })
      .onConflictDoNothing({ target: runs.idempotencyKey })
      .returning();
    return created && problem ? setRunStatus(tx, created, "failed", { problem: kept }) : created;
  });
  if (run && problem) throw refusalOf(problem);
  return run ?? ((await earlierRun(caller, submission)) as Run);
}
