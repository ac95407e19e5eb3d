import { basename } from "node:path";
import type { Work } from "../../plan/work";
import type { FileProgress } from "../../uploads/progress";
import { clipped } from "./output";
import { withProgressLine } from "./progress-line";

function fileLine(file: string, { phase, share, secondsLeft }: FileProgress): string {
  const name = clipped(basename(file), 32);
  const doing = {
    surveying: `Looking through ${name}`,
    reading: `Reading ${name}`,
    rereading: `Reading ${name} again`,
    checking: `Checking ${name} against the table`,
  }[phase];
  if (share === null) return `${doing}…`;
  return `${doing}: ${Math.floor(share * 100)}%${secondsLeft ? `, ${secondsLeft} s left` : ""}`;
}

/** Only a person at a terminal is shown how far the work on a file has come. */
export function withFileProgress<T>(
  { json }: { json?: boolean },
  file: string,
  progress: () => FileProgress,
  body: () => Promise<T>,
): Promise<T> {
  return json || !process.stderr.isTTY ? body() : withProgressLine(() => fileLine(file, progress()), body);
}

/** For what checks the staged lines of the work's files, if it has any. */
export function whileChecking<T>(options: { json?: boolean }, work: Work, body: () => Promise<T>): Promise<T> {
  const files =
    work.kind === "plan" ? work.plan.steps.flatMap((step) => (step.action === "import" ? step.file : [])) : [];
  if (!files[0]) return body();
  const checking: FileProgress = { phase: "checking", share: null, secondsLeft: null };
  return withFileProgress(options, files[1] ? "each file" : files[0], () => checking, body);
}
