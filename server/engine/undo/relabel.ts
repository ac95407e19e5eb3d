import { tableLabel } from "../../catalog/lookup";
import type { Catalog, Column, Table } from "../../catalog/types";
import type { JournalColumn, Section } from "../../db/schema/journal";
import { labelsNow, type Relabelling } from "../../journal/current-labels";
import { join, literal, type Sql, sql, textArray } from "../../kernel/fragment";

/** Turns a journalled text into what the same value is called today. */
export type Relabel = (text: Sql) => Sql;

function relabelBy(relabelling: Relabelling | null, was: JournalColumn, refusal: string): Relabel {
  if (!relabelling) return (text) => text;
  const { labels, otherwise } = relabelling;
  const others = otherwise === undefined ? [] : [otherwise];
  const rest = [
    was.family === "array" ? sql`true` : sql`false`,
    textArray([...labels.keys()]),
    textArray([...labels.values(), ...others]),
    literal(refusal),
  ];
  return (text) => sql`setwise.relabel(${text}, ${rest})`;
}

/** Null where the column's labels are as they were. A rename may have come between two batches, so it goes by `position`. */
export function relabelling(
  catalog: Catalog,
  sections: Section[],
  table: Table,
  was: JournalColumn,
  column: Column,
): Relabel | null {
  const stretches: { epoch: number; end: number; labels: Relabelling | null }[] = [];
  for (const section of sections) {
    const last = stretches.at(-1);
    const end = (last?.end ?? 0) + section.rows;
    if (last?.epoch === section.epoch) last.end = end;
    else {
      const own = [...section.key, ...section.columns].find(({ number }) => number === was.number) ?? was;
      stretches.push({ epoch: section.epoch, end, labels: labelsNow(catalog, section, own) });
    }
  }
  if (stretches.every(({ labels }) => labels === null)) return null;
  const place = `${tableLabel(table)}.${column.name}`.replaceAll("%", "%%");
  const refusal = `${place} held ${column.masked ? "a label" : 'the label "%s"'}, and Setwise cannot tell what that is called now`;
  return (text) => {
    const cases = stretches.map(
      ({ end, labels }) => sql`WHEN position < ${end} THEN ${relabelBy(labels, was, refusal)(text)}`,
    );
    return sql`CASE ${join(cases, " ")} END`;
  };
}
