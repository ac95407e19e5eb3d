import { keyColumns } from "../catalog/lookup";
import type { Column } from "../catalog/types";
import { type JournalColumn, journalSections, type Section } from "../db/schema/journal";
import type { Transaction } from "../db/transaction";
import { join, type Sql, sql } from "../kernel/fragment";
import { chunkHash, chunks, type Entry } from "./chunks";

/** Where a transaction's next sections go. */
export interface Journal {
  runId: number;
  epoch: number;
  step: number;
  move: number;
  next: number;
}

function describe(column: Column): JournalColumn {
  return { name: column.name, number: column.number, type: column.type.sized, family: column.type.family };
}

/** An entry's rows: a relation with the columns of `entryList`. */
export interface Recording {
  entry: Entry;
  rows: Sql;
}

/**
 * The one way into the journal. The statement is `ctes`, which make the change, followed by the insert of its chunks.
 * `also` are further texts to select.
 */
export async function writeJournal(
  tx: Transaction,
  journal: Journal,
  { ctes = [], recordings, also = [] }: { ctes?: Sql[]; recordings: Recording[]; also?: Sql[] },
): Promise<{ sections: Section[]; also: string[] }> {
  const first = journal.next;
  journal.next += recordings.length;
  const inserts = recordings.map(({ entry, rows }, index) => {
    const moved = entry.action === "update" && entry.columns.length > 1 ? entry.columns : [];
    const flags = moved.map((_, at) => sql`before[${at + 1}] <> after[${at + 1}]`);
    return sql`
      journalled_${index} AS (
        INSERT INTO setwise.journal_chunks (run_id, section, first_row, rows, first_key, last_key, keys, before, after, hash)
        SELECT ${journal.runId}, ${first + index}, *, ${chunkHash(sql`keys`, sql`before`, sql`after`)}
        FROM (${chunks(entry, rows, tx.timeZone)}) AS chunks
        RETURNING rows, ARRAY[${flags}]::boolean[] AS moved)`;
  });
  const totals = recordings.map(
    (_, index) => sql`json_build_array(
      (SELECT coalesce(sum(rows), 0) FROM journalled_${index}),
      ARRAY(SELECT at - 1 FROM journalled_${index}, unnest(moved) WITH ORDINALITY AS each (flag, at) GROUP BY at HAVING NOT bool_or(flag)))`,
  );
  const [row = []] = await tx.rows(sql`WITH ${join([...ctes, ...inserts], ",\n")}\nSELECT ${[...totals, ...also]}`);
  const sections = recordings.flatMap(({ entry }, index): Section[] => {
    const [rows, idle]: [number, number[]] = JSON.parse(String(row[index]));
    if (rows === 0) return [];
    const { table, action, cause } = entry;
    const columns = entry.columns.map((column, at) => ({
      ...describe(column),
      ...(entry.set.has(column) && { set: true }),
      ...(idle.includes(at) && { idle: true }),
      ...(!column.audited && { unaudited: true }),
    }));
    const { next: _, ...within } = journal;
    const place = { ...within, section: first + index, statement: first };
    const target = {
      schema: table.schema,
      table: table.name,
      tableOid: table.oid,
      key: keyColumns(table).map(describe),
    };
    return [{ ...place, ...target, action, cause, columns, rows }];
  });
  if (sections.length > 0) await tx.orm.insert(journalSections).values(sections);
  return { sections, also: row.slice(recordings.length).map(String) };
}
