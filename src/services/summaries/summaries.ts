import { can } from '../../domain/access/permissions.ts';
import { isStaff } from '../../domain/people/user.ts';
import type { Page, PageRequest } from '../../domain/queries.ts';
import { forbidden, notFound, refuse, refuseIf } from '../../domain/refusal.ts';
import { outlineOf, fitRemarks } from '../../domain/summaries/outline.ts';
import {
  correctedSummary,
  outcomeOf,
  upgradedSummary,
  whyCannotSummarise,
  summarise,
  type Share,
  type StoredSummary,
  type Summary,
} from '../../domain/summaries/summary.ts';
import { newEvent, type CommandContext } from '../../domain/workflows/event.ts';
import { whyCannotConclude } from '../../domain/workflows/rights.ts';
import { idsOf } from '../../domain/workflows/workflow.ts';
import { newId } from '../../platform/ids.ts';
import { draftWithModel } from '../../platform/language-model.ts';
import { findUsersBy } from '../../store/people/users.ts';
import { loadRequest } from '../../store/requests/load.ts';
import { decisionsOf } from '../../store/requests/trail.ts';
import * as store from '../../store/summaries/summaries.ts';
import { commit, type Call } from '../context.ts';
import { assertUnchanged, type Editable } from '../editions.ts';
import { runCommandFor, type CommandResultWithWrites } from '../requests/command.ts';
import { visibleRequest, type RequestRef } from '../requests/view.ts';

