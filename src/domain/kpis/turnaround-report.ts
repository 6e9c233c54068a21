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

/** Where a row's histograms lie. Joining them would copy an entry for nearly every decision. */
interface Places {
  spreads: Uint32Array[];
  starts: number[];
}

function* histogramsAt(places: Places[]): Generator<Uint32Array> {
  for (const { spreads, starts } of places)
    for (const [position, own] of spreads.entries()) yield histogramAt(own, starts[position] ?? 0);
}

export function turnaround(packs: PackedKpiTable[]): TurnaroundRow[] {
  const placesByRow = new Map<KpiRow, Places>();
  const table = addUp(packs, (row, spreads, at) => {
    let places = placesByRow.get(row);
    if (!places) placesByRow.set(row, (places = { spreads: [], starts: [] }));
    places.spreads.push(spreads);
    places.starts.push(at);
  });
  const groups: KpiTable = new Map();
  const details = new Map<string, { name: string | null; places: Places[] }>();
  for (const [text, row] of table) {
    // A renamed approver has a row under each name.
    const [key, name = null] = JSON.parse(text) as [string, string?];
    addSums(groups, key, row.sums);
    details.set(key, { name, places: (details.get(key)?.places ?? []).concat(placesByRow.get(row) ?? []) });
  }
  return [...groups]
    .sort(([one], [other]) => (one < other ? -1 : 1))
    .map(([key, { sums }]) => {
      const { name = null, places = [] } = details.get(key) ?? {};
      const [decisions = 0, usedMs = 0, breached = 0] = sums;
      return {
        key,
        name,
        decisions,
        meanHours: toHours(usedMs / decisions),
        p90Hours: toHours(percentileMs(histogramsAt(places), 90)),
        breached,
      };
    });
}
