import { newKey } from '../../api/client.ts';
import type { Proposal, Reading } from '../../api/types.ts';
import { joined, rupees } from '../../format.ts';
import { linesOf, type Line } from './open-request.ts';

/** A line as it is being typed. Its `key` stays the same while lines are added and removed around it. */
export interface TypedLine extends Record<
  'key' | 'description' | 'category' | 'amount' | 'date' | 'billNumber' | 'notes',
  string
> {
  files: string[];
  /** The amount that was copied in from the proposal. While `amount` still equals it, a bill may replace it. */
  proposed?: string;
  /** What a reviewer said or did to it. */
  review?: string;
}

/** An attached file that is on no line yet. */
export interface LooseBill {
  attachmentId: string;
  fileName: string;
  lineKey: string | null;
  isRead: boolean;
  reading: Reading | null;
}

export const typedLine = (fields: Partial<TypedLine> = {}): TypedLine => ({
  key: newKey(),
  description: '',
  category: '',
  amount: '',
  date: '',
  billNumber: '',
  notes: '',
  files: [],
  ...fields,
});

export const isBlank = ({ description, amount, files }: TypedLine): boolean =>
  `${description}${amount}`.trim() === '' && files.length === 0;

/** A line that was sent before comes back as it was sent, with what the reviewer made of it. */
export const resubmitted = ({
  description,
  category,
  amount,
  counted,
  isApproved,
  date,
  billNumber,
  submitterNotes,
  reviewerNotes,
  attachmentIds,
}: Line): TypedLine =>
  typedLine({
    description,
    category: category ?? '',
    amount: String(amount),
    date: date ?? '',
    billNumber: billNumber ?? '',
    notes: submitterNotes ?? '',
    files: attachmentIds,
    review: joined(
      isApproved === false ? 'Declined' : counted < amount && `Cut to ${rupees(counted)}`,
      reviewerNotes,
    ),
  });

export const fromProposal = (proposal: Proposal | null): TypedLine[] =>
  linesOf(proposal)
    .filter(({ isApproved }) => isApproved !== false)
    .map(({ description, category, counted }) =>
      typedLine({
        description,
        category: category ?? '',
        amount: String(counted),
        proposed: String(counted),
      }),
    );
