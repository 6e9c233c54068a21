import { isDeepStrictEqual } from 'node:util';
import type { TrailEntryDocument } from '../../../models/trail-entry.ts';
import type { EventType } from '../../../models/vocabulary.ts';
import { approvalDatesOf, settledOnOf, type ApprovalDates } from '../../domain/claims/dates.ts';
import type { Revision } from '../../domain/forms/revisions.ts';
import type { CommandResult, Request } from '../../domain/requests/request.ts';
import { keepsEtag } from '../../domain/requests/trail.ts';
import { barredSettlerIds } from '../../domain/settlement/rights.ts';
import { noticesFor } from '../../domain/workflows/notices.ts';
import { newId } from '../../platform/ids.ts';
import { FORMAT_VERSION } from '../migrations/format.ts';
import { storedViewersOf } from './facets.ts';
import { toStoredRequest, type StoredRequest } from './mapping.ts';
import { hashOf } from './trail.ts';

/** Everything that one command writes to its request. */
export interface PendingWrite {
  before: StoredRequest | null;
  after: StoredRequest;
  entries: TrailEntryDocument[];
  revision: Revision | null;
}

/**
 * After these events the managers are told that a claim waits to be settled. The cancellation of a run is left out,
 * because whoever cancels it knows already, and it may free thousands of claims at once.
 */
const MAKES_PAYABLE: EventType[] = ['INVOICE_RECORDED', 'CREDIT_NOTE_VOIDED', 'PAYMENT_FAILED'];

/** Gives the dates from before the command too, because a claim whose date has moved must leave its old day. */
function kpiDatesOf(before: Request | null, after: Request): ApprovalDates[] {
  const [earlier, later] = [before, after].map((request) =>
    request?.claim && request.workflow.status === 'APPROVED'
      ? approvalDatesOf({ ...request.workflow, settledOn: settledOnOf(request.claim) })
      : null,
  );
  return (isDeepStrictEqual(earlier, later) ? [later] : [earlier, later]).flatMap((dates) => dates ?? []);
}

export function pendingWriteOf(
  before: StoredRequest | null,
  { request, events, revision = null }: CommandResult,
  at: Date,
): PendingWrite {
  const { workflow, claim } = request;
  const { requestId, requestNumber, title, templateType, isPrivate } = workflow;
  const notices = noticesFor(before?.workflow ?? null, workflow, events);
  const viewers = storedViewersOf(request);
  const kpiDates = kpiDatesOf(before, request);
  let { version, trailHash } = before ?? { version: 0, trailHash: '' };

  const entries = events.map(({ informIds, ...happening }, position): TrailEntryDocument => {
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
      ...(isPrivate && { madeInDraft: true }),
      notices: [],
      ...notices[position],
      ...(claim &&
        MAKES_PAYABLE.includes(entry.type) && { barredSettlerIds: barredSettlerIds({ workflow, claim }) }),
      ...(kpiDates.length > 0 && { kpiDates }),
      format: FORMAT_VERSION,
      inOutbox: true,
    };
  });
  const edition = (before?.edition ?? 0) + (events.every(keepsEtag) ? 0 : 1);
  const updatedAt = before && events.every(({ staffOnly }) => staffOnly) ? workflow.updatedAt : at;
  return {
    before,
    after: toStoredRequest(
      { ...request, workflow: { ...workflow, updatedAt } },
      { version, trailHash, edition },
    ),
    entries,
    revision,
  };
}
