import { LIMITS } from '../../domain/limits.ts';
import { expenseFields, id, lineFields, optionalText } from '../../platform/shapes/fields.ts';
import { list, maybe, object } from '../../platform/shapes/shape.ts';

const LINES = { min: 1, max: LIMITS.lines };
const comments = optionalText(LIMITS.remarkLength);
const attachmentId = maybe(id);

export const proposal = object({
  costBreakup: list(object({ ...lineFields, attachmentId }), LINES),
  comments,
});

export const completion = object({
  expenses: list(object({ ...expenseFields, attachmentId }), LINES),
  comments,
});
