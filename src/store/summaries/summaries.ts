import type { Page, PageRequest } from '../../domain/queries.ts';
import type { Conclusion, Share, StoredSummary, Summary } from '../../domain/summaries/summary.ts';
import { VALIDATED, type Db, type Tx } from '../database/db.ts';
import { insertAll } from '../database/many.ts';
import { pageOf } from '../database/paging.ts';

export async function saveModelDraft(db: Db, requestId: string, modelDraft: string): Promise<void> {
  await db.conclusions.updateOne({ _id: requestId }, { $set: { modelDraft } }, { upsert: true });
}

export const findModelDraft = async (db: Db, requestId: string): Promise<string | undefined> =>
  (await db.conclusions.findById(requestId).lean())?.modelDraft;

export async function saveConclusion(db: Db, conclusion: Conclusion, session: Tx): Promise<void> {
  await db.conclusions.updateOne(
    { _id: conclusion.requestId },
    { $set: conclusion },
    { upsert: true, session, ...VALIDATED },
  );
}

export const findConclusion = (db: Db, requestId: string): Promise<Conclusion | null> =>
  db.conclusions.findOne({ _id: requestId, conclusionId: { $exists: true } }).lean<Conclusion>();

export async function addSummary(db: Db, summary: Summary, session: Tx): Promise<void> {
  await db.summaries.insertOne({ ...summary, _id: summary.summaryId }, { session });
}

/** Saves new closing remarks, and makes the summary unread for all with whom it is shared. */
export async function saveCorrection(db: Db, summary: Summary, session: Tx): Promise<void> {
  const { summaryId, closingRemarks, isAiGenerated, edition, updatedAt } = summary;
  const changed = { closingRemarks, isAiGenerated, edition, updatedAt };
  await db.summaries.updateOne({ _id: summaryId }, { $set: changed }, { session, ...VALIDATED });
  await db.shares.updateMany({ summaryId }, { $set: { isRead: false, viewedAt: null } }, { session });
}

export const findSummary = (db: Db, summaryId: string): Promise<StoredSummary | null> =>
  db.summaries.findById(summaryId).lean();

export const listSummaries = (
  db: Db,
  ownerId: string,
  requestId: string | undefined,
  page: PageRequest,
): Promise<Page<StoredSummary>> =>
  pageOf(
    db.driver.summaries,
    { filters: [{ ownerId, ...(requestId && { requestId }) }], index: requestId ? 'requestId' : 'owner' },
    page,
  );

/** The successor gets the leaver's own summaries, and those that the leaver had got in the same way. */
export async function handOverSummaries(
  db: Db,
  leaverId: string,
  successorId: string,
  session: Tx,
): Promise<void> {
  for (const filter of [{ ownerId: leaverId }, { successorId: leaverId }])
    await db.summaries.updateMany(filter, { $set: { successorId } }, { session });
}

export const listSummariesHandedTo = (
  db: Db,
  successorId: string,
  page: PageRequest,
): Promise<Page<StoredSummary>> =>
  pageOf(db.driver.summaries, { filters: [{ successorId }], index: 'successor' }, page);

/** Lists the summaries whose owner was handed over or is deactivated. */
export async function listLeaversSummaries(db: Db, page: PageRequest): Promise<Page<StoredSummary>> {
  const inactiveIds = await db.driver.users.distinct('_id', { isActive: false });
  const filter = { $or: [{ successorId: { $exists: true } }, { ownerId: { $in: inactiveIds } }] };
  return pageOf(db.driver.summaries, { filters: [filter], index: '_id_' }, page);
}

export const addShares = (db: Db, shares: Share[], session: Tx): Promise<void> =>
  insertAll(db.driver.shares, shares, ({ sharedSummaryId }) => sharedSummaryId, session);

export const sharesOf = (db: Db, summaryIds: string[]): Promise<Share[]> =>
  db.shares.find({ summaryId: { $in: summaryIds } }, null, { hint: 'share', sort: { _id: 1 } }).lean();

export const findShare = (
  db: Db,
  userId: string,
  which: { _id: string } | { summaryId: string },
): Promise<Share | null> => db.shares.findOne({ ...which, 'sharedWith.userId': userId }).lean();

export async function deleteShare(db: Db, { sharedSummaryId }: Share, session: Tx): Promise<void> {
  await db.shares.deleteOne({ _id: sharedSummaryId }, { session });
}

export const listShares = (
  db: Db,
  userId: string,
  isRead: boolean | undefined,
  page: PageRequest,
): Promise<Page<Share>> =>
  pageOf(
    db.driver.shares,
    {
      filters: [{ 'sharedWith.userId': userId, ...(isRead !== undefined && { isRead }) }],
      index: 'recipient',
    },
    page,
  );

export async function markViewed(
  db: Db,
  userId: string,
  sharedSummaryId: string,
  viewedAt: Date,
): Promise<void> {
  await db.shares.updateOne(
    { _id: sharedSummaryId, 'sharedWith.userId': userId, isRead: false },
    { $set: { isRead: true, viewedAt } },
  );
}