/** Only those who may end a summary's shares learn with whom it is shared. */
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
  const { requestId, initiator, openedBy = initiator, approvalLevels } = request.workflow;
  refuseIf(whyCannotSummarise(request.workflow, call.actor));
  const [trail, users, conclusion, modelDraft] = await Promise.all([
    decisionsOf(db, requestId),
    findUsersBy(db, 'userId', idsOf([openedBy, ...approvalLevels.flatMap((level) => level.approvers)])),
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

/** An older summary lacks its outcome. Its request is closed, so the outcome can still be read from that. */
async function inFull({ db }: Call, stored: StoredSummary): Promise<Summary> {
  const { requestId, status, claim, amounts = null, reason } = stored;
  const hasNoneToAdd = reason !== undefined || (claim !== null && status === 'APPROVED');
  const request = hasNoneToAdd ? null : await loadRequest(db, requestId);
  if (!request) return upgradedSummary(stored, { amounts, reason: reason ?? null });
  const trail = status === 'APPROVED' ? [] : await decisionsOf(db, requestId);
  return upgradedSummary(stored, outcomeOf(request, status, trail));
}

/** The owner may end a summary's shares. Once the owner has left, their successor and an administrator may too. */
async function mayEndShares({ db, actor }: Call, { ownerId, successorId }: StoredSummary): Promise<boolean> {
  if (actor.userId === ownerId || (actor.userId === successorId && isStaff(actor))) return true;
  if (!can(actor, 'users.write')) return false;
  const [owner] = await findUsersBy(db, 'userId', [ownerId]);
  return successorId !== undefined || !owner?.isActive;
}

/** A summary can be read by those who may end its shares, and by anyone with whom it is shared. */
export async function readSummary(call: Call, summaryId: string): Promise<SummaryView> {
  const { db, actor } = call;
  const stored = (await store.findSummary(db, summaryId)) ?? refuse(notFound('summary'));
  const seesShares = await mayEndShares(call, stored);
  if (!seesShares && !(await store.findShare(db, actor.userId, { summaryId }))) refuse(notFound('summary'));
  return { ...(await inFull(call, stored)), shares: seesShares ? await store.sharesOf(db, [summaryId]) : [] };
}

const NOT_ITS_OWNER = forbidden('NOT_INITIATOR', 'Only whoever made a summary may change or share it.');

export async function ownSummary(call: Call, summaryId: string): Promise<SummaryView> {
  const summary = await readSummary(call, summaryId);
  return summary.ownerId === call.actor.userId ? summary : refuse(NOT_ITS_OWNER);
}

export async function summaryToUnshare(call: Call, summaryId: string): Promise<SummaryView> {
  const summary = await readSummary(call, summaryId);
  return (await mayEndShares(call, summary)) ? summary : refuse(NOT_ITS_OWNER);
}

async function withShares(call: Call, page: Page<StoredSummary>): Promise<Page<SummaryView>> {
  const shares = await store.sharesOf(
    call.db,
    page.items.map(({ summaryId }) => summaryId),
  );
  const summaries = await Promise.all(page.items.map((stored) => inFull(call, stored)));
  return {
    ...page,
    items: summaries.map((summary) => ({
      ...summary,
      shares: shares.filter(({ summaryId }) => summaryId === summary.summaryId),
    })),
  };
}

export const listOwnSummaries = async (
  call: Call,
  query: PageRequest & { requestId?: string },
): Promise<Page<SummaryView>> =>
  withShares(call, await store.listSummaries(call.db, call.actor.userId, query.requestId, query));

export async function listInheritedSummaries(call: Call, page: PageRequest): Promise<Page<SummaryView>> {
  const { db, actor } = call;
  if (!isStaff(actor)) return { items: [], nextCursor: null, total: page.total ? 0 : undefined };
  const found = can(actor, 'users.write')
    ? store.listLeaversSummaries(db, page)
    : store.listSummariesHandedTo(db, actor.userId, page);
  return withShares(call, await found);
}

type SummaryChange = Pick<CommandResultWithWrites, 'events' | 'extraWrites'> & { summary: SummaryView };

/**
 * A change to a summary is a command on its request. So it is in that request's trail, and two changes at once cannot
 * undo or repeat each other. `If-Match` is left to `change`, since it is about the summary and not the request.
 */
export function changeSummary(
  call: Call,
  checked: SummaryView,
  change: (summary: SummaryView, context: CommandContext) => SummaryChange | Promise<SummaryChange>,
): Promise<SummaryView> {
  const { summaryId, requestId } = checked;
  let result = checked;
  return runCommandFor(
    { ...call, editions: undefined },
    // A successor takes over no closed request, and so may not be able to see this one.
    { requestId, evenIfPrivate: true },
    async (request, context) => {
      // It is read again after the request, so that a change made since then makes this command start over.
      const { summary, ...writes } = await change(await readSummary(call, summaryId), context);
      result = summary;
      return { request, ...writes };
    },
    () => result,
  );
}

export const EDITABLE_SUMMARY: Editable<Summary> = {
  name: 'This summary',
  editionOf: ({ edition }) => edition,
};

async function modelTextsOf({ db }: Call, requestId: string): Promise<string[]> {
  const [draft, conclusion] = await Promise.all([
    store.findModelDraft(db, requestId),
    store.findConclusion(db, requestId),
  ]);
  return [...(draft ? [draft] : []), ...(conclusion?.isAiGenerated ? [conclusion.closingRemarks] : [])];
}

export const correctSummary = async (
  call: Call,
  summaryId: string,
  { closingRemarks }: { closingRemarks?: string | null },
): Promise<SummaryView> =>
  changeSummary(call, await ownSummary(call, summaryId), async (before, { actor, now }) => {
    assertUnchanged(call, EDITABLE_SUMMARY, before);
    if (closingRemarks === undefined || closingRemarks === before.closingRemarks)
      return { summary: before, events: [] };
    const after = correctedSummary(before, closingRemarks, await modelTextsOf(call, before.requestId), now);
    const forActor = { earlierClosingRemarks: before.closingRemarks, closingRemarks };
    return {
      summary: {
        ...after,
        shares: before.shares.map((share) => ({ ...share, isRead: false, viewedAt: null })),
      },
      events: [newEvent('SUMMARY_CORRECTED', actor, { details: { forActor }, staffOnly: isStaff(actor) })],
      extraWrites: (session) => store.saveCorrection(call.db, after, session),
    };
  });
