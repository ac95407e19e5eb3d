import type { ColumnChange, NamedTable, Seen, SeenTable, TableChange } from "../db/types/names";
import { groupBy } from "../kernel/group-by";
import { tableId } from "./lookup";
import { byName, byNumber, byOrder, byPosition, type ColumnMatcher, matchLabels } from "./match-columns";

type Columns = Pick<SeenTable, "columns">;

/** From 0 to 1: how much of their column names two tables share. */
function likeness(one: Columns, other: Columns): number {
  const names = new Set([...one.columns, ...other.columns].map(({ name }) => name));
  return (one.columns.length + other.columns.length - names.size) / Math.max(1, names.size);
}

/** Pairs the tables that are surely the same. What it leaves in `old` and `present` has no sure partner. */
function pairSurely(old: Set<SeenTable>, present: Set<SeenTable>, numbered: boolean): Map<SeenTable, SeenTable> {
  const pairs = new Map<SeenTable, SeenTable>();
  const pairBy = (mark: (table: SeenTable) => string | null): void => {
    const [before, after] = [groupBy(old, mark), groupBy(present, mark)];
    for (const [key, [was, twin]] of before) {
      const [now, rival] = after.get(key) ?? [];
      if (key === null || !was || !now || twin || rival) continue;
      pairs.set(was, now);
      old.delete(was);
      present.delete(now);
    }
  };
  const shape = (table: SeenTable): string[] => table.columns.map(({ name }) => name);
  if (numbered) pairBy((table) => String(table.oid));
  pairBy((table) => JSON.stringify([tableId(table), table.index, shape(table)]));
  pairBy((table) => table.index && JSON.stringify([tableId(table), table.index]));
  pairBy((table) => table.index && JSON.stringify([table.schema, table.index, shape(table)]));
  pairBy((table) => table.index && JSON.stringify([table.name, table.index, shape(table)]));
  return pairs;
}

/**
 * How the names have changed between two sightings. `numbered`: the oids and column numbers of both come from one
 * database. A table that is simply gone is left out, so that one which later takes its name takes its place.
 */
export function compareNames(was: Seen, now: Seen, numbered: boolean): TableChange[] {
  const [old, present] = [new Set(was.tables), new Set(now.tables)];
  const pairs = pairSurely(old, present, numbered);
  const [oldById, presentById] = [old, now.tables].map((all) => new Map([...all].map((each) => [tableId(each), each])));
  const [oldEnums, presentEnums] = [was, now].map(({ enums }) => new Map(enums.map((each) => [each.oid, each])));

  const columnChanges = (before: SeenTable, after: SeenTable): ColumnChange[] => {
    const restored = !numbered && before.kind !== "child";
    const match = numbered && before.oid === after.oid ? byNumber : restored ? byOrder : byName;
    return match(before.columns, after.columns).flatMap((change, at) => {
      const from = oldEnums?.get(before.columns[at]?.enum ?? 0);
      const to = from && presentEnums?.get(after.columns.find(({ name }) => name === change.now)?.enum ?? 0);
      const labels = to ? matchLabels(from, to, numbered) : [];
      if (labels.length > 0) return { ...change, labels };
      return change.now === change.name ? [] : change;
    });
  };

  const couldBe = (before: SeenTable, namesake: SeenTable | undefined, other: SeenTable): boolean => {
    if (other === namesake || other.kind !== before.kind) return false;
    const fit = likeness(before, other);
    if (numbered) return !namesake && fit === 1 && before.kind === "table";
    if (before.index !== null && before.index === other.index) return true;
    const predecessor = oldById?.get(tableId(other));
    if (predecessor && fit <= likeness(predecessor, other)) return false;
    return !namesake || fit >= likeness(before, namesake);
  };

  const newcomers = [...present].filter((table) => table.kind === "table" && !oldById?.has(tableId(table)));
  return was.tables.flatMap((before): TableChange[] => {
    const name = tableId(before);
    const after = pairs.get(before) ?? presentById?.get(name);
    const rivals = pairs.has(before) ? [] : [...present].filter((other) => couldBe(before, after, other));
    if (rivals.length > 0)
      return [{ name, now: null, maybe: [...(after ? [after] : []), ...rivals].map(tableId), columns: [] }];
    if (!after) return [];
    const columns = columnChanges(before, after);
    const now = tableId(after);
    // It may have been renamed, index and all, for another to take its place.
    const twins = numbered || before.kind !== "table" ? [] : newcomers.filter((other) => likeness(before, other) === 1);
    if (now === name && twins.length > 0) return [{ name, now, maybe: twins.map(tableId), columns }];
    return now === name && columns.length === 0 ? [] : [{ name, now, columns }];
  });
}

/**
 * What became of a table that was named at some unknown time, with no sighting to compare. `suspects` are the tables
 * that it may be, should it have been renamed and restored.
 */
export function locateTable(named: NamedTable, tables: SeenTable[], suspects: () => SeenTable[]): TableChange {
  const name = tableId(named);
  const found = (table: SeenTable, match: ColumnMatcher): TableChange => ({
    name,
    now: tableId(table),
    columns: match(named.columns, table.columns).filter((change) => change.now !== change.name),
  });
  const namesake = tables.find((table) => table.schema === named.schema && table.name === named.name);
  if (!named.restored) {
    const same = tables.find((table) => table.oid === named.oid);
    if (same) return found(same, byNumber);
    return namesake ? found(namesake, byName) : { name, now: name, columns: [] };
  }
  const witnessed = tables.filter(
    (table) =>
      table !== namesake && table.index === `${named.name}_pkey` && (!namesake || table.schema === named.schema),
  );
  if (namesake && witnessed.length === 0)
    return found(namesake, namesake.kind === "child" ? byName : named.whole ? byOrder : byPosition);
  const maybe = witnessed.length > 0 ? [...(namesake ? [namesake] : []), ...witnessed] : suspects();
  return { name, now: null, maybe: maybe.map(tableId), columns: [] };
}

export function hasColumnsOf(table: Columns, named: Columns): boolean {
  return named.columns.every(({ name }) => table.columns.some((column) => column.name === name));
}
