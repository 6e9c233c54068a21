import { CREDIT_NOTE_KINDS, SETTLEMENT_STATES } from '../../../models/vocabulary.ts';
import { settlementStateOf, type Claim } from '../../domain/claims/claim.ts';
import { toRupees } from '../../domain/money.ts';
import type { CreditNote, Invoice } from '../../domain/settlement/documents.ts';
import {
  list,
  named,
  nullable,
  object,
  oneOf,
  type Infer,
  type ObjectOf,
} from '../../platform/shapes/shape.ts';
import { amount, instant, number, person, string } from '../views.ts';

const recorded = { recordedBy: person, recordedAt: instant };

const invoiceShape = nullable(
  named(
    'Invoice',
    object({
      invoiceNumber: string,
      invoiceDate: string,
      financialYear: string,
      gstRate: number,
      irn: nullable(string),
      dealerGstin: nullable(string),
      companyGstin: string,
      taxableValue: amount,
      cgst: amount,
      sgst: amount,
      utgst: amount,
      igst: amount,
      totalAmount: amount,
      ...recorded,
    }),
  ),
);

function presentInvoice(invoice: Invoice | null): Infer<typeof invoiceShape> {
  if (!invoice) return null;
  const {
    invoiceNumber,
    invoiceDate,
    financialYear,
    gstRate,
    irn,
    dealerGstin,
    companyGstin,
    recordedBy,
    recordedAt,
  } = invoice;
  return {
    invoiceNumber,
    invoiceDate,
    financialYear,
    gstRate,
    irn,
    dealerGstin,
    companyGstin,
    taxableValue: toRupees(invoice.taxableValuePaise),
    cgst: toRupees(invoice.cgstPaise),
    sgst: toRupees(invoice.sgstPaise),
    utgst: toRupees(invoice.utgstPaise),
    igst: toRupees(invoice.igstPaise),
    totalAmount: toRupees(invoice.totalPaise),
    recordedBy,
    recordedAt,
  };
}

const creditNoteShape = nullable(
  named(
    'CreditNote',
    object({ creditNoteNumber: string, date: string, kind: oneOf(CREDIT_NOTE_KINDS), amount, ...recorded }),
  ),
);

function presentCreditNote(creditNote: CreditNote | null): Infer<typeof creditNoteShape> {
  if (!creditNote) return null;
  const { creditNoteNumber, date, kind, amountPaise, recordedBy, recordedAt } = creditNote;
  return { creditNoteNumber, date, kind, amount: toRupees(amountPaise), recordedBy, recordedAt };
}

export const settlementFields = {
  settlementState: oneOf(SETTLEMENT_STATES),
  invoice: invoiceShape,
  creditNote: creditNoteShape,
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

export const presentSettlement = (claim: Claim): ObjectOf<typeof settlementFields> => ({
  settlementState: settlementStateOf(claim),
  invoice: presentInvoice(claim.invoice),
  creditNote: presentCreditNote(claim.creditNote),
  voided: claim.voided.map((entry) => ({
    ...entry,
    invoice: presentInvoice(entry.invoice),
    creditNote: presentCreditNote(entry.creditNote),
  })),
});
