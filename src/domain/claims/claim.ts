import type { SettlementState } from '../../../models/vocabulary.ts';
import type { Paise } from '../money.ts';
import { personOf, type Person, type User } from '../people/user.ts';
import { NO_SETTLEMENT, type Settlement } from '../settlement/documents.ts';

/** The dealer as it was when the claim was opened. */
export interface DealerSnapshot {
  userId: string;
  code: string;
  name: string;
  region: string | null;
  state: string | null;
  city: string | null;
}

export const BUDGET_FIGURES = [
  'proposedBudget',
  'approvedBudget',
  'utilizedBudget',
  'payableAmount',
  'variance',
] as const;

export type BudgetTracking = Record<(typeof BUDGET_FIGURES)[number], Paise>;

/** What is entered when a claim is opened, and then kept as it is. */
export interface ClaimDetails {
  activityType: string;
  budgetCode: string | null;
}

/** Every detail but the activity type may be left out. */
export type ClaimDetailsInput = Pick<ClaimDetails, 'activityType'> & Partial<ClaimDetails>;

export interface Claim extends ClaimDetails, Settlement {
  dealer: DealerSnapshot;
  /** Null on an imported claim. */
  departmentLead: Person | null;
  budgetTracking: BudgetTracking;
}

export function newClaim(details: ClaimDetailsInput, dealer: User, departmentLead: User | null): Claim {
  const { userId, dealerCode, displayName, region, state, city } = dealer;
  return {
    activityType: details.activityType,
    budgetCode: details.budgetCode ?? null,
    dealer: { userId, code: dealerCode ?? '', name: displayName, region, state, city },
    departmentLead: departmentLead && personOf(departmentLead),
    budgetTracking: {
      proposedBudget: 0,
      approvedBudget: 0,
      utilizedBudget: 0,
      payableAmount: 0,
      variance: 0,
    },
    ...NO_SETTLEMENT,
  };
}

export function settlementStateOf({
  budgetTracking,
  invoice,
  creditNote,
  paidBeforeImport,
}: Claim): SettlementState {
  if (creditNote || paidBeforeImport) return 'SETTLED';
  if (invoice) return 'AWAITING_CREDIT_NOTE';
  return budgetTracking.payableAmount > 0 ? 'AWAITING_INVOICE' : 'NOT_DUE';
}
