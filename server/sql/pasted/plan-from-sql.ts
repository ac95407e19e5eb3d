import { type RawStmt, scanSync } from "libpg-query";
import type { Catalog } from "../../catalog/types";
import { Refusal } from "../../kernel/refusal";
import { LIMITS } from "../../plan/limits";
import { checkSize } from "../../plan/parse/check";
import { parsePlan } from "../../plan/parse/parse";
import type { Plan, Step } from "../../plan/types";
import { as, Fault, loadParser, offsetOf, parseStatements, strayHint } from "../formula/tree";
import { stepFor } from "./statement";

const TRANSACTIONAL = "Setwise runs all the statements in one transaction of its own, so take this one out.";

const ADVICE = new Map([
  ["TransactionStmt", TRANSACTIONAL],
  ["InsertStmt", "To add rows, import a file."],
  ["TruncateStmt", "To delete every row, write DELETE … WHERE true."],
  ["VariableSetStmt", "Name each table with its schema, and each time with its zone."],
]);

/** A statement's own place includes the comments before it. */
function firstWord(
  text: string,
  { stmt_location: start = 0, stmt_len: length }: RawStmt,
): { word: string; location: number } {
  const own = Buffer.from(text).subarray(start, length ? start + length : undefined);
  const token = scanSync(own.toString()).tokens.find((each) => !/^(--|\/\*|\()/.test(each.text));
  return { word: token?.text.toUpperCase() ?? "", location: start + (token?.start ?? 0) };
}

function convert(text: string, raw: RawStmt, index: number, catalog: Catalog): Step {
  try {
    if (index >= LIMITS.steps) {
      throw new Fault(
        "too-many-steps",
        `A plan holds at most ${LIMITS.steps} statements. Join a VALUES list, or import a file.`,
      );
    }
    const update = as(raw.stmt, "UpdateStmt");
    const remove = as(raw.stmt, "DeleteStmt");
    if (update) return stepFor(update, "update", catalog);
    if (remove) return stepFor(remove, "delete", catalog);
    const [kind = ""] = Object.keys(raw.stmt ?? {});
    const { word } = firstWord(text, raw);
    const verb = word === "WITH" ? `WITH … ${kind.replace("Stmt", "").toUpperCase()}` : word;
    throw new Fault(
      "unsupported-sql",
      `${verb} is not allowed here, only UPDATE and DELETE. ${ADVICE.get(kind) ?? ""}`.trim(),
    );
  } catch (error) {
    if (error instanceof Fault) error.location ??= firstWord(text, raw).location;
    throw error;
  }
}

/** Each statement becomes a step that changes the same rows in the same way, or the whole text is refused. */
export async function planFromSql(source: string, catalog: Catalog): Promise<Plan> {
  checkSize(Buffer.byteLength(source));
  await loadParser();
  const text = source.replace(/^\uFEFF/, " ");
  try {
    const steps = parseStatements(text).map((raw, index) => convert(text, raw, index, catalog));
    if (steps.length === 0) throw new Refusal("unsupported-sql", "There is no UPDATE or DELETE statement here.");
    return parsePlan({ version: 1, steps });
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    const position = Math.min(offsetOf(text, error.location ?? 0), text.trimEnd().length);
    const line = text.slice(0, position).split(/\r\n?|\n/).length;
    const hint = strayHint(error, text.split(/\r\n?|\n/)[line - 1] ?? "");
    throw new Refusal(error.code, `Line ${line}: ${error.message}${hint}`, { position });
  }
}
