import type { FormKind, StepAction } from '../../../models/vocabulary.ts';
import type { Day } from '../calendar/days.ts';
import { formatPaise, MAX_PAISE, sum, type Paise } from '../money.ts';
import type { Person } from '../people/user.ts';
import { invalid, refuse } from '../refusal.ts';
import { foldCase } from '../text.ts';

/** A cost item of a proposal, or an expense of a completion. */
export interface Line {
  lineId: string;
  description: string;
  category: string | null;
  amountPaise: Paise;
  approvedPaise: Paise | null;
  isApproved: boolean | null;
  /** The latest note: the submitter's, until a reviewer writes one. */
  notes: string | null;
  isNoteFromReviewer: boolean | null;
  /** The submitter's note moves here when a reviewer's takes its place. Use `notesOf` to read either. */
  submitterNotes: string | null;
  date: Day | null;
  billNumber: string | null;
  attachmentId: string | null;
  attachmentSha256: string | null;
  /** The line's files after the first. Use `filesOf` to read them all. */
  moreFiles: LineFile[] | null;
}

export interface LineFile {
  attachmentId: string;
  sha256: string;
}

export const filesOf = ({ attachmentId, moreFiles }: Line): string[] =>
  attachmentId ? [attachmentId, ...(moreFiles?.map((file) => file.attachmentId) ?? [])] : [];

export const lineFilesOf = ({ attachmentId, attachmentSha256, moreFiles }: Line): LineFile[] =>
  attachmentId ? [{ attachmentId, sha256: attachmentSha256 ?? '' }, ...(moreFiles ?? [])] : [];

export const withFiles = (line: Line, [first, ...more]: LineFile[]): Line => ({
  ...line,
  attachmentId: first?.attachmentId ?? null,
  attachmentSha256: first?.sha256 ?? null,
  moreFiles: more.length > 0 ? more : null,
});

/** Makes a bill number fit for comparing. "B-207" is the same bill as "b 207". */
export const foldBillNumber = (billNumber: string): string => foldCase(billNumber).replace(/[\s-]/g, '');

export interface Form {
  formId: string;
  lines: Line[];
  comments: string | null;
  submittedAt: Date;
  submittedBy: Person;
}

/** Holds the latest submission of each form. Earlier submissions are kept as revisions. */
export interface Forms {
  PROPOSAL: Form | null;
  COMPLETION: Form | null;
  revisionCount: number;
  revisionBytes: number;
}

export const NO_FORMS: Forms = { PROPOSAL: null, COMPLETION: null, revisionCount: 0, revisionBytes: 0 };

export const FORM_ACTIONS: Record<FormKind, StepAction> = {
  PROPOSAL: 'DEALER_PROPOSAL',
  COMPLETION: 'EXPENSE_CAPTURE',
};

export const formKindOf = ({ stepAction }: { stepAction: StepAction }): FormKind =>
  stepAction === 'DEALER_PROPOSAL' ? 'PROPOSAL' : 'COMPLETION';

export interface LineInput {
  description: string;
  amount: Paise;
  category?: string | null;
  notes?: string | null;
  date?: Day | null;
  billNumber?: string | null;
  attachmentId?: string | null;
  attachmentSha256?: string | null;
  /** The line's files as a client sends them. Once checked, they become `attachmentId` and `moreFiles`. */
  attachmentIds?: string[];
  moreFiles?: LineFile[] | null;
}

export function newLine(input: LineInput, lineId: string): Line {
  const {
    description,
    amount,
    category = null,
    notes = null,
    date = null,
    billNumber = null,
    attachmentId = null,
    attachmentSha256 = null,
    moreFiles = null,
  } = input;
  return {
    lineId,
    description,
    category,
    amountPaise: amount,
    approvedPaise: null,
    isApproved: null,
    notes,
    isNoteFromReviewer: null,
    submitterNotes: null,
    date,
    billNumber,
    attachmentId,
    attachmentSha256,
    moreFiles,
  };
}

export function newLines(inputs: LineInput[], path: string, newId: () => string): Line[] {
  if (sum(inputs.map(({ amount }) => amount)) > MAX_PAISE)
    refuse(invalid(path, `must total at most ${formatPaise(MAX_PAISE)}`));
  return inputs.map((input) => newLine(input, newId()));
}

export const notesOf = ({
  notes,
  isNoteFromReviewer,
  submitterNotes = null,
}: Partial<Line> & Pick<Line, 'notes'>): Record<'submitterNotes' | 'reviewerNotes', string | null> =>
  isNoteFromReviewer
    ? { submitterNotes, reviewerNotes: notes }
    : { submitterNotes: notes, reviewerNotes: null };

/** A line counts in full until a reviewer cuts it, and as 0 once declined. */
export const countedPaise = ({
  isApproved,
  approvedPaise,
  amountPaise,
}: Pick<Line, 'isApproved' | 'approvedPaise' | 'amountPaise'>): Paise =>
  isApproved === false ? 0 : (approvedPaise ?? amountPaise);

export const askedTotal = (form: Form | null): Paise =>
  sum(form?.lines.map(({ amountPaise }) => amountPaise) ?? []);

export const countedTotal = (form: Form | null): Paise => sum(form?.lines.map(countedPaise) ?? []);
