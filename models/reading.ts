import type { Binary } from 'mongodb';
import type { Reading } from '../src/domain/receipts/reading.ts';
import {
  binary,
  boolean,
  collection,
  integer,
  listOf,
  nullable,
  oneOf,
  paise,
  subdocument,
  text,
  type WithId,
} from './fields.ts';
import { READING_SOURCES, READING_STATUSES, SIGNATURE_STATES } from './vocabulary.ts';

/** A reading has its attachment's id. */
export const readingSchema = collection<WithId<Reading>>('readings', {
  attachmentId: text,
  requestId: text,
  status: oneOf(READING_STATUSES),
  problem: nullable(text),
  isEvidence: boolean,
  sha256: text,
  attempts: integer,
  reader: nullable(integer),
  source: nullable(oneOf(READING_SOURCES)),
  totalPaise: nullable(paise),
  isTotalSure: boolean,
  taxablePaise: nullable(paise),
  showsGst: boolean,
  date: nullable(text),
  time: nullable(text),
  billNumber: nullable(text),
  gstin: nullable(text),
  vendor: nullable(text),
  irn: nullable(text),
  eInvoice: nullable(
    subdocument({
      sellerGstin: text,
      buyerGstin: text,
      documentType: nullable(text),
      number: text,
      date: text,
      totalPaise: paise,
      irn: text,
      isIrnRight: boolean,
      signature: oneOf(SIGNATURE_STATES),
    }),
  ),
  pictureHash: nullable(text),
  words: listOf(text),
  fingerprints: listOf(text),
})
  .index({ requestId: 1 }, { name: 'request' })
  // Finds the bills that may be the same as another.
  .index({ fingerprints: 1, _id: 1 }, { name: 'fingerprints' })
  // Holds only what has yet to be read.
  .index({ status: 1, _id: 1 }, { name: 'pending', partialFilterExpression: { status: 'PENDING' } });

/** A JPEG of an attachment's first page, under the attachment's id. */
export const previewSchema = collection<WithId<{ jpeg: Binary }>>('previews', { jpeg: binary });
