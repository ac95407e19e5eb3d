import { loadCatalog } from "../../catalog/load";
import {
  HIDDEN_TABLE,
  nameOf,
  partitionRoot,
  seemsToWrite,
  shownLabel,
  tableId,
  tableLabel,
} from "../../catalog/lookup";
import type { Table } from "../../catalog/types";
import { savepoint } from "../../db/transaction";
import type { Notice } from "../../db/types/run";
import { databaseFailure } from "../../kernel/database-failure";
import { qualified, sql } from "../../kernel/fragment";
import { Refusal } from "../../kernel/refusal";
import type { Change } from "../../sql/change";
import { checkWrites } from "./check-writes";
import { NO_WRITES } from "./counters";
import { fireDeferred } from "./deferred";
import type { ApplyState } from "./state";

/** The journal knows a row by its key, so a key that is only checked at the commit has to hold after each statement. */
export async function requireUniqueKeys({ tx, closing }: ApplyState, changes: Change[]): Promise<void> {
  for (const { table, action, assignments } of closing ? [] : changes) {
    const key = table.uniques.find(({ columns }) => columns.join() === table.key.join());
    if (!key?.deferred || (action !== "insert" && !assignments.some(({ column }) => key.columns.includes(column.name))))
      continue;
    const check = sql`SET CONSTRAINTS ${qualified({ schema: table.schema, name: key.name })} IMMEDIATE`;
    await savepoint(tx, () => tx.execute(check), true).catch((error: unknown) => {
      if (databaseFailure(error)?.code !== "23505") throw error;
      const message = `Between two steps, two rows of ${tableLabel(table)} would have the same ${key.columns.join(" and ")}, and the journal could not tell them apart. Exchange the values in one step.`;
      throw new Refusal("cannot-journal", message);
    });
  }
}

/** What the SQL for a table is made from. */
function shapeOf(table: Table | undefined): string {
  return JSON.stringify(table, (field, value) =>
    /^(estimate|comment|expressions|generated|indexed)$/.test(field) ? undefined : value,
  );
}

/** By now the transaction holds locks on all that it wrote, so what it reads here stays true until the commit. */
async function requireSameSchema({ tx, catalog, reliedOn }: ApplyState): Promise<void> {
  const now = reliedOn.size > 0 ? await loadCatalog(tx) : catalog;
  const moved =
    now !== catalog && [...reliedOn].find((table) => shapeOf(table) !== shapeOf(now.tables.get(tableId(table))));
  if (moved) throw new Refusal("schema-moved", `A migration changed ${shownLabel(moved)} while it ran.`);
}

/** With no counters, the locks tell which other tables were opened for writing. A foreign key opens its children in any case. */
async function nameOpenedTables(state: ApplyState): Promise<void> {
  const { tx, catalog, sections } = state;
  const rows = await tx.rows(sql`
    SELECT relation FROM pg_catalog.pg_locks WHERE pid = pg_backend_pid() AND locktype = 'relation' AND mode = 'RowExclusiveLock'`);
  const oids = new Set(rows.map(([oid]) => Number(oid)));
  const opened = [
    ...new Set(
      [...catalog.tables.values()].filter(({ oid }) => oids.has(oid)).map((table) => partitionRoot(catalog, table)),
    ),
  ];
  const triggers = opened.flatMap((table) => table.triggers);
  if (triggers.length === 0 && !opened.some((table) => table.hasRules)) return;
  for (const table of opened) {
    const journalled = sections.some((section) => section.tableOid === table.oid);
    const cascaded = table.foreignKeys.some((key) => opened.some((parent) => parent.referencedBy.includes(key)));
    if (
      (journalled || cascaded || table.triggers.length > 0) &&
      !triggers.some((trigger) => seemsToWrite(trigger, table))
    )
      continue;
    state.otherWrites.push({ table: table.access === "hidden" ? HIDDEN_TABLE : nameOf(table), ...NO_WRITES });
  }
}

function aboutChecks({ counters, checked }: ApplyState): Notice[] {
  const messages = [
    counters
      ? "The journal was held against PostgreSQL's own count of the rows written in every table."
      : "PostgreSQL's track_counts is off, so the rows written in other tables could not be counted.",
    checked.has("read-back") && "The rows within reach of foreign keys and triggers were compared before and after.",
    checked.has("restored") &&
      "Every row that was put back was compared with the journal, after its triggers had fired.",
  ];
  return messages.flatMap((message) => (message ? [{ level: "info", code: "checked", message } as const] : []));
}

/** The last check of every transaction that changes rows: a run, a batch, a rehearsal. Returns what there is to say. */
export async function checkBeforeCommit(state: ApplyState): Promise<Notice[]> {
  await fireDeferred(state);
  await checkWrites(state, []);
  if (!state.counters) await nameOpenedTables(state);
  await requireSameSchema(state);
  return [...state.notices, ...aboutChecks(state)];
}
