import {
  CREDIT_NOTE_KINDS,
  PAYMENT_METHODS,
  PAYMENT_STATUSES,
  SETTLEMENT_STATES,
} from '../../../models/vocabulary.ts';
import { settlementStateOf, type Claim } from '../../domain/claims/claim.ts';
import { toRupees } from '../../domain/money.ts';
import {
  recoveredFrom,
  type CreditNote,
  type GstAmounts,
  type Invoice,
} from '../../domain/settlement/documents.ts';
import { expectedPaymentDate } from '../../domain/settlement/invoice.ts';
import { tdsOn } from '../../domain/tax/tds.ts';
import { boolean } from '../../platform/shapes/fields.ts';
import {
  described,
  list,
  named,
  nullable,
  object,
  oneOf,
  type Infer,
  type ObjectOf,
} from '../../platform/shapes/shape.ts';
import type { Call } from '../../services/context.ts';
import { amount, instant, number, person, pickFields, string, stringOrNull } from '../routing/views.ts';

const recorded = { recordedBy: person, recordedAt: instant };

export const gstFields = {
  taxableValue: amount,
  cgst: amount,
  sgst: amount,
  utgst: amount,
  igst: amount,
  totalAmount: amount,
};

export const presentGst = (amounts: GstAmounts): ObjectOf<typeof gstFields> => ({
  taxableValue: toRupees(amounts.taxableValuePaise),
  cgst: toRupees(amounts.cgstPaise),
  sgst: toRupees(amounts.sgstPaise),
  utgst: toRupees(amounts.utgstPaise),
  igst: toRupees(amounts.igstPaise),
  totalAmount: toRupees(amounts.totalPaise),
});

const invoiceFields = {
  invoiceNumber: string,
  invoiceDate: string,
  bookedOn: described(string, 'The day on which it is in the journal and the registers'),
  financialYear: string,
  gstRate: described(nullable(number), 'Null if the lines have different rates'),
  irn: stringOrNull,
  dealerGstin: stringOrNull,
  companyGstin: string,
  ...recorded,
};

const invoiceShape = nullable(
  named(
    'Invoice',
    object({
      ...invoiceFields,
      ...gstFields,
      lines: list(object({ gstRate: number, ...gstFields })),
      attachmentId: stringOrNull,
      billToGstin: described(string, 'The same as `companyGstin`'),
      roundOff: described(amount, 'It is a part of `totalAmount`'),
      tdsAmount: described(amount, 'The TDS that is withheld from `totalAmount`'),
    }),
  ),
);

const presentInvoice = (invoice: Invoice | null): Infer<typeof invoiceShape> =>
  invoice && {
    ...pickFields(invoiceFields, invoice),
    ...presentGst(invoice),
    lines: (invoice.lines ?? [invoice]).map((line) => ({ gstRate: line.gstRate ?? 0, ...presentGst(line) })),
    attachmentId: invoice.attachmentId ?? null,
    billToGstin: invoice.companyGstin,
    roundOff: toRupees(invoice.roundOffPaise ?? 0),
    tdsAmount: toRupees(tdsOn(invoice)),
  };

const creditNoteFields = {
  creditNoteNumber: string,
  date: string,
  kind: oneOf(CREDIT_NOTE_KINDS),
  ...recorded,
};
const creditNoteShape = nullable(named('CreditNote', object({ ...creditNoteFields, amount })));

const presentCreditNote = (creditNote: CreditNote | null): Infer<typeof creditNoteShape> =>
  creditNote && { ...pickFields(creditNoteFields, creditNote), amount: toRupees(creditNote.amountPaise) };

export const claimPaymentFields = {
  paymentId: string,
  paymentNumber: string,
  runId: string,
  method: oneOf(PAYMENT_METHODS),
  status: oneOf(PAYMENT_STATUSES),
  isApproved: boolean,
  date: described(string, "The run's date, or the bank's once it is paid"),
  reference: described(stringOrNull, "The bank's reference, or the credit note's number"),
};

export const settlementFields = {
  settlementState: oneOf(SETTLEMENT_STATES),
  invoice: invoiceShape,
  creditNote: creditNoteShape,
  payment: nullable(object(claimPaymentFields)),
  expectedPaymentDate: described(stringOrNull, 'Set while an invoice is unpaid'),
  recoveredAmount: described(amount, 'What approved recoveries have taken back, less what was waived'),
  voided: list(
    object({
      invoice: invoiceShape,
      creditNote: creditNoteShape,
      reason: string,
      voidedBy: person,
      voidedAt: instant,
    }),
  ),
};

export const presentSettlement = (claim: Claim, { config }: Call): ObjectOf<typeof settlementFields> => ({
  settlementState: settlementStateOf(claim),
  invoice: presentInvoice(claim.invoice),
  creditNote: presentCreditNote(claim.creditNote),
  payment: claim.payment,
  expectedPaymentDate: expectedPaymentDate(claim, config.PAYMENT_TERMS_DAYS),
  recoveredAmount: toRupees(recoveredFrom(claim)),
  voided: claim.voided.map((entry) => ({
    ...entry,
    invoice: presentInvoice(entry.invoice),
    creditNote: presentCreditNote(entry.creditNote),
  })),
});
