import { keyColumns, seemsToWrite, shownLabel, tableLabel } from "../../catalog/lookup";
import type { Catalog, Column, Table, Trigger } from "../../catalog/types";
import type { Notice } from "../../db/types/run";
import { counted } from "../../kernel/counted";
import { cast, literal, type Sql, sql } from "../../kernel/fragment";
import { or } from "../../kernel/logic";
import { Refusal } from "../../kernel/refusal";
import { label } from "../../sql/planned";
import { columnOf } from "../../sql/scope";
import { conflictRows, readConflicts } from "../conflicts";
import { differencesIn } from "../footprint";
import { stampNotice } from "../notices";
import type { ConflictSource } from "../program";
import type { DifferenceKind } from "../types";
import type { Writes } from "./counters";
import { mend } from "./mend";
import type { ApplyState } from "./state";
import { isOff, joined, type Wanted, wantedValue } from "./wanted";

const list = (words: string[]): string => new Intl.ListFormat("en-GB").format(words);

/** The triggers that most likely stand in the way of a column, or of whole rows. */
function culprits(catalog: Catalog, { table, action }: Wanted, column?: Column): Trigger[] {
  const own = table.triggers.filter(({ events }) => events.includes(action) || (column && events.includes("update")));
  const guesses = [
    own.filter(({ assigns }) => column && assigns.includes(column.name)),
    table.triggers.filter(({ unlinksLargeObjects }) => unlinksLargeObjects && column?.type.name === "oid"),
    own.filter(({ timing, eachRow }) => timing === "before" && eachRow),
    [...catalog.tables.values()].flatMap((other) =>
      other.access === "hidden" ? [] : other.triggers.filter((trigger) => seemsToWrite(trigger, table)),
    ),
    own,
  ];
  const likeliest = guesses.find((guess) => guess.length > 0) ?? [];
  // What refuses the write that would mend it stands in the way as well.
  const guards = own.filter(
    ({ timing, events }) => column && action === "insert" && timing === "before" && events.includes("update"),
  );
  return [...new Set([...likeliest, ...guards])];
}

function blamed(table: Table, triggers: Trigger[]): string {
  const names = [...new Set(triggers.map(({ name }) => name))].slice(0, 4);
  if (names.length === 0) return table.hasRules ? `a rule on ${shownLabel(table)}` : "a trigger";
  return `the ${names.length === 1 ? "trigger" : "triggers"} ${list(names)}`;
}

function sourceOf(wanted: Wanted, columns: Column[]): ConflictSource {
  const { table, action } = wanted;
  const key = keyColumns(table);
  const there = sql`now.ctid IS NOT NULL`;
  // Where whole rows are at stake, one column stands for them.
  const shown = columns.length > 0 ? columns : action === "delete" ? key : wanted.columns.slice(0, 1);
  const inPlace = action === "insert" ? key.filter((column) => wanted.columns.includes(column)) : [];
  const now = shown.map((column) => columnOf("now", column.name));
  const before = action === "delete" ? now : shown.map(wantedValue);
  const kind: Sql =
    action === "delete"
      ? literal("stays")
      : sql`CASE WHEN ${there} THEN ${literal("altered")} ELSE ${literal("kept-out")} END`;
  const off =
    action === "delete" ? there : or([sql`NOT (${there})`, ...columns.map((column) => isOff(wanted, column))]);
  const keys = key.map((column) => (inPlace.includes(column) ? wantedValue(column) : sql`was.${label("key", column)}`));
  const sides = { before: action === "delete" ? sql`false` : sql`true`, left: sql`false`, now: there };
  const rows = conflictRows(
    kind,
    sides,
    [...keys, ...before, ...now.map(() => cast(sql`NULL`, "text")), ...now],
    key.length > 0 ? keys : [sql`was.line`],
  );
  return { table, key, columns: shown, rows: sql`${rows} FROM ${joined(wanted)} AND ${off}` };
}

function inWords(catalog: Catalog, wanted: Wanted, columns: Column[]): string {
  const { table, action } = wanted;
  if (columns.length === 0)
    return `Rows of ${tableLabel(table)} cannot be ${action === "delete" ? "removed" : "put back"}, because of ${blamed(table, culprits(catalog, wanted))}.`;
  const triggers = columns.flatMap((column) => culprits(catalog, wanted, column));
  return `In ${tableLabel(table)}, ${list(columns.map(({ name }) => name))} cannot be put back, because of ${blamed(table, triggers)}.`;
}

export function differenceRefusal(notices: Notice[]): Refusal {
  const reasons = [...new Set(notices.map(({ message }) => message))].join(" ");
  return new Refusal(
    "differences",
    `${counted(differencesIn(notices), "row")} would not be as before the run. ${reasons} Accept the differences to undo it anyway.`,
  );
}

/**
 * Compares what an undo wrote with what it meant to, mends what it can, and refuses what is left unless that is
 * accepted. Returns the writes that the mending took.
 */
export async function settle(state: ApplyState, all: Wanted[]): Promise<Writes> {
  const { tx, catalog } = state;
  const { off, stamped, written } = await mend(state, all);
  state.checked.add("restored");
  state.notices.push(...stamped.map(({ wanted, column }) => stampNotice(wanted.table, column.name)));
  const found: Notice[] = [];
  for (const wanted of all) {
    const columns = off.filter((each) => each.wanted === wanted).map(({ column }) => column);
    for (const page of await readConflicts<DifferenceKind>(tx, catalog, [sourceOf(wanted, columns)], state.page)) {
      state.differences.push(page);
      found.push({
        level: "warning",
        code: "differences",
        message: inWords(catalog, wanted, columns),
        rows: page.total,
      });
    }
  }
  if (found.length > 0 && !state.acceptsDifferences) throw differenceRefusal(found);
  state.notices.push(...found);
  return written;
}
