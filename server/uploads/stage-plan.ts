import { randomUUID } from "node:crypto";
import { type FileHandle, open, stat } from "node:fs/promises";
import { resolve } from "node:path";
import { type Caller, requireRole } from "../auth/caller";
import { type Upload, uploads } from "../db/schema/uploads";
import { localFile, type Source } from "../files/read/source";
import { surveyFile } from "../files/read/survey";
import { stageFile } from "../files/stage/stage";
import { type PlanPath, Refusal } from "../kernel/refusal";
import type { ImportStep, Plan } from "../plan/types";
import { writeProblemReport } from "./inspect";
import { type FileProgress, type ProgressMeter, progressMeter } from "./progress";
import { discardUpload, sweepUploads } from "./sweep";
import { writeWithKeys } from "./with-keys";

interface FileOptions {
  /** The plan's own, to which its files' paths are relative. */
  folder: string;
  timeZone?: string;
  /** Where to write every problem, as CSV. */
  problemsTo?: string;
  /** Where to write the file again after the run, with the keys of the inserted rows. */
  keysTo?: string;
  /** Runs the staging of one file, and may show its progress meanwhile. */
  watch?<T>(file: string, progress: () => FileProgress, task: () => Promise<T>): Promise<T>;
}

interface Staged {
  step: ImportStep;
  upload: Upload;
  source: Source;
}

/** Opened before anything runs, so that a wrong path is not found out after the change. */
async function output(path: string | undefined, inputs: string[]): Promise<FileHandle | null> {
  if (path === undefined) return null;
  if (inputs.length !== 1)
    throw new Refusal("wrong-usage", "--problems and --keys-to need a plan with one import step.");
  if (inputs.includes(resolve(path))) throw new Refusal("wrong-usage", `${path} is the file to import. Name another.`);
  return open(path, "w").catch((error: Error) => {
    throw new Refusal("unwritable-file", `Cannot write ${path}: ${error.message}.`);
  });
}

async function* surveyed(source: Source, size: number, meter: ProgressMeter): AsyncGenerator<Buffer> {
  let bytes = 0;
  for await (const chunk of source.chunks()) {
    yield chunk;
    bytes += chunk.length;
    meter.tell("surveying", Math.min(1, bytes / size));
  }
}

/** Stages the files of a plan's import steps for as long as `body` runs. A run that is left unfinished keeps its own. */
export async function withPlanFiles<T>(
  caller: Caller,
  plan: Plan,
  { folder, timeZone, problemsTo, keysTo, watch }: FileOptions,
  body: (staged: Plan) => Promise<T>,
): Promise<T> {
  const { database } = caller;
  const inputs = plan.steps.flatMap((step) => (step.action === "import" ? resolve(folder, step.file) : []));
  const problems = await output(problemsTo, inputs);
  const keys = await output(keysTo, inputs);
  if (inputs.length === 0) return body(plan);
  requireRole(caller.actor, "operator");
  // Someone who uses only the command has no worker to do this.
  await sweepUploads(database);

  const staged: Staged[] = [];
  const stage = async (given: ImportStep, at: PlanPath, meter: ProgressMeter): Promise<ImportStep> => {
    const path = resolve(folder, given.file);
    const source = await localFile(path);
    const { mtimeMs, size } = await stat(path);
    const survey = await surveyFile(given.file, surveyed(source, size, meter));
    if (given.sha256 !== undefined && given.sha256 !== survey.sha256) {
      const message = `${given.file} is not the file that the plan names: its SHA-256 is ${survey.sha256}.`;
      throw new Refusal("wrong-file", message, { path: [...at, "sha256"] });
    }
    const fields = { id: randomUUID(), name: given.file, actorId: null, survey, wantsKeys: keys !== null };
    await database.orm.insert(uploads).values(fields);
    const upload = { ...fields, usedAt: new Date(), ranAt: null };
    const step = { ...given, upload: upload.id, sha256: survey.sha256 };
    staged.push({ step, upload, source });
    meter.tell("reading");
    const onProgress = (share: number): void => meter.tell("reading", share);
    await stageFile(database, { step, path: at, upload, source: { ...source, onProgress }, timeZone });
    if ((await stat(path)).mtimeMs !== mtimeMs) {
      throw new Refusal("wrong-file", `${given.file} was altered while it was being read. Try again.`);
    }
    meter.tell("checking");
    if (problems) await writeProblemReport(database, step, timeZone, (text) => problems.appendFile(text));
    return step;
  };
  try {
    const steps = [...plan.steps];
    for (const [index, given] of plan.steps.entries()) {
      if (given.action !== "import") continue;
      const meter = progressMeter();
      const task = (): Promise<ImportStep> => stage(given, ["steps", index], meter);
      steps[index] = await (watch ? watch(given.file, meter.now, task) : task());
    }
    const result = await body({ ...plan, steps });
    for (const each of keys ? staged : [])
      await writeWithKeys(database, { ...each, timeZone }, async (bytes) => keys?.appendFile(bytes));
    return result;
  } finally {
    await Promise.all([problems?.close(), keys?.close()]);
    // Where the database is gone, the outcome of the run says more than this could, and the next sweep makes up for it.
    await Promise.allSettled(staged.map(({ upload }) => discardUpload(database, upload.id)));
  }
}
