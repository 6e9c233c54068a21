import type { SettlementState } from '../../../models/vocabulary.ts';
import type { Day } from '../calendar/days.ts';
import type { Paise } from '../money.ts';
import { personOf, type Person, type User } from '../people/user.ts';
import type { ClaimRules } from '../programmes/rules.ts';
import { NO_SETTLEMENT, type Settlement } from '../settlement/documents.ts';
import type { Json } from '../workflows/event.ts';

/** The place is the dealer's when the claim was opened. The name and the code follow the dealer. */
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
  programmeCode: string | null;
  activityDate: Day | null;
}

/** Every detail but the activity type may be left out. */
export type ClaimDetailsInput = Pick<ClaimDetails, 'activityType'> & Partial<ClaimDetails>;

export interface Claim extends ClaimDetails, Settlement {
  dealer: DealerSnapshot;
  /** Null on an imported claim. */
  departmentLead: Person | null;
  /** The codes of its budget and those above it. A claim from before format 3 is on a root, and has null. */
  budgetPath: string[] | null;
  programme: ClaimRules | null;
  /** Set if the claim draws on a programme's money, but was not opened under that programme and its rules. */
  bypassedProgrammeCode: string | null;
  /** Null also if an operator's command imported the claim. */
  importedBy: Person | null;
  budgetTracking: BudgetTracking;
}

export function newClaim(details: ClaimDetailsInput, dealer: User, departmentLead: User | null): Claim {
  const { userId, dealerCode, displayName, region, state, city } = dealer;
  return {
    activityType: details.activityType,
    budgetCode: details.budgetCode ?? null,
    programmeCode: details.programmeCode ?? null,
    activityDate: details.activityDate ?? null,
    budgetPath: null,
    programme: null,
    bypassedProgrammeCode: null,
    importedBy: null,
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
  payment,
  paidBeforeImport,
}: Claim): SettlementState {
  if (creditNote || payment?.status === 'PAID' || paidBeforeImport) return 'SETTLED';
  if (invoice) return 'AWAITING_CREDIT_NOTE';
  return budgetTracking.payableAmount > 0 ? 'AWAITING_INVOICE' : 'NOT_DUE';
}

const paymentRuleOf = ({ sharePercent, capPaise, fixedAmountPaise = 0 }: ClaimRules): Record<string, Json> =>
  sharePercent === null ? { fixedAmountPaise } : { sharePercent, capPaise };

/** The trail records what a programme pays, so that the amount paid can be audited without the claim. */
export const fundingDetails = ({ programme, bypassedProgrammeCode }: Claim): Record<string, Json> => ({
  ...(programme && paymentRuleOf(programme)),
  ...(bypassedProgrammeCode && { bypassedProgrammeCode }),
});

export const UNPAID_STATES: SettlementState[] = ['AWAITING_INVOICE', 'AWAITING_CREDIT_NOTE'];
