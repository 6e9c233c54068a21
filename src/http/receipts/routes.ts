import { READING_SOURCES, READING_STATUSES, SIGNATURE_STATES } from '../../../models/vocabulary.ts';
import type { Reading } from '../../domain/receipts/reading.ts';
import { boolean } from '../../platform/shapes/fields.ts';
import { described, nullable, object, oneOf } from '../../platform/shapes/shape.ts';
import { previewOfAttachment, readingOf } from '../../services/receipts/readings.ts';
import { download, one } from '../routing/replies.ts';
import { route } from '../routing/route.ts';
import { amount, rupeesOrNull, string, stringOrNull, view } from '../routing/views.ts';
import { attachmentParams as params } from '../workflows/schemas.ts';

const readingView = view(
  'Reading',
  object({
    status: oneOf(READING_STATUSES),
    problem: described(stringOrNull, 'Why the file is unreadable'),
    source: nullable(oneOf(READING_SOURCES)),
    total: nullable(amount),
    taxableValue: described(nullable(amount), 'The total before the taxes that the bill adds'),
    date: stringOrNull,
    billNumber: stringOrNull,
    gstin: described(stringOrNull, "The seller's"),
    vendor: stringOrNull,
    irn: stringOrNull,
    eInvoice: nullable(
      object({
        buyerGstin: string,
        isIrnRight: boolean,
        signature: described(oneOf(SIGNATURE_STATES), 'Only VERIFIED shows that the portal registered it'),
      }),
    ),
  }),
  ({
    status,
    problem,
    source,
    totalPaise,
    taxablePaise,
    date,
    billNumber,
    gstin,
    vendor,
    irn,
    eInvoice,
  }: Reading) => ({
    status,
    problem,
    source,
    total: rupeesOrNull(totalPaise),
    taxableValue: rupeesOrNull(taxablePaise),
    date,
    billNumber,
    gstin,
    vendor,
    irn,
    eInvoice: eInvoice && {
      buyerGstin: eInvoice.buyerGstin,
      isIrnRight: eInvoice.isIrnRight,
      signature: eInvoice.signature,
    },
  }),
);

export const receiptRoutes = [
  route({
    method: 'get',
    path: '/workflows/:requestId/attachments/:attachmentId/reading',
    summary: 'Read what was found on a bill. Each fact is null where it is unsure',
    needs: ['requests.read', 'claims.read'],
    params,
    returns: one(readingView),
    handle: (call, { params }) => readingOf(call, params),
  }),
  route({
    method: 'get',
    path: '/workflows/:requestId/attachments/:attachmentId/preview',
    summary: "Download a JPEG of an attachment's first page, once it has been read",
    needs: ['requests.read', 'claims.read'],
    params,
    returns: download('image/jpeg'),
    handle: (call, { params }) => previewOfAttachment(call, params),
  }),
];
