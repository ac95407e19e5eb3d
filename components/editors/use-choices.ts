"use client";

import { useConsole } from "@/components/client/console";
import { paths } from "@/components/client/paths";
import { type QueryResult, useApiQuery } from "@/components/client/queries/use-api-query";
import type { Choice, Choices } from "@/server/browse/types";
import type { Column, ForeignKey, Table } from "@/server/catalog/types";

/** The foreign key that this column makes up alone. */
export function ownForeignKey(table: Table, column: Column): ForeignKey | undefined {
  return table.foreignKeys.find((key) => key.columns.length === 1 && key.columns[0] === column.name);
}

/** The values that are known without asking: an enum's, and those that an admin has labelled. */
export function listedChoices(column: Column): Choice[] {
  const labels = new Map(Object.entries(column.valueLabels ?? {}));
  return (column.type.labels ?? [...labels.keys()]).map((value) => ({ value, label: labels.get(value) }));
}

function useChoicesQuery(table: Table, column: Column, request: object | null): QueryResult<Choices> {
  const { database, timeZone } = useConsole();
  const url = request && !column.masked && column.privileges.select ? paths.api(database, "choices") : null;
  const body = { table: { schema: table.schema, name: table.name }, column: column.name, timeZone, ...request };
  return useApiQuery<Choices>(url, body, 120);
}

/** The column's parents, or else its common values, that hold `search`. Null asks nothing. */
export function useChoices(table: Table, column: Column, search: string | null): QueryResult<Choices> {
  return useChoicesQuery(table, column, search === null || search.length > 200 ? null : { search });
}

/** Words for chosen values: their parents' names, or an admin's labels. */
export function useValueLabels(table: Table, column: Column, values: string[]): Map<string, string | undefined> {
  const asks = ownForeignKey(table, column) && values.length > 0;
  const { latest } = useChoicesQuery(table, column, asks ? { only: values } : null);
  const choices = [...(latest?.choices ?? []), ...listedChoices(column)];
  return new Map(choices.map((choice) => [choice.value, choice.label]));
}
