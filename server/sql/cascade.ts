import { firing, tableId } from "../catalog/lookup";
import type { Catalog, ForeignKey, Table } from "../catalog/types";
import type { Consequence } from "../db/types/review";
import type { Change } from "./change";
import { parentsFirst } from "./table-order";

/** The rows of one table that a statement deletes, or those that it updates, whether it names them or not. */
export interface AffectedTable {
  table: Table;
  operation: "delete" | "update";
  /** For an update: the columns that may be given new values. */
  columns: Set<string>;
  /** The change that chooses some of these rows itself. */
  root?: Change;
}

export interface Edge {
  key: ForeignKey;
  parent: AffectedTable;
  child: Table;
  effect: Consequence["effect"];
  /** The child's columns that an update through it writes. */
  written: string[];
  /** Where the child's rows end up; missing where they block. */
  to?: AffectedTable;
}

/** Parents come before their children, cycles apart. */
export interface Cascade {
  affectedTables: AffectedTable[];
  edges: Edge[];
}

/** Whether a trigger may give a row's referenced columns other values than the statement does. */
export function triggerMovesKey(key: ForeignKey, { table, operation, columns }: AffectedTable): boolean {
  return (
    operation === "update" &&
    firing(table, "update", columns).some(({ assigns }) => key.parentColumns.some((column) => assigns.includes(column)))
  );
}

function effectOf(key: ForeignKey, parent: AffectedTable, dependents: boolean): Edge["effect"] | null {
  if (key.ofPartition || !key.acts) return null;
  const action = parent.operation === "delete" ? key.onDelete : key.onUpdate;
  const reached =
    parent.operation === "delete" ||
    key.parentColumns.some((column) => parent.columns.has(column)) ||
    (action !== "no-action" && action !== "restrict" && triggerMovesKey(key, parent));
  if (!reached) return null;
  if (action === "cascade") return parent.operation === "delete" ? "delete" : "follow";
  if (action === "set-null" || action === "set-default") return action;
  return parent.operation === "delete" && dependents ? "delete-first" : "block";
}

/** Everything that the foreign keys could make of these changes. */
export function cascadeOf(catalog: Catalog, changes: Change[]): Cascade {
  const affectedTables: AffectedTable[] = [];
  const affected = (table: Table, operation: AffectedTable["operation"]): AffectedTable => {
    const known = affectedTables.find((each) => each.table === table && each.operation === operation);
    if (known) return known;
    affectedTables.push({ table, operation, columns: new Set() });
    return affectedTables.at(-1) as AffectedTable;
  };
  const setting = (target: AffectedTable, columns: string[]): void => {
    // A key may also be referenced through a column that is generated from what is set.
    const generated = target.table.columns.filter((column) => column.generated).map((column) => column.name);
    for (const column of [...columns, ...generated]) target.columns.add(column);
  };
  for (const change of changes) {
    if (change.action === "insert") continue;
    const root = Object.assign(affected(change.table, change.action), { root: change });
    setting(
      root,
      change.assignments.map(({ column }) => column.name),
    );
  }
  const dependents = changes.some((change) => change.dependents);
  const edges: Edge[] = [];
  for (let known = -1; known < edges.length; ) {
    known = edges.length;
    for (const parent of affectedTables) {
      for (const key of parent.table.referencedBy) {
        const effect = effectOf(key, parent, dependents);
        const child = catalog.tables.get(tableId(key.child));
        if (!effect || !child || edges.some((edge) => edge.key === key && edge.parent === parent)) continue;
        const to = effect === "block" ? undefined : affected(child, effect.startsWith("delete") ? "delete" : "update");
        const written = parent.operation === "delete" ? key.cleared : key.columns;
        if (to?.operation === "update") setting(to, written);
        edges.push({ key, parent, child, effect, written, to });
      }
    }
  }
  const { order } = parentsFirst(affectedTables, (each) =>
    edges.filter((edge) => edge.to === each).map((edge) => edge.parent),
  );
  const place = (edge: Edge): number => order.indexOf(edge.parent);
  return { affectedTables: order, edges: edges.toSorted((a, b) => place(a) - place(b)) };
}
