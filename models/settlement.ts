import type { CreditNote, Invoice, Settlement, VoidedDocument } from '../src/domain/settlement/documents.ts';
import {
  boolean,
  decimal,
  instant,
  listOf,
  nullable,
  oneOf,
  paise,
  person,
  subdocument,
  text,
  type Fields,
} from './fields.ts';
import { CREDIT_NOTE_KINDS } from './vocabulary.ts';

// The settlement documents that a claim holds.
const recorded = { recordedBy: person, recordedAt: instant };

const invoice = subdocument<Invoice>({
  invoiceNumber: text,
  invoiceDate: text,
  financialYear: text,
  gstRate: decimal,
  irn: nullable(text),
  dealerGstin: nullable(text),
  companyGstin: text,
  taxableValuePaise: paise,
  cgstPaise: paise,
  sgstPaise: paise,
  utgstPaise: paise,
  igstPaise: paise,
  totalPaise: paise,
  ...recorded,
});

const creditNote = subdocument<CreditNote>({
  creditNoteNumber: text,
  date: text,
  financialYear: nullable(text),
  kind: oneOf(CREDIT_NOTE_KINDS),
  amountPaise: paise,
  ...recorded,
});

const voided = subdocument<VoidedDocument>({
  invoice: nullable(invoice),
  creditNote: nullable(creditNote),
  reason: text,
  voidedBy: person,
  voidedAt: instant,
});

export const settlementFields: Fields<Settlement> = {
  invoice: nullable(invoice),
  creditNote: nullable(creditNote),
  voided: listOf(voided),
  paidBeforeImport: boolean,
};
