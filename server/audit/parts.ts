import { and, eq } from "drizzle-orm";
import type { Section } from "../db/schema/journal";
import { journalSections } from "../db/schema/journal";
import type { Transaction } from "../db/transaction";
import { type Sql, sql } from "../kernel/fragment";
import { Refusal } from "../kernel/refusal";
import type { Concealment } from "./concealment";
import { type ShownSection, showSection } from "./shown-section";

/** The section `s` in the shape of `Section`. */
export const SECTION_JSON: Sql = sql`json_build_object(
  'runId', s.run_id, 'section', s.section, 'step', s.step, 'move', s.move, 'statement', s.statement,
  'epoch', s.epoch, 'schema', s.schema,
  'table', s."table", 'tableOid', s.table_oid, 'action', s.action, 'cause', s.cause, 'key', s.key,
  'columns', s.columns, 'rows', s.rows)`;

// A part is all the sections of a run that are alike, as those of its batches are. It goes by the first one's number.
// Which columns happened to stay idle differs from batch to batch.
const ALIKE = sql`step, table_oid, action, cause, key::text, replace(columns::text, '"idle": true, ', '')`;

/** Each part's first section, with the rows of them all. */
export async function readParts(tx: Transaction, concealment: Concealment, runId: number): Promise<ShownSection[]> {
  const rows = await tx.rows(sql`
    SELECT ${SECTION_JSON}, part.rows
    FROM (
      SELECT min(section) AS section, sum(rows) AS rows FROM setwise.journal_sections
      WHERE run_id = ${runId} AND rows > 0 GROUP BY ${ALIKE}) part
    JOIN setwise.journal_sections s ON s.run_id = ${runId} AND s.section = part.section
    ORDER BY s.step, s.cause <> 'step', s.section`);
  return rows.flatMap(
    ([json, total]) =>
      showSection(concealment, { ...(JSON.parse(String(json)) as Section), rows: Number(total) }) ?? [],
  );
}

export async function readPart(
  tx: Transaction,
  concealment: Concealment,
  runId: number,
  part: number,
): Promise<ShownSection> {
  const [section] = await tx.orm
    .select()
    .from(journalSections)
    .where(and(eq(journalSections.runId, runId), eq(journalSections.section, part)));
  const shown = section && showSection(concealment, section);
  if (!shown) throw new Refusal("unknown-part", `The journal of run ${runId} has no part ${part}.`);
  return shown;
}

/** Holds for the chunks `c` of a part. `narrowed` is a further condition on their sections. */
export function inPart({ runId, section }: Section, narrowed: Sql = sql`true`): Sql {
  const sections = sql`FROM setwise.journal_sections WHERE run_id = ${runId}`;
  return sql`c.run_id = ${runId} AND c.section IN (
    SELECT section ${sections} AND ${narrowed} AND (${ALIKE}) = (SELECT ${ALIKE} ${sections} AND section = ${section}))`;
}
