import type { RequestStatus, SettlementState, TemplateType } from '../../../models/vocabulary.ts';
import { dayOf } from '../calendar/days.ts';
import { BUDGET_FIGURES, UNPAID_STATES, type BudgetTracking, type DealerSnapshot } from '../claims/claim.ts';
import type { DateBasis } from '../claims/dates.ts';
import type { Paise } from '../money.ts';
import type { TrailEntry } from '../requests/trail.ts';
import { recoveredFrom, type RecoverySums } from '../settlement/documents.ts';
import { entryFor } from './histogram.ts';
import { addSums, type Key, type KpiTable, type KpiRow } from './table.ts';

/** A cube is one grouping of the figures. These are counted from claims. */
const MONEY_CUBES = [
  'status',
  'activityType',
  'dealer',
  'category',
  'unpaid',
  'waiting',
  'budget',
  'programme',
] as const;

/**
 * A source is what is counted into a day: the `claims` that were opened on it, those that were `approved` or
 * `settled` on it, or its `decisions`.
 */
export const CUBES = {
  claims: MONEY_CUBES,
  approved: MONEY_CUBES,
  settled: MONEY_CUBES,
  decisions: ['level', 'approver', 'templateType'],
} as const;

export type Source = keyof typeof CUBES;
export type MoneyCube = (typeof MONEY_CUBES)[number];
export type Cube = (typeof CUBES)[Source][number];
export type KpiTables = Map<Cube, KpiTable>;

export const SOURCES = Object.keys(CUBES) as Source[];

export const sourceFor = (basis: DateBasis): Source => (basis === 'opened' ? 'claims' : basis);

export interface ClaimFacts {
  status: RequestStatus;
  activityType: string;
  dealer: Omit<DealerSnapshot, 'userId' | 'city'>;
  budgetCode?: string | null;
  programmeCode?: string | null;
  budgetTracking: BudgetTracking;
  recoveries?: RecoverySums | null;
  settlementState: SettlementState;
  decidedAt: Date | null;
  revisionCount: number;
  /** The level at which a running claim is, and when that level opened. */
  levelName?: string | null;
  waitingSince?: Date | null;
  /** The claim's expenses by category. If it spells a category in several ways, the first spelling is the label. */
  categories: [label: string, amount: Paise][];
}

export interface DecisionFacts extends Pick<TrailEntry, 'actor' | 'level' | 'turnaround'> {
  templateType: TemplateType;
}

function count(tables: KpiTables, cube: Cube, key: Key, measures: number[]): KpiRow {
  const table = tables.get(cube) ?? new Map<string, KpiRow>();
  tables.set(cube, table);
  return addSums(table, JSON.stringify(key), measures);
}

export const CLAIM_MEASURES = ['claims', ...BUDGET_FIGURES, 'resubmitted', 'recoveredAmount'] as const;

type ClaimRow = [key: Key, measures: number[]];

const figuresOf = ({ budgetTracking, revisionCount, recoveries }: ClaimFacts): number[] => [
  1,
  ...BUDGET_FIGURES.map((figure) => budgetTracking[figure]),
  revisionCount > 0 ? 1 : 0,
  recoveredFrom({ recoveries }),
];

/** What one claim adds to each cube. A cube holds days and not ages, so that it does not go stale overnight. */
const ROWS: Record<MoneyCube, (claim: ClaimFacts, zone: string) => ClaimRow[]> = {
  status: (claim) => [[[claim.status], figuresOf(claim)]],
  activityType: (claim) => [[[claim.activityType], figuresOf(claim)]],
  dealer: (claim) => [[[claim.dealer.code, claim.dealer.name], figuresOf(claim)]],
  budget: (claim) => [[[claim.budgetCode ?? null], figuresOf(claim)]],
  programme: (claim) => [[[claim.programmeCode ?? null], figuresOf(claim)]],
  category: ({ categories }) => categories.map(([label, amount]) => [[label], [1, amount]]),
  unpaid: ({ decidedAt, settlementState, budgetTracking }, zone) =>
    decidedAt && UNPAID_STATES.includes(settlementState)
      ? [[[dayOf(decidedAt, zone)], [1, budgetTracking.payableAmount]]]
      : [],
  waiting: ({ levelName, waitingSince }, zone) =>
    levelName && waitingSince ? [[[levelName, dayOf(waitingSince, zone)], [1]]] : [],
};

/** Every key starts with region and state, so that each KPI can be narrowed by them. */
export function countClaim(
  tables: KpiTables,
  claim: ClaimFacts,
  zone: string,
  cubes: readonly MoneyCube[] = MONEY_CUBES,
): void {
  const { region, state } = claim.dealer;
  for (const cube of cubes)
    for (const [key, measures] of ROWS[cube](claim, zone))
      count(tables, cube, [region, state, ...key], measures);
}

export function countDecision(
  tables: KpiTables,
  { actor, level, templateType, turnaround }: DecisionFacts,
): void {
  if (!turnaround || !level || !actor) return;
  const entry = entryFor(turnaround.usedMs);
  const measures = [1, turnaround.usedMs, turnaround.breached ? 1 : 0];
  count(tables, 'level', [level.levelName], measures).histogram.push(entry);
  count(tables, 'approver', [actor.userId], measures).histogram.push(entry);
  count(tables, 'templateType', [templateType], measures).histogram.push(entry);
}
