// The planner estimates how many claims meet a condition by trying it on a sample. Walking the sampled documents
// costs more than most queries, so the common conditions are tried on columns that are made once for a sample.
import type { ClaimDocument } from '../../../models/dealer-claim.ts';
import { appendTo } from '../../domain/lists.ts';

/** A sampled claim. It holds only the fields that conditions look at. */
export type SampleRow = ClaimDocument;

/** A random sample of the claims, from which the planner estimates how many a filter will match. */
export interface Sample {
  /** These are in the order of their ids. */
  rows: SampleRow[];
  /** The positions of the rows, from the least utilized amount to the greatest. */
  byAmount: number[];
  claims: number;
  /** These cache the columns by name. Each is made when an estimate first needs it. */
  keyColumns: Map<string, Map<string, number[]>>;
  numberColumns: Map<string, Float64Array>;
}

export function sampleFrom(drawn: SampleRow[], claims: number): Sample {
  const rows = drawn.toSorted((one, other) => (one._id < other._id ? -1 : 1));
  const amounts = rows.map(({ budgetTracking }) => budgetTracking.utilizedBudget);
  const byAmount = [...rows.keys()].sort((one, other) => (amounts[one] ?? 0) - (amounts[other] ?? 0));
  return { rows, byAmount, claims, keyColumns: new Map(), numberColumns: new Map() };
}

/** A row matches if it has one of the `keys`. Estimates that name the same `column` must read the same keys. */
interface ByKey {
  column: string;
  keysOf: (row: SampleRow) => string[];
  keys: string[];
}

/** A row matches if its number is within the limits. Estimates with the same `column` must read the same number. */
interface ByNumber {
  column: string;
  numberOf: (row: SampleRow) => number;
  min: number;
  max: number;
}

export type Estimate = ByKey | ByNumber | ((row: SampleRow) => boolean);

/** Bounds the cache of columns. A column can be named after a category, and users can ask for any number of those. */
const MAX_COLUMNS = 100;

function columnOf<T>(columns: Map<string, T>, name: string, make: () => T): T {
  const column = columns.get(name) ?? make();
  if (columns.size < MAX_COLUMNS) columns.set(name, column);
  return column;
}

function positionsByKey(rows: SampleRow[], keysOf: ByKey['keysOf']): Map<string, number[]> {
  const positions = new Map<string, number[]>();
  rows.forEach((row, position) => {
    for (const key of keysOf(row)) appendTo(positions, key, position);
  });
  return positions;
}

/** Makes a function that says whether the sampled row at a position matches. */
export function testerOf(estimate: Estimate, sample: Sample): (position: number) => boolean {
  const { rows, keyColumns, numberColumns } = sample;
  if (typeof estimate === 'function')
    return (position) => rows[position] !== undefined && estimate(rows[position]);
  if ('keys' in estimate) {
    const positions = columnOf(keyColumns, estimate.column, () => positionsByKey(rows, estimate.keysOf));
    const hits = new Uint8Array(rows.length);
    for (const key of estimate.keys) for (const position of positions.get(key) ?? []) hits[position] = 1;
    return (position) => hits[position] === 1;
  }
  const { column, numberOf, min, max } = estimate;
  const numbers = columnOf(numberColumns, column, () => Float64Array.from(rows, numberOf));
  return (position) => (numbers[position] ?? NaN) >= min && (numbers[position] ?? NaN) <= max;
}

/** Counts the sampled rows that match, and stops once it has found `enough`. */
export function countMatches(estimate: Estimate, sample: Sample, enough: number): number {
  const matches = testerOf(estimate, sample);
  let count = 0;
  for (let position = 0; count < enough && position < sample.rows.length; position++)
    if (matches(position)) count++;
  return count;
}
