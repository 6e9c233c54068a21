// Nothing in this folder uses the product's code, or takes a figure from its answers. Amounts are paise.
export const total = (rows, valueOf = (row) => row) => rows.reduce((sum, row) => sum + valueOf(row), 0);

/** Rounds half up to the paisa. A percent has at most two decimals. */
export const percentOf = (paise, percent) => Math.floor((paise * Math.round(100 * percent) + 5_000) / 10_000);

export const addDays = (day, days) => new Date(Date.parse(day) + days * 864e5).toISOString().slice(0, 10);
export const daysBetween = (first, last) => (Date.parse(last) - Date.parse(first)) / 864e5;
export const later = (one, other) => (one > other ? one : other);
export const monthOf = (day) => day.slice(0, 7);
export const startOfMonth = (day) => `${monthOf(day)}-01`;
export const endOfMonth = (day) => addDays(startOfMonth(addDays(startOfMonth(day), 31)), -1);
export const endOfLastMonth = (day) => addDays(startOfMonth(day), -1);

/** Gives pairs of a key and the rows that have it. */
export const grouped = (rows, keyOf) =>
  [...new Set(rows.map(keyOf))].map((key) => [key, rows.filter((row) => keyOf(row) === key)]);
