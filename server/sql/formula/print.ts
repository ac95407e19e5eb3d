import type { Node, SelectStmt, WithClause } from "libpg-query";
import { Printer } from "./printer";
import { as, Fault, parseStatements, shapeOf, tooComplex } from "./tree";

/** The words that make a piece of SQL a statement, and the clause of it that the piece then is. */
const FRAMES = {
  whereClause: ["SELECT WHERE ", ""],
  fromClause: ["SELECT FROM ", ""],
  withClause: ["WITH ", "\nSELECT"],
} as const;

type Clause = keyof typeof FRAMES;

export function frameLength(clause: Clause): number {
  return FRAMES[clause][0].length;
}

export function parseClause<Name extends Clause>(clause: Name, text: string): NonNullable<SelectStmt[Name]> {
  const [before, after] = FRAMES[clause];
  const [first, second] = parseStatements(before + text + after);
  if (second)
    throw new Fault(
      "syntax-error",
      "A formula is one expression, and cannot go on after a semicolon.",
      first?.stmt_len,
    );
  const { [clause]: tree, op, limitOption: _, ...others } = as(first?.stmt, "SelectStmt") ?? {};
  if (tree && op === "SETOP_NONE" && Object.keys(others).length === 0) return tree as NonNullable<SelectStmt[Name]>;
  throw new Fault("syntax-error", "A clause follows that does not belong here. A subquery needs its own brackets.");
}

/** The deparser leaves out some brackets that matter, so its text counts only once it parses back to the same tree. */
function print(clause: Clause, tree: unknown, write: (printer: Printer) => string): string {
  const wanted = shapeOf(tree);
  for (const bracketAll of [false, true]) {
    try {
      const text = write(new Printer(bracketAll));
      if (shapeOf(parseClause(clause, text)) === wanted) return text;
    } catch (error) {
      // Whether the deparser gave up or its text does not parse, the refusal below says so.
      if (error instanceof RangeError) throw tooComplex();
    }
  }
  throw new Fault(
    "formula-not-allowed",
    "Setwise cannot write this back as SQL that surely means the same. Say it another way.",
  );
}

export function printExpression(node: Node): string {
  return print("whereClause", node, (printer) => printer.visit(node));
}

export function printFromList(items: Node[]): string {
  return print("fromClause", items, (printer) => items.map((item) => printer.visit(item)).join(", "));
}

/** Without the word `WITH`. */
export function printWith(clause: WithClause): string {
  return print("withClause", clause, (printer) => printer.visit({ WithClause: clause }).replace(/^WITH\s+/, ""));
}
