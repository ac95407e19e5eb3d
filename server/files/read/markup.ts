import { Parser } from "htmlparser2";
import { Refusal } from "../../kernel/refusal";
import { FILE_LIMITS } from "../../plan/import-options";
import { tooLong } from "./line-limits";
import type { Row } from "./source";
import { SAVE_AGAIN } from "./text-format";

export type Attributes = Record<string, string | undefined>;

export interface MarkupListener {
  open(name: string, attributes: Attributes): void;
  text(text: string): void;
  close(name: string, unclosed: boolean): void;
}

export interface FoundTable {
  name: string;
  hidden?: boolean;
}

export interface MarkupOutput {
  row(table: FoundTable, row: Row): void;
  /** Says what the file is. */
  refuse(what: string): never;
}

/** The parser's work for each tag grows with the number of those that are open. */
const DEEPEST = 1000;
/** A merged cell repeats its text, and a few characters can skip thousands of columns. */
const OUTPUT = { atOnce: 2 * FILE_LIMITS.lineCharacters, perCharacter: 200 };

/** Takes a web page or XML in pieces, and reports its tables' rows. */
export function markupParser(
  name: string,
  xmlMode: boolean,
  listen: (output: MarkupOutput) => MarkupListener,
  report: MarkupOutput["row"],
): (piece: string, last: boolean) => void {
  let [depth, taken, rowEnd, line, openedAt] = [0, 0, 0, 0, -1];
  let allowance = OUTPUT.atOnce;
  const refuse = (what: string): never => {
    throw new Refusal("unreadable-file", `${name} is ${what}. ${SAVE_AGAIN}`);
  };
  const checkLength = (end: number): void => {
    if (end - rowEnd > FILE_LIMITS.lineCharacters) throw tooLong(line + 1);
  };
  const listener = listen({
    refuse,
    row(table, row) {
      checkLength(parser.endIndex + 1);
      [rowEnd, line] = [parser.endIndex + 1, row.line];
      allowance -= row.cells.reduce((sum, cell) => sum + 8 + (cell?.length ?? 0), 0);
      if (allowance < 0) refuse("full of merged or skipped cells, far beyond its size");
      report(table, row);
    },
  });
  const parser: Parser = new Parser(
    {
      onopentag(tag, attributes) {
        if (++depth > DEEPEST) refuse(`markup with more than ${DEEPEST} tags open at once`);
        openedAt = parser.endIndex;
        listener.open(tag, attributes);
      },
      ontext: listener.text,
      onclosetag(tag, implied) {
        depth--;
        // The parser calls the end of `<Cell/>` implied too.
        listener.close(tag, implied && parser.endIndex !== openedAt);
      },
    },
    { xmlMode },
  );
  return (piece, last) => {
    allowance = Math.min(OUTPUT.atOnce, allowance + OUTPUT.perCharacter * piece.length);
    parser.write(piece);
    taken += piece.length;
    checkLength(taken);
    if (!last) return;
    openedAt = -1;
    parser.end();
  };
}
