import { Refusal } from "../../kernel/refusal";
import { FILE_LIMITS } from "../../plan/import-options";
import { tooLong } from "./line-limits";

export type TokenKind = "open" | "close" | "key" | "string" | "number" | "word" | "mark";

export interface JsonToken {
  kind: TokenKind;
  /** As it is written. */
  text: string;
  /** What a key or a string says. */
  value: string;
  /** How many arrays and objects are around it. */
  depth: number;
  line: number;
  /** How many characters of the file come before its end. */
  end: number;
}

const DEEPEST = 200;
const NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?$/;
/** Python writes the last three, though JSON has no such words. */
const WORDS = new Set(["true", "false", "null", "NaN", "Infinity", "-Infinity"]);
const BARE = /[\w.+-]*/y;
const NOT_PLAIN = /[^ -[\]-\uffff]/;

const EXPECTED = {
  value: "a value",
  key: "a key in double quotes",
  colon: "a colon",
  comma: "a comma or a closing bracket",
};

function stringEnd(text: string, start: number): number {
  for (let close = text.indexOf('"', start + 1); close >= 0; close = text.indexOf('"', close + 1)) {
    let before = close - 1;
    while (text[before] === "\\") before--;
    if ((close - before) % 2 === 1) return close + 1;
  }
  return -1;
}

/**
 * Takes any number of JSON values in pieces, checks their syntax and reports each token, in an object that it uses again.
 * `JSON.parse` would round long numbers, drop a repeated key and name no line.
 */
export function jsonScanner(name: string, report: (token: JsonToken) => void): (piece: string, last: boolean) => void {
  const token: JsonToken = { kind: "mark", text: "", value: "", depth: 0, line: 1, end: 0 };
  const closers: string[] = [];
  let expected: keyof typeof EXPECTED = "value";
  let [text, before, lineStart, retryAt, justOpened] = ["", 0, 0, 0, false];

  const invalid = (at: number, why: string): Refusal =>
    new Refusal(
      "unreadable-file",
      `${name} is not valid JSON on line ${token.line}, at character ${before + at - lineStart + 1}: ${why}.`,
    );

  const unquoted = (at: number): string => {
    if (!NOT_PLAIN.test(token.text)) return token.text.slice(1, -1);
    try {
      return JSON.parse(token.text);
    } catch {
      throw invalid(at, "this text holds a line break, a tab or a backslash that is not escaped");
    }
  };

  /** Says what the token is, and what may follow it. */
  const classify = (at: number, first: string): TokenKind => {
    if (first === closers.at(-1) && (expected === "comma" || justOpened)) {
      closers.pop();
      expected = "comma";
      return "close";
    }
    if (first === (expected === "comma" ? "," : expected === "colon" ? ":" : "")) {
      expected = first === "," && closers.at(-1) === "}" ? "key" : "value";
      return "mark";
    }
    if (first === '"' && (expected === "key" || expected === "value")) {
      token.value = unquoted(at);
      expected = expected === "key" ? "colon" : "comma";
      return expected === "colon" ? "key" : "string";
    }
    if (first === "{" || first === "[") {
      if (closers.length === DEEPEST) throw invalid(at, `its values are nested more than ${DEEPEST} deep`);
      if (expected === "value" || (expected === "comma" && closers.length === 0)) {
        expected = first === "{" ? "key" : "value";
        return "open";
      }
    } else if (expected === "value" && (WORDS.has(token.text) || NUMBER.test(token.text))) {
      expected = "comma";
      return WORDS.has(token.text) ? "word" : "number";
    }
    throw invalid(at, `${closers.length === 0 ? "an object" : EXPECTED[expected]} should come here`);
  };

  return (piece, last) => {
    text += piece;
    if (!last && text.length < retryAt) return;
    let at = 0;
    while (at < text.length) {
      const first = text[at] ?? "";
      if (first === "\r" && at === text.length - 1 && !last) break;
      if (first === "\n" || (first === "\r" && text[at + 1] !== "\n"))
        [token.line, lineStart] = [token.line + 1, before + at + 1];
      // Files that were joined keep their byte-order marks and DOS's end marks.
      if (
        first === " " ||
        first === "\n" ||
        first === "\r" ||
        first === "\t" ||
        first === "\ufeff" ||
        first === "\x1a"
      ) {
        at++;
        continue;
      }
      let end = at + 1;
      if (first === '"') end = stringEnd(text, at);
      else if (!"{}[]:,".includes(first)) {
        BARE.lastIndex = end;
        BARE.test(text);
        end = BARE.lastIndex === text.length && !last ? -1 : BARE.lastIndex;
      }
      if ((end < 0 ? text.length : end) - at > FILE_LIMITS.lineCharacters) throw tooLong(token.line);
      if (end < 0 && last) throw invalid(at, "this quote is never closed");
      if (end < 0) break;
      token.text = text.slice(at, end);
      token.kind = classify(at, first);
      token.depth = closers.length;
      token.end = before + end;
      justOpened = token.kind === "open";
      if (justOpened) closers.push(first === "{" ? "}" : "]");
      report(token);
      at = end;
    }
    if (last && closers.length > 0)
      throw invalid(at, "the file ends before its brackets are closed, so it may be cut short");
    [text, before] = [text.slice(at), before + at];
    retryAt = Math.min(text.length * 2, text.length + FILE_LIMITS.lineCharacters / 16, FILE_LIMITS.lineCharacters + 1);
  };
}
