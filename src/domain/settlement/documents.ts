import type { CreditNoteKind, PaymentMethod, PaymentStatus } from '../../../models/vocabulary.ts';
import type { Day } from '../calendar/days.ts';
import type { Paise } from '../money.ts';
import type { Person } from '../people/user.ts';
import type { Portion } from '../tax/taxpayer.ts';
import type { Deduction } from '../tax/tds.ts';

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

export interface InvoiceLine extends GstAmounts {
  gstRate: number;
}

export interface Invoice extends GstAmounts, Recorded {
  invoiceNumber: string;
  invoiceDate: Day;
  /** The day on which it entered the books, which its voucher has too. */
  bookedOn: Day;
  financialYear: string;
  /** Null if its lines have different rates. */
  gstRate: number | null;
  /** An invoice recorded before data format 3 has neither `lines` nor `attachmentId`. */
  lines?: InvoiceLine[];
  attachmentId?: string | null;
  irn: string | null;
  dealerGstin: string | null;
  /** The registration of the company that it bills. */
  companyGstin: string;
  /** It is a part of `totalPaise`, and of no line. An invoice from before data format 5 has none. */
  roundOffPaise?: Paise;
  /** Null if no TDS rules were set when it was booked. One that was voided before data format 5 lacks these two. */
  tds?: Deduction | null;
  /** Where its taxpayer counts its value. */
  portions?: Portion[];
}

export interface CreditNote extends Recorded {
  creditNoteNumber: string;
  date: Day;
  /** A credit note that was voided before data format 3 has no financial year. */
  financialYear?: string;
  kind: CreditNoteKind;
  amountPaise: Paise;
  /** The part of the amount that its invoice's TDS had settled. A note from before data format 5 has none. */
  tdsPaise?: Paise;
  /** Set if a payment run issued the note. */
  paymentId?: string;
}

/** A claim's copy of the payment that it is in. It changes in the same transaction as that payment. */
export interface ClaimPayment {
  runId: string;
  paymentId: string;
  paymentNumber: string;
  method: PaymentMethod;
  status: PaymentStatus;
  isApproved: boolean;
  date: Day;
  /** The bank's reference, or the credit note's number. */
  reference: string | null;
}

export interface VoidedDocument {
  invoice: Invoice | null;
  creditNote: CreditNote | null;
  reason: string;
  voidedBy: Person;
  voidedAt: Date;
}

/** Someone's word that the bank did not pay, or that the money came back. Only the bank's statement can prove it. */
export interface FailedPayment {
  paymentNumber: string;
  /** True if it had been reported as paid first. */
  wasPaid: boolean;
  reportedBy: Person;
}

/** What a claim keeps of its recoveries. It changes in the same transaction as they do. */
export interface RecoverySums {
  count: number;
  /** What waits for approval. */
  askedPaise: Paise;
  /** What was approved, less what was waived. The claim's budget has got it back. */
  recoveredPaise: Paise;
}

/** The part of a claim that says how it was billed and paid. */
export interface Settlement {
  invoice: Invoice | null;
  creditNote: CreditNote | null;
  payment: ClaimPayment | null;
  /** Null until one has failed. */
  failedPayments: FailedPayment[] | null;
  voided: VoidedDocument[];
  /** Null until one is asked for. */
  recoveries: RecoverySums | null;
  paidBeforeImport: boolean;
  /** A file does not say when it was paid, so this is the day on which it was closed. */
  paidBeforeImportOn: Day | null;
}

export const NO_SETTLEMENT: Settlement = {
  invoice: null,
  creditNote: null,
  payment: null,
  failedPayments: null,
  voided: [],
  recoveries: null,
  paidBeforeImport: false,
  paidBeforeImportOn: null,
};

export const isInRun = ({ payment }: Pick<Settlement, 'payment'>): boolean => payment?.status === 'PENDING';

export const recoveredFrom = ({ recoveries }: Partial<Pick<Settlement, 'recoveries'>>): Paise =>
  recoveries?.recoveredPaise ?? 0;

/** Gives the payments that were reported as paid, and then as failed. */
export const returnedPayments = ({ failedPayments }: Settlement): FailedPayment[] =>
  failedPayments?.filter(({ wasPaid }) => wasPaid) ?? [];

/**
 * Gives the invoice of the credit note at this position among the voided documents, or after them. A note is voided
 * before its invoice can be, so that is the next invoice that was voided, or else the present one.
 */
export const invoiceSettledBy = (
  { invoice, voided }: Pick<Settlement, 'invoice' | 'voided'>,
  position: number,
): Invoice | null => voided.slice(position).find((later) => later.invoice)?.invoice ?? invoice;
