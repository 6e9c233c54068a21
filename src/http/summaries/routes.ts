import { LIMITS } from '../../domain/limits.ts';
import { fileFromHelper } from '../../files/helper/ask-helper.ts';
import { boolean, email, id, optionalText } from '../../platform/shapes/fields.ts';
import { onlyPaging, pageQuery } from '../../platform/shapes/query.ts';
import { described, list, object, optional } from '../../platform/shapes/shape.ts';
import * as shares from '../../services/summaries/shares.ts';
import * as summaries from '../../services/summaries/summaries.ts';
import { download, one, paged } from '../routing/replies.ts';
import { route } from '../routing/route.ts';
import { requestId, requestParams } from '../workflows/schemas.ts';
import { draftView, sharedSummaryView, shareView, summaryView } from './present.ts';

const params = object({ summaryId: id });
const shareParams = object({ sharedSummaryId: id });
const RECIPIENTS = { min: 1, max: LIMITS.recipientsPerShare };
const returns = one({ ...summaryView, editionOf: summaries.EDITABLE_SUMMARY.editionOf });

export const summaryRoutes = [
  route({
    method: 'post',
    path: '/workflows/:requestId/conclusion/draft',
    summary: 'Draft closing remarks for you to edit',
    needs: 'requests.act',
    params: requestParams,
    returns: one(draftView),
    handle: (call, { params }) => summaries.draftConclusion(call, params),
  }),
  route({
    method: 'post',
    path: '/summaries',
    summary: 'Make the summary of a closed request',
    needs: 'requests.act',
    body: object({ requestId, closingRemarks: optionalText(LIMITS.textLength) }),
    status: 201,
    returns,
    handle: (call, { body }) => summaries.createSummary(call, body),
  }),
  route({
    method: 'get',
    path: '/summaries/my',
    summary: 'List your summaries',
    needs: 'requests.read',
    query: object({ requestId: optional(id), ...pageQuery }),
    returns: paged(summaryView),
    handle: (call, { query }) => summaries.listOwnSummaries(call, query),
  }),
  route({
    method: 'get',
    path: '/summaries/inherited',
    summary: "List the leavers' summaries whose shares you may end",
    needs: 'requests.read',
    query: onlyPaging,
    returns: paged(summaryView),
    handle: (call, { query }) => summaries.listInheritedSummaries(call, query),
  }),
  route({
    method: 'get',
    path: '/summaries/shared',
    summary: 'List the summaries shared with you',
    needs: 'requests.read',
    query: object({ isRead: optional(boolean), ...pageQuery }),
    returns: paged(shareView),
    handle: (call, { query }) => shares.listShared(call, query),
  }),
  route({
    method: 'get',
    path: '/summaries/shared/:sharedSummaryId',
    summary: 'Read a summary shared with you',
    needs: 'requests.read',
    params: shareParams,
    returns: one(sharedSummaryView),
    handle: (call, { params }) => shares.readShared(call, params.sharedSummaryId),
  }),
  route({
    method: 'patch',
    path: '/summaries/shared/:sharedSummaryId/view',
    summary: 'Mark a shared summary as read',
    needs: 'requests.read',
    params: shareParams,
    returns: one(sharedSummaryView),
    handle: (call, { params }) => shares.markViewed(call, params.sharedSummaryId),
  }),
  route({
    method: 'get',
    path: '/summaries/:summaryId',
    summary: 'Read a summary',
    needs: 'requests.read',
    params,
    returns,
    handle: (call, { params }) => summaries.readSummary(call, params.summaryId),
  }),
  route({
    method: 'patch',
    path: '/summaries/:summaryId',
    summary: 'Correct the closing remarks of your summary',
    needs: 'requests.act',
    ifMatch: 'the summary',
    params,
    body: object({ closingRemarks: optionalText(LIMITS.textLength) }),
    returns,
    handle: (call, { params, body }) => summaries.correctSummary(call, params.summaryId, body),
  }),
  route({
    method: 'get',
    path: '/summaries/:summaryId/pdf',
    summary: 'Download a summary as PDF',
    needs: 'requests.read',
    isHeavy: true,
    params,
    returns: download('application/pdf'),
    handle: async (call, { params }) => {
      const summary = await summaries.readSummary(call, params.summaryId);
      return {
        fileName: `summary-${summary.requestNumber.replaceAll('/', '-')}.pdf`,
        contentType: 'application/pdf',
        content: await fileFromHelper('summaryPdf', summary, call.config.TIME_ZONE),
      };
    },
  }),
  route({
    method: 'post',
    path: '/summaries/:summaryId/share',
    summary: 'Share your summary',
    needs: 'requests.act',
    params,
    body: object({
      userIds: described(optional(list(id, RECIPIENTS)), 'Give this or `emails`'),
      emails: optional(list(email, RECIPIENTS)),
    }),
    returns,
    handle: (call, { params, body }) => shares.shareSummary(call, params.summaryId, body),
  }),
  route({
    method: 'delete',
    path: '/summaries/:summaryId/share/:userId',
    summary: "Stop sharing your summary, or a leaver's, with someone",
    needs: 'requests.act',
    params: object({ summaryId: id, userId: id }),
    returns,
    handle: (call, { params }) => shares.unshareSummary(call, params.summaryId, params.userId),
  }),
];
