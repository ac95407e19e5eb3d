import { changesSince, FIRST_EPOCH, follow, nameFromId, type Trace } from "../catalog/follow-names";
import { tableId } from "../catalog/lookup";
import type { Catalog } from "../catalog/types";
import type { TableChange } from "../db/types/names";
import { traceEarlyTable } from "../journal/current-tables";
import { join, literal, type Sql, sql } from "../kernel/fragment";
import { groupBy } from "../kernel/group-by";

/** A name that a table had for a while, and what became of that table. */
interface PastTable {
  id: string;
  /** Holds for the sections `s` that were written under it. */
  sections: Sql;
  trace: Trace<TableChange>;
  /** Names that its columns had then. */
  columns: string[];
}

interface Past {
  /** By the last name that was surely the table's. */
  byLastName: Map<string, PastTable[]>;
  lost: PastTable[];
  /** For a name that has changed hands: the epoch since which it has not. */
  settled: Map<string, number>;
}

function isNamed(id: string): Sql {
  const { schema, name } = nameFromId(id);
  return sql`s.schema = ${literal(schema)} AND s."table" = ${literal(name)}`;
}

const pasts = new WeakMap<Catalog, Past>();

function pastOf(catalog: Catalog): Past {
  const known = pasts.get(catalog);
  if (known) return known;
  const { earlyJournal, nameChanges } = catalog;
  const tables = (earlyJournal?.tables ?? []).map((named): PastTable => {
    const id = tableId(named);
    const runs = sql`s.run_id ${named.restored ? sql`<=` : sql`>`} ${earlyJournal?.lastRestoredRun ?? 0}`;
    const sections = sql`${isNamed(id)} AND s.epoch < ${FIRST_EPOCH} AND s.table_oid = ${named.oid} AND ${runs}`;
    return { id, sections, trace: traceEarlyTable(catalog, named), columns: named.columns.map(({ name }) => name) };
  });
  const settled = new Map<string, number>();
  for (const [at, changes] of nameChanges.entries()) {
    const epoch = FIRST_EPOCH + at;
    for (const { name: id, columns } of changes) {
      const sections = sql`${isNamed(id)} AND s.epoch BETWEEN ${settled.get(id) ?? FIRST_EPOCH} AND ${epoch}`;
      const trace = follow(id, changesSince(catalog, epoch));
      tables.push({ id, sections, trace, columns: columns.map(({ name }) => name) });
      settled.set(id, epoch + 1);
    }
  }
  const byLastName = groupBy(tables, ({ trace }) => trace.name);
  const past = { byLastName, lost: tables.filter(({ trace }) => trace.state === "lost"), settled };
  pasts.set(catalog, past);
  return past;
}

/** `possible` takes in the tables that are lost and may be this one. */
type Certainty = "sure" | "possible";

function pastTables(catalog: Catalog, id: string, certainty: Certainty): PastTable[] {
  const { byLastName, lost } = pastOf(catalog);
  const own = byLastName.get(id) ?? [];
  if (certainty === "sure") return own.filter(({ trace }) => trace.state === "kept");
  return [...own, ...lost.filter(({ trace }) => trace.maybe.includes(id))];
}

/** Holds for the sections `s` of the tables that have these names now, or had them last. */
export function sectionsOf(catalog: Catalog, ids: string[], certainty: Certainty): Sql {
  const tests = ids.flatMap((id) => [
    sql`${isNamed(id)} AND s.epoch >= ${pastOf(catalog).settled.get(id) ?? FIRST_EPOCH}`,
    ...pastTables(catalog, id, certainty).map((table) => table.sections),
  ]);
  const distinct = new Map(tests.map((test) => [test.text, test]));
  return sql`(${join([sql`false`, ...distinct.values()], " OR ")})`;
}

/** The names that a table may have had. */
export function formerNames(catalog: Catalog, id: string, certainty: Certainty): string[] {
  return [...new Set(pastTables(catalog, id, certainty).map((table) => table.id))];
}

/** The names that these columns of a table may have had. */
export function formerColumns(catalog: Catalog, id: string, names: ReadonlySet<string>): string[] {
  return pastTables(catalog, id, "possible").flatMap(({ trace, columns }) => {
    const epochs = trace.changes.map((change) => change.columns);
    return columns.filter((column) => {
      const { name, maybe } = follow(column, epochs);
      return [name, ...maybe].some((each) => names.has(each));
    });
  });
}
