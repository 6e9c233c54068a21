import { collection, flag, instant, listOf, maybe, oneOf, paise, part, text, whole } from './fields.ts';
import { REQUEST_STATUSES } from './vocabulary.ts';

const signatory = {
  name: text,
  designation: maybe(text),
  status: text,
  timestamp: maybe(instant),
  remarks: maybe(text),
};

export const requestSummarySchema = collection('request_summaries', {
  summaryId: text,
  requestId: text,
  requestNumber: text,
  title: text,
  description: maybe(text),
  status: oneOf(REQUEST_STATUSES),
  ownerId: text,
  initiator: part(signatory),
  approvers: listOf(part({ ...signatory, levelNumber: whole, levelName: text, actedBy: maybe(text) })),
  claim: maybe(
    part({ dealerName: text, proposedBudget: paise, approvedBudget: paise, utilizedBudget: paise }),
  ),
  closingRemarks: maybe(text),
  conclusionId: maybe(text),
  isAiGenerated: flag,
  createdAt: instant,
  updatedAt: instant,
})
  .index({ requestId: 1 }, { name: 'requestId', unique: true })
  .index({ ownerId: 1, _id: 1 }, { name: 'owner' });
