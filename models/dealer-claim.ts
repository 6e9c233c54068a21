import {
  collection,
  decimal,
  boolean,
  instant,
  listOf,
  nullable,
  oneOf,
  paise,
  subdocument,
  person,
  text,
  uniqueWhereSet,
  integer,
} from './fields.ts';
import { formFields } from './request-form.ts';
import { CREDIT_NOTE_KINDS, REQUEST_STATUSES, SETTLEMENT_STATES } from './vocabulary.ts';

const recorded = { recordedBy: person, recordedAt: instant };

const invoice = subdocument({
  invoiceNumber: text,
  invoiceDate: text,
  financialYear: text,
  gstRate: decimal,
  irn: nullable(text),
  dealerGstin: nullable(text),
  companyGstin: text,
  taxableValuePaise: paise,
  cgstPaise: paise,
  sgstPaise: paise,
  utgstPaise: paise,
  igstPaise: paise,
  totalPaise: paise,
  ...recorded,
});

const creditNote = subdocument({
  creditNoteNumber: text,
  date: text,
  kind: oneOf(CREDIT_NOTE_KINDS),
  amountPaise: paise,
  ...recorded,
});

/** Ends each filter index, so that the other common filters and the amount sort need no document. */
const INDEX_SUFFIX = [
  'budgetTracking.utilizedBudget',
  'budgetTracking.approvedBudget',
  'status',
  'dealer.region',
  'dealer.state',
  'activityKey',
];

const leadingWith = (...fields: string[]): Record<string, 1> =>
  Object.fromEntries([...fields, '_id', ...INDEX_SUFFIX].map((field) => [field, 1]));

/** The deep half of the hybrid index. Money is in paise. Ids sort by time, so `_id` gives "newest first". */
export const dealerClaimSchema = collection('dealer_claims', {
  requestId: text,
  requestNumber: text,
  activityType: text,
  dealer: subdocument({
    userId: text,
    code: text,
    name: text,
    region: nullable(text),
    state: nullable(text),
    city: nullable(text),
  }),
  departmentLead: nullable(person),
  budgetCode: nullable(text),
  budgetTracking: subdocument({
    proposedBudget: paise,
    approvedBudget: paise,
    utilizedBudget: paise,
    payableAmount: paise,
    variance: integer,
  }),
  ...formFields,
  fileHashes: listOf(text),
  invoice: nullable(invoice),
  creditNote: nullable(creditNote),
  voided: listOf(
    subdocument({
      invoice: nullable(invoice),
      creditNote: nullable(creditNote),
      reason: text,
      voidedBy: person,
      voidedAt: instant,
    }),
  ),
  paidBeforeImport: boolean,
  // Copied from the workflow in the transaction that changes them.
  status: oneOf(REQUEST_STATUSES),
  createdAt: instant,
  decidedAt: nullable(instant),
  dueAt: nullable(instant),
  viewerIds: listOf(text),
  pendingWithIds: listOf(text),
  // Derived for the indexes.
  activityKey: text,
  settlementState: oneOf(SETTLEMENT_STATES),
  invoiceKey: nullable(text),
  facets: listOf(text),
  lineAmounts: listOf(paise),
})
  // A place, in order: a broad filter stops after one page.
  .index(leadingWith('dealer.region'), { name: 'region' })
  .index(leadingWith('dealer.state'), { name: 'state' })
  // An amount: a rare range reads its few matches and sorts them. The first also gives the amount sorts.
  .index(leadingWith('budgetTracking.utilizedBudget'), { name: 'utilized' })
  .index(leadingWith('budgetTracking.approvedBudget'), { name: 'approved' })
  // A category in order, and a rare sum within one.
  .index(leadingWith('completion.expenses.category'), { name: 'category' })
  .index(leadingWith('completion.expenses.category', 'completion.expenses.categoryTotalPaise'), {
    name: 'categoryAmount',
  })
  // One index for every other exact match: dealer, viewer, approver, status, activity, settlement, receipt.
  .index(leadingWith('facets'), { name: 'facets' })
  // A rare amount on a single line, for GET /cost-items.
  .index({ lineAmounts: 1, _id: 1 }, { name: 'lineAmounts' })
  // An invoice number is used once per dealer and financial year.
  .index({ invoiceKey: 1 }, uniqueWhereSet('invoiceKey'));
