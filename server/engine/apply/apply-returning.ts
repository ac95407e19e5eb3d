import { firing } from "../../catalog/lookup";
import type { Column } from "../../catalog/types";
import { afterText, beforeText, type Entry, entryList, keyText } from "../../journal/chunks";
import { writeJournal } from "../../journal/write";
import { databaseFailure } from "../../kernel/database-failure";
import { NOTHING, name, type Sql, sql } from "../../kernel/fragment";
import { and } from "../../kernel/logic";
import type { Change } from "../../sql/change";
import { limitsLength } from "../../sql/comparable";
import { addDigests, changeHash, digestOf, plannedHash } from "../../sql/digest";
import { chosen, drawsRandomValues, keyOf, label, own, plannedRows, readable, setColumns } from "../../sql/planned";
import { directStatement, isDirect, plannedName, plannedStatement, sameKey } from "../../sql/statement";
import { changeDigest } from "../fingerprint";
import { checkWrites, writesTo } from "../verify/check-writes";
import { attempt, sumWrites, type Writes } from "../verify/counters";
import type { ApplyState } from "../verify/state";
import { COUNT_PROGRESS } from "./progress-counter";
import { rereadInserted } from "./reread-inserted";

function entryOf(change: Change): Entry {
  const { table, action, assignments } = change;
  const assigned = new Set(assignments.map(({ column }) => column.name));
  const triggered = firing(table, action, assigned).length > 0;
  const allColumns = action !== "update" || triggered;
  const columns = readable(table).filter((column) => allColumns || assigned.has(column.name) || column.generated);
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
  const unpredictable = change.assignments.some(
    ({ column, inPreview, steadiness }) =>
      (inPreview && steadiness === "constant") || (column.type.element && limitsLength(column.type)),
  );
  return change.action !== "insert" && !drawsRandomValues(change) && !entry.onlyDiffering && !unpredictable;
}

interface Parts {
  ctes: Sql[];
  entry: Entry;
  rows: Sql;
  digest: Sql;
  written: Sql;
  /** It takes no locks beforehand, and may have to be run again with them. */
  optimistic?: boolean;
}

function partsOf(
  { tx, catalog, countsProgress, guarded }: ApplyState,
  change: Change,
  index: number,
  lock: boolean,
): Parts {
  const described = entryOf(change);
  const faithful = returnsWhatWasPlanned(change, described);
  const entry = { ...described, asText: faithful && guarded };
  const { action } = change;
  const rows = name(`changed_${index}`);
  const planned = plannedName(change, `_${index}`);
  const now = (column: Column): Sql => (action === "insert" ? name(column.name) : own(change, column));
  const returning = (before: (column: Column) => Sql): Sql[] => [
    ...entryList(entry, tx.timeZone, before, now),
    ...(countsProgress ? [COUNT_PROGRESS] : []),
  ];
  const at = (column: Column): number => entry.columns.indexOf(column);
  const returnedHash = (): Sql =>
    changeHash(change, {
      key: (column) => keyText(keyOf(change).indexOf(column)),
      old: (column) => beforeText(at(column)),
      new: ({ column }) => afterText(at(column)),
    });
  const common = { entry, rows, written: entry.onlyDiffering ? sql`(SELECT count(*) FROM ${rows})` : sql`0` };

  if (faithful && isDirect(change) && (action === "delete" || catalog.serverVersion >= 180000)) {
    // The table, or one of its columns, may itself be called "old".
    const names = action === "update" ? sql`WITH (OLD AS setwise_old, NEW AS setwise_new) ` : NOTHING;
    const list = returning((column) => (action === "update" ? sql`setwise_old.${name(column.name)}` : now(column)));
    const ctes = [sql`${rows} AS (\n${directStatement(change)}\nRETURNING ${names}${list})`];
    return { ...common, ctes, digest: digestOf(returnedHash(), rows) };
  }

  // The old values must be those that the statement replaces. So either the rows are locked as they are read, or
  // the statement fails at the first whose version is no longer the one that was read.
  const optimistic = !lock && faithful && action === "update" && !change.assignments.some((each) => each.inPreview);
  const more = optimistic ? [sql`${name(change.alias)}.xmin AS version`] : [];
  const same = sameKey(change, planned);
  const unmoved = sql`CASE WHEN ${same} AND NOT ${name(change.alias)}.xmin = ${planned}.version THEN setwise.row_moved() ELSE true END`;
  const olds =
    action === "insert"
      ? []
      : entry.columns.filter((column) => !keyOf(change).includes(column) || !faithful || entry.set.has(column));
  const before = (column: Column): Sql =>
    action === "delete" ? now(column) : sql`${planned}.${label(olds.includes(column) ? "old" : "key", column)}`;
  const receipt = change.receipt?.({ relation: planned, line: sql`line`, valueOf: (column) => label("new", column) });
  // An insert locks nothing, so its rows are only stored if the digest or the receipt reads them too.
  const stored = action === "insert" ? NOTHING : sql`MATERIALIZED `;
  const ctes = [
    sql`${planned} AS ${stored}(\n${plannedRows(change, { olds, news: "real", more, only: chosen(change), lock: !optimistic })})`,
    sql`${rows} AS (\n${plannedStatement(change, planned, optimistic ? and([same, unmoved]) : same)}\nRETURNING ${returning(before)})`,
    ...(receipt ? [sql`receipt_${index} AS (${receipt})`] : []),
  ];
  const digest = faithful
    ? digestOf(returnedHash(), rows)
    : digestOf(plannedHash(change, "real", tx.timeZone), planned);
  return { ...common, ctes, digest, optimistic };
}

