import { FORM_KINDS, REQUEST_STATUSES, SETTLEMENT_STATES } from '../../../models/vocabulary.ts';
import { LIMITS } from '../../domain/limits.ts';
import { toRupees } from '../../domain/money.ts';
import { boolean } from '../../platform/shapes/fields.ts';
import { described, list, nullable, object, oneOf, optional } from '../../platform/shapes/shape.ts';
import type { ClaimPage, ClaimRow, DetailedTotals, LineRow } from '../../services/claims/search.ts';
import { lineFields, presentLine } from '../forms/present.ts';
import { clientFields, presentClientFacts } from '../requests/own-fields.ts';
import { json, pageShape } from '../routing/replies.ts';
import { amount, count, instant, plainView, string, view } from '../routing/views.ts';
import { detailFields, presentDetails } from './details.ts';
import { budgetTracking, dealer, presentDealer, presentFigures } from './figures.ts';

const status = oneOf(REQUEST_STATUSES);

const claimRowView = view(
  'ClaimRow',
  object({
    requestId: string,
    requestNumber: string,
    ...detailFields,
    dealer,
    budgetTracking,
    settlementState: oneOf(SETTLEMENT_STATES),
    pendingPayment: described(
      nullable(object({ paymentNumber: string, isApproved: boolean })),
      'Set while the claim is in a payment run and has no result',
    ),
    createdAt: instant,
    ...clientFields,
    categoryAmount: described(
      nullable(amount),
      'With `category`: what the claim utilizes in those categories',
    ),
    workflow: object({
      title: string,
      status,
      currentLevel: nullable(count),
      dueAt: nullable(instant),
      breached: boolean,
      levelName: described(nullable(string), 'With `withWaiting`: the current level'),
      waitingFor: described(list(string), 'With `withWaiting`: the names of those yet to vote'),
    }),
  }),
  ({ claim, waiting, categoryPaise }: ClaimRow, { now }) => ({
    requestId: claim._id,
    requestNumber: claim.requestNumber,
    ...presentDetails(claim),
    dealer: presentDealer(claim.dealer),
    budgetTracking: presentFigures(claim.budgetTracking),
    settlementState: claim.settlementState,
    pendingPayment:
      claim.payment?.status === 'PENDING'
        ? { paymentNumber: claim.payment.paymentNumber, isApproved: claim.payment.isApproved }
        : null,
    createdAt: claim.createdAt,
    ...presentClientFacts(claim),
    categoryAmount: categoryPaise === undefined ? null : toRupees(categoryPaise),
    workflow: {
      title: claim.title,
      status: claim.status,
      currentLevel: claim.currentLevel,
      dueAt: claim.dueAt,
      breached: claim.dueAt !== null && claim.dueAt <= now(),
      levelName: waiting?.levelName ?? null,
      waitingFor: waiting?.waitingFor ?? [],
    },
  }),
);

const effort = { keysExamined: count, docsExamined: count };

export const claimPage = json(
  object({
    data: list(claimRowView.shape),
    page: pageShape,
    meta: optional(
      object({
        explain: object({
          index: string,
          ...effort,
          workflowLookup: described(object(effort), '0 unless `withWaiting` is given'),
        }),
      }),
    ),
  }),
  ({ items, nextCursor, total, explain }: ClaimPage, call) => ({
    data: items.map((row) => claimRowView.present(row, call)),
    page: { nextCursor, total },
    meta: explain && { explain },
  }),
);

export const totalsView = view(
  'ClaimTotals',
  object({
    claims: count,
    approvedBudget: amount,
    utilizedBudget: amount,
    payableAmount: amount,
    unpaidAmount: described(amount, 'The part of `payableAmount` that is not settled'),
    recoveredAmount: described(amount, 'The part of it that recoveries have taken back'),
    proposedBudget: optional(amount),
    categoryAmount: optional(amount),
  }),
  (totals: DetailedTotals) => ({
    claims: totals.claims,
    approvedBudget: toRupees(totals.approvedBudget),
    utilizedBudget: toRupees(totals.utilizedBudget),
    payableAmount: toRupees(totals.payableAmount),
    unpaidAmount: toRupees(totals.unpaidAmount),
    recoveredAmount: toRupees(totals.recoveredAmount),
    proposedBudget: totals.proposedBudget === undefined ? undefined : toRupees(totals.proposedBudget),
    categoryAmount: totals.categoryAmount === undefined ? undefined : toRupees(totals.categoryAmount),
  }),
);

const choices = described(list(string), `At most ${LIMITS.filterChoices}, in alphabetical order`);

export const filterValuesView = plainView('FilterValues', {
  regions: choices,
  states: choices,
  categories: choices,
  activityTypes: choices,
});

export const lineRowView = view(
  'CostItemRow',
  object({
    costItemId: string,
    kind: oneOf(FORM_KINDS),
    itemDescription: string,
    itemOrder: count,
    ...lineFields,
    date: nullable(string),
    billNumber: nullable(string),
    requestId: string,
    requestNumber: string,
    dealer,
    status,
    createdAt: instant,
  }),
  ({ claim, kind, line, position }: LineRow) => ({
    costItemId: line.lineId,
    kind,
    itemDescription: line.description,
    itemOrder: position,
    ...presentLine(line),
    date: line.date,
    billNumber: line.billNumber,
    requestId: claim._id,
    requestNumber: claim.requestNumber,
    dealer: presentDealer(claim.dealer),
    status: claim.status,
    createdAt: claim.createdAt,
  }),
);
