import type { Page, PageRequest } from '../../domain/queries.ts';
import type { Conclusion, Share, Summary } from '../../domain/summaries/summary.ts';
import { insert, type Db, type Tx } from '../db.ts';
import { pageOf } from '../paging.ts';

export async function saveModelDraft(db: Db, requestId: string, modelDraft: string): Promise<void> {
  await db.conclusions.updateOne({ _id: requestId }, { $set: { modelDraft } }, { upsert: true });
}

export const findModelDraft = async (db: Db, requestId: string): Promise<string | undefined> =>
  (await db.conclusions.findOne({ _id: requestId }))?.modelDraft;

export async function saveConclusion(db: Db, conclusion: Conclusion, session: Tx): Promise<void> {
  await db.conclusions.updateOne(
    { _id: conclusion.requestId },
    { $set: conclusion },
    { upsert: true, session },
  );
}

export const findConclusion = (db: Db, requestId: string): Promise<Conclusion | null> =>
  db.conclusions.findOne<Conclusion>({ _id: requestId, conclusionId: { $exists: true } });

export const addSummary = (db: Db, summary: Summary, session: Tx): Promise<void> =>
  insert(db, 'summaries', { ...summary, _id: summary.summaryId }, session);

export const findSummary = (db: Db, summaryId: string): Promise<Summary | null> =>
  db.summaries.findOne({ _id: summaryId });

export const listSummaries = (
  db: Db,
  ownerId: string,
  requestId: string | undefined,
  page: PageRequest,
): Promise<Page<Summary>> =>
  pageOf(
    db.summaries,
    { filters: [{ ownerId, ...(requestId && { requestId }) }], index: requestId ? 'requestId' : 'owner' },
    page,
  );

export async function addShares(db: Db, shares: Share[], session: Tx): Promise<void> {
  await db.models.shares.insertMany(
    shares.map((share) => ({ ...share, _id: share.sharedSummaryId })),
    { session },
  );
}

export const sharesOf = (db: Db, summaryIds: string[]): Promise<Share[]> =>
  db.shares.find({ summaryId: { $in: summaryIds } }, { hint: 'share', sort: { _id: 1 } }).toArray();

export const findShare = (
  db: Db,
  userId: string,
  which: { _id: string } | { summaryId: string },
): Promise<Share | null> => db.shares.findOne({ ...which, 'sharedWith.userId': userId });

export const deleteShare = async (db: Db, summaryId: string, userId: string): Promise<boolean> =>
  (await db.shares.deleteOne({ summaryId, 'sharedWith.userId': userId })).deletedCount > 0;

export const listShares = (
  db: Db,
  userId: string,
  isRead: boolean | undefined,
  page: PageRequest,
): Promise<Page<Share>> =>
  pageOf(
    db.shares,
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
