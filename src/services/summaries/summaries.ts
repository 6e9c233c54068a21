import { LIMITS } from '../../domain/limits.ts';
import { unique } from '../../domain/lists.ts';
import type { Page, PageRequest } from '../../domain/queries.ts';
import { conflict, forbidden, notFound, refuse, refuseIf } from '../../domain/refusal.ts';
import { outlineOf, fitRemarks } from '../../domain/summaries/outline.ts';
import {
  newShare,
  whyCannotSummarise,
  summarise,
  type Share,
  type Summary,
} from '../../domain/summaries/summary.ts';
import { newEvent } from '../../domain/workflows/event.ts';
import { whyCannotConclude } from '../../domain/workflows/rights.ts';
import { idsOf } from '../../domain/workflows/workflow.ts';
import { newId } from '../../platform/ids.ts';
import { draftWithModel } from '../../platform/language-model.ts';
import { findUsersBy } from '../../store/people/users.ts';
import { decisionsOf } from '../../store/requests/trail.ts';
import * as store from '../../store/summaries/summaries.ts';
import { commit, type Call } from '../context.ts';
import { activeOrRefuse } from '../people/named.ts';
import { runCommandFor } from '../requests/command.ts';
import { visibleRequest, type RequestRef } from '../requests/view.ts';

/** Only its owner learns with whom a summary is shared. */
export interface SummaryView extends Summary {
  shares: Share[];
}

export async function draftConclusion(
  call: Call,
  ref: RequestRef,
): Promise<{ closingRemarks: string; isAiGenerated: boolean }> {
  const { db, config } = call;
  const request = await visibleRequest(call, ref);
  const { requestId } = request.workflow;
  refuseIf(whyCannotConclude(request.workflow, call.actor));
  const facts = outlineOf(request, await decisionsOf(db, requestId), config.TIME_ZONE);
  if (!config.LLM_BASE_URL) return { closingRemarks: facts, isAiGenerated: false };
  const closingRemarks = fitRemarks(await draftWithModel(config, facts));
  await store.saveModelDraft(db, requestId, closingRemarks);
  return { closingRemarks, isAiGenerated: true };
}

export async function createSummary(
  call: Call,
  { closingRemarks = null, ...ref }: RequestRef & { closingRemarks?: string | null },
): Promise<SummaryView> {
  const { db } = call;
  const request = await visibleRequest(call, ref);
  const { requestId, initiator, approvalLevels } = request.workflow;
  refuseIf(whyCannotSummarise(request.workflow, call.actor));
  const [trail, users, conclusion, modelDraft] = await Promise.all([
    decisionsOf(db, requestId),
    findUsersBy(db, 'userId', idsOf([initiator, ...approvalLevels.flatMap((level) => level.approvers)])),
    store.findConclusion(db, requestId),
    store.findModelDraft(db, requestId),
  ]);
  const frozen = summarise(request, { trail, users, conclusion, closingRemarks }, newId(), call.now());
  const summary = { ...frozen, isAiGenerated: frozen.isAiGenerated || closingRemarks === modelDraft };
  return commit(call, async (session) => {
    await store.addSummary(db, summary, session);
    return { ...summary, shares: [] };
  });
}

/** A summary can be read by its owner, and by anyone with whom it is shared. */
export async function readSummary({ db, actor }: Call, summaryId: string): Promise<SummaryView> {
  const summary = (await store.findSummary(db, summaryId)) ?? refuse(notFound('summary'));
  if (summary.ownerId === actor.userId) return { ...summary, shares: await store.sharesOf(db, [summaryId]) };
  return (await store.findShare(db, actor.userId, { summaryId }))
    ? { ...summary, shares: [] }
    : refuse(notFound('summary'));
}

async function ownSummary(call: Call, summaryId: string): Promise<SummaryView> {
  const summary = await readSummary(call, summaryId);
  return summary.ownerId === call.actor.userId
    ? summary
    : refuse(forbidden('NOT_INITIATOR', 'Only the initiator may share a summary.'));
}

export async function listOwnSummaries(
  { db, actor }: Call,
  query: PageRequest & { requestId?: string },
): Promise<Page<SummaryView>> {
  const page = await store.listSummaries(db, actor.userId, query.requestId, query);
  const shares = await store.sharesOf(
    db,
    page.items.map(({ summaryId }) => summaryId),
  );
  return {
    ...page,
    items: page.items.map((summary) => ({
      ...summary,
      shares: shares.filter(({ summaryId }) => summaryId === summary.summaryId),
    })),
  };
}

/**
 * Sharing is a command on the request. Its trail entry notifies the new recipients, and two simultaneous
 * calls cannot both add one.
 */
export async function shareSummary(call: Call, summaryId: string, userIds: string[]): Promise<SummaryView> {
  const { db, actor } = call;
  const users = new Map((await findUsersBy(db, 'userId', userIds)).map((user) => [user.userId, user]));
  const recipients = unique(
    userIds.map((userId, position) => activeOrRefuse(users.get(userId), userId, `userIds.${position}`)),
  );
  const summary = await ownSummary(call, summaryId);
  let { shares } = summary;
  return runCommandFor(
    call,
    summary,
    async (request, { now }) => {
      const known = await store.sharesOf(db, [summaryId]);
      const fresh = recipients.filter(
        ({ userId }) => !known.some(({ sharedWith }) => sharedWith.userId === userId),
      );
      const added = fresh.map((recipient) => newShare(summary, actor, recipient, newId(now), now));
      shares = [...known, ...added];
      if (shares.length > LIMITS.sharesPerSummary)
        refuse(
          conflict('LIMIT_REACHED', `A summary is shared with at most ${LIMITS.sharesPerSummary} people.`),
        );
      const events =
        added.length === 0 ? [] : [newEvent('SUMMARY_SHARED', actor, { informIds: idsOf(fresh) })];
      return { request, events, extraWrites: (session) => store.addShares(db, added, session) };
    },
    () => ({ ...summary, shares }),
  );
}

export async function unshareSummary(call: Call, summaryId: string, userId: string): Promise<SummaryView> {
  await ownSummary(call, summaryId);
  return (await store.deleteShare(call.db, summaryId, userId))
    ? readSummary(call, summaryId)
    : refuse(notFound('share'));
}

export const listShared = (
  { db, actor }: Call,
  query: PageRequest & { isRead?: boolean },
): Promise<Page<Share>> => store.listShares(db, actor.userId, query.isRead, query);

export async function readShared(
  call: Call,
  sharedSummaryId: string,
): Promise<Share & { summary: SummaryView }> {
  const share =
    (await store.findShare(call.db, call.actor.userId, { _id: sharedSummaryId })) ??
    refuse(notFound('shared summary'));
  return { ...share, summary: await readSummary(call, share.summaryId) };
}

export async function markViewed(
  call: Call,
  sharedSummaryId: string,
): Promise<Share & { summary: SummaryView }> {
  await store.markViewed(call.db, call.actor.userId, sharedSummaryId, call.now());
  return readShared(call, sharedSummaryId);
}
