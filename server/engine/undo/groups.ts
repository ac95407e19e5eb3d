import { firing, seemsToWrite } from "../../catalog/lookup";
import type { Table } from "../../catalog/types";
import type { Section } from "../../db/schema/journal";
import type { Transaction } from "../../db/transaction";
import { mergeSections, type RowRange } from "../../journal/read";
import type { StatementGroup } from "../program";
import { type Copy, copiesOf, narrowCopies, scratchOf } from "./copy";
import { putBackBy } from "./deferred-triggers";
import { needsMore, onlyFollowed, respell } from "./followers";
import { interlock } from "./interlocking";
import { judgeDeleted, reinsert } from "./reinsert";
import { judgeInserted, remove } from "./remove";
import { revert } from "./revert";
import { type Source, sourceOf, type UndoContext } from "./source";
import { retally, talliesOf } from "./tallies";

// How the sections of one statement become groups of statements, whole or in batches.

/** The last first, and each with its own in order. */
export function sectionsInReverse(sections: Section[], by: (section: Section) => number): Section[][] {
  const groups = new Map<number, Section[]>();
  for (const section of sections) if (!groups.get(by(section))?.push(section)) groups.set(by(section), [section]);
  return [...groups.values()].reverse();
}

function changesKey({ action, key, columns }: Section): boolean {
  return action === "update" && columns.some(({ number, idle }) => !idle && key.some((each) => each.number === number));
}

const totalOf = (sources: Source[]): number => sources.reduce((sum, source) => sum + source.total, 0);

async function revertGroup(undo: Undo, source: Source, batched: boolean): Promise<StatementGroup> {
  const within = (range?: RowRange): StatementGroup => ({ statements: [revert(undo, source, [], range)] });
  const divisible = batched && !(await interlock(undo.tx, source));
  return {
    ...within(),
    slices: { total: source.total, take: divisible ? (from, to) => within({ from, to }) : undefined },
  };
}

/** What the undo knows of the tables that the run's triggers wrote. */
export interface Undo extends UndoContext {
  tx: Transaction;
  /** The run is itself an undo. */
  redoes: boolean;
  /** When deferred triggers wrote the journal's tables: `once` after its only statement, after `each`, or at the `end` of all. */
  deferred?: "once" | "each" | "end";
  /** Those in which they deleted rows that the journal lacks. */
  emptied: Table[];
  /** Whether they wrote tables that are in the journal too, so that what a batch found depends on the ones before it. */
  entangled: boolean;
}

/** Whether triggers or rules have a say in what deleted rows hold once they, and the updates that go with them, are back. */
function meetsTriggers({ work }: Undo, copies: Copy[], updates: Source[]): boolean {
  const hasSay = ({ table }: Source, updated: boolean): boolean =>
    table.hasRules ||
    table.triggers.some(
      ({ events, unlinksLargeObjects }) =>
        unlinksLargeObjects || events.includes("insert") || (updated && events.includes("update")),
    );
  return (
    copies[0]?.first.action === "delete" &&
    (copies.some((copy) => hasSay(copy, work.onConflict === "overwrite")) || updates.some((each) => hasSay(each, true)))
  );
}

function writeEachOther(copies: Copy[]): boolean {
  const triggers = copies.flatMap(({ table }) => firing(table, "delete"));
  return (
    copies[0]?.first.action === "insert" &&
    triggers.some((trigger) => trigger.opaque || copies.some(({ table }) => seemsToWrite(trigger, table)))
  );
}

/** Whole rows that come back or go, and then the updates that go with them. */
function rowsGroup(undo: Undo, copies: Copy[], cyclic: boolean, updates: Source[]): StatementGroup {
  const deleted = copies[0]?.first.action === "delete";
  const restores = meetsTriggers(undo, copies, updates) ? { spared: undo.emptied } : undefined;
  const statements = [
    ...(deleted ? reinsert(undo, copies, restores) : remove(copies)),
    ...updates.map((source) => revert(undo, source, copies)),
  ];
  const within = (range?: RowRange): StatementGroup => ({
    scratch: scratchOf(undo, copies, range),
    setup: (lock) => [
      ...narrowCopies(undo, copies, cyclic),
      ...(deleted ? judgeDeleted(undo, copies, cyclic) : judgeInserted(undo, copies, cyclic, lock)),
    ],
    statements,
  });
  const selfWriting = copies.some(({ table }) => table.triggers.some((trigger) => seemsToWrite(trigger, table)));
  const divisible = copies.length === 1 && !cyclic && updates.length === 0 && !selfWriting;
  return {
    ...within(),
    slices: {
      total: totalOf([...copies, ...updates]),
      take: divisible ? (from, to) => within({ from, to }) : undefined,
    },
  };
}

/** A row may be set to NULL through one key in one batch and through another in the next, so those stay apart. */
function updateSources(undo: UndoContext, sections: Section[]): Source[] {
  const merged = mergeSections(
    sections.filter(({ action, columns }) => action === "update" && columns.some((column) => column.set)),
  );
  const apart = (group: Section[]): boolean =>
    group[0]?.cause !== "step" && (group[0]?.columns.filter((column) => column.set).length ?? 0) > 1;
  return merged
    .flatMap((group) => (apart(group) ? group.toReversed().map((section) => [section]) : [group]))
    .map((group) => sourceOf(undo, group))
    .filter((source) => source.fields.some((field) => field.set));
}

