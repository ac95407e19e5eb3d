import { whyUnchangeable } from "../../catalog/changeable";
import { findTable } from "../../catalog/lookup";
import type { Catalog, Table } from "../../catalog/types";
import { type PlanPath, Refusal } from "../../kernel/refusal";
import type { Action, ImportStep } from "../../plan/types";
import { stepTable } from "../../plan/walk";

/** In the order in which they are applied. Deleting first frees unique values for the rows that take them over. */
export const MODE_ACTIONS: Record<ImportStep["mode"], Action[]> = {
  update: ["update"],
  insert: ["insert"],
  upsert: ["update", "insert"],
  delete: ["delete"],
  sync: ["delete", "update", "insert"],
};

export function importTarget(catalog: Catalog, step: ImportStep, path: PlanPath): Table {
  const at = [...path, "table"];
  const table = findTable(catalog, stepTable(step), at);
  for (const action of MODE_ACTIONS[step.mode]) {
    const why = whyUnchangeable(table, action);
    if (why) throw new Refusal("unchangeable-table", why, { path: at });
  }
  return table;
}
