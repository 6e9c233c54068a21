import {
  collection,
  decimal,
  flag,
  instant,
  listOf,
  maybe,
  oneOf,
  paise,
  part,
  person,
  text,
  uniqueWhereSet,
  whole,
} from './fields.ts';
import { formFields } from './request-form.ts';
import { CREDIT_NOTE_KINDS, REQUEST_STATUSES, SETTLEMENT_STATES } from './vocabulary.ts';

const recorded = { recordedBy: person, recordedAt: instant };

const invoice = part({
  invoiceNumber: text,
  invoiceDate: text,
  financialYear: text,
  gstRate: decimal,
  irn: maybe(text),
  dealerGstin: maybe(text),
  companyGstin: text,
  taxableValuePaise: paise,
  cgstPaise: paise,
  sgstPaise: paise,
  utgstPaise: paise,
  igstPaise: paise,
  totalPaise: paise,
  ...recorded,
});

const creditNote = part({
  creditNoteNumber: text,
  date: text,
  kind: oneOf(CREDIT_NOTE_KINDS),
  amountPaise: paise,
  ...recorded,
});

/** Ends each filter index, so that the other common filters and the amount sort need no document. */
const TAIL = [
  'budgetTracking.utilizedBudget',
  'budgetTracking.approvedBudget',
  'status',
  'dealer.region',
  'dealer.state',
  'activityKey',
];

const leadingWith = (...fields: string[]): Record<string, 1> =>
  Object.fromEntries([...fields, '_id', ...TAIL].map((field) => [field, 1]));

/** The deep half of the hybrid index. Money is in paise. Ids sort by time, so `_id` gives "newest first". */
export const dealerClaimSchema = collection('dealer_claims', {
  requestId: text,
  requestNumber: text,
  activityType: text,
  dealer: part({
    userId: text,
    code: text,
    name: text,
    region: maybe(text),
    state: maybe(text),
    city: maybe(text),
  }),
  departmentLead: maybe(person),
  budgetCode: maybe(text),
  budgetTracking: part({
    proposedBudget: paise,
    approvedBudget: paise,
    utilizedBudget: paise,
    payableAmount: paise,
    variance: whole,
  }),
  ...formFields,
  fileHashes: listOf(text),
  invoice: maybe(invoice),
  creditNote: maybe(creditNote),
  voided: listOf(
    part({
      invoice: maybe(invoice),
      creditNote: maybe(creditNote),
      reason: text,
      voidedBy: person,
      voidedAt: instant,
    }),
  ),
  paidBeforeImport: flag,
  // Copied from the workflow in the transaction that changes them.
  status: oneOf(REQUEST_STATUSES),
  createdAt: instant,
  decidedAt: maybe(instant),
  dueAt: maybe(instant),
  viewerIds: listOf(text),
  pendingWithIds: listOf(text),
  // Derived for the indexes.
  activityKey: text,
  settlementState: oneOf(SETTLEMENT_STATES),
  invoiceKey: maybe(text),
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
