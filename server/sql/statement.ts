import { firing, tableId } from "../catalog/lookup";
import { indented, join, NOTHING, name, qualified, type Sql, sql } from "../kernel/fragment";
import { and, or, pairwise } from "../kernel/logic";
import type { Change } from "./change";
import {
  chosen,
  drawsRandomValues,
  keyOf,
  label,
  own,
  plannedRows,
  targetOf,
  withClause,
  wouldChange,
  wouldDiffer,
} from "./planned";
import { inTurns } from "./table-order";

/** Whether one plain `UPDATE` or `DELETE` can make the change, with no rows planned first. */
export function isDirect(change: Change): boolean {
  return change.action !== "insert" && change.joins.length === 0 && !change.repeats && !drawsRandomValues(change);
}

function setList(change: Change, value: (assignment: Change["assignments"][number]) => Sql): Sql {
  const settings = change.assignments.map(
    (assignment) => sql`${name(assignment.column.name)} = ${assignment.isDefault ? sql`DEFAULT` : value(assignment)}`,
  );
  return join(settings, ",\n    ");
}

export function directStatement(change: Change): Sql {
  const target = targetOf(change);
  const using = (word: Sql): Sql => (change.using.length > 0 ? sql`\n${word} ${change.using}` : NOTHING);
  const head =
    change.action === "delete"
      ? sql`DELETE FROM ${target}${using(sql`USING`)}`
      : sql`UPDATE ${target}\nSET ${setList(change, (assignment) => assignment.value)}${using(sql`FROM`)}`;
  return sql`${withClause(change)}${head}\nWHERE ${and([change.where, wouldChange(change)], "\n  AND ")}`;
}

export function sameKey(change: Change, planned: Sql): Sql {
  const key = keyOf(change);
  return pairwise(
    key.map((column) => own(change, column)),
    key.map((column) => sql`${planned}.${label("key", column)}`),
  );
}

/** Makes the change to the rows of `plannedRows`, which go by the name `planned`. `tie` pairs them with the table's. */
export function plannedStatement(change: Change, planned: Sql, tie?: Sql): Sql {
  const { table, assignments } = change;
  const fresh = assignments.map(({ column }) => sql`${planned}.${label("new", column)}`);
  if (change.action === "insert") {
    const columns = assignments.length > 0 ? sql` (${assignments.map(({ column }) => name(column.name))})` : NOTHING;
    const overriding = assignments.some(({ column }) => column.identity === "always")
      ? sql`\nOVERRIDING SYSTEM VALUE`
      : NOTHING;
    const values = assignments.map(({ isDefault, value, inPreview }, at) =>
      isDefault && inPreview ? value : (fresh[at] as Sql),
    );
    return sql`INSERT INTO ${qualified(table)}${columns}${overriding}\nSELECT ${values}\nFROM ${planned}`;
  }
  const same = tie ?? sameKey(change, planned);
  const target = targetOf(change);
  if (change.action === "delete") return sql`DELETE FROM ${target}\nUSING ${planned}\nWHERE ${same}`;
  const drawn = assignments.map(({ column, differs }, at) =>
    differs ? sql`true` : wouldDiffer(own(change, column), fresh[at] as Sql, { column }),
  );
  const where = drawsRandomValues(change) ? and([same, or(drawn)]) : same;
  const set = setList(change, ({ column }) => sql`${planned}.${label("new", column)}`);
  return sql`UPDATE ${target}\nSET ${set}\nFROM ${planned}\nWHERE ${where}`;
}

/** A name for planned rows that is not the row's own. */
export function plannedName(change: Change, suffix = ""): Sql {
  return name(`${change.alias === `planned${suffix}` ? "planned_rows" : "planned"}${suffix}`);
}

/** What a person would write to make the change: the run's statement without its journal. */
export function shownStatement(changes: Change[]): Sql {
  const [only] = changes;
  if (only && changes.length === 1 && isDirect(only)) return directStatement(only);
  const parts = changes.map((change, index) => {
    const planned = plannedName(change, index > 0 ? `_${index + 1}` : "");
    const rows = plannedRows(change, { news: "real", only: chosen(change), lock: true });
    return {
      planned: sql`${planned} AS MATERIALIZED (\n${indented(rows)}\n)`,
      write: plannedStatement(change, planned),
    };
  });
  const earlier = parts.slice(0, -1).map(({ write }, index) => sql`written_${index + 1} AS (\n${indented(write)}\n)`);
  return sql`WITH ${join([...parts.map((part) => part.planned), ...earlier], ",\n")}\n${parts.at(-1)?.write ?? NOTHING}`;
}

/** Inserts in turns, parents first. Tables with triggers go early: one may make a sibling's row, and fail if it is there. */
export function parentsInTurns(inserts: Change[]): Change[][] {
  const parentsOf = ({ table }: Change): Change[] =>
    inserts.filter((parent) =>
      parent.table.referencedBy.some((key) =>
        [table, ...table.ancestors].some((each) => tableId(each) === tableId(key.child)),
      ),
    );
  return inTurns(inserts, parentsOf, ({ table }) => firing(table, "insert").length > 0);
}
