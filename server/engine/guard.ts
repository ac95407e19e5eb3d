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

export function refuseBlockers(notices: Notice[]): Notice[] {
  const blocker = notices.find((notice) => notice.level === "blocker");
  if (blocker) throw new Refusal(blocker.code, blocker.message);
  return notices;
}
