/** Items after those that they depend on; within a cycle, in the order given. */
export function parentsFirst<T>(items: T[], parentsOf: (item: T) => T[]): { order: T[]; cyclic: boolean } {
  const waiting = new Map(items.map((item) => [item, parentsOf(item)]));
  const order: T[] = [];
  let cyclic = [...waiting].some(([item, parents]) => parents.includes(item));
  while (waiting.size > 0) {
    const ready = [...waiting].find(([item, parents]) => parents.every((each) => each === item || !waiting.has(each)));
    cyclic ||= !ready;
    const [next] = ready ?? ([...waiting][0] as [T, T[]]);
    order.push(next);
    waiting.delete(next);
  }
  return { order, cyclic };
}

/**
 * Items in turns, each after those that it waits for. Items that wait for each other share a turn. Of the turns that
 * could come next, one with an `eager` item does.
 */
export function inTurns<T>(items: T[], waitsFor: (item: T) => T[], eager: (item: T) => boolean): T[][] {
  const direct = new Map(items.map((item) => [item, waitsFor(item)]));
  const awaited = new Map(
    items.map((item) => {
      const all = new Set([item]);
      for (const each of all) for (const next of direct.get(each) ?? []) all.add(next);
      return [item, all];
    }),
  );
  const turnOf = new Map<T, T[]>();
  for (const item of [...items.filter(eager), ...items]) {
    if (turnOf.has(item)) continue;
    const turn = items.filter((other) => awaited.get(item)?.has(other) && awaited.get(other)?.has(item));
    for (const each of turn) turnOf.set(each, turn);
  }
  const earlier = (turn: T[]): T[][] =>
    turn.flatMap((item) => direct.get(item) ?? []).map((each) => turnOf.get(each) ?? turn);
  return parentsFirst([...new Set(turnOf.values())], earlier).order;
}
