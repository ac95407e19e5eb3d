import type { Caller } from "../../auth/caller";
import type { Batching, RunOptions } from "../../db/types/run";
import type { Preview } from "../../engine/types";
import { counted } from "../../kernel/counted";
import { Refusal } from "../../kernel/refusal";
import type { Work } from "../../plan/work";
import { submitRun } from "../../runs/submit";
import { type PlanOptions, withPlanFile } from "../connect/plan-file";
import { confirm } from "../terminal/confirm";
import { whileChecking } from "../terminal/file-progress";
import { printNote, type VerbOutput } from "../terminal/output";
import { previewText, verdictText } from "../terminal/preview-text";
import { followRun } from "./follow";
import { previewWithVerdict } from "./preview";

export interface RunFlags {
  reason: string;
  yes?: boolean;
  json?: boolean;
  expect?: number;
  atMost?: number;
  fingerprint?: string;
  idempotencyKey?: string;
  lockTimeout?: number;
  statementTimeout?: number;
  batchSize?: number;
  batchTime?: number;
  rest?: number;
  maxLag?: number;
}

const FIRST_BATCH = 5000;

function batching({ batchSize, batchTime, rest, maxLag }: RunFlags): Batching | undefined {
  if (!(batchSize || batchTime || rest || maxLag)) return undefined;
  return {
    size: batchSize ?? FIRST_BATCH,
    targetMs: batchTime,
    restMs: rest,
    maxLagSeconds: maxLag && Math.ceil(maxLag / 1000),
  };
}

function needsCount(work: Work, preview: Preview): boolean {
  if (preview.footprint.some(({ action, rows }) => action === "delete" && rows > 0)) return true;
  const everyRow = (where: unknown): boolean =>
    where === "all-rows" || /^\{"formula":"\s*true\s*"\}$/i.test(JSON.stringify(where ?? null));
  return work.kind === "plan" && work.plan.steps.some((step) => everyRow(step.where));
}

async function showAndAsk(caller: Caller, work: Work, flags: RunFlags): Promise<Preview> {
  const [preview, verdict] = await whileChecking(flags, work, () => previewWithVerdict(caller, work));
  printNote(previewText(work, preview));
  const blocker = preview.notices.find((notice) => notice.level === "blocker");
  if (blocker) throw new Refusal(blocker.code, blocker.message);
  const objection = verdictText(verdict);
  if (objection) throw new Refusal(verdict.overCap ? "over-cap" : "review-required", objection);
  if (flags.fingerprint !== undefined && flags.fingerprint !== preview.fingerprint) {
    throw new Refusal(
      "rows-moved",
      "This is not the change that had that fingerprint: the rows have moved since. Nothing was changed.",
    );
  }
  if (batching(flags))
    printNote("Each batch commits by itself. If the run stops halfway, it can be resumed or undone.");
  const question = `\nChange ${counted(preview.changed, "row")} in ${caller.database.name}?`;
  await confirm(question, preview.changed > 0 && needsCount(work, preview) ? preview.changed : undefined);
  return preview;
}

/** What was shown is what runs, unless `--at-most` says that the table is too busy for that. */
export async function confirmAndRun(caller: Caller, work: Work, flags: RunFlags): Promise<VerbOutput> {
  const shown = flags.yes ? null : await showAndAsk(caller, work, flags);
  const { reason, idempotencyKey, expect, atMost } = flags;
  const options: RunOptions = {
    guard: {
      expect,
      atMost,
      fingerprint: flags.fingerprint ?? (atMost === undefined ? shown?.fingerprint : undefined),
    },
    batching: batching(flags),
    lockTimeoutMs: flags.lockTimeout,
    statementTimeoutMs: flags.statementTimeout,
  };
  const run = await whileChecking(flags, work, () =>
    submitRun(caller, { work, reason, idempotencyKey, options, total: shown?.changed }),
  );
  if (run.status !== "queued") printNote(`Run ${run.id} has that idempotency key already, so nothing new is started.`);
  // An earlier run goes on with the work that it was given, not with this.
  return followRun(caller, run, run.redacted ? work : undefined);
}

export function runVerb(file: string, options: PlanOptions & RunFlags): Promise<VerbOutput> {
  return withPlanFile(file, options, (caller, work) => confirmAndRun(caller, work, options));
}
