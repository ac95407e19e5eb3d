import { keyColumns, tableId, tableLabel } from "../catalog/lookup";
import type { Table } from "../catalog/types";
import { databaseFailure } from "../db/failure";
import type { JournalColumn } from "../db/schema/journal";
import type { Transaction } from "../db/transaction";
import { Refusal } from "../plan/refusal";
import type { Cell } from "../runs/types";
import { storedType } from "../sql/comparable";
import { cast, join, literal, type Sql, sql, trusted } from "../sql/fragment";
import type { JournalRow } from "./chunk-stream";
import type { Concealment } from "./concealment";
import { chunkMayHold } from "./key-range";
import { SECTION_JSON } from "./parts";
import { type ShownSection, showSection } from "./shown-section";

/** One change of one row, and where the journal holds it. */
export interface Touch extends JournalRow {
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

/** A point in a row's past: the key that it had before this section. */
export interface Bookmark {
  key: string[];
  entry: number;
  section: number;
}

/** The key as the journal spells it. The transaction's zone must be UTC. */
export async function journalKey(tx: Transaction, table: Table, key: string[]): Promise<string[]> {
  const columns = keyColumns(table);
  const label = tableLabel(table);
  if (columns.length === 0)
    throw new Refusal("no-key", `${label} has no key, so its rows have no history of their own.`);
  if (columns.some((column) => column.masked || !column.audited)) {
    throw new Refusal(
      "masked-column",
      `The key of ${label} is masked or not audited, so its rows cannot be looked up.`,
    );
  }
  if (key.length !== columns.length) {
    throw new Refusal("invalid-key", `A row of ${label} is named by one value for each of: ${table.key.join(", ")}.`);
  }
  const typed = columns.map((column, index) => sql`${cast(literal(key[index] ?? ""), storedType(column))}::text`);
  const [spelled = []] = await tx.rows(sql`SELECT ${typed}`).catch((error: unknown) => {
    if (!databaseFailure(error)?.code.startsWith("22")) throw error;
    const types = columns.map((column) => `${column.name} (${column.type.declared})`).join(", ");
    throw new Refusal("invalid-key", `"${key.join(", ")}" is no value for the key of ${label}: ${types}.`);
  });
  return spelled.map(String);
}

/** A row can be changed through its partition or through the partitioned table. */
function sectionsOf(concealment: Concealment, table: Table): Sql {
  const root = tableId(table.partitionOf ?? table);
  const family = [...concealment.catalog.tables.values()].filter(
    (other) => tableId(other.partitionOf ?? other) === root,
  );
  const names = family.map(({ schema, name }) => sql`(${literal(schema)}, ${literal(name)})`);
  // As in `tableNow`: a name counts only where the table that had it is gone.
  return sql`CASE WHEN s.epoch = ${concealment.catalog.epoch} AND s.table_oid IN (${family.map(({ oid }) => sql`${oid}`)}) THEN true
    WHEN (s.schema, s."table") IN (${names})
    THEN s.epoch <> ${concealment.catalog.epoch} OR NOT EXISTS (SELECT FROM pg_class WHERE oid = s.table_oid::oid) END`;
}

/** The forms that the table's present key has had in the journal: a column may have been renamed or widened. */
async function keyShapes(tx: Transaction, concealment: Concealment, table: Table): Promise<JournalColumn[][]> {
  const rows = await tx.rows(sql`
    SELECT s.key, ${SECTION_JSON} FROM (
      SELECT min(ARRAY[run_id, section]) AS place FROM setwise.journal_sections s
      WHERE ${sectionsOf(concealment, table)} GROUP BY s.table_oid, s.key) shape
    JOIN setwise.journal_sections s ON s.run_id = place[1] AND s.section = place[2]`);
  const present = rows.filter(([, json]) => {
    const key = showSection(concealment, JSON.parse(String(json)))?.key ?? [];
    const names = key.map(({ current, family }) => current?.type.family === family && current.name);
    return JSON.stringify(names) === JSON.stringify(table.key);
  });
  return [...new Set(present.map(([key]) => String(key)))].map((key) => JSON.parse(key));
}

/** The newest changes, before the bookmark, that found or left a row under its key. */
function touchesOfKey(sections: Sql, shapes: JournalColumn[][], { key, entry, section }: Bookmark, limit: number): Sql {
  const hasShape = (shape: JournalColumn[]): Sql => sql`s.key = ${literal(JSON.stringify(shape))}`;
  const byShape = (result: (shape: JournalColumn[]) => Sql): Sql =>
    sql`CASE ${join(
      shapes.map((shape) => sql`WHEN ${hasShape(shape)} THEN ${result(shape)}`),
      " ",
    )} END`;
  // For each column of the key that the section set, its place among the section's columns.
  const places = key.map(
    (
      _,
      index,
    ) => sql`CASE WHEN s.action = 'update' AND s.columns @> ${byShape((shape) => sql`'[{"set": true, "number": ${shape[index]?.number ?? 0}}]'::jsonb`)}
    THEN (SELECT n::integer FROM jsonb_array_elements(s.columns) WITH ORDINALITY listed (it, n) WHERE it->'number' = s.key->${index}->'number') END`,
  );
  const was = key.map((_, index) => sql`c.keys[${index + 1}]`);
  const left = key.map((_, index) => sql`coalesce(c.after[s.places[${index + 1}]], c.keys[${index + 1}])`);
  const mentioned = (texts: Sql[]): Sql =>
    join(
      texts.map((text, index) => sql`strpos(${text}, ${literal(key[index]?.replace(/["\\]/g, "\\$&") ?? "")}) > 0`),
      " AND ",
    );
  const cells = (prefix: string): Sql[] => key.map((_, index) => trusted(`${prefix}${index}`));
  const isKey = (prefix: string): Sql => sql`(${cells(prefix)}) = (${key.map(literal)})`;
  const nthOf = (side: Sql): Sql =>
    sql`(SELECT coalesce(json_agg((it::text[])[nth] ORDER BY n), '[]') FROM unnest(${side}) WITH ORDINALITY listed (it, n))`;
  // A chunk's range is of the old keys, so a section that changed keys has to be searched through.
  return sql`
    WITH s AS MATERIALIZED (
      SELECT s.run_id, s.section, s.key, ARRAY[${places}] AS places FROM setwise.journal_sections s
      WHERE ${sections} AND (${join(shapes.map(hasShape), " OR ")})),
    candidates AS (
      SELECT s.run_id, s.section, s.places, c.first_row, seal.entry, seal.at
      FROM s JOIN setwise.journal_chunks c USING (run_id, section)
      CROSS JOIN LATERAL (
        SELECT entry, at FROM setwise.trail WHERE run_id = c.run_id AND last_section >= c.section ORDER BY entry LIMIT 1) seal
      WHERE (${byShape((shape) => chunkMayHold(shape, key))}
          OR CASE WHEN array_remove(s.places, NULL) <> '{}' THEN ${mentioned(left)} END)
        AND (seal.entry, s.section) < (${entry}, ${section})
      ORDER BY seal.entry DESC, s.section DESC OFFSET 0)
    SELECT (SELECT ${SECTION_JSON} FROM setwise.journal_sections s WHERE (s.run_id, s.section) = (found.run_id, found.section)),
      entry, to_json(at) #>> '{}', first_row, nth, key, key_after, before, after
    FROM (
      SELECT s.*, held.* FROM candidates s, LATERAL (
        SELECT nth, to_json(ARRAY[${cells("was")}]) AS key, to_json(ARRAY[${cells("left")}]) AS key_after,
          ${nthOf(sql`c.before`)} AS before, ${nthOf(sql`c.after`)} AS after
        FROM setwise.journal_chunks c, ROWS FROM (${[...was, ...left].map((text) => sql`unnest(${text}::text[])`)})
          WITH ORDINALITY u (${cells("was")}, ${cells("left")}, nth)
        WHERE (c.run_id, c.section, c.first_row) = (s.run_id, s.section, s.first_row)
          AND (${mentioned(was)} OR ${mentioned(left)}) AND (${isKey("was")} OR ${isKey("left")})
        OFFSET 0) held
      ORDER BY s.entry DESC, s.section DESC LIMIT ${limit}) found
    ORDER BY entry DESC, section DESC`;
}

const sameKey = (a: Cell[], b: Cell[]): boolean => a.every((cell, index) => cell === b[index]);

const AT_ONCE = 30;

/** A row's changes, newest first. Where one gave the row its key, it goes on under the key before. */
export async function* rowTouches(
  tx: Transaction,
  concealment: Concealment,
  table: Table,
  from: Pick<Bookmark, "key"> & Partial<Bookmark>,
): AsyncGenerator<{ touch: Touch; next: Bookmark }> {
  const shapes = await keyShapes(tx, concealment, table);
  let next: Bookmark = { entry: Number.MAX_SAFE_INTEGER, section: 0, ...from };
  for (let more = shapes.length > 0; more; ) {
    const { key } = next;
    const rows = await tx.rows(touchesOfKey(sectionsOf(concealment, table), shapes, next, AT_ONCE));
    const touches = rows.flatMap(([json, entry, at, firstRow, nth, ...sides]): Touch[] => {
      const section = showSection(concealment, JSON.parse(String(json)));
      const [was, keyAfter, before, after] = sides.map((side) => JSON.parse(String(side)));
      const place = { entry: Number(entry), at: String(at), firstRow: Number(firstRow), nth: Number(nth) };
      return section ? [{ section, key: was, keyAfter, before, after, ...place }] : [];
    });
    more = rows.length === AT_ONCE && touches.length > 0;
    const arrived = (touch: Touch): boolean => !sameKey(touch.key, key);
    const together = (a: Touch, b: Touch): boolean => a.entry === b.entry && a.section.section === b.section.section;
    // A section has two matches at most, and a full page may have been cut between them.
    for (const touch of more && touches.length > 1 ? touches.slice(0, -1) : touches) {
      // Where keys were shifted, the row that gave the key up is another than the one that took it.
      if (!arrived(touch) && touches.some((other) => arrived(other) && together(other, touch))) continue;
      next = { key: touch.key.map(String), entry: touch.entry, section: touch.section.section };
      yield { touch, next };
      if (arrived(touch)) {
        more = true;
        break;
      }
    }
  }
}
