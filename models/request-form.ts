import type { Form, Line } from '../src/domain/forms/form.ts';
import type { Revision } from '../src/domain/forms/revisions.ts';
import type { Paise } from '../src/domain/money.ts';
import {
  boolean,
  collection,
  instant,
  integer,
  listOf,
  nullable,
  oneOf,
  paise,
  person,
  subdocument,
  text,
  unchecked,
  type Fields,
} from './fields.ts';
import { FORM_KINDS } from './vocabulary.ts';

/** A stored line leaves out the fields that are null. */
export interface LineDocument extends Partial<Line> {
  lineId: string;
  description: string;
  amountPaise: Paise;
  /** The category as it was typed. `category` holds it in lower case, for matching. */
  categoryLabel?: string;
  /** On an expense: what the whole claim utilizes in this line's category. */
  categoryTotalPaise?: Paise;
}

export interface FormsDocument {
  _id: string;
  /**
   * Equals the workflow's version. The two documents are read separately, and this shows that both are from one save.
   */
  version: number;
  /** `costBreakup` is the older form of `costItems`, which `claimflow migrate` converts. */
  proposal: (Omit<Form, 'lines'> & { costItems?: LineDocument[]; costBreakup?: unknown }) | null;
  completion: (Omit<Form, 'lines'> & { expenses: LineDocument[] }) | null;
  revisions?: Revision[];
  revisionCount: number;
  revisionBytes: number;
}

const line = subdocument<LineDocument>({
  lineId: text,
  description: text,
  category: nullable(text),
  categoryLabel: nullable(text),
  categoryTotalPaise: nullable(paise),
  amountPaise: paise,
  approvedPaise: nullable(paise),
  isApproved: nullable(boolean),
  notes: nullable(text),
  isNoteFromReviewer: nullable(boolean),
  submitterNotes: nullable(text),
  date: nullable(text),
  billNumber: nullable(text),
  attachmentId: nullable(text),
  attachmentSha256: nullable(text),
  moreFiles: nullable(listOf(subdocument({ attachmentId: text, sha256: text }))),
});

const heading = { formId: text, comments: nullable(text), submittedAt: instant, submittedBy: person };

const revision = subdocument<Revision>({
  revisionNumber: integer,
  kind: oneOf(FORM_KINDS),
  snapshot: unchecked(),
  triggeredBy: oneOf(['SYSTEM_VERSION_SNAPSHOT']),
  timestamp: instant,
  changes: unchecked(),
});

export const formFields: Fields<Omit<FormsDocument, '_id'>> = {
  version: integer,
  proposal: nullable(
    subdocument({ ...heading, costItems: nullable(listOf(line)), costBreakup: unchecked() }),
  ),
  completion: nullable(subdocument({ ...heading, expenses: listOf(line) })),
  revisions: nullable(listOf(revision)),
  revisionCount: integer,
  revisionBytes: integer,
};

/** The forms of custom requests. They are apart from claims, so they stay out of dealer KPIs. */
export const requestFormSchema = collection<FormsDocument>('request_forms', formFields);
