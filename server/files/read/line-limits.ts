import { Refusal } from "../../kernel/refusal";
import { FILE_LIMITS } from "../../plan/import-options";

/** Counts as an editor does: CR, LF and CRLF are one each. */
export function lineBreaks(text: string): number {
  let count = 0;
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) count++;
  for (let at = text.indexOf("\r"); at >= 0; at = text.indexOf("\r", at + 1)) if (text[at + 1] !== "\n") count++;
  return count;
}

export function tooLong(line: number, hint = ""): Refusal {
  const limit = FILE_LIMITS.lineCharacters / 1_000_000;
  return new Refusal(
    "unreadable-file",
    `Line ${line} is longer than ${limit} million characters, the limit for one line.${hint}`,
  );
}

export function tooWide(line: number): Refusal {
  const limit = FILE_LIMITS.lineCells.toLocaleString("en");
  return new Refusal("unreadable-file", `Line ${line} has more than ${limit} cells, the limit for one line.`);
}
