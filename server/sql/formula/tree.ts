import { hasSqlDetails, loadModule, type Node, parseSync, type RawStmt } from "libpg-query";
import type { ErrorCode } from "../../kernel/error-codes";

/** The fields of one kind of node. */
export type Body<Kind extends string> = Node extends infer Each
  ? Each extends Record<Kind, infer Fields>
    ? Fields
    : never
  : never;

/** A reason to refuse SQL text. The caller knows whether its place is best told as a line or as a position. */
export class Fault extends Error {
  constructor(
    readonly code: ErrorCode,
    message: string,
    /** In bytes of UTF-8, as the parser counts. */
    public location?: number,
  ) {
    super(message);
  }
}

export async function loadParser(): Promise<void> {
  await loadModule();
}

export function parseStatements(text: string): RawStmt[] {
  const unstorable = text.search(/\0|\p{Surrogate}/u);
  if (unstorable >= 0) {
    const location = Buffer.byteLength(text.slice(0, unstorable));
    throw new Fault("invalid-text", "This holds a character that PostgreSQL cannot store.", location);
  }
  try {
    return text.trim() === "" ? [] : (parseSync(text).stmts ?? []);
  } catch (error) {
    if (!hasSqlDetails(error) || !error.sqlDetails) throw tooComplex();
    const before = [...text].slice(0, Math.max(0, error.sqlDetails.cursorPosition)).join("");
    const message = error.message.length > 160 ? `${error.message.slice(0, 160).toWellFormed()}…` : error.message;
    throw new Fault(
      "syntax-error",
      `${message.charAt(0).toUpperCase()}${message.slice(1)}.`,
      Buffer.byteLength(before),
    );
  }
}

export function tooComplex(): Fault {
  return new Fault("formula-too-complex", "This is too long or too deeply nested.");
}

/** The index in `text` of a location. */
export function offsetOf(text: string, location: number): number {
  return Buffer.from(text).subarray(0, Math.max(0, location)).toString().length;
}

export function as<Kind extends string>(node: Node | undefined, kind: Kind): Body<Kind> | undefined {
  return (node as Record<string, Body<Kind>> | undefined)?.[kind];
}

export function kindOf(node: Node): string {
  return Object.keys(node)[0] ?? "";
}

/** The parts of a dotted name. A star is the empty string, which no identifier can be. */
export function namesOf(nodes: Node[] | undefined): string[] {
  return (nodes ?? []).map((node) => as(node, "String")?.sval ?? "");
}

export function nameNodes(...names: string[]): Node[] {
  return names.map((sval) => ({ String: { sval } }));
}

const PLACES = new Set(["location", "name_location", "list_start", "list_end", "rexpr_list_start", "rexpr_list_end"]);

/** Equal for two trees that differ only in where their words stood. */
export function shapeOf(tree: unknown): string {
  return JSON.stringify(tree, (key, value: unknown) => {
    if (PLACES.has(key)) return undefined;
    if (typeof value !== "object" || value === null || Array.isArray(value)) return value;
    return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
  });
}

/** Where a part of a tree begins. */
export function locationOf(tree: unknown): number | undefined {
  let first: number | undefined;
  JSON.stringify(tree, (key, value: unknown) => {
    if (key === "location" && typeof value === "number" && value >= 0) first = Math.min(first ?? value, value);
    return value;
  });
  return first;
}

/** What chat programs, word processors and other tools leave in SQL. */
export function strayHint({ code }: Fault, line: string): string {
  if (!/^(syntax-error|unknown-|type-not-allowed)/.test(code)) return "";
  if (/[‘’“”]/.test(line)) return " It has curly quotes, and SQL needs straight ones.";
  if (/[\u00a0\u2000-\u200b\u202f\u3000\ufeff]/.test(line))
    return " It has a no-break or invisible space, which SQL takes for a letter.";
  if (/^\s*\\/.test(line)) return " Commands of psql are not SQL.";
  return line.includes("`") ? " PostgreSQL quotes names with double quotes, not backticks." : "";
}
