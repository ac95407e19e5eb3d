import { unspell } from "../../db/encoding";
import type { Transaction } from "../../db/transaction";
import type { Notice } from "../../db/types/run";
import type { Question } from "../../db/types/upload";
import { counted } from "../../kernel/counted";
import { join, type Sql, sql } from "../../kernel/fragment";
import { Refusal } from "../../kernel/refusal";
import type { ImportScope } from "../changes/terms";
import { howToAnswer } from "../stage/question";
import { CSV_START, csvLine } from "../write/csv";
import { constraintChecks } from "./constraint-checks";
import { lineChecks } from "./line-checks";
import { withLostChildren } from "./lost-children";

const LISTED = 100;
const FETCHED = 2000;

/** A `FROM` item named `problem` with all that is wrong with the file's lines, or null where nothing can be. */
export async function problemsOf(tx: Transaction, scope: ImportScope): Promise<Sql | null> {
  const checks = [...lineChecks(scope), ...(await constraintChecks(tx, scope))];
  if (checks.length === 0) return null;
  const own = join(checks, "\n  UNION ALL\n  ");
  return sql`(\n  ${scope.parentLines.length > 0 ? withLostChildren(scope, own) : own}\n) AS problem (line, header, value, message, kind)`;
}

export async function reportProblems(tx: Transaction, problems: Sql | null): Promise<ProblemReport> {
  if (!problems) return { problems: 0, faultyLines: 0, unmatchedLines: 0, namelessLines: 0, first: [] };
  const [[report] = []] = await tx.rows(sql`
    WITH found AS MATERIALIZED (SELECT * FROM ${problems})
    SELECT json_build_object(
      'problems', count(*),
      'faultyLines', count(DISTINCT line) FILTER (WHERE kind <> 'unmatched'),
      'unmatchedLines', count(*) FILTER (WHERE kind = 'unmatched'),
      'namelessLines', count(DISTINCT line) FILTER (WHERE kind = 'nameless'),
      'first', (SELECT coalesce(json_agg(listed ORDER BY line, header, message), '[]') FROM (
        SELECT line, header, value, message FROM found ORDER BY kind = 'unmatched', line, header LIMIT ${LISTED}) AS listed))
    FROM found`);
  return JSON.parse(unspell(report ?? "")) as ProblemReport;
}

export async function writeProblems(
  tx: Transaction,
  problems: Sql | null,
  write: (text: string) => Promise<void>,
): Promise<void> {
  await write(CSV_START + csvLine(["line", "header", "value", "problem"]));
  if (!problems) return;
  await tx.execute(sql`
    DECLARE problems NO SCROLL CURSOR FOR SELECT line, header, value, message FROM ${problems} ORDER BY 1, 2, 4`);
  for (;;) {
    const rows = await tx.rows(sql`FETCH ${FETCHED} FROM problems`);
    if (rows.length === 0) break;
    await write(rows.map((row) => csvLine(row.map((cell) => cell && unspell(cell)))).join(""));
  }
  await tx.execute(sql`CLOSE problems`);
}

function listed({ first, problems }: ProblemReport, most: number): string {
  const words = ({ line, header, value, message }: LineProblem): string =>
    `Line ${line}${header === null ? "" : `, ${header}`}${value ? ` ${JSON.stringify(value)}` : ""}: ${message}`;
  const rest = problems - Math.min(most, first.length);
  return [...first.slice(0, most).map(words), ...(rest > 0 ? [`And ${rest.toLocaleString("en")} more.`] : [])].join(
    "\n",
  );
}

/** Refuses a file with problems, unless the step leaves those lines out. The notices then put that on record. */
export function judgeProblems(
  { step, path, upload }: ImportScope,
  report: ProblemReport,
  questions: Question[],
): Notice[] {
  const { problems, faultyLines, unmatchedLines, namelessLines } = report;
  // In the console, a checkbox and a button stand for the plan's field and the command's flag.
  const onCommandLine = (words: string): string => (upload.actorId === null ? words : "");
  const answers = onCommandLine(
    questions.map((each) => (each.state === "problems" ? `\n${each.message} ${howToAnswer(each)}` : "")).join(""),
  );
  const refuse = (advice: string): Refusal => {
    const all = problems > LISTED ? onCommandLine(" --problems FILE writes them all.") : "";
    const message = `${step.file} has ${counted(problems, "problem")}. ${advice}${all}\n${listed(report, LISTED)}${answers}`;
    return new Refusal("file-problems", message, { path: [...path, "file"] });
  };
  if (step.mode === "sync" && namelessLines > 0) {
    throw refuse("A sync cannot leave out a line whose key is unreadable, since it would delete that line's row.");
  }
  if (faultyLines > 0 && step.leaveOut !== "problems") {
    throw refuse(`Correct the file, or leave those lines out${onCommandLine(' with "leaveOut": "problems"')}.`);
  }
  if (problems === 0) return [];
  if (step.leaveOut) {
    const message = `Lines of ${step.file} are left out, for ${counted(problems, "problem")}:\n${listed(report, 10)}`;
    return [{ level: "warning", code: "lines-left-out", message }];
  }
  const message =
    `${counted(unmatchedLines, "line")} of ${step.file} ${unmatchedLines === 1 ? "matches" : "match"} no row. ` +
    `Correct the file, or leave ${unmatchedLines === 1 ? "it" : "them"} out${onCommandLine(' with "leaveOut": "unmatched"')}.\n${listed(report, upload.actorId === null ? LISTED : 3)}${answers}`;
  return [{ level: "blocker", code: "unmatched-lines", message }];
}

export interface LineProblem {
  line: number;
  /** Null where the whole line is at fault. */
  header: string | null;
  value: string | null;
  message: string;
}

export interface ProblemReport {
  problems: number;
  /** Lines with a problem other than that they match no row. */
  faultyLines: number;
  unmatchedLines: number;
  /** Lines that do not even say which row they stand for. */
  namelessLines: number;
  /** The first few, in the order of the file. */
  first: LineProblem[];
}
