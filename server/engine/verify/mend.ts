import { firing, seemsToWrite } from "../../catalog/lookup";
import type { Column, Trigger } from "../../catalog/types";
import { databaseFailure } from "../../kernel/database-failure";
import { writesTo } from "./check-writes";
import { attempt, sumWrites, type Writes } from "./counters";
import type { ApplyState } from "./state";
import { findOffColumns, type OffColumn, type Wanted, writeBack } from "./wanted";

const MOST_ROUNDS = 6;

/** Errors of the moment rather than of the values: a lock, a deadlock, a timeout, the server. */
const PASSING = /^(08|40|53|55P03|57|58)/;

function rowTriggers({ wanted, column }: OffColumn): Trigger[] {
  return firing(wanted.table, "update", new Set([column.name])).filter(
    ({ timing, eachRow }) => timing === "before" && eachRow,
  );
}

const sameColumn = (a: OffColumn, b: OffColumn): boolean => a.wanted === b.wanted && a.column === b.column;

/** A trigger may stamp the row as it is written, or update it once more to note the time. */
function seemsStamped(off: OffColumn): boolean {
  const { wanted, column } = off;
  const notesTime = (trigger: Trigger): boolean =>
    column.type.family === "timestamp" && trigger.updates.includes(column.name) && seemsToWrite(trigger, wanted.table);
  return (
    rowTriggers(off).some(({ stamps }) => stamps.includes(column.name)) ||
    firing(wanted.table, "update", new Set([column.name])).some(notesTime)
  );
}

function isWorthWriting(off: OffColumn, round: number): boolean {
  const { wanted, column } = off;
  if (!column.privileges.update || column.identity === "always") return false;
  // An update has just written it once, past the same triggers.
  const tried = round > 0 || wanted.action === "update";
  if (wanted.incidental.has(column))
    return !rowTriggers(off).some(({ assigns, opaque }) => opaque || assigns.includes(column.name));
  return !(tried && seemsStamped(off));
}

/** Whether each of the last two writes gave it yet another value, as a counter of versions gets. */
function keepsMoving(off: OffColumn, history: OffColumn[][]): boolean {
  if (
    off.wanted.action !== "insert" ||
    !rowTriggers(off).some(({ assigns, opaque }) => opaque || assigns.includes(off.column.name))
  )
    return false;
  const digests = history.slice(-3).flatMap((round) => round.find((each) => sameColumn(each, off))?.digest ?? []);
  return new Set(digests).size === 3;
}

/** A column that a trigger or a constraint refuses stays off, and keeps none of the others from being written. */
export async function tryWriteBack(state: ApplyState, wanted: Wanted, columns: Column[]): Promise<Writes> {
  if (columns.length === 0) return new Map();
  try {
    return writesTo(state.catalog, wanted.table, {
      updated: await attempt(state, () => writeBack(state.tx, wanted, columns)),
    });
  } catch (error) {
    if (PASSING.test(databaseFailure(error)?.code ?? "08")) throw error;
    let written: Writes = new Map();
    for (const column of columns.length > 1 ? columns : [])
      written = sumWrites(written, await tryWriteBack(state, wanted, [column]));
    return written;
  }
}

interface Rounds {
  /** What was off at the start, and after each round. */
  history: OffColumn[][];
  written: Writes;
}

async function findAll(state: ApplyState, all: Wanted[]): Promise<OffColumn[]> {
  const off: OffColumn[] = [];
  for (const wanted of all) off.push(...(await findOffColumns(state.tx, wanted)));
  return off;
}

/** Children are written before their parents, whose counters their triggers move. */
async function writeRounds(state: ApplyState, all: Wanted[], start: OffColumn[], most: number): Promise<Rounds> {
  const rounds: Rounds = { history: [start], written: new Map() };
  const looks = (back: number, part: (off: OffColumn) => unknown): string =>
    JSON.stringify(
      rounds.history.at(back)?.map((off) => [all.indexOf(off.wanted), off.column.name, off.rows, part(off)]),
    );
  for (let round = 0; round < most; round++) {
    const due = (rounds.history.at(-1) ?? []).filter((off) => isWorthWriting(off, round));
    const stuck =
      looks(-1, (off) => off.digest) === looks(-2, (off) => off.digest) || looks(-1, () => 0) === looks(-3, () => 0);
    if (due.length === 0 || stuck) break;
    for (const wanted of all.toReversed()) {
      const columns = due.filter((off) => off.wanted === wanted).map(({ column }) => column);
      rounds.written = sumWrites(rounds.written, await tryWriteBack(state, wanted, columns));
    }
    rounds.history.push(await findAll(state, all));
  }
  return rounds;
}

export interface Mended {
  /** What is still off, and of that, what a trigger writes anew every time. */
  off: OffColumn[];
  stamped: OffColumn[];
  /** The writes that it took. */
  written: Writes;
}

/**
 * Writes back what triggers altered, and compares again, since that fires triggers too. Rounds that did no good are
 * rolled back. `all` has parents first.
 */
export async function mend(state: ApplyState, all: Wanted[]): Promise<Mended> {
  const start = await findAll(state, all);
  let moving: OffColumn[] = [];
  const isStamp = (off: OffColumn): boolean => seemsStamped(off) || moving.some((each) => sameColumn(each, off));
  const outcome = ({ history, written }: Rounds): Mended => {
    const last = history.at(-1) ?? [];
    const stamped = last.filter((off) => isStamp(off) || off.wanted.incidental.has(off.column));
    return { off: last.filter((off) => !stamped.includes(off)), stamped, written };
  };
  if (!start.some((off) => isWorthWriting(off, 0))) return outcome({ history: [start], written: new Map() });

  const overshot = new Error("The last rounds did no good.");
  let best = 0;
  try {
    return await attempt(state, async () => {
      const rounds = await writeRounds(state, all, start, MOST_ROUNDS);
      const last = rounds.history.at(-1) ?? [];
      moving = last.filter((off) => keepsMoving(off, rounds.history));
      const stays = (off: OffColumn): boolean => isStamp(off) && last.some((each) => sameColumn(each, off));
      const weights = rounds.history.map((round) => round.reduce((sum, off) => sum + (stays(off) ? 0 : off.rows), 0));
      best = weights.indexOf(Math.min(...weights));
      if (best < weights.length - 1) throw overshot;
      return outcome(rounds);
    });
  } catch (error) {
    if (error !== overshot) throw error;
    return outcome(await writeRounds(state, all, start, best));
  }
}
