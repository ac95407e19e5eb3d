import { findColumn, tableLabel } from "../../catalog/lookup";
import type { Column, Table } from "../../catalog/types";
import { type PlanPath, Refusal } from "../../kernel/refusal";
import { looseName } from "../../plan/import-options";
import type { ImportStep } from "../../plan/types";
import type { HeaderMatcher } from "../read/header";

export interface MappedColumn {
  header: string;
  index: number;
  column: Column;
}

/** The one with exactly this name; failing that, those whose name differs only in case, spaces and underscores. */
function named<T>(items: T[], nameOf: (item: T) => string, wanted: string): T[] {
  const exact = items.filter((item) => nameOf(item) === wanted);
  return exact.length > 0 ? exact : items.filter((item) => looseName(nameOf(item)) === looseName(wanted));
}

export function columnsNamed(table: Table, header: string): Column[] {
  return named(table.columns, (column) => column.name, header);
}

export function headerMatcher(table: Table, step: ImportStep): HeaderMatcher {
  const given = Object.keys(step.columns ?? {});
  const names = new Set((given.length > 0 ? given : table.columns.map((column) => column.name)).map(looseName));
  return (header) => header.length < 500 && names.has(looseName(header));
}

const quoted = (names: string[]): string => names.map((name) => `"${name}"`).join(", ");

/** Which of the file's columns goes to which of the table's. All that is wrong is reported at once. */
export function mapColumns(table: Table, step: ImportStep, all: string[], path: PlanPath): MappedColumn[] {
  const headers = all.map((header, index) => ({ header, index })).filter(({ header }) => header !== "");
  const at = [...path, "columns"];
  const mapped: MappedColumn[] = [];
  const faults: string[] = [];
  const unknown: string[] = [];

  if (step.columns) {
    for (const [wanted, name] of Object.entries(step.columns)) {
      const column = findColumn(table, name, [...at, wanted]);
      const [found, twin] = named(headers, ({ header }) => header, wanted.trim());
      if (twin) faults.push(`${step.file} has the header "${wanted}" more than once. Rename one of them.`);
      else if (found) mapped.push({ ...found, column });
      else unknown.push(wanted);
    }
    if (unknown.length > 0) {
      const present = quoted(headers.slice(0, 40).map(({ header }) => header));
      faults.push(`${step.file} has no header ${quoted(unknown)}. Its headers are ${present}.`);
    }
  } else {
    for (const found of headers) {
      const [column, twin] = columnsNamed(table, found.header);
      if (column && twin) faults.push(`The header "${found.header}" could be ${quoted([column.name, twin.name])}.`);
      else if (column) mapped.push({ ...found, column });
      else unknown.push(found.header.slice(0, 80));
    }
    if (unknown.length > 0) {
      faults.push(
        `${tableLabel(table)} has no column for the header ${quoted(unknown.slice(0, 40))} of ${step.file}. ` +
          `Correct it, or list the headers to use in "columns".`,
      );
    }
  }

  for (const [column, each] of new Map(
    mapped.map(({ column }) => [column, mapped.filter((m) => m.column === column)]),
  )) {
    if (each.length > 1) faults.push(`The headers ${quoted(each.map((m) => m.header))} all go to ${column.name}.`);
  }
  if (faults.length === 0 && mapped.length === 0) faults.push(`No column of ${step.file} is switched on.`);
  if (faults.length > 0) throw new Refusal("unmatched-header", faults.join(" "), { path: at });
  return mapped.sort((a, b) => a.index - b.index);
}

/** An answer under a header that the file lacks is a slip, and the cells that it was meant for would go without it. */
export function checkAnswers(step: ImportStep, headers: string[], path: PlanPath): void {
  const stray = Object.keys(step.read?.columns ?? {}).find((wanted) => named(headers, String, wanted).length === 0);
  if (stray === undefined) return;
  const message = `The step says how to read "${stray}", but ${step.file} has no such header.`;
  throw new Refusal("unmatched-header", message, { path: [...path, "read", "columns", stray] });
}
