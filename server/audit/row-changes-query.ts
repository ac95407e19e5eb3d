import type { JournalColumn } from "../db/schema/journal";
import { chunkMayHold } from "../journal/key-range";
import { join, literal, type Sql, sql, trusted } from "../kernel/fragment";
import { TRUE } from "../kernel/logic";
import { SECTION_JSON } from "./parts";

/** A point in a row's past: the key that it had before this section. */
export interface Bookmark {
  key: string[];
  entry: number;
  section: number;
}

export interface Search {
  /** Holds for the table's sections `s`. */
  sections: Sql;
  /** The forms that its key has had. */
  shapes: JournalColumn[][];
  limit: number;
  /** Only what was sealed from this entry on. */
  since?: number;
}

const SMALL_CHUNK_BYTES = 2000;

/** The newest changes, before the bookmark, that found or left a row under its key. */
export function changesOfKey({ sections, shapes, limit, since }: Search, { key, entry, section }: Bookmark): Sql {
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
  // Reading a small chunk costs less than weighing its range, and rules out nearly all of a table's many small runs.
  const worthALook = sql`EXISTS (
    SELECT FROM setwise.journal_chunks c WHERE (c.run_id, c.section) = (s.run_id, s.section) AND CASE
      WHEN pg_column_size(c.keys) + coalesce(pg_column_size(c.after), 0) > ${SMALL_CHUNK_BYTES} THEN true
      ELSE ${mentioned(key.map(() => sql`array_to_string(c.keys || c.after, ' ')`))} END)`;
  const inRecentRun =
    since === undefined
      ? TRUE
      : sql`s.run_id = ANY (ARRAY(SELECT DISTINCT run_id FROM setwise.trail WHERE entry BETWEEN ${since} AND ${entry}))`;
  // A chunk's range is of the old keys, so a section that changed keys has to be searched through.
  return sql`
    WITH s AS MATERIALIZED (
      SELECT s.run_id, s.section, s.key, ARRAY[${places}] AS places
      FROM (
        SELECT run_id, section, action, key, columns FROM setwise.journal_sections s
        WHERE ${inRecentRun} AND ${sections} AND ${worthALook} OFFSET 0) s
      WHERE ${join(shapes.map(hasShape), " OR ")}),
    candidates AS (
      SELECT s.run_id, s.section, s.places, c.first_row, seal.entry, seal.at
      FROM s JOIN setwise.journal_chunks c USING (run_id, section)
      CROSS JOIN LATERAL (
        SELECT entry, at FROM setwise.trail WHERE run_id = c.run_id AND last_section >= c.section ORDER BY entry LIMIT 1) seal
      WHERE (${byShape((shape) => chunkMayHold(shape, key))}
          OR CASE WHEN array_remove(s.places, NULL) <> '{}' THEN ${mentioned(left)} END)
        AND seal.entry >= ${since ?? 0} AND (seal.entry, s.section) < (${entry}, ${section})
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
