import { eq } from "drizzle-orm";
import type { Caller } from "../auth/caller";
import { type Run, runs } from "../db/schema/runs";
import type { Transaction } from "../db/transaction";
import { sql } from "../kernel/fragment";
import { type Problem, Refusal } from "../kernel/refusal";
import type { Work } from "../plan/work";
import {
  type Concealment,
  isHidden,
  isVisibleRun,
  mentionsHidden,
  quotesSecret,
  secretsOf,
  WITHHELD_SUMMARY,
} from "./concealment";
import { readingTrail } from "./reading";

/** A run without what today's rules conceal. */
export interface ShownRun extends Omit<Run, "work" | "idempotencyKey" | "cursor"> {
  /** Null, and `sql` empty, where they may quote a masked column or a hidden table. */
  work: Work | null;
  /** It is paused, or failed between its batches. */
  resumable: boolean;
}

function unknownRun(id: number | string): Refusal {
  return new Refusal("unknown-run", `There is no run ${id}.`);
}

export function parseRunId(text: string | undefined): number {
  if (!/^[1-9]\d{0,14}$/.test(text ?? "")) throw unknownRun(`"${text}"`);
  return Number(text);
}

/** The error of a constraint can quote a whole row, masked columns included. */
function shownProblem(concealment: Concealment, run: Run, withheld: boolean): Problem | null {
  if (!run.problem) return null;
  const { code, message, detail = "" } = run.problem;
  const masked = run.tables.flatMap((table) => secretsOf(concealment, table)).flatMap((secret) => secret.maskedNames);
  if (withheld || mentionsHidden(concealment, message) || masked.some((name) => message.includes(name))) {
    return { code, message: `The cause (${code}) may quote masked or hidden values, so its text is withheld.` };
  }
  return masked.length > 0 || mentionsHidden(concealment, detail) ? { code, message } : run.problem;
}

/** A run on a hidden table gets the same answer as a missing one. */
export async function readShownRun(tx: Transaction, concealment: Concealment, id: number): Promise<ShownRun> {
  if (!Number.isSafeInteger(id)) throw unknownRun(id);
  const [[quotes] = []] = await tx.rows(
    sql`SELECT ${quotesSecret(concealment)} FROM setwise.runs r WHERE r.id = ${id} AND ${isVisibleRun(concealment)}`,
  );
  const [run] = await tx.orm.select().from(runs).where(eq(runs.id, id));
  if (!run || !quotes) throw unknownRun(id);
  const withheld = quotes === "t";
  const { idempotencyKey: _key, cursor, ...record } = run;
  return {
    ...record,
    resumable: run.status === "paused" || (run.status === "failed" && cursor !== null && !run.redacted),
    ...(withheld && { work: null, sql: [], summary: WITHHELD_SUMMARY }),
    problem: shownProblem(concealment, run, withheld),
    footprint: run.footprint.filter(({ table }) => !isHidden(concealment, table)),
    otherWrites: run.otherWrites.filter(({ table }) => !isHidden(concealment, table)),
    notices: withheld ? [] : run.notices.filter(({ message }) => !mentionsHidden(concealment, message)),
  };
}

export async function findShownRun(caller: Caller, id: number): Promise<ShownRun> {
  return readingTrail(caller, {}, (tx, concealment) => readShownRun(tx, concealment, id));
}
