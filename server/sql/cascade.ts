import { tableId } from "../catalog/lookup";
import type { Catalog, ForeignKey, Table } from "../catalog/types";
import type { Consequence } from "../db/types/review";
import type { Change } from "./change";

/** The rows of one table that a statement deletes, or those that it updates, whether it names them or not. */
export interface Reach {
  table: Table;
  fate: "delete" | "update";
  /** For an update: the columns that may be given new values. */
  columns: Set<string>;
  /** The change that chooses some of these rows itself. */
  root?: Change;
}

export interface Edge {
  key: ForeignKey;
  parent: Reach;
  child: Table;
  effect: Consequence["effect"];
  /** The child's columns that an update through it writes. */
  written: string[];
  /** Where the child's rows end up; missing where they block. */
  to?: Reach;
}

/** Parents come before their children, cycles apart. */
export interface Cascade {
  reaches: Reach[];
  edges: Edge[];
}

function effectOf(key: ForeignKey, parent: Reach, dependents: boolean): Edge["effect"] | null {
  if (key.ofPartition) return null;
  if (parent.fate === "update" && !key.parentColumns.some((column) => parent.columns.has(column))) return null;
  const action = parent.fate === "delete" ? key.onDelete : key.onUpdate;
  if (action === "cascade") return parent.fate === "delete" ? "delete" : "follow";
  if (action === "set-null" || action === "set-default") return action;
  return parent.fate === "delete" && dependents ? "delete-first" : "block";
}

/** Items after those that they depend on; within a cycle, in the order given. */
export function parentsFirst<T>(items: T[], parentsOf: (item: T) => T[]): { order: T[]; cyclic: boolean } {
  const waiting = new Map(items.map((item) => [item, parentsOf(item)]));
  const order: T[] = [];
  let cyclic = [...waiting].some(([item, parents]) => parents.includes(item));
  while (waiting.size > 0) {
    const ready = [...waiting].find(([item, parents]) => parents.every((each) => each === item || !waiting.has(each)));
    cyclic ||= !ready;
    const [next] = ready ?? ([...waiting][0] as [T, T[]]);
    order.push(next);
    waiting.delete(next);
  }
  return { order, cyclic };
}

/** Everything that the foreign keys could make of these changes. */
export function cascadeOf(catalog: Catalog, changes: Change[]): Cascade {
  const reaches: Reach[] = [];
  const reach = (table: Table, fate: Reach["fate"]): Reach => {
    const known = reaches.find((each) => each.table === table && each.fate === fate);
    if (known) return known;
    reaches.push({ table, fate, columns: new Set() });
    return reaches.at(-1) as Reach;
  };
  const setting = (target: Reach, columns: string[]): void => {
    // A key may also be referenced through a column that is generated from what is set.
    const generated = target.table.columns.filter((column) => column.generated).map((column) => column.name);
    for (const column of [...columns, ...generated]) target.columns.add(column);
  };
  for (const change of changes) {
    if (change.action === "insert") continue;
    const root = Object.assign(reach(change.table, change.action), { root: change });
    setting(
      root,
      change.assignments.map(({ column }) => column.name),
    );
  }
  const dependents = changes.some((change) => change.dependents);
  const edges: Edge[] = [];
  for (let known = -1; known < edges.length; ) {
    known = edges.length;
    for (const parent of reaches) {
      for (const key of parent.table.referencedBy) {
        const effect = effectOf(key, parent, dependents);
        const child = catalog.tables.get(tableId(key.child));
        if (!effect || !child || edges.some((edge) => edge.key === key && edge.parent === parent)) continue;
        const to = effect === "block" ? undefined : reach(child, effect.startsWith("delete") ? "delete" : "update");
        const written = parent.fate === "delete" ? key.cleared : key.columns;
        if (to?.fate === "update") setting(to, written);
        edges.push({ key, parent, child, effect, written, to });
      }
    }
  }
  const { order } = parentsFirst(reaches, (each) =>
    edges.filter((edge) => edge.to === each).map((edge) => edge.parent),
  );
  const place = (edge: Edge): number => order.indexOf(edge.parent);
  return { reaches: order, edges: edges.toSorted((a, b) => place(a) - place(b)) };
}

/** Whether the statement has to delete these rows itself, since no foreign key will. */
export function deletesItself({ edges }: Cascade, reach: Reach): boolean {
  return reach.root !== undefined || edges.some((edge) => edge.to === reach && edge.effect === "delete-first");
}
