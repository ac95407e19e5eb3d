import { tableLabel } from "../../catalog/lookup";
import type { Transaction } from "../../db/transaction";
import { countJournal } from "../../journal/count";
import { labelsNow } from "../../journal/current-labels";
import { arrayText, literal } from "../../kernel/fragment";
import { Refusal } from "../../kernel/refusal";
import type { Cell } from "../../plan/types";
import { streamRows, streamSections } from "../chunk-stream";
import type { Concealment } from "../concealment";
import { readParts } from "../parts";
import type { ShownColumn, ShownSection } from "../shown-section";
import type { Write } from "./formats";
import { reinsert, removeInserted, restoreValues, type Staged } from "./script-statements";

const START = `-- Run it with: psql -v ON_ERROR_STOP=1 -f FILE
-- It is one transaction, and fails if a value that it puts back has been changed since.
-- Setwise does not record what this script does. Its own undo does, and also looks for new child rows.
BEGIN;
SET LOCAL client_encoding = 'UTF8';
SET LOCAL TimeZone = 'UTC';
SET LOCAL DateStyle = 'ISO';
SET LOCAL IntervalStyle = 'postgres';
SET LOCAL extra_float_digits = 1;
SET LOCAL bytea_output = 'hex';
SET CONSTRAINTS ALL DEFERRED;
CREATE TEMPORARY TABLE setwise_undo (section integer, key text[], before text[], after text[]) ON COMMIT DROP;
`;

/** Refuses a run that a script could not undo, and returns comments on what it will leave out. */
async function caveats(tx: Transaction, concealment: Concealment, id: number): Promise<string[]> {
  const refusal = (why: string): Refusal =>
    new Refusal("no-undo-script", `No SQL can be written to undo run ${id}: ${why}.`);
  const { journalled, missing } = await countJournal(tx, id);
  if (missing > 0 && missing === journalled) throw refusal("its values are no longer in the journal");
  const parts = await readParts(tx, concealment, id);
  if (parts.reduce((sum, part) => sum + part.rows, 0) < journalled)
    throw refusal("it changed a table that is hidden now");
  const notes = missing > 0 ? [`Left out: rows that were erased from the journal (${missing}).`] : [];
  for (const part of parts) {
    const { name, current, action, key, columns } = part;
    const relabelled = [...key, ...columns].find((column) => labelsNow(concealment.catalog, part, column));
    if (relabelled) throw refusal(`labels of ${tableLabel(name)}.${relabelled.name} have been renamed since. Use Undo`);
    if (!current) throw refusal(`the table ${tableLabel(name)} no longer exists`);
    if (key.some((column) => column.withheld || !column.current))
      throw refusal(`the key of ${tableLabel(name)} is withheld or was dropped`);
    for (const column of action === "insert" ? [] : columns) {
      const label = `${tableLabel(name)}.${column.name}`;
      if (column.lost && (column.set || action === "delete"))
        throw refusal(`Setwise cannot tell whether ${label} was dropped or renamed`);
      if (column.withheld === "masked" && (column.set || action === "delete"))
        throw refusal(`${label} is masked. Use Undo, which shows no values`);
      // JSON's quoting keeps a line break in a name from ending the comment.
      if (column.withheld || !column.current)
        notes.push(`Left out: ${JSON.stringify(label)} (${column.withheld ?? "dropped"}).`);
    }
  }
  return notes;
}

async function stage(tx: Transaction, section: ShownSection, write: Write): Promise<Staged> {
  const staged: Staged = { section, rows: 0, changed: new Set() };
  const side = (columns: ShownColumn[], cells: Cell[]): string =>
    literal(arrayText(cells.map((cell, index) => (columns[index]?.withheld ? null : cell)))).text;
  for await (const rows of streamRows(tx, section)) {
    const values = rows.map(({ key, before, after }) => {
      after.forEach((cell, index) => {
        if (cell !== before[index]) staged.changed.add(index);
      });
      return `(${section.section}, ${side(section.key, key)}, ${side(section.columns, before)}, ${side(section.columns, after)})`;
    });
    staged.rows += rows.length;
    await write(`INSERT INTO setwise_undo VALUES\n${values.join(",\n")};\n`);
  }
  return staged;
}

/** Undoes what one statement and its cascades did: parents first, then what followed them. */
function reverse(group: Staged[]): string {
  const filled = group.filter(({ rows }) => rows > 0).reverse();
  const of = (action: string, ownStep?: boolean): Staged[] =>
    filled.filter(
      ({ section }) => section.action === action && (ownStep === undefined || ownStep === (section.cause === "step")),
    );
  const updates = of("update", true);
  return [
    "ANALYZE setwise_undo;\n",
    reinsert(of("delete")),
    ...updates.map((staged) => restoreValues(staged, false)),
    ...of("update", false).map((staged) => restoreValues(staged, true)),
    ...of("insert").map(removeInserted),
    "TRUNCATE setwise_undo;\n",
  ].join("");
}

/** A script for psql that undoes these runs, in this order. They are gone through twice: first to refuse early. */
export async function writeUndoScript(
  tx: Transaction,
  concealment: Concealment,
  runIds: () => Iterable<number> | AsyncIterable<number>,
  write: Write,
): Promise<void> {
  for await (const id of runIds()) await caveats(tx, concealment, id);
  await write(START);
  for await (const id of runIds()) {
    const notes = [`Undo run ${id}.`, ...new Set(await caveats(tx, concealment, id))];
    await write(`\n${notes.map((note) => `-- ${note}\n`).join("")}`);
    let group: Staged[] = [];
    for await (const section of streamSections(tx, concealment, id, "reversed")) {
      if (group[0] && group[0].section.statement !== section.statement) {
        await write(reverse(group));
        group = [];
      }
      group.push(await stage(tx, section, write));
    }
    if (group.length > 0) await write(reverse(group));
  }
  await write("\nCOMMIT;\n");
}
