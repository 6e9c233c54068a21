import type { RequestStatus, SettlementState, TemplateType } from '../../../models/vocabulary.ts';
import { dayOf } from '../calendar/days.ts';
import { BUDGET_FIGURES, type BudgetTracking, type DealerSnapshot } from '../claim/claim.ts';
import type { Paise } from '../money.ts';
import type { Activity } from '../request/activity.ts';
import { entryFor } from './spread.ts';
import { addSums, type Key, type Tally, type TallyRow } from './tally.ts';

/** Money KPIs come from claims alone, turnaround KPIs from decisions alone. */
export const CUBES = {
  claims: ['status', 'activityType', 'dealer', 'category', 'unpaid'],
  decisions: ['level', 'approver', 'templateType'],
} as const;

export type Source = keyof typeof CUBES;
export type Cube = (typeof CUBES)[Source][number];
export type Tallies = Map<Cube, Tally>;

export interface ClaimFacts {
  status: RequestStatus;
  activityType: string;
  dealer: Omit<DealerSnapshot, 'userId' | 'city'>;
  budgetTracking: BudgetTracking;
  settlementState: SettlementState;
  decidedAt: Date | null;
  revisionCount: number;
  /** What the claim utilizes in each category, under the category's first spelling. */
  categories: [label: string, amount: Paise][];
}

export interface DecisionFacts extends Pick<Activity, 'actor' | 'level' | 'turnaround'> {
  templateType: TemplateType;
}

function count(tallies: Tallies, cube: Cube, key: Key, measures: number[]): TallyRow {
  const tally = tallies.get(cube) ?? new Map<string, TallyRow>();
  tallies.set(cube, tally);
  return addSums(tally, JSON.stringify(key), measures);
}

export const CLAIM_MEASURES = ['claims', ...BUDGET_FIGURES, 'resubmitted'] as const;

/** Every key starts with region and state, so that each KPI can be narrowed by them. */
export function countClaim(tallies: Tallies, claim: ClaimFacts, zone: string): void {
  const { status, activityType, dealer, budgetTracking, settlementState, decidedAt } = claim;
  const place = [dealer.region, dealer.state];
  const measures = [
    1,
    ...BUDGET_FIGURES.map((figure) => budgetTracking[figure]),
    claim.revisionCount > 0 ? 1 : 0,
  ];
  count(tallies, 'status', [...place, status], measures);
  count(tallies, 'activityType', [...place, activityType], measures);
  count(tallies, 'dealer', [...place, dealer.code, dealer.name], measures);
  for (const [label, amount] of claim.categories) count(tallies, 'category', [...place, label], [1, amount]);
  if (decidedAt && settlementState.startsWith('AWAITING')) {
    count(tallies, 'unpaid', [...place, dayOf(decidedAt, zone)], [1, budgetTracking.payableAmount]);
  }
}

export function countDecision(
  tallies: Tallies,
  { actor, level, templateType, turnaround }: DecisionFacts,
): void {
  if (!turnaround || !level || !actor) return;
  const entry = entryFor(turnaround.usedMs);
  const measures = [1, turnaround.usedMs, turnaround.breached ? 1 : 0];
  count(tallies, 'level', [level.levelName], measures).spread.push(entry);
  count(tallies, 'approver', [actor.email, actor.displayName], measures).spread.push(entry);
  count(tallies, 'templateType', [templateType], measures).spread.push(entry);
}
