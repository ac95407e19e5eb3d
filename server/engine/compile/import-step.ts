import { eq, sql as orm } from "drizzle-orm";
import { keyColumns, tableLabel } from "../../catalog/lookup";
import type { Catalog } from "../../catalog/types";
import { uploads } from "../../db/schema/uploads";
import type { Transaction } from "../../db/transaction";
import type { Notice } from "../../db/types/run";
import { aboutDrawnParents } from "../../files/changes/drawn-keys";
import { importChanges } from "../../files/changes/import-changes";
import { importScope } from "../../files/changes/import-scope";
import { pinAll, pinned } from "../../files/changes/pinned";
import { portionsOf } from "../../files/changes/portions";
import { mayDrawKeys, type SequenceMove, sequenceMoves } from "../../files/changes/sequences";
import type { ImportScope } from "../../files/changes/terms";
import { judgeProblems, problemsOf, reportProblems } from "../../files/check/problems";
import { questionsOf } from "../../files/check/questions";
import { aboutRivalParents } from "../../files/check/rival-parents";
import { questionNotice, refuseOpen } from "../../files/stage/question";
import { stagingTable } from "../../files/stage/staging";
import { counted } from "../../kernel/counted";
import type { NoticeCode } from "../../kernel/error-codes";
import { name, sql } from "../../kernel/fragment";
import type { PlanPath } from "../../kernel/refusal";
import type { Arguments } from "../../plan/parameters";
import type { ImportStep } from "../../plan/types";
import type { StatementGroup } from "../program";

export interface CompiledImport {
  groups: StatementGroup[];
  notices: Notice[];
  /** Reads every line, so it is for once before the changes. Refuses a file with problems; a blocker forbids the run. */
  check(tx: Transaction): Promise<Notice[]>;
  /** Once before a batched run. Its indexes spare each batch a scan of the whole file. */
  beforeBatches(tx: Transaction): Promise<void>;
  /** Runs after a real run, not after a rehearsal. */
  finish(tx: Transaction): Promise<void>;
}

/** All that was judged rather than given, so that nothing is guessed in silence. */
function readingNotices({ step, upload, staging, fields, actions }: ImportScope, sequences: SequenceMove[]): Notice[] {
  const { layout, lines, columns } = staging.file;
  const { sheet, headerRow, padded } = layout.read;
  const notices: Notice[] = [];
  const note = (level: "info" | "warning", code: NoticeCode, message: string): number =>
    notices.push({ level, code, message });

  const where = sheet === undefined ? "" : ` of the sheet "${sheet}"`;
  const skipped =
    layout.above.length > 0
      ? ` The ${counted(layout.above.length, "line")} above it ${layout.above.length === 1 ? "is" : "are"} not read.`
      : "";
  const spaces = padded ? " Spaces after a separator are dropped." : "";
  const header = headerRow ? `below its header on line ${headerRow}${where}` : `in "${sheet}"`;
  if (skipped || spaces || layout.sheets.length > 1) {
    note("info", "file-read", `${step.file} has ${counted(lines, "line")} ${header}.${skipped}${spaces}`);
  }
  const unused = layout.headers.filter((each, index) => each && !columns.some((column) => column.index === index));
  if (unused.length > 0) note("info", "unused-columns", `Not used from ${upload.name}: ${unused.join(", ")}.`);
  for (const { staged, parents, column } of fields) {
    notices.push(...staged.notices);
    if (parents)
      note(
        "info",
        "by-name",
        `"${staged.header}" is looked up as the ${staged.lookup} of ${tableLabel(parents.table)}${parents.inFile ? ", or of another line" : ""}.`,
      );
    if (column.generated && actions.includes("insert")) {
      note(
        "info",
        "generated-column",
        `New rows do not take "${staged.header}" from the file: the database computes it.`,
      );
    }
  }
  for (const { column } of sequences.filter((move) => !move.afterwards)) {
    const message =
      `The database role may not move the sequence of ${column.name} past the file's values, ` +
      `so later inserts may collide with them. Ask its owner to grant USAGE and UPDATE on the sequence.`;
    note("warning", "sequence-not-moved", message);
  }
  return notices;
}

/** Reads no line of the file, and writes nothing. */
export async function compileImport(
  tx: Transaction,
  catalog: Catalog,
  step: ImportStep,
  path: PlanPath,
  bound?: Arguments,
): Promise<CompiledImport> {
  const scope = await importScope(tx, catalog, step, path);
  const problems = await problemsOf(tx, scope);
  const sequences = await sequenceMoves(tx, scope);
  const wantsKeys = scope.upload.wantsKeys && scope.actions.includes("insert");
  const keepKeys = wantsKeys && (await mayDrawKeys(tx, keyColumns(scope.table)));
  const notices = readingNotices(scope, sequences);
  if (wantsKeys && !keepKeys) {
    const message = "The file cannot be given back with its new keys: the database role lacks USAGE on their sequence.";
    notices.push({ level: "info", code: "no-keys", message });
  }
  const { id, file } = scope.staging;
  const faulty =
    step.leaveOut === "problems" && problems ? sql`SELECT line FROM ${problems} WHERE kind <> 'unmatched'` : null;
  // Where lines depend on each other, the statements would not agree on which have problems.
  const leftOut = faulty && scope.pins.length > 0 ? [pinned(path, "left_out", [["line", "integer"]], faulty)] : [];
  const without = leftOut[0] ? sql`SELECT line FROM ${leftOut[0].rows} AS lines` : faulty;
  const extras = { bound, sequences, keepKeys, without };
  // Which lines are left out is judged against the whole file, and the table as it was.
  const portions = without ? [] : await portionsOf(tx, scope);
  const parts = (await Promise.all(portions.map((each) => importChanges(each, extras)))).flatMap(
    (each) => each.changes,
  );
  const { changes, draws } = await importChanges(scope, extras);
  return {
    groups: changes.map((change) => ({
      setup: (real) => (real && change.action === "insert" ? draws : []),
      statements: [
        {
          changes: [change],
          portions: parts.filter(({ action }) => action === change.action).map(({ where }) => where),
        },
      ],
    })),
    notices,
    async check(within) {
      const questions = await questionsOf(within, scope);
      refuseOpen(questions, path);
      await pinAll(within, leftOut);
      return [
        ...questions.flatMap((question) => questionNotice(question, scope.upload.actorId === null)),
        ...judgeProblems(scope, await reportProblems(within, problems), questions),
        ...(await aboutRivalParents(within, scope)),
        ...(await aboutDrawnParents(within, scope)),
      ];
    },
    async beforeBatches(within) {
      // A run that is cancelled half way never finishes, and its ids are in the table all the same.
      for (const { beforehand, afterwards } of sequences) if (afterwards) await within.execute(beforehand);
      await pinAll(within, [...scope.pins, ...leftOut]);
      for (const draw of draws) await within.rows(draw);
      const keys = scope.match.filter(({ parents }) => !parents).map(({ column }) => name(column.name));
      for (const [suffix, columns] of [
        ["line", [name(file.own.line)]],
        ["match", keys],
      ] as const) {
        if (columns.length === 0) continue;
        await within.execute(
          sql`CREATE INDEX IF NOT EXISTS ${name(`staged_${id}_${suffix}`)} ON ${stagingTable(id)} (${columns})`,
        );
      }
    },
    async finish(within) {
      for (const { afterwards } of sequences) if (afterwards) await within.execute(afterwards);
      await within.orm.update(uploads).set({ ranAt: orm`clock_timestamp()` }).where(eq(uploads.id, scope.upload.id));
    },
  };
}
