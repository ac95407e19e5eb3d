import { tableId } from "../catalog/lookup";
import type { Footprint } from "../db/types/run";
import type { Action, TableName } from "../plan/types";

export interface MovedCount {
  table: TableName;
  action: Action;
  was: number;
  now: number;
}

/** The tables in which two footprints differ. */
export function movedCounts(was: Footprint, now: Footprint): MovedCount[] {
  const counts = new Map<string, MovedCount>();
  for (const [side, footprint] of [
    ["was", was],
    ["now", now],
  ] as const) {
    for (const { table, action, rows } of footprint) {
      const id = action + tableId(table);
      const count = counts.get(id) ?? { table, action, was: 0, now: 0 };
      count[side] += rows;
      counts.set(id, count);
    }
  }
  return [...counts.values()].filter((count) => count.was !== count.now);
}
