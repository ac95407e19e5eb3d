/** The items whose name holds every word of `text`: exact names first, then those that start with it. */
export function searchByName<T>(items: readonly T[], text: string, nameOf: (item: T) => string): readonly T[] {
  const query = text.trim().toLowerCase();
  if (query === "") return items;
  const words = query.split(/\s+/);
  const ranks: [T[], T[], T[]] = [[], [], []];
  for (const item of items) {
    const name = nameOf(item).toLowerCase();
    if (words.every((word) => name.includes(word)))
      ranks[name === query ? 0 : name.startsWith(query) ? 1 : 2].push(item);
  }
  return ranks.flat();
}
