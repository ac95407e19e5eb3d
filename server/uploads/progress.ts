/** How far the work on a file has come. */
export interface FileProgress {
  /** `surveying`: its digest and encoding are found. `rereading`: one pass was not enough, as where its first lines misled. */
  phase: "surveying" | "reading" | "rereading" | "checking";
  /** From 0 to 1. Null where it cannot be told. */
  share: number | null;
  secondsLeft: number | null;
}

export interface ProgressMeter {
  tell(phase: "surveying" | "reading" | "checking", share?: number): void;
  now(): FileProgress;
}

/** A pass that is shorter gives no rate to go by, and may be only a look at the first lines. */
const SETTLING_MS = 700;

/** The readers tell it as often as they like, and whoever shows it asks at their own pace. */
export function progressMeter(clock = (): number => performance.now()): ProgressMeter {
  let pass = { phase: "reading", began: clock(), from: 0 };
  let last = { at: pass.began, share: 0 };
  let again = false;
  return {
    tell(phase, share = 0) {
      const at = clock();
      if (phase !== pass.phase || share < last.share) {
        again = phase === pass.phase && (again || last.at - pass.began > SETTLING_MS);
        pass = { phase, began: at, from: share };
      } else if (last.share === 0) {
        // The time that it took to get going says nothing about the rate.
        pass = { phase, began: at, from: share };
      }
      last = { at, share };
    },
    now() {
      const { at, share } = last;
      const surveying = pass.phase === "surveying";
      if (pass.phase === "checking" || (!surveying && share >= 1))
        return { phase: "checking", share: null, secondsLeft: null };
      const [ms, gained] = [at - pass.began, share - pass.from];
      return {
        phase: surveying ? "surveying" : again ? "rereading" : "reading",
        share: share > 0 ? share : null,
        secondsLeft: ms > SETTLING_MS && gained > 0 ? Math.ceil(((1 - share) / gained) * (ms / 1000)) : null,
      };
    },
  };
}
