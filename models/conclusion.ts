import type { Conclusion } from '../src/domain/summaries/summary.ts';
import { boolean, collection, instant, nullable, text, type WithId } from './fields.ts';

export type ConclusionDocument = WithId<Partial<Conclusion> & { modelDraft?: string }>;

/**
 * Each request has at most one, under its own id. It holds the language model's latest draft and the closing
 * remarks.
 */
export const conclusionSchema = collection<ConclusionDocument>('conclusions', {
  modelDraft: nullable(text),
  conclusionId: nullable(text),
  requestId: nullable(text),
  closingRemarks: nullable(text),
  isAiGenerated: nullable(boolean),
  createdAt: nullable(instant),
});
