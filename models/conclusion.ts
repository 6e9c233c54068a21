import { collection, flag, instant, maybe, text } from './fields.ts';

/** One per request, under its id: the model's latest draft, and what was written on closing. */
export const conclusionSchema = collection('conclusions', {
  modelDraft: maybe(text),
  conclusionId: maybe(text),
  requestId: maybe(text),
  closingRemarks: maybe(text),
  isAiGenerated: maybe(flag),
  createdAt: maybe(instant),
});
