import { createReadStream } from "node:fs";
import { dirname, resolve } from "node:path";
import { buffer } from "node:stream/consumers";
import type { Caller } from "../../auth/caller";
import { currentCatalog } from "../../catalog/load";
import { Refusal } from "../../kernel/refusal";
import { LIMITS } from "../../plan/limits";
import { parsePlanText } from "../../plan/parse/parse";
import type { Plan } from "../../plan/types";
import type { PlanWork } from "../../plan/work";
import { withFileProgress } from "../terminal/file-progress";
import { type GlobalOptions, withCaller } from "./chosen-database";

export interface PlanOptions extends GlobalOptions {
  param?: [string, string][];
  timeZone?: string;
  problems?: string;
  keysTo?: string;
}

const WHY_UNREADABLE = new Map([
  ["ENOENT", "there is no such file"],
  ["EISDIR", "it is a folder"],
  ["EACCES", "you may not read it"],
]);

/** PowerShell and Notepad save UTF-16, with or without a byte order mark. */
function encodingOf([first, second]: Buffer): string {
  if ((first === 0xff && second === 0xfe) || second === 0) return "utf-16le";
  return (first === 0xfe && second === 0xff) || first === 0 ? "utf-16be" : "utf-8";
}

async function readText(file: string): Promise<string> {
  const most = 2 * LIMITS.planBytes + 2;
  const bytes = await buffer(createReadStream(file, { end: most })).catch((error: NodeJS.ErrnoException) => {
    throw new Refusal(
      "unreadable-file",
      `Cannot read ${file}: ${WHY_UNREADABLE.get(error.code ?? "") ?? error.message}.`,
    );
  });
  const encoding = encodingOf(bytes);
  if (bytes.length > (encoding === "utf-8" ? LIMITS.planBytes : most)) {
    throw new Refusal("too-large", `${file} is larger than a plan may be, which is ${LIMITS.planBytes / 2 ** 20} MB.`);
  }
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    // A guess at the code page could write the wrong letters into every row.
    throw new Refusal("unreadable-file", `${file} is neither UTF-8 nor UTF-16. Save it as UTF-8.`);
  }
}

async function sqlPlan(caller: Caller, text: string): Promise<Plan> {
  const [{ planFromSql }, catalog] = await Promise.all([
    import("../../sql/pasted/plan-from-sql"),
    currentCatalog(caller.database),
  ]);
  return planFromSql(text, catalog);
}

/** Reads a plan, connects, and stages the files that the plan imports for as long as `body` runs. */
export async function withPlanFile<T>(
  file: string,
  options: PlanOptions,
  body: (caller: Caller, work: PlanWork) => Promise<T>,
): Promise<T> {
  const text = await readText(file);
  const parsed = /\.sql$/i.test(file) ? null : parsePlanText(text);
  const { timeZone, param, problems, keysTo } = options;
  return withCaller(options, async (caller) => {
    const plan = parsed ?? (await sqlPlan(caller, text));
    const use = (staged: Plan): Promise<T> =>
      body(caller, { kind: "plan", plan: staged, timeZone, parameters: param && Object.fromEntries(param) });
    if (!plan.steps.some((step) => step.action === "import")) return use(plan);
    const { withPlanFiles } = await import("../../uploads/stage-plan");
    const files = { folder: dirname(resolve(file)), timeZone, problemsTo: problems, keysTo };
    return withPlanFiles(caller, plan, { ...files, watch: (...task) => withFileProgress(options, ...task) }, use);
  });
}
