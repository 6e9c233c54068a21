import type { CreditNoteKind, SettlementState } from '../../../models/vocabulary.ts';
import type { Day } from '../calendar/days.ts';
import type { Paise } from '../money.ts';
import { personOf, type Person, type User } from '../people/user.ts';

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

export interface GstAmounts {
  taxableValuePaise: Paise;
  cgstPaise: Paise;
  sgstPaise: Paise;
  utgstPaise: Paise;
  igstPaise: Paise;
  totalPaise: Paise;
}

interface Recorded {
  recordedBy: Person;
  recordedAt: Date;
}

export interface Invoice extends GstAmounts, Recorded {
  invoiceNumber: string;
  invoiceDate: Day;
  financialYear: string;
  gstRate: number;
  irn: string | null;
  dealerGstin: string | null;
  companyGstin: string;
}

export interface CreditNote extends Recorded {
  creditNoteNumber: string;
  date: Day;
  kind: CreditNoteKind;
  amountPaise: Paise;
}

export interface Voided {
  invoice: Invoice | null;
  creditNote: CreditNote | null;
  reason: string;
  voidedBy: Person;
  voidedAt: Date;
}

export interface Claim {
  activityType: string;
  dealer: DealerSnapshot;
  /** Null on an imported claim. */
  departmentLead: Person | null;
  budgetCode: string | null;
  budgetTracking: BudgetTracking;
  invoice: Invoice | null;
  creditNote: CreditNote | null;
  voided: Voided[];
  paidBeforeImport: boolean;
}

export function newClaim(
  activityType: string,
  dealer: User,
  departmentLead: User | null,
  budgetCode: string | null,
): Claim {
  const { userId, dealerCode, displayName, region, state, city } = dealer;
  return {
    activityType,
    dealer: { userId, code: dealerCode ?? '', name: displayName, region, state, city },
    departmentLead: departmentLead && personOf(departmentLead),
    budgetCode,
    budgetTracking: {
      proposedBudget: 0,
      approvedBudget: 0,
      utilizedBudget: 0,
      payableAmount: 0,
      variance: 0,
    },
    invoice: null,
    creditNote: null,
    voided: [],
    paidBeforeImport: false,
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
