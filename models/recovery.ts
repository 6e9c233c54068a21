import type { Asking, Recovery } from '../src/domain/recoveries/recovery.ts';
import {
  collection,
  instant,
  integer,
  listOf,
  nullable,
  oneOf,
  paise,
  signatureFields,
  subdocument,
  text,
  type WithId,
} from './fields.ts';
import { RECOVERY_ENTRY_KINDS, RECOVERY_STATUSES } from './vocabulary.ts';

export interface RecoveryDocument extends WithId<Recovery> {
  /** Set while the recovery or a waiver waits for approval. It is worked out at every save, for the tasks. */
  awaited: { askerId: string; dueAt: Date } | null;
}

const asking = subdocument<Asking>({ ...signatureFields, amountPaise: paise, reason: text });

export const recoverySchema = collection<RecoveryDocument>('recoveries', {
  recoveryId: text,
  recoveryNumber: text,
  requestId: text,
  requestNumber: text,
  dealerId: text,
  region: nullable(text),
  initiatorIds: listOf(text),
  status: oneOf(RECOVERY_STATUSES),
  asked: asking,
  approved: nullable(subdocument(signatureFields)),
  cancelled: nullable(subdocument({ ...signatureFields, reason: text })),
  waiver: nullable(asking),
  entries: listOf(
    subdocument({
      kind: oneOf(RECOVERY_ENTRY_KINDS),
      date: text,
      amountPaise: integer,
      reference: nullable(text),
      paymentId: nullable(text),
      reason: nullable(text),
      recorded: nullable(subdocument(signatureFields)),
    }),
  ),
  pendingNettings: listOf(subdocument({ paymentId: text, paymentNumber: text, amountPaise: paise })),
  version: integer,
  awaited: nullable(subdocument({ askerId: text, dueAt: instant })),
})
  .index({ dealerId: 1, _id: 1 }, { name: 'dealer' })
  .index({ requestId: 1, _id: 1 }, { name: 'request' })
  .index({ status: 1, _id: 1 }, { name: 'status' })
  // Holds only what waits for approval.
  .index(
    { 'awaited.dueAt': 1, _id: 1 },
    { name: 'awaited', partialFilterExpression: { 'awaited.askerId': { $gt: '' } } },
  );
