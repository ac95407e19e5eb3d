import { encodeFilter, encodePlan } from "@/server/plan/link/write-link";
import type { Filter, Plan, TableName } from "@/server/plan/types";

type Query = Record<string, string | number | null | undefined>;

/** Percent-encoding with `~` for `%`, since proxies and routers disagree on when `%2F` and `%2E` are decoded. */
function encodeName(name: string): string {
  return encodeURIComponent(name)
    .replace(/[.!~*'()]/g, (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`)
    .replaceAll("%", "~");
}

export function tableSegment(table: TableName): string {
  return `${encodeName(table.schema)}.${encodeName(table.name)}`;
}

function decodeName(text: string): string {
  try {
    return decodeURIComponent(text.replace(/~(?=[0-9A-F]{2})/g, "%"));
  } catch {
    // Damaged: as it stands it names no table, and the page says so.
    return text;
  }
}

/** With no dot, the schema is `public`. */
export function parseTableSegment(segment: string): TableName {
  const dot = segment.indexOf(".");
  if (dot < 0) return { schema: "public", name: decodeName(segment) };
  return { schema: decodeName(segment.slice(0, dot)), name: decodeName(segment.slice(dot + 1)) };
}

function at(database: string, rest: string, query: Query = {}): string {
  const given = Object.entries(query).flatMap(([name, value]) => (value == null ? [] : [[name, String(value)]]));
  return `/${encodeURIComponent(database)}${rest}${given.length > 0 ? `?${new URLSearchParams(given)}` : ""}`;
}

function atTable(database: string, table: TableName, rest: string, query?: Query): string {
  return at(database, `/tables/${tableSegment(table)}${rest}`, query);
}

export const paths = {
  home: (database: string): string => at(database, ""),
  table: (database: string, table: TableName, filter?: Filter): string =>
    atTable(database, table, "", { filter: filter && encodeFilter(filter) }),
  row: (database: string, table: TableName, key: readonly (string | null)[]): string =>
    atTable(database, table, `/row?${new URLSearchParams(key.map((value) => ["key", value ?? ""]))}`),
  structure: (database: string, table: TableName): string => atTable(database, table, "/structure"),
  change: (database: string, table: TableName, plan?: Plan): string =>
    atTable(database, table, "/change", { plan: plan && encodePlan(plan) }),
  import: (database: string, table: TableName, query?: Query): string => atTable(database, table, "/import", query),
  tableHistory: (database: string, table: TableName, query?: Query): string =>
    atTable(database, table, "/history", query),
  sql: (database: string): string => at(database, "/sql"),
  recipes: (database: string): string => at(database, "/recipes"),
  recipe: (database: string, id: number, query?: Query): string => at(database, `/recipes/${id}`, query),
  history: (database: string, query?: Query): string => at(database, "/history", query),
  verify: (database: string): string => at(database, "/history/verify"),
  run: (database: string, id: number, query?: Query): string => at(database, `/runs/${id}`, query),
  undo: (database: string, id: number, query?: Query): string => at(database, `/runs/${id}/undo`, query),
  reviews: (database: string, query?: Query): string => at(database, "/reviews", query),
  review: (database: string, id: number): string => at(database, `/reviews/${id}`),
  settings: (database: string, section?: string, query?: Query): string =>
    at(database, section ? `/settings/${section}` : "/settings", query),
  api: (database: string, route: string, query?: Query): string => at(database, `/api/${route}`, query),
};
