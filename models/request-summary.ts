import type { StoredSummary } from '../src/domain/summaries/summary.ts';
import {
  boolean,
  collection,
  instant,
  integer,
  listOf,
  nullable,
  oneOf,
  paise,
  subdocument,
  text,
  type WithId,
} from './fields.ts';
import { REQUEST_STATUSES } from './vocabulary.ts';

const signatory = {
  name: text,
  designation: nullable(text),
  status: text,
  timestamp: nullable(instant),
  remarks: nullable(text),
};

export const requestSummarySchema = collection<WithId<StoredSummary>>('request_summaries', {
  summaryId: text,
  requestId: text,
  requestNumber: text,
  title: text,
  description: nullable(text),
  status: oneOf(REQUEST_STATUSES),
  ownerId: text,
  successorId: nullable(text),
  initiator: subdocument(signatory),
  approvers: listOf(
    subdocument({ ...signatory, levelNumber: integer, levelName: text, actedBy: nullable(text) }),
  ),
  claim: nullable(
    subdocument({ dealerName: text, proposedBudget: paise, approvedBudget: paise, utilizedBudget: paise }),
  ),
  amounts: nullable(
    subdocument({
      proposedPaise: nullable(paise),
      approvedPaise: nullable(paise),
      spentPaise: nullable(paise),
    }),
  ),
  reason: nullable(text),
  closingRemarks: nullable(text),
  conclusionId: nullable(text),
  isAiGenerated: boolean,
  edition: nullable(integer),
  createdAt: instant,
  updatedAt: instant,
})
  .index({ requestId: 1 }, { name: 'requestId', unique: true })
  .index({ ownerId: 1, _id: 1 }, { name: 'owner' })
  .index(
    { successorId: 1, _id: 1 },
    { name: 'successor', partialFilterExpression: { successorId: { $exists: true } } },
  );
