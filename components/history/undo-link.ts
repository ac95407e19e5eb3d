import { z } from "zod";
import { paths } from "@/components/client/paths";
import type { UndoWork } from "@/server/plan/work";

export type UndoScope = Pick<UndoWork, "rows" | "columns">;

/** Proxies commonly refuse addresses over 8 kB. */
const LONGEST_LINK = 7000;

const scopeInLink = z.strictObject({
  rows: z
    .array(z.tuple([z.string(), z.string(), z.array(z.array(z.string()).min(1)).min(1)]))
    .min(1)
    .optional(),
  columns: z.array(z.string()).min(1).optional(),
});

/** Null where so many rows are chosen that no link could hold them. */
export function undoLink(
  database: string,
  run: number,
  { rows, columns }: UndoScope,
  more: Record<string, string> = {},
): string | null {
  const byTable = new Map<string, [string, string, string[][]]>();
  for (const { schema, table, key } of rows ?? []) {
    const id = JSON.stringify([schema, table]);
    byTable.set(id, [schema, table, [...(byTable.get(id)?.[2] ?? []), key]]);
  }
  const only = rows || columns ? JSON.stringify({ rows: rows && [...byTable.values()], columns }) : undefined;
  const link = paths.undo(database, run, { only, ...more });
  return link.length > LONGEST_LINK ? null : link;
}

/** Null for a damaged link, which must never come to mean the whole run. */
export function parseUndoScope(only: string | null): UndoScope | null {
  if (only === null) return {};
  try {
    const { rows, columns } = scopeInLink.parse(JSON.parse(only));
    if (!rows && !columns) return null;
    return { rows: rows?.flatMap(([schema, table, keys]) => keys.map((key) => ({ schema, table, key }))), columns };
  } catch {
    return null;
  }
}
