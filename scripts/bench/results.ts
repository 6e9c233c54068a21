import { percentile, type Timing } from './race.ts';

export interface Result {
  work: string;
  ours: string;
  against: string;
  ratio: string;
  target: string;
  holds: boolean | null;
  /** The chart draws these values. */
  bars?: { ours: number; way: string; theirs: number };
}

export const figure = (value: number): string =>
  value.toLocaleString(
    'en',
    value < 100 ? { maximumSignificantDigits: value < 1 ? 2 : 3 } : { maximumFractionDigits: 0 },
  );

type Goal = { atMost: number } | { faster: number } | null;

/** Compares Claimflow with one other way. Gives no row if that way did not run. */
export function compare(
  work: string,
  timings: Record<string, Timing>,
  way: string,
  goal: Goal,
  share = 0.5,
): Result[] {
  const first = Object.values(timings)[0];
  const other = timings[way];
  if (!first || !other) return [];
  const ours = percentile(first.ms, share);
  const theirs = other.wasStopped ? Math.max(...other.ms) : percentile(other.ms, share);
  const row = {
    work,
    ours: `${figure(ours)} ms`,
    against: `${way}: ${other.wasStopped ? 'stopped at 60 s' : `${figure(theirs)} ms`}`,
    bars: { ours, way, theirs },
  };
  const ratio =
    ours > theirs || (goal && 'atMost' in goal && goal.atMost > 1)
      ? `${figure(ours / theirs)}× its time`
      : `${other.wasStopped ? 'over ' : ''}${figure(theirs / ours)}× faster`;
  if (!goal) return [{ ...row, ratio, target: '', holds: null }];
  if ('atMost' in goal)
    return [{ ...row, ratio, target: `at most ${goal.atMost}×`, holds: ours / theirs <= goal.atMost }];
  return [{ ...row, ratio, target: `${figure(goal.faster)}× faster`, holds: theirs / ours >= goal.faster }];
}

export const measured = (work: string, value: number, unit: string, under?: number): Result => ({
  work,
  ours: `${figure(value)} ${unit}`,
  against: '',
  ratio: '',
  target: under === undefined ? '' : `under ${figure(under)} ${unit}`,
  holds: under === undefined ? null : value < under,
});

/** Compares a rate with one in an earlier row, of which it should reach a share. */
export const rateAgainst = (work: string, rate: number, earlier: number, share: number): Result => ({
  ...measured(work, rate, 'a second'),
  ratio: `${figure(rate / earlier)}× that rate`,
  target: `at least ${share}×`,
  holds: rate / earlier >= share,
});

export function tableOf(results: Result[]): string {
  const rows = [
    ['Work', 'Claimflow', 'Against', 'Ratio', 'Target', 'Holds'],
    ...results.map(({ work, ours, against, ratio, target, holds }, index) => {
      const isRepeat = results[index - 1]?.work === work;
      return [
        isRepeat ? '' : work,
        isRepeat ? '' : ours,
        against,
        ratio,
        target,
        holds === null ? '' : holds ? 'yes' : 'NO',
      ];
    }),
  ];
  const widths =
    rows[0]?.map((_cell, column) => Math.max(...rows.map((row) => row[column]?.length ?? 0))) ?? [];
  return rows
    .toSpliced(
      1,
      0,
      widths.map((width) => '-'.repeat(width)),
    )
    .map((row) => `| ${row.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join(' | ')} |`)
    .join('\n');
}
