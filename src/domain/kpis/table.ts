import { compacted, type Histogram } from './histogram.ts';

export interface KpiRow {
  sums: number[];
  /** The histogram is empty unless the row counts durations. */
  histogram: Histogram;
}

/** Holds a cube's rows by key. The tables of separate days add up to the table of all those days. */
export type KpiTable = Map<string, KpiRow>;

export type Key = (string | null)[];

export function addSums(
  table: KpiTable,
  key: string,
  measures: ArrayLike<number>,
  start = 0,
  width = measures.length,
): KpiRow {
  let row = table.get(key);
  if (!row) table.set(key, (row = { sums: new Array<number>(width).fill(0), histogram: [] }));
  const { sums } = row;
  for (let column = 0; column < width; column++)
    sums[column] = (sums[column] ?? 0) + (measures[start + column] ?? 0);
  return row;
}

/** Brings a table to a canonical form, so that two equal tables compare as equal. */
export const normalised = (table: KpiTable = new Map()): KpiTable =>
  new Map([...table].map(([key, { sums, histogram }]) => [key, { sums, histogram: compacted(histogram) }]));

/** A table in the form in which it is stored. */
export interface PackedKpiTable {
  period: string;
  keys: string[];
  /** Each row's sums, one after another. */
  values: Float64Array;
  /** Holds each row's histogram, preceded by its length. It is empty if no row has one. */
  spreads: Uint32Array;
}

export function pack(period: string, rows: [key: string, row: KpiRow][]): PackedKpiTable {
  const spreads = rows.some(([, { histogram }]) => histogram.length > 0)
    ? rows.map(([, { histogram }]) => compacted(histogram))
    : [];
  // A rollup that an earlier release counted lacks the newer measures, until it is counted again.
  const width = rows.reduce((widest, [, { sums }]) => Math.max(widest, sums.length), 0);
  const values = new Float64Array(rows.length * width);
  rows.forEach(([, { sums }], line) => values.set(sums, line * width));
  return {
    period,
    keys: rows.map(([key]) => key),
    values,
    spreads: new Uint32Array(spreads.flatMap((histogram) => [histogram.length, ...histogram])),
  };
}

/** Gives one row's histogram. `at` is the index of its length in `spreads`, and its entries follow that. */
export const histogramAt = (spreads: Uint32Array, at: number): Uint32Array =>
  spreads.subarray(at + 1, at + 1 + (spreads[at] ?? 0));

function joinHistogram({ histogram }: KpiRow, spreads: Uint32Array, at: number): void {
  for (const entry of histogramAt(spreads, at)) histogram.push(entry);
}

/** Adds up the sums, and hands each packed histogram to `take`, with the row that it belongs to. */
export function addUp(packs: PackedKpiTable[], take = joinHistogram): KpiTable {
  const table: KpiTable = new Map();
  for (const { keys, values, spreads } of packs) {
    const width = values.length / keys.length;
    let at = 0;
    keys.forEach((key, line) => {
      const row = addSums(table, key, values, line * width, width);
      if (spreads.length === 0) return;
      take(row, spreads, at);
      at += 1 + (spreads[at] ?? 0);
    });
  }
  return table;
}
