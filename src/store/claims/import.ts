import { createHash } from 'node:crypto';
import { dayOf } from '../../domain/calendar/days.ts';
import type { Request } from '../../domain/requests/request.ts';
import type { Db, Tx } from '../database/db.ts';
import { advanceCountersPast } from '../installation/counters.ts';
import { markDays } from '../kpis/marks.ts';
import { loadClaims } from '../requests/load.ts';
import { requestIdsByNumber } from '../requests/numbers.ts';
import type { PendingWrite } from '../requests/pending-write.ts';
import { applyWrites } from '../requests/write.ts';

/**
 * Hashes what a file said about a claim. That tells a repeat of the claim from another claim with the same number.
 * The first entry of the claim's trail stores the hash as `details.digest`.
 */
export function contentHashOf(
  { workflow, claim, forms }: Request,
  status: unknown = workflow.status,
): string {
  const { title, description, createdAt, initiator, openedBy = initiator } = workflow;
  const lines = [forms.PROPOSAL, forms.COMPLETION].map((form) =>
    // The lines are sorted, so that the same rows in another order give the same hash.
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

/** Gives the hash under which each of these numbers was imported, or null if a request was opened here under it. */
export async function knownContentHashes(
  db: Db,
  requestNumbers: string[],
  session: Tx,
): Promise<Map<string, string | null>> {
  const known = [...(await requestIdsByNumber(db, requestNumbers, session)).values()];
  if (known.length === 0) return new Map();
  const firsts = await db.driver.trail
    .find({ requestId: { $in: known }, sequence: 1 }, { session })
    .toArray();
  const hashes = new Map(
    firsts.map(({ requestNumber, details }) => [
      requestNumber,
      typeof details.digest === 'string' ? details.digest : null,
    ]),
  );
  // A claim from before format 3 has no hash in its trail. Only finished claims could be imported then, so its
  // content has not changed, and the hash can be worked out from what is stored.
  const older = new Map(
    firsts
      .filter(({ type, details }) => type === 'REQUEST_IMPORTED' && !details.digest)
      .map((entry) => [entry.requestId, entry]),
  );
  for (const request of older.size > 0 ? await loadClaims(db, [...older.keys()], session) : [])
    hashes.set(
      request.workflow.requestNumber,
      contentHashOf(request, older.get(request.workflow.requestId)?.details.status),
    );
  return hashes;
}

/** Stores new claims with their KPI marks. An import is history: it notifies nobody, so it stays out of the outbox. */
export async function storeImported(
  db: Db,
  writes: PendingWrite[],
  zone: string,
  session: Tx,
): Promise<void> {
  if (writes.length === 0) return;
  for (const entry of writes.flatMap(({ entries }) => entries)) {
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
