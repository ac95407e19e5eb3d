import { changesSince, follow, nameFromId, type Trace } from "../catalog/follow-names";
import { tableId, tableLabel } from "../catalog/lookup";
import type { Catalog, Table } from "../catalog/types";
import type { TableChange } from "../db/types/names";
import { Refusal } from "../kernel/refusal";
import type { TableName } from "../plan/types";

function lost(what: string): Refusal {
  return new Refusal("name-lost", `${what} Check the recipe, and save it again.`);
}

function mentions(text: string, name: string): boolean {
  const pattern = name.replace(/[$()*+.?[\\\]^{|}]/g, "\\$&").replaceAll('"', '""');
  return new RegExp(`(?<![\\w$])${pattern}(?![\\w$])`, "i").test(text);
}

/**
 * What the names of one epoch are today. Where something else has taken a name, nobody can tell whether a recipe means
 * the old owner or the new one, so that is refused.
 */
export class NamesToday {
  private readonly epochs: TableChange[][];
  /** By their names then, the tables to which something has happened. */
  private readonly changed: Map<string, Trace<TableChange>>;

  constructor(
    private readonly catalog: Catalog,
    epoch: number,
  ) {
    this.epochs = changesSince(catalog, epoch);
    const vacant = new Set<string>();
    this.changed = new Map();
    for (const changes of this.epochs) {
      for (const { name } of changes)
        if (!vacant.has(name) && !this.changed.has(name)) this.changed.set(name, follow(name, this.epochs));
      // A name that a rename has brought in was nobody's before.
      for (const { now } of changes) if (now !== null && !this.changed.has(now)) vacant.add(now);
    }
  }

  get unchanged(): boolean {
    return this.changed.size === 0;
  }

  /** Every name that the table may have today. */
  possibleIds(then: TableName): string[] {
    const { name, maybe } = follow(tableId(then), this.epochs);
    return [tableId(then), name, ...maybe];
  }

  table(then: TableName): TableName {
    const id = tableId(then);
    const trace = this.changed.get(id);
    if (trace?.state === "lost") throw lost(`Setwise cannot tell what the table ${tableLabel(then)} is called now.`);
    if (!trace || trace.name === id) return then;
    if (!this.catalog.tables.has(id)) return nameFromId(trace.name);
    throw lost(`The table ${tableLabel(then)} has been renamed, and another has taken its name.`);
  }

  /** The name that a table of today had then. */
  formerName(table: TableName): TableName {
    const [id] = [...this.changed].find(([, { name, state }]) => state === "kept" && name === tableId(table)) ?? [];
    return id === undefined ? table : nameFromId(id);
  }

  private columnEpochs(table: TableName): TableChange["columns"][] {
    return this.changed.get(tableId(this.formerName(table)))?.changes.map(({ columns }) => columns) ?? [];
  }

  column(table: Table, then: string): string {
    const { name, state } = follow(then, this.columnEpochs(table));
    const label = `${tableLabel(table)}.${then}`;
    if (state === "lost") throw lost(`Setwise cannot tell what ${label} is called now.`);
    if (name === then || table.columns.every((column) => column.name !== then)) return name;
    throw lost(`${label} has been renamed, and another column has taken its name.`);
  }

  /** Refuses text that cannot be rewritten, such as a formula, if it may use a name that has changed. */
  requireUnaffected(text: string, reached: TableName[]): void {
    const ids = new Set(reached.map(tableId));
    for (const [id, trace] of this.changed) {
      const table = nameFromId(id);
      const named = mentions(text, table.name);
      if (named && (trace.name !== id || trace.state === "lost"))
        throw lost(`A formula names ${tableLabel(table)}, which has been renamed.`);
      if (!named && !ids.has(trace.name)) continue;
      const columns = trace.changes.map((change) => change.columns);
      for (const { name } of columns.flat()) {
        const now = follow(name, columns);
        if ((now.name !== name || now.state === "lost") && mentions(text, name))
          throw lost(`A formula names ${tableLabel(table)}.${name}, which has been renamed.`);
      }
    }
  }

  /** Refuses a plan that holds a label which one of these tables' enums no longer has in that sense. */
  requireSameLabels(planText: string, reached: TableName[]): void {
    for (const table of reached) {
      for (const { name, labels = [] } of this.columnEpochs(table).flat()) {
        const [label] = labels.find(([was]) => mentions(planText, JSON.stringify(was).slice(1, -1))) ?? [];
        if (label !== undefined && mentions(planText, name))
          throw lost(`The label "${label}" of ${tableLabel(table)}.${name} has been renamed.`);
      }
    }
  }
}
