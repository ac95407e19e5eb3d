import { FILE_LIMITS } from "../../plan/import-options";
import type { TextParser } from "./decode";
import { type JsonToken, jsonScanner } from "./json-scanner";
import { tooLong } from "./line-limits";
import type { CellKind, Row } from "./source";

/** The list of the objects that stand in the file itself, or in its outermost array. Others are named by their keys. */
export const TOP = "$";

/**
 * Follows the tokens, and tells for each the list whose items it is among or inside, if any, and their depth. Lists are
 * the arrays that only objects are around.
 */
export function listFollower(): (token: JsonToken) => { list: string; depth: number } | null {
  const keys: string[] = [];
  let within: { list: string; depth: number } | null = null;
  return ({ kind, text, value, depth }) => {
    if (within && depth < within.depth) within = null;
    if (within) return within;
    if (kind === "key") keys[depth] = value.slice(0, 100).toWellFormed().replaceAll("\0", "");
    else if (text === "[") within = { list: depth === 0 ? TOP : keys.slice(1, depth + 1).join("."), depth: depth + 1 };
    return null;
  };
}

/** Joins many short texts without holding them all. */
function textBuilder(): { add(text: string): void; take(): string } {
  let [joined, parts] = ["", [] as string[]];
  return {
    add(text) {
      if (parts.push(text) === 4096) [joined, parts] = [joined + parts.join(""), []];
    },
    take() {
      const text = joined + parts.join("");
      [joined, parts] = ["", []];
      return text;
    },
  };
}

/** Gives a row for each item of one list. Where items share a line, each counts as one, so that no two have one number. */
export function jsonParser(name: string, list: string, keys: string[]): TextParser {
  const places = new Map(keys.map((key, at) => [key, at]));
  const follow = listFollower();
  const nested = textBuilder();
  let rows: Row[] = [];
  let row: (Row & Required<Pick<Row, "kinds">>) | null = null;
  let [line, start, base, place] = [0, 0, 0, 0];

  const put = (cell: string, kind?: CellKind): void => {
    if (!row) return;
    if (row.cells[place] !== null) row.fault ??= `The key "${keys[place]?.slice(0, 80)}" is given twice.`;
    row.cells[place] = cell;
    if (kind) row.kinds[place] = kind;
  };

  const scan = jsonScanner(name, (token) => {
    const { kind, text, depth } = token;
    const within = follow(token);
    if (!row) {
      const isItem = within
        ? within.list === list && depth === within.depth
        : list === TOP && depth === 0 && text !== "[";
      if (!isItem || kind === "mark" || kind === "close") return;
      [line, start, base] = [Math.max(line + 1, token.line), token.end - 1, depth];
      row = { line, cells: keys.map(() => null), kinds: [] };
      if (text !== "{") [row.cells[0], row.fault] = [text, "It is not an object with keys, as the others are."];
    }
    if (token.end - start > FILE_LIMITS.lineCharacters) throw tooLong(line);
    if (depth === base) {
      if (kind === "open") return;
      rows.push(row);
      row = null;
    } else if (depth > base + 1 || kind === "open" || kind === "close") {
      nested.add(text);
      if (kind === "close" && depth === base + 1) put(nested.take(), "json");
    } else if (kind === "key") place = places.get(token.value) ?? 0;
    else if (kind === "string") put(token.value);
    else if (kind !== "mark") put(text, kind === "number" ? "exact" : text === "null" ? "null" : undefined);
  });

  return (piece, last) => {
    rows = [];
    scan(piece, last);
    return rows;
  };
}
