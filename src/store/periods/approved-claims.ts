// Reads claims for their accruals. A claim holds only its present state, so what it was earlier comes from its trail.
import type { Document } from 'mongodb';
import type { ClaimDocument } from '../../../models/dealer-claim.ts';
import type { EventType } from '../../../models/vocabulary.ts';
import { dayOf, endOfDay, type Day } from '../../domain/calendar/days.ts';
import { groupBy, unique } from '../../domain/lists.ts';
import type { ApprovedClaim } from '../../domain/periods/accruals.ts';
import type { WorkflowEvent } from '../../domain/workflows/event.ts';
import type { Db, Tx } from '../database/db.ts';
import type { Stretch } from './accruals.ts';

/** Gives the ids of claims that may have an accrual on this day, in order. No claim that has one is passed over. */
export async function idsToConsider(
  db: Db,
  { day, zone }: { day: Day; zone: string },
  { lastRequestId, limit }: Stretch,
  session?: Tx,
): Promise<string[]> {
  const end = endOfDay(day, zone);
  const find = (hint: string, filter: Document): Promise<{ _id: string }[]> =>
    db.driver.claims
      .find(
        { ...filter, _id: { $gt: lastRequestId ?? '' } },
        { hint, projection: { _id: 1 }, sort: { _id: 1 }, limit, batchSize: limit + 1, session },
      )
      .toArray();
  const approved = await find('invoicedOn', {
    status: 'APPROVED',
    paidBeforeImport: false,
    'invoice.bookedOn': { $not: { $lte: day } },
    decidedAt: { $lt: end },
  });
  const cancelled = await find('cancelledAt', { status: 'CANCELLED', decidedAt: { $gte: end } });
  return unique([...approved, ...cancelled].map(({ _id }) => _id))
    .sort()
    .slice(0, limit);
}

type Entry = Pick<WorkflowEvent, 'type' | 'details'> & { requestId: string; at: Date };

async function trailsOf(
  db: Db,
  requestIds: string[],
  filter: Document,
  session?: Tx,
): Promise<Map<string, Entry[]>> {
  if (requestIds.length === 0) return new Map();
  const entries = await db.driver.trail
    .find<Entry>(
      { requestId: { $in: requestIds }, ...filter },
      {
        projection: { requestId: 1, type: 1, details: 1, at: 1 },
        hint: 'trail',
        sort: { requestId: 1, sequence: 1 },
        session,
      },
    )
    .toArray();
  return groupBy(entries, ({ requestId }) => requestId);
}

const firstOf = (wanted: EventType, trail: Entry[] = []): Entry | undefined =>
  trail.find(({ type }) => type === wanted);

type Approval = Pick<ApprovedClaim, 'approvedOn' | 'withdrawnOn' | 'amountPaise'>;

function approvalOf(claim: ClaimDocument, trail: Entry[] | undefined, zone: string): Approval | null {
  const { status, decidedAt, paidBeforeImport, budgetTracking, invoice, completion } = claim;
  if (!decidedAt || paidBeforeImport) return null;
  const decidedOn = dayOf(decidedAt, zone);
  if (status === 'APPROVED') {
    const amountPaise = invoice?.taxableValuePaise ?? budgetTracking.payableAmount;
    return { approvedOn: decidedOn, withdrawnOn: null, amountPaise };
  }
  const withdrawal = firstOf('CLAIM_WITHDRAWN', trail);
  // A claim that was imported as approved has no entry for that. Its expenses bear the time of the approval.
  const approvedAt = firstOf('REQUEST_APPROVED', trail)?.at ?? completion?.submittedAt;
  if (!withdrawal || !approvedAt) return null;
  const amountPaise = Number(withdrawal.details.amountPaise);
  return { approvedOn: dayOf(approvedAt, zone), withdrawnOn: decidedOn, amountPaise };
}

const FIELDS = {
  requestNumber: 1,
  dealer: 1,
  budgetCode: 1,
  status: 1,
  decidedAt: 1,
  paidBeforeImport: 1,
  'budgetTracking.payableAmount': 1,
  'invoice.taxableValuePaise': 1,
  'completion.submittedAt': 1,
};

/** Gives those of the claims that are or were approved, in the order of their ids. */
export async function findApprovedClaims(
  db: Db,
  requestIds: string[],
  zone: string,
  session?: Tx,
): Promise<ApprovedClaim[]> {
  const claims = await db.driver.claims
    .find({ _id: { $in: requestIds } }, { projection: FIELDS, sort: { _id: 1 }, session })
    .toArray();
  const trails = await trailsOf(
    db,
    claims.filter(({ status }) => status === 'CANCELLED').map(({ _id }) => _id),
    { type: { $in: ['REQUEST_APPROVED', 'CLAIM_WITHDRAWN'] } },
    session,
  );
  return claims.flatMap((claim) => {
    const { _id: requestId, requestNumber, budgetCode } = claim;
    const { userId, code, name } = claim.dealer;
    const approval = approvalOf(claim, trails.get(requestId), zone);
    return approval
      ? { requestId, requestNumber, dealer: { userId, code, name }, budgetCode, ...approval }
      : [];
  });
}

/** Leaves out the claims that were imported after this instant, and gives the others their dealer's name of that time. */
export async function asKnownAt<Row extends Pick<ApprovedClaim, 'requestId' | 'dealer'>>(
  db: Db,
  rows: Row[],
  instant: Date,
): Promise<Row[]> {
  const trails = await trailsOf(
    db,
    rows.map(({ requestId }) => requestId),
    { type: { $in: ['REQUEST_IMPORTED', 'DEALER_RENAMED'] }, at: { $gt: instant } },
  );
  return rows.flatMap((row) => {
    const trail = trails.get(row.requestId);
    if (firstOf('REQUEST_IMPORTED', trail)) return [];
    const { formerCode: code, formerName: name } = firstOf('DEALER_RENAMED', trail)?.details ?? {};
    const isRenamed = typeof code === 'string' && typeof name === 'string';
    return isRenamed ? { ...row, dealer: { ...row.dealer, code, name } } : row;
  });
}
