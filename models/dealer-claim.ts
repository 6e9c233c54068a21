import type { Day } from '../src/domain/calendar/days.ts';
import type { Claim, ClaimDetails } from '../src/domain/claims/claim.ts';
import type { Paise } from '../src/domain/money.ts';
import type { ClientFacts } from '../src/domain/workflows/workflow.ts';
import {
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
  type Fields,
} from './fields.ts';
import { activityRuleFields } from './programme.ts';
import { formFields, type FormsDocument } from './request-form.ts';
import { settlementFields } from './settlement.ts';
import {
  REQUEST_STATUSES,
  SETTLEMENT_STATES,
  type RequestStatus,
  type SettlementState,
} from './vocabulary.ts';
import { clientFactFields } from './workflow-request.ts';

/** Its `ClientFacts` are copies of the workflow's, for the rows of a list. */
export interface ClaimDocument extends FormsDocument, Claim, ClientFacts {
  requestId: string;
  requestNumber: string;
  fileHashes: string[];
  // These are copied from the workflow, in the transaction that changes them.
  title: string;
  status: RequestStatus;
  currentLevel: number | null;
  levelName: string | null;
  /** When the current level opened. */
  waitingSince: Date | null;
  createdAt: Date;
  decidedAt: Date | null;
  dueAt: Date | null;
  viewerIds: string[];
  pendingWithIds: string[];
  // These are worked out from the other fields at every save, so that the indexes can find the claim.
  activityKey: string;
  settlementState: SettlementState;
  settledOn: Day | null;

  facets: string[];
  lineAmounts: Paise[];
  searchPhrases: string[];
}

export const claimDetailFields: Fields<ClaimDetails> = {
  activityType: text,
  budgetCode: nullable(text),
  programmeCode: nullable(text),
  activityDate: nullable(text),
};

/** The store saves and loads each field that is listed here. */
export const claimFields: Fields<Claim> = {
  ...claimDetailFields,
  budgetPath: nullable(listOf(text)),
  programme: nullable(
    subdocument({
      name: text,
      to: text,
      ...activityRuleFields,
      categories: nullable(listOf(text)),
      claimWithinDays: nullable(integer),
      firstReportedAt: nullable(instant),
    }),
  ),
  bypassedProgrammeCode: nullable(text),
  importedBy: nullable(person),
  dealer: subdocument({
    userId: text,
    code: text,
    name: text,
    region: nullable(text),
    state: nullable(text),
    city: nullable(text),
  }),
  departmentLead: nullable(person),
  budgetTracking: subdocument({
    proposedBudget: paise,
    approvedBudget: paise,
    utilizedBudget: paise,
    payableAmount: paise,
    variance: integer,
  }),
  ...settlementFields,
};

/** Every filter index ends with these fields, so MongoDB can test them without reading the claim. */
export const INDEX_SUFFIX = [
  'budgetTracking.utilizedBudget',
  'budgetTracking.approvedBudget',
  'status',
  'dealer.region',
  'dealer.state',
  'activityKey',
];

const leadingWith = (...fields: string[]): Record<string, 1> =>
  Object.fromEntries([...fields, '_id', ...INDEX_SUFFIX].map((field) => [field, 1]));

/**
 * Holds a claim's dealer, forms, money and settlement; its workflow is in `workflow_requests`, under the same id.
 * Money is in paise. Ids sort by time, so `_id` gives "newest first".
 */
export const dealerClaimSchema = collection<ClaimDocument>('dealer_claims', {
  requestId: text,
  requestNumber: text,
  ...claimFields,
  ...formFields,
  fileHashes: listOf(text),
  ...clientFactFields,
  title: text,
  status: oneOf(REQUEST_STATUSES),
  currentLevel: nullable(integer),
  levelName: nullable(text),
  waitingSince: nullable(instant),
  createdAt: instant,
  decidedAt: nullable(instant),
  dueAt: nullable(instant),
  viewerIds: listOf(text),
  pendingWithIds: listOf(text),

  activityKey: text,
  settlementState: oneOf(SETTLEMENT_STATES),
  settledOn: nullable(text),

  facets: listOf(text),
  lineAmounts: listOf(paise),
  searchPhrases: listOf(text),
})
  // These list the claims of one place in order of id, so a filter that many claims meet stops after one page.
  .index(leadingWith('dealer.region'), { name: 'region' })
  .index(leadingWith('dealer.state'), { name: 'state' })
  // These serve a range of amounts that few claims are in: MongoDB reads those few and sorts them. The first also
  // serves the sorts by utilized amount.
  .index(leadingWith('budgetTracking.utilizedBudget'), { name: 'utilized' })
  .index(leadingWith('budgetTracking.approvedBudget'), { name: 'approved' })
  // The first lists the claims of one category in order of id. The second serves a range on what a claim spends in
  // one category.
  .index(leadingWith('completion.expenses.category'), { name: 'category' })
  .index(leadingWith('completion.expenses.category', 'completion.expenses.categoryTotalPaise'), {
    name: 'categoryAmount',
  })
  // Serves every other exact match, such as dealer, viewer, approver, status, activity type or attached file.
  .index(leadingWith('facets'), { name: 'facets' })
  // These find the claims that were approved, or settled, in a period. A claim enters each once, when that happens.
  .index(leadingWith('decidedAt'), { name: 'approvedAt', partialFilterExpression: { status: 'APPROVED' } })
  .index(leadingWith('settledOn'), { name: 'settledOn', partialFilterExpression: { settledOn: { $gt: '' } } })
  // These find the claims that a day's accruals may hold: those whose invoice is missing or was booked later, and those
  // that were withdrawn later.
  .index(
    { 'invoice.bookedOn': 1, decidedAt: 1, _id: 1 },
    { name: 'invoicedOn', partialFilterExpression: { status: 'APPROVED', paidBeforeImport: false } },
  )
  .index({ decidedAt: 1, _id: 1 }, { name: 'cancelledAt', partialFilterExpression: { status: 'CANCELLED' } })
  // Lists the claims of a region or of some dealers by amount. The indexes above would pass over everyone else's.
  .index({ viewerIds: 1, 'budgetTracking.utilizedBudget': 1, _id: 1 }, { name: 'viewerAmounts' })
  // Finds the claims that have a line in a range of amounts, for GET /cost-items.
  .index({ lineAmounts: 1, _id: 1 }, { name: 'lineAmounts' })
  // Finds text in the number, the title or the dealer's code or name, for the filter `q`.
  .index({ searchPhrases: 1, _id: 1 }, { name: 'searchPhrases' })
  // Unpaid invoices, oldest first, for the tasks of those who settle.
  .index(
    { 'invoice.invoiceDate': 1, _id: 1 },
    { name: 'unpaid', partialFilterExpression: { settlementState: 'AWAITING_CREDIT_NOTE' } },
  );
