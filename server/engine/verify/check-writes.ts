import { HIDDEN_TABLE, nameOf, partitionRoot, seemsToWrite, shownLabel, tableId } from "../../catalog/lookup";
import type { Catalog, ForeignKey, Table, Trigger } from "../../catalog/types";
import type { Section } from "../../db/schema/journal";
import { Refusal } from "../../kernel/refusal";
import { type Counts, NO_WRITES, sumWrites, unsettledWrites, type Writes } from "./counters";
import type { ApplyState } from "./state";

const COUNTED_AS = { insert: "inserted", update: "updated", delete: "deleted" } as const;

/** Writes to one table, as the counters would show them. */
export function writesTo(catalog: Catalog, table: Table, counts: Partial<Counts>): Writes {
  return new Map([[partitionRoot(catalog, table).oid, { ...NO_WRITES, ...counts }]]);
}

function journalled(catalog: Catalog, sections: Section[]): Writes {
  return sections.reduce<Writes>((sum, { schema, table: name, action, rows }) => {
    const table = catalog.tables.get(tableId({ schema, name })) as Table;
    return sumWrites(sum, writesTo(catalog, table, { [COUNTED_AS[action]]: rows }));
  }, new Map());
}

/** What was written beyond the journal; below zero, what is journalled and was not written. */
function beyond(written: Counts, recorded: Counts, excused: Counts): Counts {
  // An update that moves a row to another partition counts as a delete and an insert.
  const moved = Math.max(0, recorded.updated - written.updated);
  const less = (kind: keyof Counts, count: number): number => (count > 0 ? Math.max(0, count - excused[kind]) : count);
  return {
    inserted: less("inserted", written.inserted - recorded.inserted - moved),
    updated: less("updated", written.updated - recorded.updated + moved),
    deleted: less("deleted", written.deleted - recorded.deleted - moved),
  };
}

/** Whether this key's action on what happened to its parent would write such rows in its child. */
function wouldWrite(key: ForeignKey, parent: Counts, child: Counts): boolean {
  const sets = (action: ForeignKey["onDelete"]): boolean => action.startsWith("set");
  return (
    (parent.deleted > 0 &&
      (key.onDelete === "cascade" ? child.deleted > 0 : sets(key.onDelete) && child.updated > 0)) ||
    (parent.updated > 0 && (key.onUpdate === "cascade" || sets(key.onUpdate)) && child.updated > 0)
  );
}

/** Each key from one of these tables to a table with unjournalled rows that it could have written. */
function keysInto(
  catalog: Catalog,
  parents: Table[],
  written: Writes,
  extra: Map<Table, Counts>,
): [ForeignKey, Table][] {
  return parents.flatMap((parent) =>
    parent.referencedBy.flatMap((key): [ForeignKey, Table][] => {
      const own = catalog.tables.get(tableId(key.child));
      const child = own && partitionRoot(catalog, own);
      const counts = child && extra.get(child);
      return counts && wouldWrite(key, written.get(parent.oid) ?? NO_WRITES, counts) ? [[key, child]] : [];
    }),
  );
}

/** All but the triggers that come after a kind of write which no row had. */
function mayHaveFired({ triggers }: Table, counts: Counts): Trigger[] {
  return triggers.filter(
    ({ timing, eachRow, events }) =>
      timing !== "after" || !eachRow || events.some((event) => counts[COUNTED_AS[event]] > 0),
  );
}

/** What triggers write is theirs. What a foreign key writes belongs in the journal, so it must not pass for theirs. */
function refuseMissedCascade(
  catalog: Catalog,
  tables: Table[],
  written: Writes,
  recorded: Writes,
  extra: Map<Table, Counts>,
): void {
  const triggers = tables.flatMap((table) => mayHaveFired(table, written.get(table.oid) ?? NO_WRITES));
  const anywhere =
    tables.some((table) => table.hasRules) ||
    triggers.some((trigger) => trigger.opaque) ||
    catalog.functions.some(({ steadiness }) => steadiness === "volatile");
  const byTriggers = new Set(
    [...extra.keys()].filter((table) => anywhere || triggers.some((each) => seemsToWrite(each, table))),
  );
  for (const table of byTriggers)
    for (const [, child] of keysInto(catalog, [table], written, extra)) byTriggers.add(child);

  const changed = tables.filter((table) => recorded.has(table.oid));
  for (const [key, child] of keysInto(catalog, changed, written, extra)) {
    if (byTriggers.has(child) && !(child.rowSecurity && (anywhere || key.onDelete === "cascade"))) continue;
    const which = child.access === "hidden" ? "A foreign key" : `The foreign key ${key.name}`;
    const why = child.rowSecurity
      ? "that row-level security hides"
      : "that were not foreseen, as when a row moves to another partition";
    throw new Refusal(
      "cannot-journal",
      `${which} would change rows of ${shownLabel(child)} ${why}, so they could not be journalled.`,
    );
  }
}

/**
 * Holds new sections of the journal against what PostgreSQL counted since the last check. Every write goes through it.
 * `excused` are writes that rightly have no row of their own in the journal. `possible` are more such, at most, which
 * must not hide what a trigger wrote.
 */
export async function checkWrites(
  state: ApplyState,
  sections: Section[],
  excused: Writes = new Map(),
  possible: Writes = new Map(),
): Promise<void> {
  const { tx, catalog, counters } = state;
  if (counters) {
    const written = await unsettledWrites(tx, counters);
    counters.settled = sumWrites(counters.settled, written);
    const recorded = journalled(catalog, sections);
    const tables = [...catalog.tables.values()].filter(({ oid }) => written.has(oid) || recorded.has(oid));
    const extra = new Map<Table, Counts>();
    const named = new Map<Table, Counts>();
    const triggers = tables.flatMap((table) => table.triggers);
    const allowed = sumWrites(excused, possible);
    for (const table of tables) {
      const of = (writes: Writes): Counts => writes.get(table.oid) ?? NO_WRITES;
      const counts = beyond(of(written), of(recorded), of(allowed));
      if (Object.values(counts).some((count) => count < 0)) {
        const message = `Rows of ${shownLabel(table)} are gone or altered in a way that PostgreSQL did not count as this change, so the journal would be wrong. A trigger may have given them another key, or row-level security may hide them now.`;
        throw new Refusal("cannot-journal", message);
      }
      if (Object.values(counts).some((count) => count > 0)) extra.set(table, counts);
      const doubted = triggers.some((trigger) => trigger.opaque || seemsToWrite(trigger, table));
      const theirs = doubted ? beyond(of(written), of(recorded), of(excused)) : counts;
      if (Object.values(theirs).some((count) => count > 0)) named.set(table, theirs);
    }
    if (extra.size > 0 || tables.some((table) => table.kind === "partitioned"))
      for (const table of tables) state.reliedOn.add(table);
    refuseMissedCascade(catalog, tables, written, recorded, extra);
    for (const [table, counts] of named)
      state.otherWrites.push({ table: table.access === "hidden" ? HIDDEN_TABLE : nameOf(table), ...counts });
  }
  state.sections.push(...sections);
}
