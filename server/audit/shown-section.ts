import { nameFromId } from "../catalog/follow-names";
import type { Column, Table } from "../catalog/types";
import type { JournalColumn, Section } from "../db/schema/journal";
import type { DiffColumn } from "../diffs/types";
import { columnNow, tableNow, traceColumn, traceTable } from "../journal/current-tables";
import type { TableName } from "../plan/types";
import type { Concealment } from "./concealment";

export interface ShownColumn extends JournalColumn {
  /** The column today, unless it was dropped or is lost. */
  current: Column | undefined;
  /** It may still be there, under a name that cannot be told. */
  lost: boolean;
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
export function showSection({ catalog, secrets }: Concealment, section: Section): ShownSection | null {
  const table = traceTable(catalog, section);
  const own = secrets.filter(({ id }) => id === table.name || table.maybe.includes(id));
  if (own.some((secret) => secret.hidden)) return null;
  const current = tableNow(catalog, section);
  const show = (column: JournalColumn): ShownColumn => {
    const { name, maybe, state } = traceColumn(catalog, section, column);
    const now = columnNow(catalog, section, column);
    const masked = own.some((secret) =>
      // The columns of a lost table are not followed, so one that it lacks may be the masked one by another name.
      table.state === "lost"
        ? secret.maskedNames.includes(name) ||
          catalog.tables.get(secret.id)?.columns.every((each) => each.name !== name)
        : [name, ...maybe].some((each) => secret.masked.has(each)),
    );
    const unaudited = column.unaudited || now?.audited === false;
    const withheld = unaudited ? "not-audited" : masked ? "masked" : undefined;
    return { ...column, current: now, lost: state === "lost", withheld };
  };
  const name = nameFromId(table.name);
  return { ...section, current, name, key: section.key.map(show), columns: section.columns.map(show) };
}
