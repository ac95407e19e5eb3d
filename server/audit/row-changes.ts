import { tableId } from "../catalog/lookup";
import type { Table } from "../catalog/types";
import type { JournalColumn } from "../db/schema/journal";
import type { TextRow, Transaction } from "../db/transaction";
import { type Sql, sql } from "../kernel/fragment";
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

/** The forms that the table's present key has had in the journal: a column may have been renamed or widened. */
async function keyShapes(tx: Transaction, concealment: Concealment, table: Table): Promise<JournalColumn[][]> {
  const rows = await tx.rows(sql`
    SELECT s.key, ${SECTION_JSON} FROM (
      SELECT min(ARRAY[run_id, section]) AS place FROM setwise.journal_sections s
      WHERE ${sectionsOfFamily(concealment, table)} GROUP BY s.epoch, s.table_oid, s.key) shape
    JOIN setwise.journal_sections s ON s.run_id = place[1] AND s.section = place[2]`);
  const present = rows.filter(([, json]) => {
    const key = showSection(concealment, JSON.parse(String(json)))?.key ?? [];
    const names = key.map(({ current, family }) => current?.type.family === family && current.name);
    return JSON.stringify(names) === JSON.stringify(table.key);
  });
  return [...new Set(present.map(([key]) => String(key)))].map((key) => JSON.parse(key));
}

const RECENT_ENTRIES = 1000;

/** A row that changes often fills its page from the latest entries, which spares sorting all of its past. */
async function newestChanges(tx: Transaction, search: Search, before: Bookmark): Promise<TextRow[]> {
  const [[latest] = []] = await tx.rows(sql`SELECT max(entry) FROM setwise.trail WHERE entry <= ${before.entry}`);
  const since = Number(latest) - RECENT_ENTRIES;
  const recent = since > 0 ? await tx.rows(changesOfKey({ ...search, since }, before)) : [];
  return recent.length === search.limit ? recent : tx.rows(changesOfKey(search, before));
}

const sameKey = (a: Cell[], b: Cell[]): boolean => a.every((cell, index) => cell === b[index]);

const AT_ONCE = 30;

/** A row's changes, newest first. Where one gave the row its key, it goes on under the key before. */
export async function* rowChanges(
  tx: Transaction,
  concealment: Concealment,
  table: Table,
  from: Pick<Bookmark, "key"> & Partial<Bookmark>,
): AsyncGenerator<{ change: RowChange; next: Bookmark }> {
  const shapes = await keyShapes(tx, concealment, table);
  const search = { sections: sectionsOfFamily(concealment, table), shapes, limit: AT_ONCE };
  let next: Bookmark = { entry: Number.MAX_SAFE_INTEGER, section: 0, ...from };
  for (let more = shapes.length > 0; more; ) {
    const { key } = next;
    const rows = await newestChanges(tx, search, next);
    const changes = rows.flatMap(([json, entry, at, firstRow, nth, ...sides]): RowChange[] => {
      const section = showSection(concealment, JSON.parse(String(json)));
      const [was, keyAfter, before, after] = sides.map((side) => JSON.parse(String(side)));
      const place = { entry: Number(entry), at: String(at), firstRow: Number(firstRow), nth: Number(nth) };
      return section ? [{ section, key: was, keyAfter, before, after, ...place }] : [];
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
