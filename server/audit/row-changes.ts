import { tableId } from "../catalog/lookup";
import type { Catalog, Table } from "../catalog/types";
import type { JournalColumn, Section } from "../db/schema/journal";
import type { TextRow, Transaction } from "../db/transaction";
import { labelsNow } from "../journal/current-labels";
import { type Sql, sql } from "../kernel/fragment";
import { groupBy } from "../kernel/group-by";
import type { Cell } from "../plan/types";
import type { JournalRow } from "./chunk-stream";
import type { Concealment } from "./concealment";
import { SECTION_JSON } from "./parts";
import { sectionsOf } from "./past-names";
import { type Bookmark, changesOfKey, type Search } from "./row-changes-query";
import { type ShownSection, showSection } from "./shown-section";

/** One change of one row, and where the journal holds it. */
export interface RowChange extends JournalRow {
  section: ShownSection;
  /** The key that the change left. */
  keyAfter: Cell[];
  /** The seal that covers it. Seals are in the order of the commits, which run ids are not. */
  entry: number;
  at: string;
  firstRow: number;
  /** Its place in the chunk's arrays, from 1. */
  nth: number;
}

/** A row can be changed through its partition or through the partitioned table. */
function sectionsOfFamily({ catalog }: Concealment, table: Table): Sql {
  const root = tableId(table.partitionOf ?? table);
  const family = [...catalog.tables.values()].filter((other) => tableId(other.partitionOf ?? other) === root);
  return sectionsOf(catalog, family.map(tableId), "sure");
}

/** One section for each form that the table's present key has had in each epoch: a column may have been renamed or widened. */
async function keySamples(tx: Transaction, concealment: Concealment, table: Table): Promise<Section[]> {
  const rows = await tx.rows(sql`
    SELECT ${SECTION_JSON} FROM (
      SELECT min(ARRAY[run_id, section]) AS place FROM setwise.journal_sections s
      WHERE ${sectionsOfFamily(concealment, table)} GROUP BY s.epoch, s.table_oid, s.key) shape
    JOIN setwise.journal_sections s ON s.run_id = place[1] AND s.section = place[2]`);
  return rows
    .map(([json]): Section => JSON.parse(String(json)))
    .filter((section) => {
      const key = showSection(concealment, section)?.key ?? [];
      const names = key.map(({ current, family }) => current?.type.family === family && current.name);
      return JSON.stringify(names) === JSON.stringify(table.key);
    });
}

/** A key as a section spells it, where an enum's label in it has been renamed since. Null where no row had it then. */
function keyThen(catalog: Catalog, section: Section, key: string[]): string[] | null {
  const then = key.map((text, at) => {
    const labels = labelsNow(catalog, section, section.key[at] as JournalColumn)?.labels ?? new Map<string, string>();
    return [...labels].find(([, now]) => now === text)?.[0] ?? (labels.has(text) ? null : text);
  });
  return then.every((text) => text !== null) ? then : null;
}

function keyToday(catalog: Catalog, section: Section, key: Cell[]): Cell[] {
  return key.map(
    (text, at) => labelsNow(catalog, section, section.key[at] as JournalColumn)?.labels.get(String(text)) ?? text,
  );
}

const AT_ONCE = 30;
const RECENT_ENTRIES = 1000;

/** A row that changes often fills its page from the latest entries, which spares sorting all of its past. */
async function newestChanges(tx: Transaction, search: Search, before: Bookmark): Promise<TextRow[]> {
  const [[latest] = []] = await tx.rows(sql`SELECT max(entry) FROM setwise.trail WHERE entry <= ${before.entry}`);
  const since = Number(latest) - RECENT_ENTRIES;
  const recent = since > 0 ? await tx.rows(changesOfKey({ ...search, since }, before)) : [];
  return recent.length === search.limit ? recent : tx.rows(changesOfKey(search, before));
}

/** One search for each way in which the key has been spelled. */
async function newestUnderAnySpelling(
  tx: Transaction,
  concealment: Concealment,
  table: Table,
  samples: Section[],
  before: Bookmark,
): Promise<TextRow[]> {
  const rows: TextRow[] = [];
  for (const [spelling, alike] of groupBy(samples, (each) =>
    JSON.stringify(keyThen(concealment.catalog, each, before.key)),
  )) {
    const key: string[] | null = JSON.parse(spelling);
    if (!key) continue;
    const epochs = [...new Set(alike.map(({ epoch }) => epoch))].map((epoch) => sql`${epoch}`);
    const sections = sql`${sectionsOfFamily(concealment, table)} AND s.epoch IN (${epochs})`;
    const shapes = [...new Set(alike.map((each) => JSON.stringify(each.key)))].map((text) => JSON.parse(text));
    rows.push(...(await newestChanges(tx, { sections, shapes, limit: AT_ONCE }, { ...before, key })));
  }
  return rows.sort(([, a], [, b]) => Number(b) - Number(a)).slice(0, AT_ONCE);
}

const sameKey = (a: Cell[], b: Cell[]): boolean => a.every((cell, index) => cell === b[index]);

/** A row's changes, newest first. Where one gave the row its key, it goes on under the key before. */
export async function* rowChanges(
  tx: Transaction,
  concealment: Concealment,
  table: Table,
  from: Pick<Bookmark, "key"> & Partial<Bookmark>,
): AsyncGenerator<{ change: RowChange; next: Bookmark }> {
  const samples = await keySamples(tx, concealment, table);
  let next: Bookmark = { entry: Number.MAX_SAFE_INTEGER, section: 0, ...from };
  for (let more = samples.length > 0; more; ) {
    const { key } = next;
    const rows = await newestUnderAnySpelling(tx, concealment, table, samples, next);
    const changes = rows.flatMap(([json, entry, at, firstRow, nth, ...sides]): RowChange[] => {
      const section = showSection(concealment, JSON.parse(String(json)));
      const [was, keyAfter, before, after] = sides.map((side) => JSON.parse(String(side)));
      const place = { entry: Number(entry), at: String(at), firstRow: Number(firstRow), nth: Number(nth) };
      if (!section) return [];
      const today = (cells: Cell[]): Cell[] => keyToday(concealment.catalog, section, cells);
      return [{ section, key: today(was), keyAfter: today(keyAfter), before, after, ...place }];
    });
    more = rows.length === AT_ONCE && changes.length > 0;
    const arrived = (change: RowChange): boolean => !sameKey(change.key, key);
    const together = (a: RowChange, b: RowChange): boolean =>
      a.entry === b.entry && a.section.section === b.section.section;
    // A section has two matches at most, and a full page may have been cut between them.
    for (const change of more && changes.length > 1 ? changes.slice(0, -1) : changes) {
      // Where keys were shifted, the row that gave the key up is another than the one that took it.
      if (!arrived(change) && changes.some((other) => arrived(other) && together(other, change))) continue;
      next = { key: change.key.map(String), entry: change.entry, section: change.section.section };
      yield { change, next };
      if (arrived(change)) {
        more = true;
        break;
      }
    }
  }
}
