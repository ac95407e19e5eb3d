import type { Column, Table } from "../catalog/types";
import type { JournalColumn, Section } from "../db/schema/journal";
import type { DiffColumn } from "../diffs/types";
import { columnNow, tableNow } from "../journal/current-tables";
import type { TableName } from "../plan/types";
import { type Concealment, isHidden, secretsOf } from "./concealment";

export interface ShownColumn extends JournalColumn {
  /** The column today, unless it was dropped. */
  current: Column | undefined;
  withheld: DiffColumn["withheld"];
}

/** A section under today's schema and rules. Every reader of the journal goes through this. */
export interface ShownSection extends Section {
  current: Table | undefined;
  /** The table's name today, or its last. */
  name: TableName;
  key: ShownColumn[];
  columns: ShownColumn[];
}

/** Null for a section of a hidden table. */
export function showSection(concealment: Concealment, section: Section): ShownSection | null {
  const then = { schema: section.schema, name: section.table };
  if (isHidden(concealment, then, section)) return null;
  const current = tableNow(concealment.catalog, section);
  if (current?.access === "hidden") return null;
  const secrets = secretsOf(concealment, then, section);
  const show = (column: JournalColumn): ShownColumn => {
    // Numbers are only comparable within the very same table, not one that was restored from a dump.
    const same = (other: { name: string; number: number }, oid: number): boolean =>
      oid === section.tableOid && other.number === column.number;
    const now = current && columnNow(current, section, column);
    const masked =
      now?.masked ||
      secrets.some((secret) => secret.masked.some((each) => same(each, secret.oid) || each.name === column.name));
    const unaudited = column.unaudited || now?.audited === false;
    return { ...column, current: now, withheld: unaudited ? "not-audited" : masked ? "masked" : undefined };
  };
  const name = current ? { schema: current.schema, name: current.name } : then;
  return { ...section, current, name, key: section.key.map(show), columns: section.columns.map(show) };
}
