import type { FiledInvoice, Filing, GstReturn } from '../src/domain/gst-returns/gst-return.ts';
import {
  boolean,
  collection,
  instant,
  integer,
  listOf,
  nullable,
  oneOf,
  paise,
  person,
  subdocument,
  text,
  type WithId,
} from './fields.ts';
import { CREDIT_STATES } from './vocabulary.ts';

/** The `_id` is made of the registration and the month, so two loads of one month conflict. */
export const gstReturnSchema = collection<WithId<GstReturn>>('gst_returns', {
  returnId: text,
  gstin: text,
  period: text,
  generatedOn: nullable(text),
  fileName: text,
  digest: text,
  invoices: integer,
  amendments: integer,
  otherInvoices: integer,
  otherSuppliers: integer,
  loadedAt: instant,
  loadedBy: person,
});

const numberAndDate = { invoiceNumber: text, invoiceDate: text };

/** Other suppliers' invoices are kept too, because one of them may be a dealer whose GSTIN is entered later. */
export const filingSchema = collection<WithId<Filing>>('gst_filings', {
  returnId: text,
  billToGstin: text,
  period: text,
  gstin: text,
  firstDay: text,
  lastDay: text,
  invoices: listOf(
    subdocument<FiledInvoice>({
      gstin: text,
      ...numberAndDate,
      taxableValuePaise: paise,
      igstPaise: paise,
      cgstPaise: paise,
      sgstPaise: paise,
      cessPaise: paise,
      isReverseCharge: boolean,
      credit: oneOf(CREDIT_STATES),
      amends: nullable(subdocument(numberAndDate)),
    }),
  ),
})
  .index({ gstin: 1, lastDay: 1 }, { name: 'supplier' })
  .index({ returnId: 1 }, { name: 'return' });
