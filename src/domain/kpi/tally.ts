import { compacted, type Spread } from './spread.ts';

export interface TallyRow {
  sums: number[];
  /** Empty unless the row counts durations. */
  spread: Spread;
}

/** Rows by key. Tallies of separate days add up to the tally of them all. */
export type Tally = Map<string, TallyRow>;

export type Key = (string | null)[];

export function addSums(
  tally: Tally,
  key: string,
  measures: ArrayLike<number>,
  start = 0,
  width = measures.length,
): TallyRow {
  let row = tally.get(key);
  if (!row) tally.set(key, (row = { sums: new Array<number>(width).fill(0), spread: [] }));
  const { sums } = row;
  for (let column = 0; column < width; column++)
    sums[column] = (sums[column] ?? 0) + (measures[start + column] ?? 0);
  return row;
}

export function addRow(tally: Tally, key: string, { sums, spread }: TallyRow): void {
  const row = addSums(tally, key, sums);
  for (const entry of spread) row.spread.push(entry);
}

/** The one form that equal tallies share. */
export const normalised = (tally: Tally = new Map()): Tally =>
  new Map([...tally].map(([key, { sums, spread }]) => [key, { sums, spread: compacted(spread) }]));

/** A tally as it is stored. */
export interface PackedTally {
  period: string;
  /** One a line. */
  keys: string;
  /** Each row's sums, one after another. */
  values: Float64Array;
  /** Each row's spread, after its length. Empty where no row has one. */
  spreads: Uint32Array;
}

export function pack(period: string, rows: [key: string, row: TallyRow][]): PackedTally {
  const spreads = rows.some(([, { spread }]) => spread.length > 0)
    ? rows.map(([, { spread }]) => compacted(spread))
    : [];
  return {
    period,
    keys: rows.map(([key]) => key).join('\n'),
    values: Float64Array.from(rows.flatMap(([, { sums }]) => sums)),
    spreads: Uint32Array.from(spreads.flatMap((spread) => [spread.length, ...spread])),
  };
}

export function addUp(packs: PackedTally[]): Tally {
  const tally: Tally = new Map();
  for (const { keys, values, spreads } of packs) {
    const lines = keys.split('\n');
    const width = values.length / lines.length;
    let at = 0;
    lines.forEach((key, line) => {
      const { spread } = addSums(tally, key, values, line * width, width);
      if (spreads.length === 0) return;
      for (let left = spreads[at++] ?? 0; left > 0; left--) spread.push(spreads[at++] ?? 0);
    });
  }
  return tally;
}