function followerSources(undo: UndoContext, sections: Section[]): Source[] {
  const followed = undo.work.rows || undo.work.columns ? [] : mergeSections(sections.filter(onlyFollowed));
  return followed.filter((group) => needsMore(undo, group)).map((group) => sourceOf(undo, group));
}

/** The groups as one, which puts the tallies back at its end. */
function withTallies(groups: StatementGroup[], tallied: Source[]): StatementGroup {
  const parts = tallied.map(retally);
  return {
    scratch: [...groups.flatMap(({ scratch = [] }) => scratch), ...parts.map(({ scratch }) => scratch)],
    setup: (lock) => groups.flatMap(({ setup }) => setup?.(lock) ?? []),
    statements: [...groups.flatMap(({ statements }) => statements), ...parts.map(({ statement }) => statement)],
    slices: { total: groups.reduce((sum, { slices }) => sum + (slices?.total ?? 0), 0) },
  };
}

/** Undoes one of the run's statements, with all its batches. */
export async function groupsFor(undo: Undo, sections: Section[], batched: boolean): Promise<StatementGroup[]> {
  const { work } = undo;
  const batches = sectionsInReverse(sections, (section) => section.statement);
  const batchByBatch = async (sliced: boolean): Promise<StatementGroup[]> => {
    const groups: StatementGroup[] = [];
    for (const batch of batches) groups.push(...(await groupsFor(undo, batch, sliced)));
    return groups;
  };
  if (undo.entangled && batches.length > 1) return batchByBatch(batched);
  const updates = updateSources(undo, sections);
  const followers = followerSources(undo, sections);
  const insertsAndDeletes = work.columns ? [] : sections.filter(({ action }) => action !== "update");
  const sources = mergeSections(insertsAndDeletes.map((section) => ({ ...section, cause: "step" as const }))).map(
    (group) => sourceOf(undo, group),
  );
  const { copies, cyclic } = copiesOf(sources);
  const whole = work.onConflict === "stop" && !work.rows;
  const several = updates.length + followers.length + Math.min(1, copies.length) > 1;
  const tallied = whole && several ? [...updates, ...followers].filter((source) => talliesOf(source).length > 0) : [];
  // A row that one batch updated and a later one deleted has to be compared between the two.
  const twice =
    meetsTriggers(undo, copies, updates) && updates.some(({ table }) => copies.some((copy) => copy.table === table));
  // The journal knows a row by the key that it had in its own batch.
  const reached = [...updates, ...followers, ...copies].filter(
    (source) => source.first.cause !== "step" || source.first.action !== "update",
  );
  const rekeyed = reached.some(({ first }) =>
    sections.some((each) => each.tableOid === first.tableOid && changesKey(each)),
  );
  if ((twice || rekeyed || tallied.length > 0) && batches.length > 1) return batchByBatch(batched);

  // Where any conflict stops the run, no table depends on what another left alone, and each can be taken in slices.
  // But not if the triggers of one could alter another's rows after those have been compared.
  const apart =
    copies.length + updates.length === 1 || !(meetsTriggers(undo, copies, updates) || writeEachOther(copies));
  const sliced =
    batched && whole && apart && !cyclic && tallied.length === 0 && copies.every(({ key }) => key.length > 0);
  if (batched && copies.length > 0 && !sliced) return batchByBatch(false);
  const groups: StatementGroup[] = [];
  if (copies.length > 0 && !sliced) groups.push(rowsGroup(undo, copies, cyclic, updates));
  else {
    const order = copies[0]?.first.action === "delete" ? copies : copies.toReversed();
    groups.push(...order.map((copy) => rowsGroup(undo, [copy], false, [])));
    for (const source of updates) groups.push(await revertGroup(undo, source, batched));
  }
  // These run after the parents have their old keys again.
  groups.push(...followers.flatMap(respell).map((statement) => ({ statements: [statement], slices: { total: 1 } })));
  const all = tallied.length > 0 ? [withTallies(groups, tallied)] : groups;
  const last = all.at(-1);
  if (last && undo.deferred === "each") last.closes = true;
  // The run's last statement journalled what deferred triggers did to its rows, and a row that was gone was spared them.
  const final =
    whole &&
    sections.some(
      ({ step, move }) =>
        !undo.sections.some((other) => other.step > step || (other.step === step && other.move > move)),
    );
  // An undo kept deferred triggers off the tallies that it put back, whichever of its statements that was.
  const updated = [...updates, ...followers].filter(
    (source) => final || (whole && undo.redoes && talliesOf(source).length > 0),
  );
  const watched = undo.deferred === "end" ? [...copies, ...updated] : tallied;
  if (last && undo.deferred) last.putsBack = watched.flatMap(putBackBy);
  return all;
}
