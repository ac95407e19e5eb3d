import { findColumn, tableId, tableLabel } from "../../catalog/lookup";
import type { Column } from "../../catalog/types";
import type { Transaction } from "../../db/transaction";
import type { Batching } from "../../db/types/run";
import { cast, type Sql, sql } from "../../kernel/fragment";
import { and, or, TRUE } from "../../kernel/logic";
import type { Change } from "../../sql/change";
import { differs, storedType } from "../../sql/comparable";
import { chosen, keyOf, label, permitted, plannedRows } from "../../sql/planned";
import { notBatchable } from "./precompute";

/** Some columns of a row, before or after the change. With `changing`, only where the change alters them. */
interface Side {
  state: "old" | "new";
  columns: string[];
  changing: boolean;
}

/** A constraint that breaks if one row's `earlier` equals another's `later`, and the first commits without the second. */
interface Hazard {
  why: string;
  earlier: Side;
  later: Side;
}

function hazardsOf({ table, action, assignments, dependents }: Change): Hazard[] {
  const isSet = (name: string): boolean => assignments.some(({ column }) => column.name === name);
  const updates = action === "update";
  const hazards: Hazard[] = [];
  for (const { name, columns } of table.uniques) {
    if (!updates || !columns.some(isSet)) continue;
    hazards.push({
      why: `a row takes the ${columns.join(", ")} that a row of a later batch gives up, which ${name} forbids in between`,
      earlier: { state: "new", columns, changing: true },
      later: { state: "old", columns, changing: true },
    });
  }
  const family = [table, ...table.ancestors].map(tableId);
  for (const key of table.foreignKeys.filter(({ parent }) => family.includes(tableId(parent)))) {
    const { name, columns, parentColumns } = key;
    const effect = updates ? key.onUpdate : key.onDelete;
    // In one statement a row is gone before its reference is reset, to a value that may not be allowed.
    const resets =
      effect === "set-default" ||
      (effect === "set-null" && key.cleared.some((each) => !findColumn(table, each).nullable));
    const blocks = ["no-action", "restrict"].includes(effect);
    if (
      key.acts &&
      (action === "delete" ? resets || (blocks && !dependents) : blocks && updates && parentColumns.some(isSet))
    ) {
      hazards.push({
        why: `a row of a later batch still points, by ${name}, at a row that an earlier one ${updates ? "changes" : "deletes"}`,
        earlier: { state: "old", columns: parentColumns, changing: updates },
        later: { state: "old", columns, changing: false },
      });
    }
    const sets = (names: string[]): boolean => (updates ? names.some(isSet) : names.every(isSet));
    if (key.checked && sets(columns) && sets(parentColumns)) {
      hazards.push({
        why: `a row comes to point, by ${name}, at a row that only a later batch ${updates ? "gives that key" : "inserts"}`,
        earlier: { state: "new", columns, changing: false },
        later: { state: "new", columns: parentColumns, changing: updates },
      });
    }
  }
  const readable = (name: string): boolean => findColumn(table, name).privileges.select;
  return hazards.filter(({ earlier, later }) => [...earlier.columns, ...later.columns].every(readable));
}

async function occurs(
  tx: Transaction,
  change: Change,
  { earlier, later }: Hazard,
  batching: Batching,
): Promise<boolean> {
  const columnsOf = (names: string[]): Column[] => names.map((name) => findColumn(change.table, name));
  const value = (state: Side["state"], column: Column): Sql =>
    state === "new" && change.assignments.some((each) => each.column === column)
      ? cast(label("new", column), storedType(column))
      : label("old", column);
  const side = ({ state, columns: names, changing }: Side, batches: Sql): Sql => {
    const columns = columnsOf(names);
    const values = columns.map((column) => value(state, column));
    const altered = columns.map((column) => differs(value("old", column), value("new", column), column.type));
    const where = and([sql`num_nulls(${values}) = 0`, changing ? or(altered) : TRUE]);
    return sql`SELECT ${values}, ${batches} FROM numbered WHERE ${where}`;
  };
  const olds = change.action === "insert" ? [] : columnsOf([...new Set([...earlier.columns, ...later.columns])]);
  const rows = plannedRows(change, { olds, news: "preview", only: and([chosen(change), permitted(change)]) });
  const order = change.line ? [sql`line`] : keyOf(change).map((column) => label("key", column));
  const place = sql`row_number() OVER (ORDER BY ${order})`;
  // Where the size adapts, any two rows after the first batch may be parted.
  const batch = batching.targetMs ? sql`greatest(${place}, ${batching.size})` : sql`(${place} - 1) / ${batching.size}`;
  const cells = earlier.columns.map((_, at) => sql`c${at}`);
  // Grouped rather than joined, since the planner knows nothing of these rows and might pair each with each.
  const found = await tx.rows(sql`
    WITH numbered AS MATERIALIZED (SELECT *, ${batch} AS batch FROM (${rows}) AS chosen)
    SELECT FROM (${side(earlier, sql`batch, NULL::bigint`)} UNION ALL ${side(later, sql`NULL, batch`)}) AS sides (${cells}, earlier, later)
    GROUP BY ${cells} HAVING min(earlier) < max(later) LIMIT 1`);
  return found.length > 0;
}

/** Refuses a change whose rows keep to their table's constraints only all together, so that a batch would fail halfway. */
export async function checkBatchOrder(tx: Transaction, change: Change, batching: Batching): Promise<void> {
  for (const hazard of hazardsOf(change)) {
    if (await occurs(tx, change, hazard, batching))
      throw notBatchable(`in ${tableLabel(change.table)}, ${hazard.why}`, change.path);
  }
  for (const { drawnOn, column } of change.assignments) {
    if (!drawnOn || !change.line) continue;
    const later = plannedRows(change, { only: sql`${drawnOn} > ${change.line}` });
    const [[line] = []] = await tx.rows(sql`SELECT min(line) FROM (${later}) AS early`);
    if (!line) continue;
    const why = `the ${column.name} of line ${line} is a row that only a later line inserts`;
    throw notBatchable(why, change.path, "Put each parent above its children, or run it in one transaction.");
  }
}
