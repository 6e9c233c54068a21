import { createHash } from 'node:crypto';
import { dayOf } from '../../domain/calendar/days.ts';
import type { Request } from '../../domain/requests/request.ts';
import { advanceCountersPast } from '../counters.ts';
import type { Db, Tx } from '../db.ts';
import { markDays } from '../kpis/marks.ts';
import { loadClaims } from '../requests/load.ts';
import { requestIdsByNumber } from '../requests/numbers.ts';
import type { PendingWrite } from '../requests/pending-write.ts';
import { applyWrites } from '../requests/write.ts';

/** Sums up what a file said about a claim, to tell the same claim again from another with its number. */
export function digestOf({ workflow, claim, forms }: Request, status: unknown = workflow.status): string {
  const { title, description, createdAt, initiator, openedBy = initiator } = workflow;
  const lines = [forms.PROPOSAL, forms.COMPLETION].map((form) =>
    // A sheet that was sorted differently has the same content.
    form?.lines
      .map((line) =>
        JSON.stringify([line.description, line.category, line.amountPaise, line.billNumber, line.date]),
      )
      .sort(),
  );
  const { activityType, dealer, budgetCode, budgetTracking, paidBeforeImport } = claim ?? {};
  const content = [
    title,
    description,
    createdAt,
    openedBy.userId,
    status,
    activityType,
    dealer?.userId,
    budgetCode,
    budgetTracking?.approvedBudget,
    paidBeforeImport,
    lines,
  ];
  return createHash('sha256').update(JSON.stringify(content)).digest('base64url').slice(0, 22);
}

/** Gives the digest under which each of these numbers was imported, or null if a request was opened here under it. */
export async function knownDigests(
  db: Db,
  requestNumbers: string[],
  session: Tx,
): Promise<Map<string, string | null>> {
  const known = [...(await requestIdsByNumber(db, requestNumbers, session)).values()];
  if (known.length === 0) return new Map();
  const firsts = await db.driver.trail
    .find({ requestId: { $in: known }, sequence: 1 }, { session })
    .toArray();
  const digests = new Map(
    firsts.map(({ requestNumber, details: { digest } }) => [
      requestNumber,
      typeof digest === 'string' ? digest : null,
    ]),
  );
  // A claim from before format 3 has no digest in its trail. It was imported finished, so it is still as it was.
  const older = new Map(
    firsts
      .filter(({ type, details }) => type === 'REQUEST_IMPORTED' && !details.digest)
      .map((entry) => [entry.requestId, entry]),
  );
  for (const request of older.size > 0 ? await loadClaims(db, [...older.keys()], session) : [])
    digests.set(
      request.workflow.requestNumber,
      digestOf(request, older.get(request.workflow.requestId)?.details.status),
    );
  return digests;
}

/** Stores new claims with their KPI marks. An import is history: it notifies nobody, so it stays out of the outbox. */
export async function storeImported(
  db: Db,
  writes: PendingWrite[],
  zone: string,
  session: Tx,
): Promise<void> {
  if (writes.length === 0) return;
  for (const entry of writes.flatMap(({ activities }) => activities)) {
    entry.notices = [];
    delete entry.inOutbox;
    delete entry.announcement;
  }
  await applyWrites(db, writes, session);
  await advanceCountersPast(
    db,
    writes.map(({ after }) => after.workflow.requestNumber),
    session,
  );
  await markDays(
    db,
    'claims',
    writes.map(({ after }) => dayOf(after.workflow.createdAt, zone)),
    session,
  );
}
