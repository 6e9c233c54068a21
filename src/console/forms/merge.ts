/** What is typed in a form. It is nested as the API nests it. */
export type Values = Record<string, unknown>;

/** A form holds as text what the API gave as a number or a list, and as empty what it gave as null. */
function asTyped(value: unknown): unknown {
  if (value === null || value === undefined || value === false) return '';
  if (typeof value === 'number') return String(value);
  if (typeof value !== 'object') return value;
  if (Array.isArray(value))
    return value.every((each) => typeof each === 'string') ? value.join(', ') : value.map(asTyped);
  const filled = Object.entries(value)
    .map(([key, each]): [string, unknown] => [key, asTyped(each)])
    .filter(([, each]) => each !== '');
  return filled.length > 0
    ? Object.fromEntries(filled.sort(([one], [other]) => one.localeCompare(other)))
    : '';
}

export const isSame = (one: unknown, other: unknown): boolean =>
  JSON.stringify(asTyped(one)) === JSON.stringify(asTyped(other));

export interface Merged {
  values: Values;
  /** The paths of the fields that someone else has changed. */
  changed: string[];
  /** Those of them that the user had changed too, and that now show the other's value. */
  replaced: string[];
  /** The lists in which both have changed one row. They show what each has made of it. */
  clashing: string[];
}

const isGroup = (value: unknown): value is Values =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

const isRows = (value: unknown): value is Values[] => Array.isArray(value) && value.every(isGroup);

/** `at` is the position of the row that this one is, or stands in for. An added row lies between two positions. */
interface PlacedRow {
  row: Values;
  at: number;
  isNew: boolean;
}

/** Rows have no ids, so they are known by what they hold. A row that was changed or moved counts as new. */
function placeRows(base: Values[], rows: Values[]): PlacedRow[] {
  let lastKept = -1;
  const keptAt = rows.map((row) => {
    const found = base.findIndex((old, position) => position > lastKept && isSame(old, row));
    return found < 0 ? null : (lastKept = found);
  });
  let reached = -1;
  return rows.map((row, position) => {
    const kept = keptAt[position] ?? null;
    if (kept !== null) return { row, at: (reached = kept), isNew: false };
    const standsIn = reached + 1 < base.length && !keptAt.includes(reached + 1);
    return { row, at: standsIn ? ++reached : reached + 0.5, isNew: true };
  });
}

/** Keeps the rows that neither has touched, and every row that either has added or changed. */
function mergeRows(base: Values[], typed: Values[], stored: Values[]): { rows: Values[]; hasClash: boolean } {
  const [mine, theirs] = [placeRows(base, typed), placeRows(base, stored)];
  const rowAt = (side: PlacedRow[], position: number): Values | undefined =>
    side.find(({ at }) => at === position)?.row;
  const kept = [
    ...theirs.filter(({ row, at, isNew }) => isNew || isSame(row, rowAt(mine, at))),
    ...mine.filter(
      ({ row, isNew }) => isNew && !theirs.some((other) => other.isNew && isSame(other.row, row)),
    ),
  ];
  return {
    rows: kept.sort((one, other) => one.at - other.at).map(({ row }) => row),
    hasClash: base.some((old, position) => {
      const [own, other] = [rowAt(mine, position), rowAt(theirs, position)];
      return !isSame(own, old) && !isSame(other, old) && !isSame(own, other);
    }),
  };
}

/**
 * Brings someone else's changes into a form. `base` is what the form began with, and `theirs` is what is stored now.
 * Where both have changed a field, theirs is shown, so that it cannot be overwritten unseen.
 */
export function merge(base: Values, typed: Values, theirs: Values): Merged {
  const notes: Omit<Merged, 'values'> = { changed: [], replaced: [], clashing: [] };
  function mergeGroup(old: Values, own: Values, other: Values, prefix: string): Values {
    const changed = Object.keys({ ...old, ...other }).filter((key) => !isSame(old[key], other[key]));
    const merged = changed.map(
      (key) => [key, mergeValue(old[key], own[key], other[key], prefix + key)] as const,
    );
    return { ...own, ...Object.fromEntries(merged) };
  }
  function mergeValue(old: unknown, own: unknown, other: unknown, path: string): unknown {
    if (isGroup(old) && isGroup(own) && isGroup(other)) return mergeGroup(old, own, other, `${path}.`);
    notes.changed.push(path);
    if (isSame(old, own) || isSame(own, other)) return other;
    if (isRows(old) && isRows(own) && isRows(other)) {
      const { rows, hasClash } = mergeRows(old, own, other);
      if (hasClash) notes.clashing.push(path);
      return rows;
    }
    notes.replaced.push(path);
    return other;
  }
  return { values: mergeGroup(base, typed, theirs, ''), ...notes };
}
