import { createHash } from 'node:crypto';
import type { ClaimDocument } from '../../../models/dealer-claim.ts';
import { dayOf } from '../../domain/calendar/days.ts';
import { unique } from '../../domain/lists.ts';
import type { Request } from '../../domain/requests/request.ts';
import { searchWordsOf } from '../../domain/text.ts';
import type { Db, Tx } from '../database/db.ts';
import { advanceCountersPast } from '../installation/counters.ts';
import { markDays, markedInstantsOf } from '../kpis/marks.ts';
import { loadClaims } from '../requests/load.ts';
import { requestIdsByNumber } from '../requests/numbers.ts';
import type { PendingWrite } from '../requests/pending-write.ts';
import { applyWrites } from '../requests/write.ts';
import { noteImported } from '../tax/imports.ts';
import { firstPhraseOf } from './phrases.ts';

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

export type NumberedClaim = Pick<ClaimDocument, 'requestNumber' | 'status' | 'paidBeforeImport'>;

/** A short number such as "7" is also a word of many titles, so the search for those like it is cut off here. */
const MOST_ALIKE = 10_000;

/** Gives the form in which OLD-7, old/7 and Old7 are one number. */
export const looseNumber = (requestNumber: string): string =>
  searchWordsOf(requestNumber.replace(/\d+/g, ' $& ')).join(' ');

/** Finds claims whose number may have the same `looseNumber` as one of these. */
export async function claimsNumberedLike(
  db: Db,
  requestNumbers: string[],
  session: Tx,
): Promise<NumberedClaim[]> {
  const projection = { requestNumber: 1, status: 1, paidBeforeImport: 1 };
  return db.driver.claims
    .find(
      { searchPhrases: { $in: unique(requestNumbers.map(firstPhraseOf)) } },
      { hint: 'searchPhrases', projection, limit: MOST_ALIKE, session },
    )
    .toArray();
}

/** Stores new claims with their KPI marks. An import is history: it notifies nobody, so it stays out of the outbox. */
export async function storeImported(
  db: Db,
  writes: PendingWrite[],
  zone: string,
  session: Tx,
): Promise<void> {
  if (writes.length === 0) return;
  const instants = markedInstantsOf(
    writes.flatMap(({ entries }) => entries),
    zone,
  );
  for (const entry of writes.flatMap(({ entries }) => entries)) {
    entry.notices = [];
    delete entry.inOutbox;
    delete entry.announcement;
    delete entry.kpiDates;
  }
  await applyWrites(db, writes, session);
  await noteImported(
    db,
    writes.flatMap(({ after }) => after.claim ?? []),
    session,
  );
  await advanceCountersPast(
    db,
    writes.map(({ after }) => after.workflow.requestNumber),
    session,
  );
  for (const [source, changed] of instants)
    await markDays(
      db,
      source,
      changed.map((instant) => dayOf(instant, zone)),
      session,
    );
}
