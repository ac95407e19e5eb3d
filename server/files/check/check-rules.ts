import type { Column } from "../../catalog/types";
import { cast, NOTHING, name, type Sql, sql, trusted } from "../../kernel/fragment";
import { storedType } from "../../sql/comparable";
import { updates } from "../changes/import-changes";
import {
  type Field,
  fallsToDefault,
  hasRow,
  type ImportScope,
  orDefault,
  rowValue,
  whyUninsertable,
} from "../changes/terms";
import { finding, given, isNew, wasEmpty } from "./line-checks";

/** A `CHECK` constraint, with the columns that it reads. */
interface Rule {
  name: string;
  condition: string;
  columns: Column[];
  /** Of each column, quoted. */
  collations: (string | null)[];
}

function fails({ condition, columns, collations }: Rule, held: (column: Column) => Sql): Sql {
  const row = columns.map((column, at) => {
    const collation = collations[at] ? sql` COLLATE ${trusted(collations[at])}` : NOTHING;
    return sql`${cast(held(column), storedType(column))}${collation} AS ${name(column.name)}`;
  });
  return sql`(SELECT ${trusted(condition)} FROM (SELECT ${row}) AS cell) IS FALSE`;
}

/** Whether a rule holds for a row would tell something of a value that the operator may not see. */
function judgesRows({ actions }: ImportScope, { columns }: Rule): boolean {
  return actions.includes("update") && columns.every((column) => !column.masked && column.privileges.select);
}

/** A rule that reads the clock may have come to fail for a row as it stands, and its line may change nothing. */
function heldSoFar(scope: ImportScope, rule: Rule): Sql[] {
  if (!judgesRows(scope, rule)) return [];
  const broken = fails(rule, (column) => rowValue(scope, column));
  return [sql`NOT ${hasRow(scope, broken)}`];
}

/** The line's row would break the rule, with what the line sets and what the row keeps. */
function failsUpdated(scope: ImportScope, rule: Rule): Sql[] | null {
  if (!judgesRows(scope, rule)) return null;
  const set = updates(scope);
  const broken = fails(rule, (column) => set.find((each) => each.column === column)?.value ?? rowValue(scope, column));
  return [hasRow(scope, broken), ...heldSoFar(scope, rule)];
}

/** The line's new row would break the rule. A default that the clock or a sequence gives cannot be judged beforehand. */
function failsInserted(scope: ImportScope, rule: Rule): Sql[] | null {
  if (!scope.actions.includes("insert")) return null;
  const where = [isNew(scope)];
  const broken = fails(rule, (column) => {
    const field = whyUninsertable(column) ? undefined : scope.fields.find((each) => each.column === column);
    if (!column.default || (field && !fallsToDefault(scope, column))) return field?.value ?? sql`NULL`;
    if (column.default.steadiness !== "constant") {
      where.push(field ? given(field) : sql`false`);
      return field?.value ?? sql`NULL`;
    }
    const fallback = cast(trusted(column.default.expression), column.type.base);
    return field ? orDefault(scope, field, fallback) : fallback;
  });
  return [...where, broken];
}

/** The lines that break a rule. `written` holds for a line that would be written, were nothing wrong with it. */
export function brokenRule(scope: ImportScope, rule: Rule, written: Sql[]): Sql[] {
  const fields = scope.fields.filter(({ column }) => rule.columns.includes(column));
  const [first] = fields;
  if (!first) return [];
  const message = `It breaks the rule ${rule.name}: ${rule.condition}.`;
  if (rule.columns.length === 1) {
    const where = [given(first), fails(rule, () => first.value), ...written, ...heldSoFar(scope, rule)];
    return [finding(scope, { fields, message, where })];
  }
  // A cell that could not be read has its own problem, and says nothing about the rule.
  const read = (field: Field): Sql[] => (field.gaps ? [sql`(${given(field)} OR ${wasEmpty(scope, field)})`] : []);
  return [failsUpdated(scope, rule), failsInserted(scope, rule)].flatMap((where) =>
    where ? finding(scope, { fields, message, where: [...fields.flatMap(read), ...where] }) : [],
  );
}
