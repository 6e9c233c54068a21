/** Compares two values of a stored field. One that is absent is the same as one that is null. */
export const isSameValue = (one: unknown = null, other: unknown = null): boolean =>
  one === other ||
  (typeof one === 'object' && typeof other === 'object' && JSON.stringify(one) === JSON.stringify(other));

export const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);
