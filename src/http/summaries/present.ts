import { REQUEST_STATUSES } from '../../../models/vocabulary.ts';
import { toRupees } from '../../domain/money.ts';
import type { Share } from '../../domain/summaries/summary.ts';
import { boolean } from '../../platform/shapes/fields.ts';
import { described, list, nullable, object, oneOf } from '../../platform/shapes/shape.ts';
import type { SummaryView } from '../../services/summaries/summaries.ts';
import { etagField, etagOf } from '../routing/replies.ts';
import {
  amount,
  count,
  instant,
  person,
  plainView,
  rupeesOrNull,
  string,
  stringOrNull,
  view,
} from '../routing/views.ts';

const shareFields = {
  sharedSummaryId: string,
  summaryId: string,
  requestNumber: string,
  title: string,
  sharedBy: person,
  sharedWith: person,
  sharedAt: instant,
  viewedAt: nullable(instant),
  isRead: boolean,
};

export const shareView = plainView('Share', shareFields);

const signatory = {
  name: string,
  designation: stringOrNull,
  status: string,
  timestamp: nullable(instant),
  remarks: stringOrNull,
};

export const summaryView = view(
  'Summary',
  object({
    summaryId: string,
    requestId: string,
    requestNumber: string,
    title: string,
    description: stringOrNull,
    status: oneOf(REQUEST_STATUSES),
    initiator: object(signatory),
    approvers: list(object({ levelNumber: count, levelName: string, ...signatory, actedBy: stringOrNull })),
    claim: nullable(
      object({ dealerName: string, proposedBudget: amount, approvedBudget: amount, utilizedBudget: amount }),
    ),
    amounts: described(
      nullable(object({ proposed: nullable(amount), approved: nullable(amount), spent: nullable(amount) })),
      "The totals of a custom request's forms",
    ),
    reason: described(stringOrNull, 'Why the request was cancelled, rejected or withdrawn'),
    closingRemarks: stringOrNull,
    conclusionId: stringOrNull,
    isAiGenerated: boolean,
    createdAt: instant,
    updatedAt: instant,
    etag: etagField,
    shares: described(list(shareView.shape), 'Empty for anyone but the initiator'),
  }),
  ({ claim, amounts, ...summary }: SummaryView, call) => ({
    summaryId: summary.summaryId,
    requestId: summary.requestId,
    requestNumber: summary.requestNumber,
    title: summary.title,
    description: summary.description,
    status: summary.status,
    initiator: summary.initiator,
    approvers: summary.approvers,
    claim: claim && {
      dealerName: claim.dealerName,
      proposedBudget: toRupees(claim.proposedBudget),
      approvedBudget: toRupees(claim.approvedBudget),
      utilizedBudget: toRupees(claim.utilizedBudget),
    },
    amounts: amounts && {
      proposed: rupeesOrNull(amounts.proposedPaise),
      approved: rupeesOrNull(amounts.approvedPaise),
      spent: rupeesOrNull(amounts.spentPaise),
    },
    reason: summary.reason,
    closingRemarks: summary.closingRemarks,
    conclusionId: summary.conclusionId,
    isAiGenerated: summary.isAiGenerated,
    createdAt: summary.createdAt,
    updatedAt: summary.updatedAt,
    etag: etagOf(summary.edition),
    shares: summary.shares.map((share) => shareView.present(share, call)),
  }),
);

export const sharedSummaryView = view(
  'SharedSummary',
  object({ ...shareFields, summary: summaryView.shape }),
  (share: Share & { summary: SummaryView }, call) => ({
    ...shareView.present(share, call),
    summary: summaryView.present(share.summary, call),
  }),
);

export const draftView = plainView('ConclusionDraft', { closingRemarks: string, isAiGenerated: boolean });
