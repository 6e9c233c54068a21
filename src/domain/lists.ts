export const unique = <T>(values: Iterable<T>): T[] => [...new Set(values)];

/** Adds a value to the list that a map holds under this key, and starts that list if there is none. */
export function appendTo<Key, T>(lists: Map<Key, T[]>, key: Key, value: T): void {
  const list = lists.get(key);
  if (list) list.push(value);
  else lists.set(key, [value]);
}

export function groupBy<T, Key>(values: Iterable<T>, keyOf: (value: T) => Key): Map<Key, T[]> {
  const groups = new Map<Key, T[]>();
  for (const value of values) appendTo(groups, keyOf(value), value);
  return groups;
}

export function chunksOf<T>(values: T[], size: number): T[][] {
  return Array.from({ length: Math.ceil(values.length / size) }, (_chunk, index) =>
    values.slice(index * size, (index + 1) * size),
  );
}
