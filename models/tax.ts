import type { TdsEntry } from '../src/domain/registers/tds.ts';
import type { ImportedValue, Taxpayer } from '../src/domain/tax/taxpayer.ts';
import type { Deduction } from '../src/domain/tax/tds.ts';
import {
  boolean,
  collection,
  decimal,
  integer,
  listOf,
  nullable,
  oneOf,
  paise,
  subdocument,
  text,
  type WithId,
} from './fields.ts';
import { TDS_REASONS } from './vocabulary.ts';

const deductionTerms = {
  pan: nullable(text),
  section: nullable(text),
  paymentCode: nullable(text),
  ratePercent: decimal,
  certificateNumber: nullable(text),
  reason: nullable(oneOf(TDS_REASONS)),
};

export const deduction = subdocument<Deduction>({
  ...deductionTerms,
  taxedPaise: paise,
  tdsPaise: paise,
  isBookedByPayment: nullable(boolean),
});

/** Every invoice of a PAN writes that PAN's document, which makes them take turns. */
export const taxpayerSchema = collection<WithId<Taxpayer>>('taxpayers', {
  taxpayerId: text,
  pan: nullable(text),
  version: integer,
  shortPaise: integer,
  dealers: listOf(
    subdocument({
      dealerId: text,
      lots: listOf(
        subdocument({
          taxYear: text,
          kind: oneOf(['SMALL', 'LARGE', 'IMPORTED']),
          ratePercent: nullable(decimal),
          certificateNumber: nullable(text),
          valuePaise: paise,
          yearOverPaise: nullable(paise),
        }),
      ),
      tdsPaise: paise,
      taxedPaise: paise,
    }),
  ),
  certificates: listOf(
    subdocument({ number: text, ratePercent: decimal, limitPaise: paise, from: text, to: text }),
  ),
});

/**
 * The paid claims of one batch of an import, until they are added to their taxpayers. Batches are stored side by side,
 * and would conflict if each wrote the taxpayers itself.
 */
export const uncountedImportSchema = collection<WithId<{ values: ImportedValue[] }>>('uncounted_imports', {
  values: listOf(subdocument({ dealerId: text, taxYear: text, valuePaise: paise })),
});

/** The TDS register. It needs no index, because an id begins with the entry's day. */
export const tdsEntrySchema = collection<WithId<TdsEntry>>('tds_entries', {
  ...deductionTerms,
  entryId: text,
  voucherId: text,
  bookedOn: text,
  isReversal: boolean,
  requestId: text,
  requestNumber: text,
  dealerCode: text,
  dealerName: text,
  invoiceNumber: text,
  invoiceDate: text,
  taxableValuePaise: integer,
  taxedPaise: integer,
  tdsPaise: integer,
});
