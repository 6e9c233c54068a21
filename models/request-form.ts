import {
  collection,
  flag,
  instant,
  json,
  listOf,
  maybe,
  oneOf,
  paise,
  part,
  person,
  text,
  whole,
} from './fields.ts';
import { FORM_KINDS } from './vocabulary.ts';

const line = part({
  lineId: text,
  description: text,
  /** Folded, for matching. */
  category: maybe(text),
  categoryLabel: maybe(text),
  /** On an expense: what the claim utilizes in this line's category. */
  categoryTotalPaise: maybe(paise),
  amountPaise: paise,
  approvedPaise: maybe(paise),
  isApproved: maybe(flag),
  notes: maybe(text),
  date: maybe(text),
  billNumber: maybe(text),
  attachmentId: maybe(text),
  attachmentSha256: maybe(text),
});

const heading = { formId: text, comments: maybe(text), submittedAt: instant, submittedBy: person };

export const formFields = {
  /** Equals the workflow's, so a reader can tell that the two belong together. */
  version: whole,
  /** `costBreakup` is the older shape of `costItems`, which `claimflow migrate` converts. */
  proposal: maybe(part({ ...heading, costItems: listOf(line), costBreakup: json })),
  completion: maybe(part({ ...heading, expenses: listOf(line) })),
  revisions: listOf(
    part({
      revisionNumber: whole,
      kind: oneOf(FORM_KINDS),
      snapshot: json,
      triggeredBy: text,
      timestamp: instant,
      changes: json,
    }),
  ),
  revisionCount: whole,
  revisionBytes: whole,
};

/** The forms of custom requests. They are apart from claims, so they stay out of dealer KPIs. */
export const requestFormSchema = collection('request_forms', formFields);
