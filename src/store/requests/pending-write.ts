import { budgetUsageOf, isSameUsage } from '../../domain/budgets/budget.ts';
import type { Revision } from '../../domain/forms/revisions.ts';
import { keepsEtag } from '../../domain/requests/trail.ts';
import type { CommandResult, Request } from '../../domain/requests/request.ts';
import { noticesFor } from '../../domain/workflows/notices.ts';
import { viewerIds } from '../../domain/workflows/workflow.ts';
import { newId } from '../../platform/ids.ts';
import type { UsageChange } from '../budgets/budgets.ts';
import type { TrailEntryDocument } from '../documents.ts';
import { storedRequest, type StoredRequest } from './mapping.ts';
import { hashOf } from './trail.ts';

/** All that one command writes. */
export interface PendingWrite {
  before: StoredRequest | null;
  after: StoredRequest;
  activities: TrailEntryDocument[];
  revision: Revision | null;
  usage: UsageChange | null;
}

function usageChange(before: Request | null, after: Request, at: Date): UsageChange | null {
  if (!before?.claim || !after.claim?.budgetCode) return null;
  const { requestId, requestNumber, status } = after.workflow;
  const was = budgetUsageOf(before.claim, before.workflow.status === 'APPROVED');
  const is = budgetUsageOf(after.claim, status === 'APPROVED');
  if (isSameUsage(was, is)) return null;
  return {
    budgetCode: after.claim.budgetCode,
    before: was,
    after: is,
    cause: { requestId, requestNumber, at },
  };
}

export function pendingWriteOf(
  before: StoredRequest | null,
  { request, events, revision = null }: CommandResult,
  at: Date,
): PendingWrite {
  const { workflow } = request;
  const { requestId, requestNumber, title, templateType, isPrivate } = workflow;
  const notices = noticesFor(before?.workflow ?? null, workflow, events);
  const viewers = viewerIds(workflow);
  let { version, trailHash } = before ?? { version: 0, trailHash: '' };

  const activities = events.map(({ informIds, ...happening }, position): TrailEntryDocument => {
    const entry = {
      ...happening,
      activityId: newId(at),
      requestId,
      requestNumber,
      title,
      sequence: ++version,
      at,
    };
    trailHash = hashOf(trailHash, entry);
    return {
      _id: entry.activityId,
      ...entry,
      templateType,
      hash: trailHash,
      viewerIds: viewers,
      isPrivate,
      notices: notices[position] ?? [],
      inOutbox: true,
    };
  });
  const edition = (before?.edition ?? 0) + (events.every(keepsEtag) ? 0 : 1);
  return {
    before,
    after: storedRequest(request, { version, trailHash, edition }),
    activities,
    revision,
    usage: usageChange(before, request, at),
  };
}
