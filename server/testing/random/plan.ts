import type { Dice } from "./dice";
import { type RandomSchema, type RandomTable, tableNamed } from "./schema";
import { points, quoted } from "./schema-sql";

/** A part of a plan, and the same in SQL that owes nothing to the compiler. */
interface Both {
  plan: unknown;
  sql: string;
}

export interface RandomStep {
  table: string;
  where: Both;
  /** Empty for a delete. */
  set: (Both & { column: string })[];
  dependents: boolean;
}

function randomFilter(dice: Dice, schema: RandomSchema, { name, rows }: RandomTable): Both {
  const tags = [dice.pick(rows), ...dice.some(rows, 0.3)].map(({ tag }) => tag);
  const byTag = { plan: { column: "tag", op: "in", value: tags }, sql: `tag IN (${tags.map(quoted)})` };
  const byChildren = schema.links
    .filter(({ parent }) => parent === name)
    .map((link) => {
      const has = dice.pick(["any", "none"]);
      const children = `EXISTS (SELECT FROM ${link.child} AS kid WHERE ${points(link, "kid", name)})`;
      return { plan: { related: link.child, by: link.name, has }, sql: has === "any" ? children : `NOT ${children}` };
    });
  const byParent = schema.links
    .filter(({ child }) => child === name)
    .map((link) => ({
      plan: { column: "v", via: [link.name], op: "gte", value: "2" },
      sql: `(SELECT p.v FROM ${link.parent} AS p WHERE ${points(link, name, "p")}) >= 2`,
    }));
  const related = [...byChildren, ...byParent];
  if (related.length > 0 && dice.chance(0.2)) return dice.pick(related);
  return dice.pick([
    byTag,
    byTag,
    byTag,
    { plan: "all-rows", sql: "true" },
    { plan: { column: "v", op: "ne", value: "2" }, sql: "v IS DISTINCT FROM 2" },
  ]);
}

function randomSetters(dice: Dice, schema: RandomSchema, table: RandomTable): RandomStep["set"] {
  const { name, key, columns } = table;
  const formula = (column: string, sql: string): RandomStep["set"] => [{ column, plan: { formula: sql }, sql }];
  const fixed = (column: string, value: string | null): RandomStep["set"] => [
    { column, plan: value, sql: `${quoted(value)}::${columns[column]}` },
  ];
  // Far away, onto the next row's, or exchanged with another's.
  const moved = (column: string): RandomStep["set"] =>
    formula(
      column,
      dice.pick(
        columns[column] === "text"
          ? [`${column} || 'y'`, `upper(${column})`, `${column} || 'x'`]
          : [`${column} + 10`, `${column} + 10`, `${column} + 25`, `${column} - 1`, `${column} + 1`, `3 - ${column}`],
      ),
    );
  const links = schema.links.filter(({ child }) => child === name);
  const ownKey = key.filter((column) => !links.some((link) => link.columns.includes(column)));
  const counts = schema.links
    .filter(({ parent }) => parent === name)
    .map((link) => [
      {
        column: "v",
        plan: { aggregate: "count", from: link.child, by: link.name },
        sql: `(SELECT count(*) FROM ${link.child} AS kid WHERE ${points(link, "kid", name)})`,
      },
    ]);
  const choices = [
    dice.pick([formula("v", "v + 1"), fixed("v", dice.pick([null, "1", "2"])), ...counts.slice(0, 1)]),
    moved("u"),
    ...(ownKey.length > 0 ? [moved(dice.pick(ownKey))] : []),
    ...links.map((link) => {
      const optional = !link.columns.some((column) => key.includes(column));
      const parent = optional && dice.chance(0.25) ? {} : dice.pick(tableNamed(schema, link.parent).rows);
      return link.columns.flatMap((column, at) => fixed(column, parent[link.parentColumns[at] as string] ?? null));
    }),
  ];
  return [...new Set([dice.pick(choices), ...dice.some(choices, 0.15)])].flat();
}

export function randomSteps(dice: Dice, schema: RandomSchema): RandomStep[] {
  const keyed = schema.tables.filter(({ key }) => key.length > 0);
  const parents = keyed.filter(({ name }) => schema.links.some(({ parent }) => parent === name));
  return Array.from({ length: dice.pick([1, 1, 2, 2, 3]) }, () => {
    const table = dice.pick([...keyed, ...parents]);
    const set = dice.chance(0.55) ? randomSetters(dice, schema, table) : [];
    const dependents = set.length === 0 && dice.chance(0.65);
    return { table: table.name, where: randomFilter(dice, schema, table), set, dependents };
  });
}

export function planStep({ table, where, set, dependents }: RandomStep): object {
  if (set.length === 0)
    return { action: "delete", table, where: where.plan, ...(dependents && { dependents: "delete" }) };
  return { action: "update", table, where: where.plan, set: set.map(({ column, plan }) => ({ column, value: plan })) };
}

/** Follows the foreign keys that cascade or block until they lead to no more rows, and deletes all in one statement. */
function deleteWithDependents({ tables, links }: RandomSchema, { table, where }: RandomStep): string {
  const doomed = (row: string): string => `${row}.tableoid::text || ${row}.ctid::text`;
  const found = links
    .filter(({ onDelete }) => !onDelete.startsWith("SET"))
    .map(
      (link) =>
        ` UNION SELECT ${doomed("kid")} FROM ${link.child} AS kid JOIN ${link.parent} AS p ON ${points(link, "kid", "p")} WHERE ${doomed("p")} = ANY (doomed)`,
    );
  const deletes = tables.map(
    ({ name }) => `gone_${name} AS (DELETE FROM ${name} WHERE ${doomed(name)} = ANY (doomed))`,
  );
  return `DO $$ DECLARE doomed text[] := ARRAY(SELECT ${doomed(table)} FROM ${table} WHERE ${where.sql}); known integer; BEGIN
    LOOP
      known := cardinality(doomed);
      doomed := ARRAY(SELECT unnest(doomed)${found.join("")});
      EXIT WHEN cardinality(doomed) = known;
    END LOOP;
    WITH ${deletes.join(", ")} SELECT 0 INTO known;
  END $$`;
}

/** What the step means, in plain SQL. */
export function twinSql(schema: RandomSchema, step: RandomStep): string {
  const { table, where, set, dependents } = step;
  if (dependents) return deleteWithDependents(schema, step);
  if (set.length === 0) return `DELETE FROM ${table} WHERE ${where.sql}`;
  const differs = set.map(({ column, sql }) => `${column} IS DISTINCT FROM (${sql})`).join(" OR ");
  return `UPDATE ${table} SET ${set.map(({ column, sql }) => `${column} = ${sql}`)} WHERE ${where.sql} AND (${differs})`;
}
