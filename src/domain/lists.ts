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

/** Caches results, for a loop in which thousands of rows ask about the same few values. */
export function memoize<T>(compute: (value: string) => T): (value: string) => T {
  const known = new Map<string, T>();
  return (value) => {
    const result = known.get(value) ?? compute(value);
    known.set(value, result);
    return result;
  };
}
