import { tableId } from "../catalog/lookup";
import type { Section } from "../db/schema/journal";
import type { Footprint, Notice } from "../db/types/run";

/** The rows that the steps themselves changed, without those of cascades. */
export function changedIn(sections: Section[]): number {
  return sections.reduce((sum, section) => sum + (section.cause === "step" ? section.rows : 0), 0);
}

export function addFootprints(parts: Footprint): Footprint {
  const sums = new Map<string, Footprint[number]>();
  for (const { table, action, rows } of parts) {
    const id = tableId(table) + action;
    if (rows > 0) sums.set(id, { table, action, rows: rows + (sums.get(id)?.rows ?? 0) });
  }
  return [...sums.values()];
}

export function footprintOf(sections: Section[]): Footprint {
  return addFootprints(
    sections.map(({ schema, table, action, rows }) => ({ table: { schema, name: table }, action, rows })),
  );
}

/** The rows that an undo was allowed to leave different from the journal. */
export function differencesIn(notices: Notice[]): number {
  return notices.reduce((sum, notice) => sum + (notice.level === "blocker" ? 0 : (notice.rows ?? 0)), 0);
}
