import { firing, lostRuleWords, tableLabel } from "../catalog/lookup";
import type { Catalog, Table, Trigger } from "../catalog/types";
import type { Notice } from "../db/types/run";
import type { Action } from "../plan/types";
import { cascadeOf } from "../sql/cascade";
import type { Change } from "../sql/change";
import { dateNotices } from "../sql/dates/targets";
import { differencesIn } from "./footprint";

/** What is done to one table, by a change or by its cascade. */
interface Written {
  table: Table;
  action: Action;
  columns: ReadonlySet<string>;
}

function subject(table: Table, triggers: Trigger[]): string {
  const names = new Intl.ListFormat("en-GB").format(triggers.map(({ name }) => name));
  return `The ${triggers.length === 1 ? "trigger" : "triggers"} ${names} on ${tableLabel(table)}`;
}

/** Beyond this many, the triggers that write elsewhere share one notice. */
const NAMED_SINGLY = 3;

function aboutWrites(catalog: Catalog, written: Written[]): Notice[] {
  const hidden = [...catalog.tables.values()].filter((each) => each.access === "hidden");
  const shown = (name: string): string =>
    hidden.some((each) => name.toLowerCase().split(".").at(-1) === each.name.toLowerCase()) ? "a hidden table" : name;
  const say = (who: string, triggers: Trigger[]): Notice => {
    const tables = [...new Set(triggers.flatMap(({ writes }) => writes.map(shown)))].join(", ");
    const message = `${who} to ${tables}. Those writes are not journalled, and undo will not take them back.`;
    return { level: "warning", code: "trigger-writes", message };
  };
  const writers = new Map(
    written.flatMap(({ table, action, columns }) =>
      firing(table, action, columns).flatMap((trigger) =>
        trigger.writes.length > 0 ? [[trigger, table] as const] : [],
      ),
    ),
  );
  if (writers.size <= NAMED_SINGLY)
    return [...writers].map(([trigger, table]) => say(`${subject(table, [trigger])} also writes`, [trigger]));
  const tables = [...new Set(writers.values())].map(tableLabel).join(", ");
  return [say(`${writers.size} triggers on ${tables} also write`, [...writers.keys()])];
}

/** Triggers of which the same is to be said share a notice. */
function aboutTriggers(table: Table, triggers: Trigger[]): Notice[] {
  const quiet = triggers.filter(({ writes }) => writes.length === 0);
  const altering = quiet.filter(({ timing, eachRow }) => timing === "before" && eachRow);
  const say = (group: Trigger[], what: string): Notice[] =>
    group.length > 0 ? [{ level: "info", code: "trigger", message: `${subject(table, group)} ${what}` }] : [];
  return [
    ...say(altering, "may alter the values or skip rows. A rehearsal, like the journal, shows what is really stored."),
    ...say(
      quiet.filter((trigger) => !altering.includes(trigger)),
      "will fire. What a trigger does elsewhere cannot be undone. A rehearsal shows which tables are written.",
    ),
  ];
}

function aboutTable({ table, action, columns }: Written): Notice[] {
  const notices = aboutTriggers(table, firing(table, action, columns));
  if (table.underLostRule) notices.push({ level: "warning", code: "name-lost", message: lostRuleWords(table) });
  const unaudited = table.columns.filter(
    (column) => !column.audited && (action === "delete" || columns.has(column.name)),
  );
  if (unaudited.length > 0 && action !== "insert") {
    const names = unaudited.map((column) => `${tableLabel(table)}.${column.name}`).join(", ");
    const message = `${names} is not audited: no value of it is recorded, so it cannot be undone.`;
    notices.push({ level: "warning", code: "not-audited", message });
  }
  const unlinking = firing(table, action, columns).filter((trigger) => trigger.unlinksLargeObjects);
  const objects = table.columns.some((column) => column.type.name === "oid" && columns.has(column.name));
  if (unlinking.length > 0 && (action === "delete" || objects)) {
    const message = `${subject(table, unlinking)} will remove large objects. The journal holds only their numbers, so an undo cannot bring their contents back.`;
    notices.push({ level: "warning", code: "not-undoable", message });
  }
  if (table.hasRules) {
    const message = `${tableLabel(table)} has rewrite rules. What they write elsewhere is not journalled, and cannot be undone.`;
    notices.push({ level: "warning", code: "rules", message });
  }
  return notices;
}

function writtenBy(catalog: Catalog, change: Change): Written[] {
  if (change.action === "insert") return [{ table: change.table, action: "insert", columns: new Set() }];
  return cascadeOf(catalog, [change]).affectedTables.map(({ table, operation, columns }) => ({
    table,
    action: operation,
    columns,
  }));
}

function aboutChange({ table, action, assignments }: Change): Notice[] {
  const notices: Notice[] = [];
  if (table.rowSecurity) {
    const message = `Row-level security applies to ${tableLabel(table)}: rows that this role may not change are left alone.`;
    notices.push({ level: "info", code: "row-security", message });
  }
  for (const { column, steadiness, path } of assignments) {
    if (steadiness !== "volatile" || !path || action === "insert") continue;
    const message = `The new values of ${column.name} are drawn when it runs, so they will not be the ones shown.`;
    notices.push({ level: "info", code: "drawn-values", message });
  }
  return notices;
}

export function stampNotice(table: Table, column: string): Notice {
  const triggers = table.triggers.filter(({ assigns }) => assigns.includes(column));
  const who = triggers.length > 0 ? subject(table, triggers) : `A trigger on ${tableLabel(table)}`;
  return {
    level: "info",
    code: "stamped",
    message: `${who} will give ${column} a new value on every write, so its old one is not put back.`,
  };
}

/** Where several batches or steps left rows different in the same way, their counts add up. */
export function withoutRepeats(notices: Notice[]): Notice[] {
  const distinct = new Map<string, Notice>();
  for (const notice of notices) {
    const rows = differencesIn([notice, distinct.get(notice.message) ?? []].flat());
    distinct.set(notice.message, rows > 0 && notice.level !== "blocker" ? { ...notice, rows } : notice);
  }
  return [...distinct.values()];
}

/** What the operator should know before these changes run, as far as the catalog tells. */
export function noticesAbout(catalog: Catalog, changes: Change[]): Notice[] {
  const written = changes
    .flatMap((change) => writtenBy(catalog, change))
    .filter(({ table }) => table.access !== "hidden");
  return withoutRepeats([
    ...aboutWrites(catalog, written),
    ...written.flatMap(aboutTable),
    ...changes.flatMap(aboutChange),
    ...dateNotices(changes.flatMap((change) => change.dates ?? [])),
  ]);
}
