import type { Share } from '../src/domain/summaries/summary.ts';
import { boolean, collection, instant, nullable, person, text, type WithId } from './fields.ts';

export const sharedSummarySchema = collection<WithId<Share>>('shared_summaries', {
  sharedSummaryId: text,
  summaryId: text,
  requestNumber: text,
  title: text,
  sharedBy: person,
  sharedWith: person,
  sharedAt: instant,
  viewedAt: nullable(instant),
  isRead: boolean,
})
  .index({ summaryId: 1, 'sharedWith.userId': 1 }, { name: 'share', unique: true })
  .index({ 'sharedWith.userId': 1, _id: 1, isRead: 1 }, { name: 'recipient' });
