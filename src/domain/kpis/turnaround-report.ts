import { HOUR_MS } from '../calendar/days.ts';
import type { Person } from '../people/user.ts';
import { percentileMs } from './histogram.ts';
import { addUp, histogramAt, type KpiRow, type PackedKpiTable } from './table.ts';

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

function* histogramsAt({ spreads, starts }: Positions = { spreads: [], starts: [] }): Generator<Uint32Array> {
  for (const [position, own] of spreads.entries()) yield histogramAt(own, starts[position] ?? 0);
}

const byKey = (one: TurnaroundRow, other: TurnaroundRow): number => (one.key < other.key ? -1 : 1);

export function turnaround(packs: PackedKpiTable[]): TurnaroundRow[] {
  const positionsByRow = new Map<KpiRow, Positions>();
  const table = addUp(packs, (row, spreads, at) => {
    let positions = positionsByRow.get(row);
    if (!positions) positionsByRow.set(row, (positions = { spreads: [], starts: [] }));
    positions.spreads.push(spreads);
    positions.starts.push(at);
  });
  return [...table]
    .map(([text, row]) => {
      const [key] = JSON.parse(text) as [string];
      const [decisions = 0, usedMs = 0, breached = 0] = row.sums;
      return {
        key,
        name: null,
        decisions,
        meanHours: toHours(usedMs / decisions),
        p90Hours: toHours(percentileMs(histogramsAt(positionsByRow.get(row)), 90)),
        breached,
      };
    })
    .sort(byKey);
}

/** The rollups know an approver by id, so that a new name or address does not split their history. */
export function withApproversNamed(rows: TurnaroundRow[], people: Person[]): TurnaroundRow[] {
  const byId = new Map(people.map((person) => [person.userId, person]));
  return rows
    .map((row) => {
      const person = byId.get(row.key);
      return person ? { ...row, key: person.email, name: person.displayName } : row;
    })
    .sort(byKey);
}
