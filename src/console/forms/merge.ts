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
  /** The fields that someone else has changed. */
  changed: string[];
  /** Those of them that the user had changed too. */
  replaced: string[];
}

/**
 * Brings someone else's changes into a form. `base` is what the form began with, and `theirs` is what is stored now.
 * Where both have changed a field, theirs is shown, so that it cannot be overwritten unseen.
 */
export function merge(base: Values, typed: Values, theirs: Values): Merged {
  const changed = Object.keys({ ...base, ...theirs }).filter((key) => !isSame(base[key], theirs[key]));
  return {
    values: { ...typed, ...Object.fromEntries(changed.map((key) => [key, theirs[key]])) },
    changed,
    replaced: changed.filter((key) => !isSame(base[key], typed[key]) && !isSame(typed[key], theirs[key])),
  };
}
