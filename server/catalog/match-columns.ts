import type { LabelChanges, NameChange, SeenColumn, SeenEnum } from "../db/types/names";

/** Says what became of each column of `was`, in its order. */
export type ColumnMatcher = (was: SeenColumn[], now: SeenColumn[]) => NameChange[];

const namesOf = (list: { name: string }[]): string[] => list.map(({ name }) => name);

function oneOf(name: string, candidates: SeenColumn[]): NameChange {
  if (candidates.length === 0) return { name, now: null };
  if (candidates.length === 1 && candidates[0]?.name === name) return { name, now: name };
  return { name, now: null, maybe: namesOf(candidates) };
}

function isSubsequence(part: string[], whole: string[]): boolean {
  return whole.reduce((found, name) => found + Number(part[found] === name), 0) === part.length;
}

/** Within one table of one database. */
export const byNumber: ColumnMatcher = (was, now) =>
  was.map(({ name, number }) => ({ name, now: now.find((column) => column.number === number)?.name ?? null }));

/** For a table that was made anew, in whatever order. */
export const byName: ColumnMatcher = (was, now) => {
  const known = new Set(namesOf(was));
  const present = new Set(namesOf(now));
  const unknown = now.filter(({ name }) => !known.has(name));
  return was.map(({ name }) => (present.has(name) ? { name, now: name } : oneOf(name, unknown)));
};

/** A column that seems dropped may have taken the name of one that was, which shows if their types differ. */
const afterDrops: ColumnMatcher = (was, now) => {
  const retyped = now.filter(({ name, type }) => was.some((column) => column.name === name && column.type !== type));
  return was.map(({ name, type }) => {
    const namesake = now.filter((column) => column.name === name);
    return oneOf(name, namesake.length > 0 ? namesake : retyped.filter((column) => column.type === type));
  });
};

/** For a restored table. A column can only have moved forward, by the dropping of those before it. */
export const byOrder: ColumnMatcher = (was, now) => {
  if (isSubsequence(namesOf(now), namesOf(was))) return afterDrops(was, now);
  const known = new Set(namesOf(was));
  const unsettled = now.flatMap((column, at) => (was[at]?.name === column.name ? [] : { ...column, at }));
  return was.map(({ name, type }, at) => {
    if (now[at]?.name === name) return { name, now: name };
    const namesake = unsettled.find((column) => column.name === name);
    const couldBe = (column: SeenColumn & { at: number }): boolean =>
      namesake
        ? column === namesake || (column.at <= at && column.type === type)
        : column.at <= at || !known.has(column.name);
    return oneOf(name, unsettled.filter(couldBe));
  });
};

/** For a restored table of which only some columns are known. None can lie further back than its number says. */
export const byPosition: ColumnMatcher = (was, now) =>
  was.map(({ name, number }) => {
    const within = now.slice(0, number);
    if (namesOf(within).includes(name)) return { name, now: name };
    const settled = (column: SeenColumn): boolean =>
      was.some((each) => each.name === column.name && each.number === column.number);
    return oneOf(
      name,
      now.filter((column) => column.name === name || (within.includes(column) && !settled(column))),
    );
  });

/** The labels that are no longer what they were. `numbered`: the oids of both come from one database. */
export function matchLabels(was: SeenEnum, now: SeenEnum, numbered: boolean): LabelChanges {
  const [old, present] = [namesOf(was.labels), namesOf(now.labels)];
  const fate = (name: string, at: number): string | null => {
    if (numbered && was.oid === now.oid) return now.labels.find(({ oid }) => oid === was.labels[at]?.oid)?.name ?? null;
    if (numbered) return present.includes(name) ? name : null;
    if (isSubsequence(old, present) || present[at] === name) return name;
    // Labels are never dropped and keep their order, so with none added a new name in an old place is a rename.
    const inPlace = present.every((label, place) => label === old[place] || !old.includes(label));
    if (inPlace && present.length === old.length) return present[at] ?? null;
    const kept = old.filter((label) => present.includes(label));
    return kept.includes(name) && present.length !== old.length && isSubsequence(kept, present) ? name : null;
  };
  return old.map((name, at): LabelChanges[number] => [name, fate(name, at)]).filter(([name, label]) => name !== label);
}
