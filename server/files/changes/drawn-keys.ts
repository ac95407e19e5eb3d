import type { Column } from "../../catalog/types";
import type { Transaction } from "../../db/transaction";
import type { Notice } from "../../db/types/run";
import { counted } from "../../kernel/counted";
import { cast, join, name, type Sql, sql, trusted } from "../../kernel/fragment";
import type { Assignment, Change } from "../../sql/change";
import { plannedRows, wouldDiffer } from "../../sql/planned";
import { freeName } from "../stage/staging";
import { pinned } from "./pinned";
import { type ImportScope, rowValue } from "./terms";

/** Leaves a column to its default, but in a way that lets the statement see the value. */
export function byDefault(column: Column): Assignment[] {
  if (!column.default) return [];
  const { expression, steadiness } = column.default;
  return [
    {
      column,
      value: cast(trusted(expression), column.type.base),
      steadiness: steadiness === "constant" ? "clock" : steadiness,
      ...(steadiness === "volatile" && { inPreview: sql`NULL` }),
    },
  ];
}

/**
 * A line can only point at a new line whose key is known. So `draws` draw the new lines' keys before the insert, and
 * the changes take them from there. A preview draws none.
 */
export function withDrawnKeys(
  scope: ImportScope,
  insert: Change,
  update: Change | undefined,
): { insert: Change; update?: Change; draws: Sql[] } {
  const draws: Sql[] = [];
  for (const key of new Set(scope.parentLines.flatMap(({ drawn }) => drawn ?? []))) {
    const given = insert.assignments.filter(({ column }) => column === key);
    const [drawing] = [...given, ...byDefault(key)] as [Assignment];
    const columns: [string, string][] = [
      ["line", "integer"],
      ["key", key.type.base],
    ];
    const query = plannedRows({ ...insert, assignments: [drawing] }, { news: "real" });
    const drawn = pinned(scope.path, `drawn_${key.number}`, columns, query, false);
    draws.push(drawn.pin);

    const taking = (
      change: Change,
      column: Column,
      line: Sql,
      take: (old: Assignment, key: Sql) => Assignment,
    ): Change => {
      const old = change.assignments.find((each) => each.column === column);
      if (!old) return change;
      const alias = name(freeName(`drawn_${column.number}`, [scope.table.name]));
      const taken = { ...take(old, sql`${alias}.key`), drawnOn: line };
      return {
        ...change,
        using: [join([...change.using, sql`LEFT JOIN ${drawn.rows} AS ${alias} ON ${alias}.line = ${line}`], "\n")],
        assignments: change.assignments.map((each) => (each === old ? taken : each)),
      };
    };
    if (given.length === 0) insert = { ...insert, assignments: [drawing, ...insert.assignments] };
    insert = taking(insert, key, scope.line, (old, value) => ({ ...old, value }));

    for (const { fields, line } of scope.parentLines.filter((each) => each.drawn === key)) {
      for (const { column, value } of fields) {
        const waiting = sql`CASE WHEN ${value} IS NULL THEN ${line} END`;
        const either = (parent: Sql, own: Sql): Sql => sql`CASE WHEN ${waiting} IS NULL THEN ${own} ELSE ${parent} END`;
        const pointing = (old: Assignment, parent: Sql): Assignment => ({
          ...old,
          value: either(cast(parent, column.type.base), old.value),
          inPreview: either(sql`NULL`, old.inPreview ?? old.value),
        });
        insert = taking(insert, column, waiting, pointing);
        update &&= taking(update, column, waiting, (old, parent) => ({
          ...pointing(old, parent),
          differs: sql`(${waiting} IS NOT NULL OR ${old.differs ?? wouldDiffer(rowValue(scope, column), old.value, old)})`,
        }));
      }
    }
  }
  return { insert, update, draws };
}

/** Says why the preview shows no parent for some lines. */
export async function aboutDrawnParents(tx: Transaction, scope: ImportScope): Promise<Notice[]> {
  const notices: Notice[] = [];
  for (const { fields, line, drawn } of scope.parentLines) {
    const [field] = fields;
    if (!drawn || !field) continue;
    const [[count, first] = []] = await tx.rows(sql`
      SELECT count(*), min(${scope.line}) FROM ${scope.source} WHERE ${line} IS NOT NULL AND ${field.value} IS NULL`);
    const message =
      `On ${counted(Number(count), "line")}, first on line ${first}, "${field.staged.header}" names a new line. ` +
      `Its ${drawn.name} is drawn by the run, so a preview cannot show it.`;
    if (first) notices.push({ level: "info", code: "by-name", message });
  }
  return notices;
}
