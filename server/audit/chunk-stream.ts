import { and, asc, desc, eq, gt, lt, type SQL } from "drizzle-orm";
import { journalSections } from "../db/schema/journal";
import type { Transaction } from "../db/transaction";
import { type Sql, sql } from "../kernel/fragment";
import type { Cell } from "../plan/types";
import type { Concealment } from "./concealment";
import { type ShownSection, showSection } from "./shown-section";

/** A row as the journal holds it, masked values included. An insert's `before` and a delete's `after` are empty. */
export interface JournalRow {
  key: Cell[];
  before: Cell[];
  after: Cell[];
}

const SECTIONS_AT_ONCE = 200;

/** Without those of hidden tables. */
export async function* streamSections(
  tx: Transaction,
  concealment: Concealment,
  runId: number,
  order: "as-written" | "reversed",
): AsyncGenerator<ShownSection> {
  const [direction, beyond] = order === "reversed" ? [desc, lt] : [asc, gt];
  for (let rest: SQL | undefined; ; ) {
    const sections = await tx.orm
      .select()
      .from(journalSections)
      .where(and(eq(journalSections.runId, runId), rest))
      .orderBy(direction(journalSections.section))
      .limit(SECTIONS_AT_ONCE);
    yield* sections.flatMap((section) => showSection(concealment, section) ?? []);
    const last = sections[SECTIONS_AT_ONCE - 1];
    if (!last) return;
    rest = beyond(journalSections.section, last.section);
  }
}

function columnsAsJson(side: Sql): Sql {
  return sql`(SELECT coalesce(json_agg(entry::text[] ORDER BY n), '[]') FROM unnest(${side}) WITH ORDINALITY u (entry, n))`;
}

/** A chunk at a time, which bounds the memory in bytes as well as in rows. */
export async function* streamRows(tx: Transaction, { runId, section }: ShownSection): AsyncGenerator<JournalRow[]> {
  for (let after = -1; ; ) {
    const [chunk] = await tx.rows(sql`
      SELECT c.first_row, c.rows, ${[sql`c.keys`, sql`c.before`, sql`c.after`].map(columnsAsJson)}
      FROM (
        SELECT * FROM setwise.journal_chunks
        WHERE run_id = ${runId} AND section = ${section} AND first_row > ${after} ORDER BY first_row LIMIT 1) c`);
    if (!chunk) return;
    const [firstRow, length, ...sides] = chunk;
    const [keys, old, fresh] = sides.map((side): Cell[][] => JSON.parse(String(side)));
    const cells = (columns: Cell[][] = [], row: number): Cell[] => columns.map((column) => column[row] ?? null);
    yield Array.from({ length: Number(length) }, (_, row) => ({
      key: cells(keys, row),
      before: cells(old, row),
      after: cells(fresh, row),
    }));
    after = Number(firstRow);
  }
}
