import { HOUR_MS } from '../calendar/days.ts';
import { percentileMs } from './histogram.ts';
import { addSums, addUp, histogramAt, type KpiRow, type KpiTable, type PackedKpiTable } from './table.ts';

export interface TurnaroundRow {
  key: string;
  name: string | null;
  decisions: number;
  meanHours: number;
  p90Hours: number;
  breached: number;
}

export const toHours = (ms: number): number => Math.round((ms / HOUR_MS) * 100) / 100;

/**
 * Says where a row's histograms are in the packed tables. They are read in place, because merging them would copy
 * about one entry for every decision.
 */
interface Positions {
  spreads: Uint32Array[];
  starts: number[];
}

function* histogramsAt(positions: Positions[]): Generator<Uint32Array> {
  for (const { spreads, starts } of positions)
    for (const [position, own] of spreads.entries()) yield histogramAt(own, starts[position] ?? 0);
}

export function turnaround(packs: PackedKpiTable[]): TurnaroundRow[] {
  const positionsByRow = new Map<KpiRow, Positions>();
  const table = addUp(packs, (row, spreads, at) => {
    let positions = positionsByRow.get(row);
    if (!positions) positionsByRow.set(row, (positions = { spreads: [], starts: [] }));
    positions.spreads.push(spreads);
    positions.starts.push(at);
  });
  const groups: KpiTable = new Map();
  const details = new Map<string, { name: string | null; positions: Positions[] }>();
  for (const [text, row] of table) {
    // A renamed approver has a row under each name.
    const [key, name = null] = JSON.parse(text) as [string, string?];
    addSums(groups, key, row.sums);
    details.set(key, {
      name,
      positions: (details.get(key)?.positions ?? []).concat(positionsByRow.get(row) ?? []),
    });
  }
  return [...groups]
    .sort(([one], [other]) => (one < other ? -1 : 1))
    .map(([key, { sums }]) => {
      const { name = null, positions = [] } = details.get(key) ?? {};
      const [decisions = 0, usedMs = 0, breached = 0] = sums;
      return {
        key,
        name,
        decisions,
        meanHours: toHours(usedMs / decisions),
        p90Hours: toHours(percentileMs(histogramsAt(positions), 90)),
        breached,
      };
    });
}
