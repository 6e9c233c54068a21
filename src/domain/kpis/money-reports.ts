import { daysBetween, financialYearOf, monthOf, type Day } from '../calendar/days.ts';
import { foldCase } from '../text.ts';
import { CLAIM_MEASURES, type Cube } from './cubes.ts';
import { addSums, addUp, type PackedKpiTable, type KpiTable } from './table.ts';

export interface Places {
  regions?: string[];
  states?: string[];
}

export const BUDGET_GROUPS = [
  'region',
  'state',
  'dealer',
  'activityType',
  'month',
  'financialYear',
  'budget',
  'programme',
] as const;
export type BudgetGroup = (typeof BUDGET_GROUPS)[number];

export const cubeFor = (group: BudgetGroup): Cube =>
  group === 'region' || group === 'state' || group === 'month' || group === 'financialYear'
    ? 'status'
    : group;

export type Row<Measure extends string> = { key: string | null; name: string | null } & Record<
  Measure,
  number
>;
export type ClaimsRow = Row<(typeof CLAIM_MEASURES)[number]>;
export type AmountRow = Row<'claims' | 'amount'>;

type ClaimKey = [region: string | null, state: string | null, value: string, name?: string];

/** Caches results, because thousands of rows ask about the same few values. */
function memoize(compute: (value: string) => string): (value: string) => string {
  const known = new Map<string, string>();
  return (value) => {
    const result = known.get(value) ?? compute(value);
    known.set(value, result);
    return result;
  };
}

/** Spellings that differ only in letter case are one group, shown under the first in sort order. */
function grouped<Measure extends string>(
  table: KpiTable,
  { regions, states }: Places,
  measures: readonly Measure[],
  keyOf: (key: ClaimKey) => string | null,
): Row<Measure>[] {
  const totals: KpiTable = new Map();
  const labels = new Map<string, Pick<Row<never>, 'key' | 'name'>>();
  const groupOf = memoize(foldCase);
  for (const [text, { sums }] of table) {
    const parts = JSON.parse(text) as ClaimKey;
    if (regions?.includes(parts[0] ?? '') === false || states?.includes(parts[1] ?? '') === false) continue;
    const key = keyOf(parts);
    const group = groupOf(key ?? '');
    const shown = labels.get(group)?.key ?? key;
    labels.set(group, {
      key: key !== null && shown !== null && shown < key ? shown : key,
      name: parts[3] ?? null,
    });
    addSums(totals, group, sums);
  }
  return [...totals.keys()].sort().map((group) => {
    const { key = null, name = null } = labels.get(group) ?? {};
    const row: Record<string, unknown> = { key, name };
    totals.get(group)?.sums.forEach((value, column) => (row[measures[column] ?? ''] = value));
    return row as Row<Measure>;
  });
}

export function budgetVsActual(
  packs: PackedKpiTable[],
  places: Places,
  group: BudgetGroup,
  yearStartMonth: number,
): ClaimsRow[] {
  if (group === 'month' || group === 'financialYear') {
    const periodOf = ({ period }: PackedKpiTable): string =>
      group === 'month' ? monthOf(period) : financialYearOf(period, yearStartMonth);
    const periods = [...new Set(packs.map(periodOf))].sort();
    return periods.flatMap((period) =>
      grouped(addUp(packs.filter((pack) => periodOf(pack) === period)), places, CLAIM_MEASURES, () => period),
    );
  }
  return grouped(addUp(packs), places, CLAIM_MEASURES, ([region, state, value]) =>
    group === 'region' ? region : group === 'state' ? state : value,
  );
}

export const pipeline = (packs: PackedKpiTable[], places: Places): ClaimsRow[] =>
  grouped(addUp(packs), places, CLAIM_MEASURES, ([, , status]) => status);

export const expenseCategories = (packs: PackedKpiTable[], places: Places): AmountRow[] =>
  grouped(addUp(packs), places, ['claims', 'amount'], ([, , category]) => category).sort(
    (one, other) => other.amount - one.amount,
  );

export const AGES = [
  ['0-30', 30],
  ['31-60', 60],
  ['61-90', 90],
  ['over 90', Infinity],
] as const;

/** Groups by days since approval. The rollups hold the day of approval, so they do not go stale overnight. */
export function ageing(packs: PackedKpiTable[], places: Places, today: Day): AmountRow[] {
  const ageOf = memoize((day) => AGES.find(([, max]) => daysBetween(day, today) <= max)?.[0] ?? '');
  const rows = grouped(addUp(packs), places, ['claims', 'amount'], ([, , day]) => ageOf(day));
  return AGES.map(
    ([key]) => rows.find((row) => row.key === key) ?? { key, name: null, claims: 0, amount: 0 },
  );
}
