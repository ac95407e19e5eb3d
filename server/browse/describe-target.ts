import { type Caller, requireRole } from "../auth/caller";
import { whyUnchangeable, whyUnsettable } from "../catalog/changeable";
import { currentCatalog } from "../catalog/load";
import { findTable } from "../catalog/lookup";
import type { Table } from "../catalog/types";
import { tableName } from "../plan/parse/request";
import { shownTable } from "./describe-table";

/** A table as the target of a step. */
export interface Target {
  table: Table;
  whyNot: Record<"update" | "delete", string | null>;
  /** For each column in order: why it cannot be set. */
  whyNotSet: (string | null)[];
}

export async function describeTarget(caller: Caller, name: unknown): Promise<Target> {
  requireRole(caller.actor, "viewer");
  const catalog = await currentCatalog(caller.database);
  const table = findTable(catalog, tableName.parse(name));
  return {
    table: shownTable(catalog, table),
    whyNot: { update: whyUnchangeable(table, "update"), delete: whyUnchangeable(table, "delete") },
    whyNotSet: table.columns.map(whyUnsettable),
  };
}
