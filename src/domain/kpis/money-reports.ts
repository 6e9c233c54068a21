import { financialYearOf, monthOf, type Day } from '../calendar/days.ts';
import { memoize } from '../lists.ts';
import { foldCase } from '../text.ts';
import { ageGroupOf, namesOf, UNPAID_AGES, WAITING_AGES } from './ages.ts';
import { CLAIM_MEASURES, type MoneyCube } from './cubes.ts';
import { addSums, addUp, type PackedKpiTable, type KpiTable } from './table.ts';

/** Says which rows of a cube a report counts. What is left out stands for all. */
export interface RowFilter {
  regions?: string[];
  states?: string[];
  /** Values of the cube's own key, such as programmes. Letter case does not count. */
  values?: string[];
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

export const cubeFor = (group: BudgetGroup): MoneyCube =>
  group === 'region' || group === 'state' || group === 'month' || group === 'financialYear'
    ? 'status'
    : group;

export type Row<Measure extends string> = { key: string | null; name: string | null } & Record<
  Measure,
  number
>;
export type ClaimsRow = Row<(typeof CLAIM_MEASURES)[number]>;
export type AmountRow = Row<'claims' | 'amount'>;

type ClaimKey = [region: string | null, state: string | null, value: string | null, detail?: string];

function* rowsWithin(
  table: KpiTable,
  { regions, states, values }: RowFilter,
): Generator<[ClaimKey, number[]]> {
  const fold = memoize(foldCase);
  const wanted = values?.map(fold);
  for (const [text, { sums }] of table) {
    const key = JSON.parse(text) as ClaimKey;
    const [region, state, value] = key;
    if (regions?.includes(region ?? '') === false || states?.includes(state ?? '') === false) continue;
    if (wanted?.includes(fold(value ?? '')) !== false) yield [key, sums];
  }
}

/** Spellings that differ only in letter case are one group, shown under the first in sort order. */
function grouped<Measure extends string>(
  table: KpiTable,
  filter: RowFilter,
  measures: readonly Measure[],
  keyOf: (key: ClaimKey) => string | null,
): Row<Measure>[] {
  const totals: KpiTable = new Map();
  const labels = new Map<string, Pick<Row<never>, 'key' | 'name'>>();
  const groupOf = memoize(foldCase);
  for (const [parts, sums] of rowsWithin(table, filter)) {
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
    const sums = totals.get(group)?.sums ?? [];
    measures.forEach((measure, column) => (row[measure] = sums[column] ?? 0));
    return row as Row<Measure>;
  });
}

export function budgetVsActual(
  packs: PackedKpiTable[],
  filter: RowFilter,
  group: BudgetGroup,
  yearStartMonth: number,
): ClaimsRow[] {
  if (group === 'month' || group === 'financialYear') {
    const periodOf = ({ period }: PackedKpiTable): string =>
      group === 'month' ? monthOf(period) : financialYearOf(period, yearStartMonth);
    const periods = [...new Set(packs.map(periodOf))].sort();
    return periods.flatMap((period) =>
      grouped(addUp(packs.filter((pack) => periodOf(pack) === period)), filter, CLAIM_MEASURES, () => period),
    );
  }
  return grouped(addUp(packs), filter, CLAIM_MEASURES, ([region, state, value]) =>
    group === 'region' ? region : group === 'state' ? state : value,
  );
}

export const pipeline = (packs: PackedKpiTable[], filter: RowFilter): ClaimsRow[] =>
  grouped(addUp(packs), filter, CLAIM_MEASURES, ([, , status]) => status);

export const expenseCategories = (packs: PackedKpiTable[], filter: RowFilter): AmountRow[] =>
  grouped(addUp(packs), filter, ['claims', 'amount'], ([, , category]) => category).sort(
    (one, other) => other.amount - one.amount,
  );

/** Groups by days since approval. */
export function ageing(packs: PackedKpiTable[], filter: RowFilter, today: Day): AmountRow[] {
  const ageOf = memoize((day) => ageGroupOf(UNPAID_AGES, day, today));
  const rows = grouped(addUp(packs), filter, ['claims', 'amount'], ([, , day]) => ageOf(day ?? ''));
  return namesOf(UNPAID_AGES).map(
    (key) => rows.find((row) => row.key === key) ?? { key, name: null, claims: 0, amount: 0 },
  );
}

export interface WaitingRow {
  key: string;
  claims: number;
  /** The claims by the days since their level opened. */
  byDays: Record<(typeof WAITING_AGES)[number][0], number>;
}

/** Groups the running claims by the name of their level, the fullest first. */
export function waiting(packs: PackedKpiTable[], filter: RowFilter, today: Day): WaitingRow[] {
  const ageOf = memoize((day) => ageGroupOf(WAITING_AGES, day, today));
  const rows = new Map<string, WaitingRow>();
  for (const [[, , levelName, since = today], [claims = 0]] of rowsWithin(addUp(packs), filter)) {
    const key = levelName ?? '';
    const row = rows.get(key) ?? { key, claims: 0, byDays: { '0-7': 0, '8-30': 0, 'over 30': 0 } };
    row.claims += claims;
    row.byDays[ageOf(since) as keyof WaitingRow['byDays']] += claims;
    rows.set(key, row);
  }
  return [...rows.values()].sort((one, other) => other.claims - one.claims || (one.key < other.key ? -1 : 1));
}