/** What `setwise.row_moved` raises, and what a role gets that may read columns but not the table's `xmin`. */
const NEEDS_LOCKS = ["SW001", "42501"];

interface Written {
  rows: number;
  /** One for each change, or none where there is no fingerprint to check. */
  digests: string[];
}

async function writeChanges(state: ApplyState, changes: Change[]): Promise<Written> {
  const { tx, journal } = state;
  const plan = (lock: boolean): Parts[] => changes.map((change, index) => partsOf(state, change, index, lock));
  const write = (parts: Parts[]): ReturnType<typeof writeJournal> =>
    writeJournal(tx, journal, {
      ctes: parts.flatMap((part) => part.ctes),
      recordings: parts,
      also: parts.flatMap((part) => [state.guarded ? part.digest : sql`NULL`, part.written]),
    });
  const first = plan(false);
  const { sections, also } = !first.some((part) => part.optimistic)
    ? await write(first)
    : await attempt(state, () => write(first)).catch((error: unknown) =>
        NEEDS_LOCKS.includes(databaseFailure(error)?.code ?? "") ? write(plan(true)) : Promise.reject(error),
      );
  let excused: Writes = new Map();
  let rows = 0;
  for (const [index, { table }] of changes.entries()) {
    const journalled = sections.find((each) => each.tableOid === table.oid)?.rows ?? 0;
    // A trigger may have put all of a row's old values back.
    const updated = Math.max(0, Number(also[2 * index + 1]) - journalled);
    excused = sumWrites(excused, writesTo(state.catalog, table, { updated }));
    rows += journalled + updated;
  }
  const kept = await rereadInserted(state, changes, sections);
  await checkWrites(state, kept, excused);
  return { rows, digests: state.guarded ? changes.map((_, index) => String(also[2 * index])) : [] };
}

/** Makes the changes, and journals what their statement returns, in that same statement. Returns how many rows it wrote. */
export async function applyReturning(state: ApplyState, changes: Change[], portions: Sql[]): Promise<number> {
  const statements =
    portions.length > 0 ? portions.map((where) => changes.map((each) => ({ ...each, where }))) : [changes];
  const parts: Written[] = [];
  for (const statement of statements) parts.push(await writeChanges(state, statement));
  if (state.guarded) {
    const digestAt = (at: number): string => addDigests(parts.map(({ digests }) => digests[at] as string));
    state.digests.push(...changes.map((change, at) => changeDigest(change, digestAt(at))));
  }
  return parts.reduce((sum, { rows }) => sum + rows, 0);
}
