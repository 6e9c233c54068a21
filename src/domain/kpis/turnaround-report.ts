import { HOUR_MS } from '../calendar/days.ts';
import { percentileMs } from './histogram.ts';
import { addRow, addUp, type PackedKpiTable, type KpiTable } from './table.ts';

export interface TurnaroundRow {
  key: string;
  name: string | null;
  decisions: number;
  meanHours: number;
  p90Hours: number;
  breached: number;
}

export const toHours = (ms: number): number => Math.round((ms / HOUR_MS) * 100) / 100;

export function turnaround(packs: PackedKpiTable[]): TurnaroundRow[] {
  const groups: KpiTable = new Map();
  const names = new Map<string, string | null>();
  for (const [text, row] of addUp(packs)) {
    const [key, name = null] = JSON.parse(text) as [string, string?];
    // A renamed approver has a row under each name.
    if (groups.has(key)) addRow(groups, key, row);
    else groups.set(key, row);
    names.set(key, name);
  }
  return [...groups]
    .sort(([one], [other]) => (one < other ? -1 : 1))
    .map(([key, { sums, histogram }]) => {
      const [decisions = 0, usedMs = 0, breached = 0] = sums;
      return {
        key,
        name: names.get(key) ?? null,
        decisions,
        meanHours: toHours(usedMs / decisions),
        p90Hours: toHours(percentileMs(histogram, 90)),
        breached,
      };
    });
}
