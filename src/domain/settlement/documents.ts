import type { CreditNoteKind } from '../../../models/vocabulary.ts';
import type { Day } from '../calendar/days.ts';
import type { Paise } from '../money.ts';
import type { Person } from '../people/user.ts';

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
  /** A note that was voided before format 3 lacks it. */
  financialYear?: string;
  kind: CreditNoteKind;
  amountPaise: Paise;
}

export interface VoidedDocument {
  invoice: Invoice | null;
  creditNote: CreditNote | null;
  reason: string;
  voidedBy: Person;
  voidedAt: Date;
}

/** The part of a claim that says how it was billed and paid. */
export interface Settlement {
  invoice: Invoice | null;
  creditNote: CreditNote | null;
  voided: VoidedDocument[];
  paidBeforeImport: boolean;
}

export const NO_SETTLEMENT: Settlement = {
  invoice: null,
  creditNote: null,
  voided: [],
  paidBeforeImport: false,
};
