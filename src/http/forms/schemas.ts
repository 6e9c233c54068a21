import { LIMITS } from '../../domain/limits.ts';
import { expenseFields, id, lineFields, optionalText } from '../../platform/shapes/fields.ts';
import { list, maybe, object, optional } from '../../platform/shapes/shape.ts';

const LINES = { min: 1, max: LIMITS.lines };
const comments = optionalText(LIMITS.remarkLength);
const files = { attachmentId: maybe(id), attachmentIds: optional(list(id, { max: LIMITS.filesPerLine })) };

export const proposal = object({
  costBreakup: list(object({ ...lineFields, ...files }), LINES),
  comments,
});

export const completion = object({
  expenses: list(object({ ...expenseFields, ...files }), LINES),
  comments,
});
