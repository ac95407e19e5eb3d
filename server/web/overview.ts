import { listRuns, type RunSummary } from "../audit/history/history";
import type { Caller } from "../auth/caller";
import { whyUnchangeable } from "../catalog/changeable";
import { currentCatalog } from "../catalog/load";
import { visibleTables } from "../catalog/lookup";
import type { Table } from "../catalog/types";
import { DEMO_EXAMPLES, type Example } from "../demo/examples";

export interface Overview {
  tables: number;
  views: number;
  /** Tables that no plan can change, for want of a key or of privileges. */
  keyless: number;
  unprivileged: number;
  largest: Pick<Table, "schema" | "name" | "comment" | "estimate">[];
  recent: RunSummary[];
  examples: Example[];
}

/** What the home page shows. */
export async function readOverview(caller: Caller, demo: boolean): Promise<Overview> {
  const recent = await listRuns(caller, {}, { limit: 6 });
  const all = visibleTables(await currentCatalog(caller.database)).filter((table) => !table.partitionOf);
  const tables = all.filter((table) => table.kind !== "view" && table.kind !== "materialized-view");
  const possible = ({ plan: { steps } }: Example): boolean => {
    const [{ table: name, action }] = steps;
    const table = tables.find((each) => each.schema === "public" && each.name === name);
    return table !== undefined && action !== "import" && whyUnchangeable(table, action) === null;
  };
  const builds = caller.actor.role !== "viewer" && caller.actor.recipes === null;
  return {
    tables: tables.length,
    views: all.length - tables.length,
    keyless: tables.filter((table) => table.key.length === 0).length,
    unprivileged: tables.filter((table) => !table.privileges.select || !table.privileges.update).length,
    largest: tables
      .toSorted((a, b) => (b.estimate ?? 0) - (a.estimate ?? 0))
      .slice(0, 6)
      .map(({ schema, name, comment, estimate }) => ({ schema, name, comment, estimate })),
    recent,
    examples: demo && builds ? DEMO_EXAMPLES.filter(possible) : [],
  };
}
