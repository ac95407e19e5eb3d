import { afterText, beforeText, type Entry, entryList, keyText, writeJournal } from "../audit/journal-write";
import type { Column } from "../catalog/types";
import type { Change } from "../sql/change";
import { limitsLength } from "../sql/comparable";
import { changeHash, digestOf, plannedHash } from "../sql/digest";
import { NOTHING, name, type Sql, sql } from "../sql/fragment";
import { chosen, keyOf, label, own, plannedRows, readable } from "../sql/planned";
import { directStatement, isDirect, plannedName, plannedStatement } from "../sql/statement";
import { firing } from "./notices";
import { wholeTable } from "./other-writes";
import { changeDigest, type Session } from "./session";
import { TICK } from "./ticks";

export function setColumns(change: Change): Set<Column> {
  return new Set(
    change.assignments.filter((assignment) => !assignment.incidental).map((assignment) => assignment.column),
  );
}

function entryOf(change: Change): Entry {
  const { table, action, assignments } = change;
  const assigned = new Set(assignments.map(({ column }) => column.name));
  // A row that moves to another partition meets that one's insert triggers.
  const triggered =
    firing(table, action, assigned).length > 0 || (table.kind === "partitioned" && table.triggers.length > 0);
  const whole = action !== "update" || triggered;
  const columns = readable(table).filter((column) => whole || assigned.has(column.name) || column.generated);
  return {
    table,
    action,
    cause: "step",
    columns,
    set: setColumns(change),
    onlyDiffering: action === "update" && triggered,
  };
}

/** Whether what `RETURNING` gives is bound to be what was planned, so that the fingerprint can be taken from it. */
function returnsWhatWasPlanned(change: Change, entry: Entry): boolean {
  const unforeseeable = change.assignments.some(
    ({ column, foreseen, steadiness }) =>
      (foreseen && steadiness === "constant") || (column.type.element && limitsLength(column.type)),
  );
  return isDirect(change) && !entry.onlyDiffering && !unforeseeable;
}

interface Parts {
  ctes: Sql[];
  entry: Entry;
  rows: Sql;
  digest: Sql;
  written: Sql;
}

function partsOf({ tx, catalog, ticking }: Session, change: Change, index: number): Parts {
  const entry = entryOf(change);
  const { action } = change;
  const rows = name(`changed_${index}`);
  const planned = plannedName(change, `_${index}`);
  const now = (column: Column): Sql => (action === "insert" ? name(column.name) : own(change, column));
  const returning = (before: (column: Column) => Sql): Sql[] => [
    ...entryList(entry, tx.timeZone, before, now),
    ...(ticking ? [TICK] : []),
  ];
  const faithful = returnsWhatWasPlanned(change, entry);
  const at = (column: Column): number => entry.columns.indexOf(column);
  const returnedHash = (): Sql =>
    changeHash(change, {
      key: (column) => keyText(keyOf(change).indexOf(column)),
      old: (column) => beforeText(at(column)),
      new: ({ column }) => afterText(at(column)),
    });
  const common = { entry, rows, written: entry.onlyDiffering ? sql`(SELECT count(*) FROM ${rows})` : sql`0` };

  if (faithful && (action === "delete" || catalog.serverVersion >= 180000)) {
    // The table, or one of its columns, may itself be called "old".
    const names = action === "update" ? sql`WITH (OLD AS setwise_old, NEW AS setwise_new) ` : NOTHING;
    const list = returning((column) => (action === "update" ? sql`setwise_old.${name(column.name)}` : now(column)));
    const ctes = [sql`${rows} AS (\n${directStatement(change)}\nRETURNING ${names}${list})`];
    return { ...common, ctes, digest: digestOf(returnedHash(), rows) };
  }

  // The rows are locked as they are read, so the old values are those that the statement replaces.
  const olds =
    action === "insert"
      ? []
      : entry.columns.filter((column) => !keyOf(change).includes(column) || !faithful || entry.set.has(column));
  const before = (column: Column): Sql =>
    action === "delete" ? now(column) : sql`${planned}.${label(olds.includes(column) ? "old" : "key", column)}`;
  const receipt = change.receipt?.({ relation: planned, line: sql`line`, valueOf: (column) => label("new", column) });
  const ctes = [
    sql`${planned} AS MATERIALIZED (\n${plannedRows(change, { olds, news: "real", only: chosen(change), lock: true })})`,
    sql`${rows} AS (\n${plannedStatement(change, planned)}\nRETURNING ${returning(before)})`,
    ...(receipt ? [sql`receipt_${index} AS (${receipt})`] : []),
  ];
  const digest = faithful
    ? digestOf(returnedHash(), rows)
    : digestOf(plannedHash(change, "real", tx.timeZone), planned);
  return { ...common, ctes, digest };
}

/** Makes the changes, and journals what their statement returns, in that same statement. */
export async function applyReturning(session: Session, changes: Change[]): Promise<void> {
  const parts = changes.map((change, index) => partsOf(session, change, index));
  const { sections, also } = await writeJournal(session.tx, session.journal, {
    ctes: parts.flatMap((part) => part.ctes),
    recordings: parts,
    also: parts.flatMap((part) => [part.digest, part.written]),
  });
  session.sections.push(...sections);
  for (const [index, change] of changes.entries()) {
    session.digests.push(changeDigest(change, also[2 * index] ?? ""));
    const { oid } = wholeTable(session.catalog, change.table);
    const unaltered =
      Number(also[2 * index + 1]) - (sections.find((each) => each.tableOid === change.table.oid)?.rows ?? 0);
    if (unaltered > 0) session.rewritten.set(oid, (session.rewritten.get(oid) ?? 0) + unaltered);
  }
}
