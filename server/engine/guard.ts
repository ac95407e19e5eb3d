import type { JudgedStep } from "../db/schema/runs";
import type { Guard, Notice } from "../db/types/run";
import { counted } from "../kernel/counted";
import { Refusal } from "../kernel/refusal";

/** Refuses a change that is not the one that the operator saw, or allowed for. */
export function checkGuard(
  { fingerprint, expect, atMost }: Guard = {},
  found: { changed: number; fingerprint?: string },
): void {
  if (expect !== undefined && found.changed !== expect) {
    throw new Refusal(
      "unexpected-count",
      `It would change ${counted(found.changed, "row")}, not the ${expect} expected.`,
    );
  }
  if (atMost !== undefined && found.changed > atMost) {
    throw new Refusal(
      "rows-moved",
      `It would change ${counted(found.changed, "row")}, more than the ${atMost} allowed.`,
    );
  }
  if (fingerprint !== undefined && found.fingerprint !== fingerprint) {
    const message = `The rows or their values have moved since the preview, so its fingerprint no longer fits. It would now change ${counted(found.changed, "row")}.`;
    throw new Refusal("rows-moved", message);
  }
}

/** Holds a later step of a batched run to what it came to at the run's start. `changed` is what the run has done so far. */
export function checkLaterStep(
  { fingerprint, expect, atMost }: Guard = {},
  { step, judged, changed }: { step: number; judged: JudgedStep[]; changed: number },
  now: Omit<JudgedStep, "changed">,
): void {
  const was = judged[step] as JudgedStep;
  const would = `Step ${step + 1} would now change ${counted(now.planned, "row")}`;
  if (expect !== undefined && now.planned !== was.planned)
    throw new Refusal("unexpected-count", `${would}, not the ${was.planned} that the ${expect} expected allow for.`);
  const toCome = judged.slice(step).reduce((sum, each) => sum + each.changed, now.planned - was.planned);
  checkGuard({ atMost }, { changed: changed + toCome });
  if (fingerprint !== undefined && now.fingerprint !== was.fingerprint) {
    const message = `The rows of step ${step + 1} or their values have moved since the preview, so its fingerprint no longer fits. ${would}.`;
    throw new Refusal("rows-moved", message);
  }
}

/** Batches may skip rows, but never take the run past the count that it was started under. */
export function checkBatch({ expect, atMost }: Guard = {}, changed: number): void {
  for (const limit of [atMost, expect]) checkGuard({ atMost: limit }, { changed });
}

export function refuseBlockers(notices: Notice[]): Notice[] {
  const blocker = notices.find((notice) => notice.level === "blocker");
  if (blocker) throw new Refusal(blocker.code, blocker.message);
  return notices;
}
