import { holdOf, isSameHold } from '../../domain/claim/budget.ts';
import type { Revision } from '../../domain/forms/revisions.ts';
import { isQuiet } from '../../domain/request/activity.ts';
import type { Decision, Request } from '../../domain/request/request.ts';
import { noticesFor } from '../../domain/workflow/notices.ts';
import { viewerIds } from '../../domain/workflow/workflow.ts';
import { newId } from '../../platform/ids.ts';
import type { HoldChange } from '../budgets.ts';
import type { ActivityDocument } from '../documents.ts';
import { storedRequest, type StoredRequest } from './mapping.ts';
import { hashOf } from './trail.ts';

/** All that one command writes. */
export interface Change {
  before: StoredRequest | null;
  after: StoredRequest;
  activities: ActivityDocument[];
  revision: Revision | null;
  hold: HoldChange | null;
}

function holdChange(before: Request | null, after: Request, at: Date): HoldChange | null {
  if (!before?.claim || !after.claim?.budgetCode) return null;
  const { requestId, requestNumber, status } = after.workflow;
  const [was, is] = [
    holdOf(before.claim, before.workflow.status === 'APPROVED'),
    holdOf(after.claim, status === 'APPROVED'),
  ];
  if (isSameHold(was, is)) return null;
  return {
    budgetCode: after.claim.budgetCode,
    before: was,
    after: is,
    cause: { requestId, requestNumber, at },
  };
}

export function changeOf(
  before: StoredRequest | null,
  { request, events, revision = null }: Decision,
  at: Date,
): Change {
  const { workflow } = request;
  const { requestId, requestNumber, title, templateType, isPrivate } = workflow;
  const notices = noticesFor(before?.workflow ?? null, workflow, events);
  const viewers = viewerIds(workflow);
  let { version, trailHash } = before ?? { version: 0, trailHash: '' };

  const activities = events.map(({ informIds, ...happening }, position): ActivityDocument => {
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
  const edition = (before?.edition ?? 0) + (events.every(isQuiet) ? 0 : 1);
  return {
    before,
    after: storedRequest(request, { version, trailHash, edition }),
    activities,
    revision,
    hold: holdChange(before, request, at),
  };
}
