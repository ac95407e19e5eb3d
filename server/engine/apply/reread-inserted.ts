import { firing, keyColumns, partitionRoot } from "../../catalog/lookup";
import type { Section } from "../../db/schema/journal";
import { entryList, keyText } from "../../journal/chunks";
import { sectionRows } from "../../journal/read";
import { retractSection } from "../../journal/retract";
import { writeJournal } from "../../journal/write";
import { cast, NOTHING, sql } from "../../kernel/fragment";
import { pairwise } from "../../kernel/logic";
import type { Change } from "../../sql/change";
import { readable, setColumns, withoutInheritors } from "../../sql/planned";
import { columnOf } from "../../sql/scope";
import { unsettledWrites } from "../verify/counters";
import type { ApplyState } from "../verify/state";

/** Whether a trigger has updated or deleted rows of the table since, or with no counters, whether one may have. */
async function rewritten({ tx, catalog, counters }: ApplyState, { table }: Change): Promise<boolean> {
  if (!counters) return true;
  const counts = (await unsettledWrites(tx, counters)).get(partitionRoot(catalog, table).oid);
  return counts !== undefined && counts.updated + counts.deleted > 0;
}

/** A trigger may alter a new row after `RETURNING` has shown it. Then the section is written again, from the table. */
export async function rereadInserted(state: ApplyState, changes: Change[], sections: Section[]): Promise<Section[]> {
  const { tx } = state;
  const kept: Section[] = [];
  for (const section of sections) {
    const change = changes.find(({ table, action }) => action === "insert" && table.oid === section.tableOid);
    const triggered = change && change.table.key.length > 0 && firing(change.table, "insert").length > 0;
    if (triggered && state.closing) await tx.execute(sql`SET CONSTRAINTS ALL IMMEDIATE`);
    if (!triggered || !(await rewritten(state, change))) {
      kept.push(section);
      continue;
    }
    const { table } = change;
    const key = keyColumns(table);
    const entry = {
      table,
      action: "insert",
      cause: "step",
      columns: readable(table),
      set: setColumns(change),
    } as const;
    const list = entryList(
      entry,
      tx.timeZone,
      () => NOTHING,
      (column) => columnOf("now", column.name),
    );
    const same = pairwise(
      key.map((column) => columnOf("now", column.name)),
      key.map((column, at) => cast(sql`was.${keyText(at)}`, column.type.base)),
    );
    const rows = sql`(SELECT ${list} FROM (${sectionRows([section], { only: [] })}) AS was JOIN ${withoutInheritors(table)} AS now ON ${same}) AS reread`;
    kept.push(...(await writeJournal(tx, state.journal, { recordings: [{ entry, rows }] })).sections);
    await retractSection(tx, section);
    state.checked.add("read-back");
  }
  return kept;
}
