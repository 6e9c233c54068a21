import type { RequestStatus, SettlementState, TemplateType } from '../../../models/vocabulary.ts';
import { dayOf } from '../calendar/days.ts';
import { BUDGET_FIGURES, type BudgetTracking, type DealerSnapshot } from '../claims/claim.ts';
import type { Paise } from '../money.ts';
import type { TrailEntry } from '../requests/trail.ts';
import { entryFor } from './histogram.ts';
import { addSums, type Key, type KpiTable, type KpiRow } from './table.ts';

/**
 * A cube is one grouping of the figures. Money cubes are counted from claims, and turnaround cubes from
 * decisions.
 */
export const CUBES = {
  claims: ['status', 'activityType', 'dealer', 'category', 'unpaid', 'budget', 'programme'],
  decisions: ['level', 'approver', 'templateType'],
} as const;

export type Source = keyof typeof CUBES;
export type Cube = (typeof CUBES)[Source][number];
export type KpiTables = Map<Cube, KpiTable>;

export interface ClaimFacts {
  status: RequestStatus;
  activityType: string;
  dealer: Omit<DealerSnapshot, 'userId' | 'city'>;
  budgetCode?: string | null;
  programmeCode?: string | null;
  budgetTracking: BudgetTracking;
  settlementState: SettlementState;
  decidedAt: Date | null;
  revisionCount: number;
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

export const CLAIM_MEASURES = ['claims', ...BUDGET_FIGURES, 'resubmitted'] as const;

/** Every key starts with region and state, so that each KPI can be narrowed by them. */
export function countClaim(tables: KpiTables, claim: ClaimFacts, zone: string): void {
  const { status, activityType, dealer, budgetTracking, settlementState, decidedAt } = claim;
  const place = [dealer.region, dealer.state];
  const measures = [
    1,
    ...BUDGET_FIGURES.map((figure) => budgetTracking[figure]),
    claim.revisionCount > 0 ? 1 : 0,
  ];
  count(tables, 'status', [...place, status], measures);
  count(tables, 'activityType', [...place, activityType], measures);
  count(tables, 'dealer', [...place, dealer.code, dealer.name], measures);
  count(tables, 'budget', [...place, claim.budgetCode ?? null], measures);
  count(tables, 'programme', [...place, claim.programmeCode ?? null], measures);
  for (const [label, amount] of claim.categories) count(tables, 'category', [...place, label], [1, amount]);
  if (decidedAt && settlementState.startsWith('AWAITING')) {
    count(tables, 'unpaid', [...place, dayOf(decidedAt, zone)], [1, budgetTracking.payableAmount]);
  }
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
