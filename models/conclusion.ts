import { collection, boolean, instant, nullable, text } from './fields.ts';

/** One per request, under its id: the model's latest draft, and what was written on closing. */
export const conclusionSchema = collection('conclusions', {
  modelDraft: nullable(text),
  conclusionId: nullable(text),
  requestId: nullable(text),
  closingRemarks: nullable(text),
  isAiGenerated: nullable(boolean),
  createdAt: nullable(instant),
});
