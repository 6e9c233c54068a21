import { collection, boolean, instant, nullable, person, text } from './fields.ts';

export const sharedSummarySchema = collection('shared_summaries', {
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
