import type {
  ClaimPayment,
  CreditNote,
  Invoice,
  Settlement,
  VoidedDocument,
} from '../src/domain/settlement/documents.ts';
import {
  boolean,
  decimal,
  instant,
  integer,
  listOf,
  nullable,
  oneOf,
  paise,
  person,
  subdocument,
  text,
  type Fields,
} from './fields.ts';
import { deduction } from './tax.ts';
import { CREDIT_NOTE_KINDS, PAYMENT_METHODS, PAYMENT_STATUSES } from './vocabulary.ts';

// The settlement documents that a claim holds.
const recorded = { recordedBy: person, recordedAt: instant };

const gstAmounts = {
  taxableValuePaise: paise,
  cgstPaise: paise,
  sgstPaise: paise,
  utgstPaise: paise,
  igstPaise: paise,
  totalPaise: paise,
};

const invoice = subdocument<Invoice>({
  invoiceNumber: text,
  invoiceDate: text,
  bookedOn: text,
  financialYear: text,
  gstRate: nullable(decimal),
  lines: nullable(listOf(subdocument({ gstRate: decimal, ...gstAmounts }))),
  attachmentId: nullable(text),
  irn: nullable(text),
  dealerGstin: nullable(text),
  companyGstin: text,
  roundOffPaise: nullable(integer),
  ...gstAmounts,
  tds: nullable(deduction),
  portions: nullable(listOf(subdocument({ lot: integer, valuePaise: paise }))),
  ...recorded,
});

const creditNote = subdocument<CreditNote>({
  creditNoteNumber: text,
  date: text,
  financialYear: nullable(text),
  kind: oneOf(CREDIT_NOTE_KINDS),
  amountPaise: paise,
  tdsPaise: nullable(paise),
  paymentId: nullable(text),
  ...recorded,
});

const voided = subdocument<VoidedDocument>({
  invoice: nullable(invoice),
  creditNote: nullable(creditNote),
  reason: text,
  voidedBy: person,
  voidedAt: instant,
});

export const claimPaymentFields: Fields<ClaimPayment> = {
  runId: text,
  paymentId: text,
  paymentNumber: text,
  method: oneOf(PAYMENT_METHODS),
  status: oneOf(PAYMENT_STATUSES),
  isApproved: boolean,
  date: text,
  reference: nullable(text),
};

export const settlementFields: Fields<Settlement> = {
  payment: nullable(subdocument(claimPaymentFields)),
  invoice: nullable(invoice),
  creditNote: nullable(creditNote),
  failedPayments: nullable(
    listOf(subdocument({ paymentNumber: text, wasPaid: boolean, reportedBy: person })),
  ),
  voided: listOf(voided),
  recoveries: nullable(subdocument({ count: integer, askedPaise: paise, recoveredPaise: paise })),
  paidBeforeImport: boolean,
  paidBeforeImportOn: nullable(text),
};
