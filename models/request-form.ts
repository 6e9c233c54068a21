import {
  collection,
  boolean,
  instant,
  anyValue,
  listOf,
  nullable,
  oneOf,
  paise,
  subdocument,
  person,
  text,
  integer,
} from './fields.ts';
import { FORM_KINDS } from './vocabulary.ts';

const line = subdocument({
  lineId: text,
  description: text,
  /** Folded, for matching. */
  category: nullable(text),
  categoryLabel: nullable(text),
  /** On an expense: what the claim utilizes in this line's category. */
  categoryTotalPaise: nullable(paise),
  amountPaise: paise,
  approvedPaise: nullable(paise),
  isApproved: nullable(boolean),
  notes: nullable(text),
  date: nullable(text),
  billNumber: nullable(text),
  attachmentId: nullable(text),
  attachmentSha256: nullable(text),
});

const heading = { formId: text, comments: nullable(text), submittedAt: instant, submittedBy: person };

export const formFields = {
  /** Equals the workflow's, so a reader can tell that the two belong together. */
  version: integer,
  /** `costBreakup` is the older shape of `costItems`, which `claimflow migrate` converts. */
  proposal: nullable(subdocument({ ...heading, costItems: listOf(line), costBreakup: anyValue })),
  completion: nullable(subdocument({ ...heading, expenses: listOf(line) })),
  revisions: listOf(
    subdocument({
      revisionNumber: integer,
      kind: oneOf(FORM_KINDS),
      snapshot: anyValue,
      triggeredBy: text,
      timestamp: instant,
      changes: anyValue,
    }),
  ),
  revisionCount: integer,
  revisionBytes: integer,
};

/** The forms of custom requests. They are apart from claims, so they stay out of dealer KPIs. */
export const requestFormSchema = collection('request_forms', formFields);
