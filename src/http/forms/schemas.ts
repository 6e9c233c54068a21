import { isDeepStrictEqual } from 'node:util';
import type { LineInput } from '../../domain/forms/form.ts';
import { LIMITS } from '../../domain/limits.ts';
import { invalid, refuse } from '../../domain/refusal.ts';
import type { Submission } from '../../domain/requests/commands.ts';
import { expenseFields, id, lineFields, optionalText } from '../../platform/shapes/fields.ts';
import {
  described,
  list,
  maybe,
  object,
  optional,
  requiredWithout,
  type Infer,
} from '../../platform/shapes/shape.ts';
import { sentBack } from '../routing/sent-back.ts';
import { completionShape, costItemShape, expenseShape, proposalShape } from './present.ts';

const LINES = { min: 1, max: LIMITS.lines };
const comments = optionalText(LIMITS.remarkLength);
const files = { attachmentId: maybe(id), attachmentIds: optional(list(id, { max: LIMITS.filesPerLine })) };

const bothNotes = {
  submitterNotes: described(
    lineFields.notes,
    "Counts if `notes` is left out, or only repeats the reviewer's",
  ),
  reviewerNotes: described(lineFields.notes, 'As it was read. It is not kept'),
};

const { description: itemDescription, ...costFields } = lineFields;
const costItem = sentBack(costItemShape, { itemDescription, ...costFields, ...bothNotes, ...files });

export const proposal = sentBack(
  proposalShape,
  {
    costBreakup: described(
      requiredWithout('costItems', list(object({ ...lineFields, ...files }), LINES)),
      'Give this or `costItems`. If no line has more than a description and an amount, each keeps the rest from the last proposal',
    ),
    costItems: described(optional(list(costItem, LINES)), 'The lines in the shape in which they are read'),
    comments,
  },
  'proposalId',
);

export const completion = sentBack(
  completionShape,
  {
    expenses: list(sentBack(expenseShape, { ...expenseFields, ...bothNotes, ...files }, 'expenseId'), LINES),
    comments,
  },
  'completionId',
);

type ReadLine = LineInput & Partial<Record<keyof typeof bothNotes, string | null>>;

/** A line that was read has the reviewer's note in `notes`, and that must not come back as the submitter's. */
const withOwnNotes = ({ notes, submitterNotes, reviewerNotes, ...line }: ReadLine): LineInput => ({
  ...line,
  notes: notes === undefined || (reviewerNotes && notes === reviewerNotes) ? submitterNotes : notes,
});

export function proposalIn({ costBreakup, costItems, comments }: Infer<typeof proposal>): Submission {
  if (!costItems) return { kind: 'PROPOSAL', lines: costBreakup ?? [], comments };
  const lines = costItems.map(({ itemDescription, ...item }) =>
    withOwnNotes({ ...item, description: itemDescription }),
  );
  // A proposal is read with both lists. If only one of them was changed, it is not known which is meant.
  const briefs = lines.map(({ description, amount }) => ({ description, amount }));
  if (costBreakup && !isDeepStrictEqual(costBreakup, briefs))
    refuse(invalid('costBreakup', 'differs from costItems. Send only the one that you changed'));
  return { kind: 'PROPOSAL', lines, linesField: 'costItems', comments };
}

export const completionIn = ({ expenses, comments }: Infer<typeof completion>): Submission => ({
  kind: 'COMPLETION',
  lines: expenses.map(withOwnNotes),
  comments,
});
