import { type Completion, type CompletionSource, ifNotIn, snippet } from "@codemirror/autocomplete";
import type { Table } from "@/server/catalog/types";
import { FORMULA_FUNCTIONS } from "@/server/plan/formula-functions";
import type { TableName } from "@/server/plan/types";
import { CONSTANTS, KEYWORDS, quotedName } from "./keywords";

/** Tables whose columns are looked up at once. */
const MOST_TABLES = 8;

function call(label: string, detail: string, boost: number): Completion {
  return { label, detail, boost, type: "function", apply: snippet(`${label.replace(/[{}]/g, "\\$&")}(#{})`) };
}

const BUILT_IN = [
  ...[...KEYWORDS, ...CONSTANTS].map((word) => ({ label: word.toUpperCase(), type: "keyword", boost: -1 })),
  ...["coalesce", "nullif", "greatest", "least", "trim"].map((name) => call(name, "function", 0)),
  ...Object.entries(FORMULA_FUNCTIONS).flatMap(([group, names]) =>
    names.map((name) => call(name, `${group} function`, -2)),
  ),
];

function columnsOf(table: Table, boost: number): Completion[] {
  const shown = table.columns.filter((column) => !column.masked);
  return shown.map(({ name, type }) => ({
    label: name,
    apply: quotedName(name),
    detail: type.declared,
    type: "property",
    boost,
  }));
}

/** Reads a route of the catalog. Undefined where that fails: completion does without it, and asks again next time. */
export type ReadCatalog = <T>(route: string, query?: Record<string, string>) => Promise<T | undefined>;

/** Completes the columns of `own` and of the tables that the text names, and tables, functions and keywords. */
export function completionSource(read: ReadCatalog, own: () => Table | undefined): CompletionSource {
  return ifNotIn(["String", "LineComment", "BlockComment", "Number", "QuotedIdentifier"], async (context) => {
    const from = context.matchBefore(/[\p{L}_][\p{L}\p{N}_]*/u)?.from ?? context.pos;
    const qualifier = /([\p{L}_][\p{L}\p{N}_]*)"?\.$/u.exec(context.state.sliceDoc(Math.max(0, from - 80), from))?.[1];
    if (context.pos - from < 2 && !qualifier && !context.explicit) return null;
    const [tables = [], functions = []] = await Promise.all([
      read<TableName[]>("tables"),
      read<{ schema: string | null; name: string }[]>("functions"),
    ]);
    const words: string[] =
      context.state
        .sliceDoc(Math.max(0, from - 5000), from + 5000)
        .toLowerCase()
        .match(/[\p{L}\p{N}_]+/gu) ?? [];
    const mentioned = tables.filter(({ name }) => words.includes(name.toLowerCase())).slice(0, MOST_TABLES);
    const described = await Promise.all(mentioned.map(({ schema, name }) => read<Table>("table", { schema, name })));
    const row = own();
    const inReach = [row, ...described.filter((table) => table?.oid !== row?.oid)].filter(
      (table) => table !== undefined,
    );
    const validFor = /^[\p{L}\p{N}_]*$/u;
    if (qualifier) {
      const goesBy = (name: string): boolean =>
        name === qualifier ||
        words.some(
          (word, at) =>
            word === name.toLowerCase() && words[at + (words[at + 1] === "as" ? 2 : 1)] === qualifier.toLowerCase(),
        );
      const meant = inReach.filter(({ name }) => goesBy(name));
      const inSchema = tables
        .filter(({ schema }) => schema === qualifier)
        .map(({ name }) => ({ label: name, apply: quotedName(name) }));
      const columns = (meant.length > 0 ? meant : inReach).flatMap((table) => columnsOf(table, 0));
      return { from, validFor, options: inSchema.length > 0 ? inSchema : columns };
    }
    const inFull = (schema: string | null, name: string): string =>
      [...(schema ? [schema] : []), name].map(quotedName).join(".");
    const options = [
      ...inReach.flatMap((table, index) => columnsOf(table, index === 0 ? 3 : 2)),
      ...tables.map(({ schema, name }) => ({
        label: name,
        apply: inFull(schema === "public" ? null : schema, name),
        detail: "table",
        boost: 1,
      })),
      ...functions.map(({ schema, name }) => call(inFull(schema, name), "this database's function", 1)),
      ...BUILT_IN,
    ];
    return { from, validFor, options };
  });
}
