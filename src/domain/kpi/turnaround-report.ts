import { HOUR_MS } from '../calendar/days.ts';
import { sum } from '../money.ts';
import { addRow, addUp, type PackedTally, type Tally } from './tally.ts';

export interface TurnaroundRow {
  key: string;
  name: string | null;
  decisions: number;
  meanHours: number;
  p90Hours: number;
  breached: number;
}

export const toHours = (ms: number): number => Math.round((ms / HOUR_MS) * 100) / 100;

function figuresOf(bins: Tally): Omit<TurnaroundRow, 'key' | 'name'> {
  const rising = [...bins]
    .sort(([one], [other]) => Number(one) - Number(other))
    .map(([, [decisions = 0, ms = 0, breached = 0]]) => ({ decisions, ms, breached }));
  const decisions = sum(rising.map((bin) => bin.decisions));
  let passed = 0;
  const ninetieth = rising.find((bin) => (passed += bin.decisions) * 10 >= decisions * 9);
  return {
    decisions,
    meanHours: toHours(sum(rising.map(({ ms }) => ms)) / decisions),
    p90Hours: ninetieth ? toHours(ninetieth.ms / ninetieth.decisions) : 0,
    breached: sum(rising.map(({ breached }) => breached)),
  };
}

export function turnaround(packs: PackedTally[]): TurnaroundRow[] {
  const groups = new Map<string, { name: string | null; bins: Tally }>();
  for (const [text, measures] of addUp(packs)) {
    const [bin, key, name = null] = JSON.parse(text) as [number, string, string?];
    const bins = groups.get(key)?.bins ?? new Map<string, number[]>();
    groups.set(key, { name, bins });
    addRow(bins, String(bin), measures);
  }
  return [...groups]
    .sort(([one], [other]) => (one < other ? -1 : 1))
    .map(([key, { name, bins }]) => ({ key, name, ...figuresOf(bins) }));
}
