import { newKey } from '../../api/client.ts';
import type { Proposal } from '../../api/types.ts';
import { joined, rupees } from '../../format.ts';
import { linesOf, type Line } from './open-request.ts';

/** The fields of a line that a bill can suggest. */
export type BillFacts = Record<'amount' | 'date' | 'billNumber', string>;

/** A line as it is being typed. Its `key` stays the same while lines are added and removed around it. */
export interface TypedLine extends BillFacts, Record<'key' | 'description' | 'category' | 'notes', string> {
  /** The ids of attachments, and of uploads that are or will become attachments. */
  files: string[];
  /** What the user took over from the line's bills. It is emptied again if one of them is taken off. */
  taken?: Partial<BillFacts>;
  /** What a reviewer said or did to it. */
  review?: string;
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

export const describeCut = ({ isApproved, counted, amount }: Line): string | false =>
  isApproved === false ? 'Declined' : counted < amount && `Cut to ${rupees(counted)}`;

/** A line that was sent before comes back as it was sent, with what the reviewer made of it. */
export const resubmitted = (line: Line): TypedLine =>
  typedLine({
    description: line.description,
    category: line.category ?? '',
    amount: String(line.amount),
    date: line.date ?? '',
    billNumber: line.billNumber ?? '',
    notes: line.submitterNotes ?? '',
    files: line.attachmentIds,
    review: joined(describeCut(line), line.reviewerNotes),
  });

export const fromProposal = (proposal: Proposal | null): TypedLine[] =>
  linesOf(proposal)
    .filter(({ isApproved }) => isApproved !== false)
    .map(({ description, category, counted }) =>
      typedLine({ description, category: category ?? '', amount: String(counted) }),
    );

/** Takes a file off a line, and with it the figures that came from the line's bills and were not changed since. */
export function withoutFile(line: TypedLine, fileId: string): TypedLine {
  const stale = Object.entries(line.taken ?? {}).filter(
    ([field, value]) => line[field as keyof BillFacts] === value,
  );
  return {
    ...line,
    ...Object.fromEntries(stale.map(([field]) => [field, ''])),
    files: line.files.filter((other) => other !== fileId),
    taken: undefined,
  };
}
