import type { NameChange, TableChange } from "../db/types/names";
import type { TableName } from "../plan/types";
import type { Catalog } from "./types";

/** Above every oid, since an oid is what sections held as their epoch before names were recorded. */
export const FIRST_EPOCH = 2 ** 32;

/** The reverse of `tableId`. */
export function nameFromId(id: string): TableName {
  const [schema, name]: [string, string] = JSON.parse(id);
  return { schema, name };
}

export function changesSince({ nameChanges }: Pick<Catalog, "nameChanges">, epoch: number): TableChange[][] {
  return nameChanges.slice(Math.max(0, epoch - FIRST_EPOCH));
}

/** What became of one table or column. */
export interface Trace<Change> {
  /** The last name that was surely its own. */
  name: string;
  state: "kept" | "dropped" | "lost";
  /** Where it is lost: the names that it may have now. */
  maybe: string[];
  /** What happened to it while it was kept, in order. */
  changes: Change[];
}

/** Follows one thing through the epochs. The changes of one epoch happen at once, so names can be swapped. */
export function follow<Change extends NameChange>(start: string, epochs: Change[][]): Trace<Change> {
  const trace: Trace<Change> = { name: start, state: "kept", maybe: [], changes: [] };
  for (const changes of epochs) {
    const changeOf = (name: string): Change | undefined => changes.find((each) => each.name === name);
    if (trace.state === "lost") {
      const successors = (name: string): string[] => {
        const change: NameChange = changeOf(name) ?? { name, now: name };
        return change.now === null ? (change.maybe ?? []) : [change.now];
      };
      // Whoever gives a candidate the old name has said which one it is.
      if (trace.maybe.some((name) => name !== trace.name && changeOf(name)?.now === trace.name))
        Object.assign(trace, { state: "kept", maybe: [] });
      else trace.maybe = [...new Set(trace.maybe.flatMap(successors))];
      continue;
    }
    const change = trace.state === "kept" ? changeOf(trace.name) : undefined;
    if (!change) continue;
    trace.changes.push(change);
    if (change.now !== null) trace.name = change.now;
    else Object.assign(trace, { state: change.maybe ? "lost" : "dropped", maybe: change.maybe ?? [] });
  }
  return trace;
}

/**
 * Every name that a thing has had, and that whatever took one of those names has had since. False for a name that may
 * be another thing's altogether.
 */
export function spread<Change extends NameChange>(
  start: string,
  epochs: Change[][],
): { names: Map<string, boolean>; changes: Change[][] } {
  const names = new Map([[start, true]]);
  const add = (name: string, sure: boolean): void => void names.set(name, sure || (names.get(name) ?? false));
  const changes = epochs.map((all) => {
    const before = new Map(names);
    const own = all.filter(({ name }) => before.has(name));
    for (const { name, now, also = [], maybe = [] } of own) {
      for (const next of now === null ? also : [now, ...also]) add(next, before.get(name) ?? false);
      for (const next of maybe) add(next, false);
    }
    return own;
  });
  return { names, changes };
}
