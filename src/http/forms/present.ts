import { FORM_KINDS } from '../../../models/vocabulary.ts';
import {
  askedTotal,
  countedTotal,
  filesOf,
  notesOf,
  type Form,
  type Forms,
  type Line,
} from '../../domain/forms/form.ts';
import type { LineValues, Revision } from '../../domain/forms/revisions.ts';
import { toRupees } from '../../domain/money.ts';
import { boolean } from '../../platform/shapes/fields.ts';
import {
  described,
  either,
  list,
  named,
  nullable,
  object,
  oneOf,
  optional,
  type Infer,
  type ObjectOf,
} from '../../platform/shapes/shape.ts';
import {
  amount,
  count,
  instant,
  person,
  rupeesOrNull,
  string,
  stringOrNull,
  view,
} from '../routing/views.ts';

export const lineFields = {
  amount,
  category: stringOrNull,
  approvedAmount: nullable(amount),
  isApproved: nullable(boolean),
  notes: described(stringOrNull, "The reviewer's note if there is one, else the submitter's"),
  submitterNotes: stringOrNull,
  reviewerNotes: stringOrNull,
  attachmentId: described(stringOrNull, 'The first of `attachmentIds`'),
  attachmentIds: list(string),
};

export const presentLine = (line: Line): ObjectOf<typeof lineFields> => ({
  amount: toRupees(line.amountPaise),
  category: line.category,
  approvedAmount: rupeesOrNull(line.approvedPaise),
  isApproved: line.isApproved,
  notes: line.notes,
  ...notesOf(line),
  attachmentId: line.attachmentId,
  attachmentIds: filesOf(line),
});

const headingFields = {
  totalAmount: described(amount, 'As asked'),
  countedAmount: described(amount, 'After cuts and declined lines'),
  comments: stringOrNull,
  submittedAt: optional(instant),
  submittedBy: optional(person),
};

const presentHeading = (form: Form): ObjectOf<typeof headingFields> => ({
  totalAmount: toRupees(askedTotal(form)),
  countedAmount: toRupees(countedTotal(form)),
  comments: form.comments,
  submittedAt: form.submittedAt,
  submittedBy: form.submittedBy,
});

const brief = object({ description: string, amount });
const presentBrief = ({
  description,
  amountPaise,
}: Pick<Line, 'description' | 'amountPaise'>): Infer<typeof brief> => ({
  description,
  amount: toRupees(amountPaise),
});

export const costItemShape = object({
  costItemId: string,
  itemDescription: string,
  itemOrder: count,
  ...lineFields,
});

export const proposalShape = named(
  'Proposal',
  object({
    proposalId: string,
    ...headingFields,
    costBreakup: list(brief),
    costItems: list(costItemShape),
  }),
);

const presentProposal = (form: Form): Infer<typeof proposalShape> => ({
  proposalId: form.formId,
  ...presentHeading(form),
  costBreakup: form.lines.map(presentBrief),
  costItems: form.lines.map((line, itemOrder) => ({
    costItemId: line.lineId,
    itemDescription: line.description,
    itemOrder,
    ...presentLine(line),
  })),
});

export const expenseShape = object({
  expenseId: string,
  description: string,
  ...lineFields,
  date: stringOrNull,
  billNumber: stringOrNull,
});

export const completionShape = named(
  'Completion',
  object({
    completionId: string,
    ...headingFields,
    expenses: list(expenseShape),
  }),
);

const presentCompletion = (form: Form): Infer<typeof completionShape> => ({
  completionId: form.formId,
  ...presentHeading(form),
  expenses: form.lines.map((line) => ({
    expenseId: line.lineId,
    description: line.description,
    ...presentLine(line),
    date: line.date,
    billNumber: line.billNumber,
  })),
});

export const formsFields = {
  proposalDetails: nullable(proposalShape),
  completion: nullable(completionShape),
  revisionCount: count,
};

export const presentForms = ({
  PROPOSAL,
  COMPLETION,
  revisionCount,
}: Forms): ObjectOf<typeof formsFields> => ({
  proposalDetails: PROPOSAL && presentProposal(PROPOSAL),
  completion: COMPLETION && presentCompletion(COMPLETION),
  revisionCount,
});

const facts = object({
  description: optional(string),
  amount: optional(amount),
  category: optional(stringOrNull),
  notes: optional(stringOrNull),
  date: optional(stringOrNull),
  billNumber: optional(stringOrNull),
  attachmentId: optional(stringOrNull),
  attachmentIds: optional(list(string)),
});

const presentFacts = ({ amountPaise, ...others }: LineValues): Infer<typeof facts> => ({
  ...others,
  amount: amountPaise === undefined ? undefined : toRupees(amountPaise),
});

export const revisionView = view(
  'Revision',
  object({
    revisionNumber: count,
    kind: oneOf(FORM_KINDS),
    snapshot: either(proposalShape, completionShape),
    triggeredBy: string,
    timestamp: instant,
    changes: described(
      object({
        totalBefore: amount,
        totalAfter: amount,
        added: list(brief),
        removed: list(brief),
        changed: list(object({ description: string, before: facts, after: facts })),
      }),
      'From the snapshot to the submission that replaced it',
    ),
  }),
  ({ revisionNumber, kind, snapshot, triggeredBy, timestamp, changes }: Revision) => ({
    revisionNumber,
    kind,
    triggeredBy,
    timestamp,
    snapshot: kind === 'PROPOSAL' ? presentProposal(snapshot) : presentCompletion(snapshot),
    changes: {
      totalBefore: toRupees(changes.totalBeforePaise),
      totalAfter: toRupees(changes.totalAfterPaise),
      added: changes.added.map(presentBrief),
      removed: changes.removed.map(presentBrief),
      changed: changes.changed.map(({ description, before, after }) => ({
        description,
        before: presentFacts(before),
        after: presentFacts(after),
      })),
    },
  }),
);
