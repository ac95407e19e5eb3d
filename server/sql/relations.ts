import { findChildKey, findParentKey, findTable, readableColumn } from "../catalog/lookup";
import type { Column, ForeignKey, Table } from "../catalog/types";
import { join, NOTHING, name, type Sql, sql } from "../kernel/fragment";
import { and, pairwise } from "../kernel/logic";
import type { PlanPath } from "../kernel/refusal";
import type { Children, ColumnValue } from "../plan/types";
import { tuple } from "./comparable";
import { columnOf, newScope, type Relation, ref, type Scope, tableAs } from "./scope";

/** A foreign key's columns at one end. Following a key reveals its values, so a masked one cannot be followed. */
export function keyEnd(table: Table, alias: string, names: string[], path: PlanPath): Sql[] {
  return names.map((column) => columnOf(alias, readableColumn(table, column, path).name));
}

export function joinsOf(scope: Scope, only: Sql | "unknown" | null = "unknown"): Sql[] {
  return [...scope.relations.values()].map((relation) => relation.render(only));
}

export function fromOf(scope: Scope): Sql {
  return join([tableAs(scope.table, scope.alias), ...joinsOf(scope)], " ");
}

/** The scope's relation with this id, made on first use. Its columns get fresh names, to capture none in a formula. */
function relationFor(
  scope: Scope,
  id: string,
  make: () => {
    base: string;
    inner: Scope;
    render: (self: Relation, columns: Sql[], only: Sql | "unknown" | null) => Sql;
  },
): Relation {
  const existing = scope.relations.get(id);
  if (existing) return existing;
  const { base, inner, render } = make();
  const exposed = new Map<string, { label: string; expression: Sql }>();
  const relation: Relation = {
    alias: scope.context.fresh(base),
    inner,
    correlated: false,
    expose(wanted, expression) {
      const label = exposed.get(expression.text)?.label ?? scope.context.fresh(wanted);
      exposed.set(expression.text, { label, expression });
      return columnOf(relation.alias, label);
    },
    render(only) {
      const columns = [...exposed.values()].map(({ label, expression }) => sql`${expression} AS ${name(label)}`);
      return render(relation, columns, only);
    },
  };
  scope.relations.set(id, relation);
  return relation;
}

/** Labels for the columns that tie a joined subquery to the row. */
function links(scope: Scope, alias: string, columns: Sql[]): { listed: Sql[]; outside: Sql[] } {
  const labels = columns.map(() => scope.context.fresh("link"));
  return {
    listed: columns.map((column, index) => sql`${column} AS ${name(labels[index] as string)}`),
    outside: labels.map((label) => columnOf(alias, label)),
  };
}

/** A column of the row, or of a parent any number of keys away. With no parent it is NULL. */
export function columnValue(scope: Scope, value: ColumnValue, path: PlanPath): { sql: Sql; column: Column } {
  let table = scope.table;
  let read = (column: Column): Sql => ref(scope, column);
  let id = "parent";
  for (const [index, hop] of (value.via ?? []).entries()) {
    const at = [...path, "via", index];
    const key = findParentKey(table, hop, at);
    const parent = findTable(scope.context.catalog, key.parent, at);
    const from = key.columns.map((column) => read(readableColumn(table, column, at)));
    id += ` ${JSON.stringify(key.name)}`;
    const relation = relationFor(scope, id, () => ({
      base: `${parent.name}_parent`,
      inner: newScope(scope.context, parent, parent.name, scope),
      render(self, columns) {
        const link = links(scope, self.alias, keyEnd(parent, parent.name, key.parentColumns, at));
        const rows = sql`SELECT ${[...link.listed, ...columns]} FROM ${fromOf(self.inner)}`;
        return sql`LEFT JOIN (${rows}) AS ${name(self.alias)} ON ${pairwise(link.outside, from)}`;
      },
    }));
    table = parent;
    read = (column) => relation.expose(`${parent.name}_${column.name}`, columnOf(parent.name, column.name));
  }
  const column = readableColumn(table, value.column, [...path, "column"]);
  return { sql: read(column), column };
}

export interface ChildLink {
  key: ForeignKey;
  child: Table;
  /** The key's columns in the child, which goes by its own name, and in the row. */
  inner: Sql[];
  outer: Sql[];
  /** The child's name hides the row's. */
  shadows: boolean;
}

export function childLink(scope: Scope, childName: string, how: Children, path: PlanPath): ChildLink {
  const key = findChildKey(scope.table, { name: childName, schema: how.schema, by: how.by }, path);
  const child = findTable(scope.context.catalog, key.child, path);
  return {
    key,
    child,
    inner: keyEnd(child, child.name, key.columns, path),
    outer: keyEnd(scope.table, scope.alias, key.parentColumns, path),
    shadows: child.name === scope.alias,
  };
}

/** How one row is made of a row's children: by aggregates, or by taking the first in some order. */
export interface Summary {
  id: string;
  base: string;
  /** Compiled once, in the child's scope. */
  pick?: (inner: Scope) => { where: Sql; order: Sql[] };
}

/**
 * One scan of the children, however many columns are taken from it: through their index for each row where there is
 * one and a filter, and otherwise once for all rows.
 */
export function childSummary(scope: Scope, link: ChildLink, summary: Summary): Relation {
  return relationFor(scope, JSON.stringify([link.key.child, link.key.name, summary.id]), () => {
    const inner = newScope(scope.context, link.child, link.child.name, scope);
    const pick = summary.pick?.(inner);
    const picked = pick ? [pick.where] : [];
    return {
      base: `${link.child.name}_${summary.base}`,
      inner,
      render(self, columns, only) {
        if (!link.shadows && (self.correlated || (link.key.indexed && (only !== null || pick)))) {
          const where = and([pairwise(link.inner, link.outer), ...picked]);
          const first = pick ? sql` ORDER BY ${pick.order} LIMIT 1` : NOTHING;
          const rows = sql`SELECT ${columns}\n    FROM ${fromOf(inner)}\n    WHERE ${where}${first}`;
          return sql`LEFT JOIN LATERAL (\n    ${rows}\n  ) AS ${name(self.alias)} ON true`;
        }
        const tie = links(scope, self.alias, link.inner);
        const wanted =
          only === null || only === "unknown"
            ? link.inner.map((column) => sql`${column} IS NOT NULL`)
            : [
                sql`${tuple(link.inner)} IN (SELECT ${link.outer} FROM ${tableAs(scope.table, scope.alias)} WHERE ${only})`,
              ];
        const body = sql`${[...tie.listed, ...columns]}\n    FROM ${fromOf(inner)}\n    WHERE ${and([...wanted, ...picked])}`;
        const rows = pick
          ? sql`SELECT DISTINCT ON (${link.inner}) ${body}\n    ORDER BY ${[...link.inner, ...pick.order]}`
          : sql`SELECT ${body}\n    GROUP BY ${link.inner}`;
        return sql`LEFT JOIN (\n    ${rows}\n  ) AS ${name(self.alias)} ON ${pairwise(tie.outside, link.outer)}`;
      },
    };
  });
}
