import { tableId, tableLabel } from "../catalog/lookup";
import type { Notice, OtherWrite } from "../db/types/run";

const NONE = { inserted: 0, updated: 0, deleted: 0 };

export function addWrites(writes: OtherWrite[]): OtherWrite[] {
  const sums = new Map<string, OtherWrite>();
  for (const { table, inserted, updated, deleted } of writes) {
    const sum = sums.get(tableId(table)) ?? NONE;
    sums.set(tableId(table), {
      table,
      inserted: sum.inserted + inserted,
      updated: sum.updated + updated,
      deleted: sum.deleted + deleted,
    });
  }
  return [...sums.values()];
}

export function aboutOtherWrites(writes: OtherWrite[]): Notice[] {
  if (writes.length === 0) return [];
  const tables = writes.map(({ table }) => tableLabel(table)).join(", ");
  const message = `Triggers also write to ${tables}. Those rows are not journalled, and undo will not take them back.`;
  return [{ level: "warning", code: "other-writes", message }];
}
