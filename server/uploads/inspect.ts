import type { Caller } from "../auth/caller";
import { currentCatalog, loadCatalog } from "../catalog/load";
import { findTable } from "../catalog/lookup";
import type { Catalog, Table } from "../catalog/types";
import type { Database } from "../db/database";
import { transaction } from "../db/transaction";
import type { Layout, Question, StagedFile, Survey } from "../db/types/upload";
import { importScope, stagedQuestions } from "../files/changes/import-scope";
import type { ProblemReport } from "../files/check/problems";
import { problemsOf, reportProblems, writeProblems } from "../files/check/problems";
import { questionsOf } from "../files/check/questions";
import { openFile } from "../files/read/layout";
import { isBlank, type Source } from "../files/read/source";
import { parentOf } from "../files/stage/lookups";
import { columnsNamed, headerMatcher } from "../files/stage/mapping";
import { stageFile } from "../files/stage/stage";
import { download } from "../files/write/download";
import { Refusal } from "../kernel/refusal";
import { parsePlan } from "../plan/parse/parse";
import type { ImportStep } from "../plan/types";
import { stepTable } from "../plan/walk";
import type { ProgressMeter } from "./progress";
import { dropReadings } from "./sweep";
import { ownUpload } from "./uploads";

/** What the first lines of a file show. */
export interface FileSample {
  format: Survey["format"];
  bytes: number;
  layout: Layout;
  /** For each header: its first few values, and the column that it seems to be meant for. */
  columns: { examples: string[]; suggested: string | null }[];
}

/** What all of its lines show. There is no report while a question is open. */
export interface FileCheck extends Pick<StagedFile, "lines" | "columns"> {
  questions: Question[];
  report: ProblemReport | null;
}

interface Watch {
  signal?: AbortSignal;
  meter?: ProgressMeter;
}

const PATH = ["steps", 0];

/** The rows that a sync stands for have no bearing on how its file reads, and may still be unfinished. */
function parseStep(input: unknown): ImportStep {
  const sync = typeof input === "object" && input !== null && "mode" in input && input.mode === "sync";
  const [step] = parsePlan({ version: 1, steps: [sync ? { ...input, where: "all-rows" } : input] }).steps;
  if (step?.action !== "import") throw new Refusal("invalid-request", "This needs an import step.");
  return step;
}

/** Bolder than a plan's own matching, since the operator sees the result: "E-mail" is email, "Category" category_id. */
function suggest(catalog: Catalog, table: Table, headers: string[]): (string | null)[] {
  const bare = (text: string): string =>
    text
      .normalize("NFKD")
      .toLowerCase()
      .replace(/[^\p{L}\p{N}]/gu, "");
  const spellings = (column: string): string[] => {
    const parent = parentOf(catalog, table, column)?.parent;
    const stem = bare(column).replace(/id$/, "");
    return [
      bare(column),
      ...(parent ? [stem, `${stem}name`, bare(parent.name), stem + bare(parent.displayColumn ?? "")] : []),
    ];
  };
  const chosen = headers.map((): string | null => null);
  const alike = (header: string): Table["columns"] =>
    table.columns.filter(({ name }) => spellings(name).includes(bare(header) || header));
  for (const candidates of [(header: string) => columnsNamed(table, header), alike]) {
    for (const [at, header] of headers.entries()) {
      const [column, twin] = header && !chosen[at] ? candidates(header) : [];
      if (column && !twin && !column.generated && !chosen.includes(column.name)) chosen[at] = column.name;
    }
  }
  return chosen;
}

/** The source, telling how far it has been read, and stopping once nobody waits for it. */
function watched(source: Source, { signal, meter }: Watch): Source {
  const onProgress = (share: number): void => {
    if (signal?.aborted) throw new Refusal("cancelled", "It was cancelled.");
    meter?.tell("reading", share);
  };
  return { ...source, onProgress };
}

export async function sampleFile(caller: Caller, input: unknown, watch: Watch = {}): Promise<FileSample> {
  const step = parseStep(input);
  const { upload, source } = await ownUpload(caller, step);
  const catalog = await currentCatalog(caller.database);
  const table = findTable(catalog, stepTable(step));
  const {
    sample,
    rows: _rows,
    titles: _titles,
    ...layout
  } = await openFile(watched(source, watch), upload.survey, step.read ?? {}, headerMatcher(table, step));
  const columns = suggest(catalog, table, layout.headers).map((suggested, at) => {
    const values = new Set(sample.flatMap(({ cells }) => (isBlank(cells[at]) ? [] : (cells[at]?.slice(0, 60) ?? []))));
    return { suggested, examples: [...values].slice(0, 3) };
  });
  return { format: upload.survey.format, bytes: upload.survey.bytes, layout, columns };
}

/** Stages a stored file as the step describes, and tells all that is wrong with its lines. */
export async function checkFile(
  caller: Caller,
  input: unknown,
  watch: Watch & { timeZone?: string } = {},
): Promise<FileCheck> {
  const step = parseStep(input);
  const { database } = caller;
  const { timeZone, signal, meter } = watch;
  const { upload, source } = await ownUpload(caller, step);
  const staging = await stageFile(database, {
    step,
    path: PATH,
    upload,
    source: watched(source, watch),
    timeZone,
    signal,
  });
  meter?.tell("checking");
  await dropReadings(database, upload.id, staging.id);
  const { lines, columns } = staging.file;
  return transaction(database, { mode: "read", timeZone, signal }, async (tx) => {
    const catalog = await loadCatalog(tx);
    const staged = stagedQuestions(step, findTable(catalog, stepTable(step)), staging.file);
    if (staged.some(({ state, unlessHeld }) => !state && !unlessHeld))
      return { lines, columns, questions: staged, report: null };
    const scope = await importScope(tx, catalog, step, PATH);
    const questions = await questionsOf(tx, scope);
    const open = questions.some(({ state }) => !state);
    return { lines, columns, questions, report: open ? null : await reportProblems(tx, await problemsOf(tx, scope)) };
  });
}

export function writeProblemReport(
  database: Database,
  step: ImportStep,
  timeZone: string | undefined,
  write: (text: string) => Promise<void>,
): Promise<void> {
  return transaction(database, { mode: "read", timeZone }, async (tx) => {
    const scope = await importScope(tx, await loadCatalog(tx), step, PATH);
    await writeProblems(tx, await problemsOf(tx, scope), write);
  });
}

export async function downloadProblems(caller: Caller, input: unknown, timeZone?: string): Promise<Response> {
  const step = parseStep(input);
  await ownUpload(caller, step);
  const file = `${step.file.replace(/\.\w+$/, "")} problems.csv`;
  return download(file, (write) => writeProblemReport(caller.database, step, timeZone, write));
}
