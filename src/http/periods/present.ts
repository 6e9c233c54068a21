import { PERIOD_CHANGE_KINDS } from '../../../models/vocabulary.ts';
import { LIMITS } from '../../domain/limits.ts';
import { sum, toRupees } from '../../domain/money.ts';
import type { Accrual } from '../../domain/periods/accruals.ts';
import { closedThroughOf, type PeriodChange } from '../../domain/periods/period.ts';
import { date, money } from '../../files/output/cells.ts';
import type { Table } from '../../files/output/write-table.ts';
import { described, list, nullable, object, oneOf, type Infer } from '../../platform/shapes/shape.ts';
import { EDITABLE } from '../../services/editions.ts';
import type { OpenItems, OpenRun, Periods } from '../../services/periods/periods.ts';
import { etagField, etagOf } from '../routing/replies.ts';
import { amount, count, instant, person, string, view } from '../routing/views.ts';

const change = object({
  sequence: count,
  kind: oneOf(PERIOD_CHANGE_KINDS),
  status: described(
    oneOf(['UNDER_WAY', 'DONE', 'STOPPED']),
    'A close is stopped by a reopening before it is done',
  ),
  earlierThrough: described(nullable(string), 'The last closed day before it'),
  through: described(nullable(string), 'The last closed day after it'),
  reason: nullable(string),
  by: person,
  at: instant,
  accruals: described(count, 'The claims that a close has accrued on its last day, so far'),
  accruedAmount: amount,
});

function presentChange(given: PeriodChange): Infer<typeof change> {
  const { accrualDays, progress, finishedAt, accruedPaise, ...shown } = given;
  const status = progress ? 'UNDER_WAY' : finishedAt ? 'DONE' : 'STOPPED';
  return { ...shown, status, accruedAmount: toRupees(accruedPaise) };
}

const editionOf = ({ history }: Periods): number => EDITABLE.periods.editionOf(history[0] ?? null);

export const periodsView = view(
  'Periods',
  object({
    closedThrough: described(nullable(string), 'Nothing that is booked up to this day changes'),
    closingThrough: described(nullable(string), 'Set while a close is still booking its accruals'),
    history: described(list(change), `The last ${LIMITS.listedPeriodChanges} changes, newest first`),
    etag: etagField,
  }),
  (periods: Periods) => {
    const [latest = null] = periods.history;
    return {
      closedThrough: closedThroughOf(latest),
      closingThrough: latest?.progress ? latest.through : null,
      history: periods.history.map(presentChange),
      etag: etagOf(editionOf(periods)),
    };
  },
  editionOf,
);

const openRuns = object({
  payments: count,
  amount,
  runCount: count,
  runs: described(
    list(object({ runId: string, runNumber: string, date: string, payments: count, amount })),
    `The oldest ${LIMITS.listedOpenRuns}`,
  ),
});

const presentRuns = (runs: OpenRun[]): Infer<typeof openRuns> => ({
  payments: sum(runs.map(({ payments }) => payments)),
  amount: toRupees(sum(runs.map(({ netPaise }) => netPaise))),
  runCount: runs.length,
  runs: runs
    .slice(0, LIMITS.listedOpenRuns)
    .map(({ status, netPaise, ...run }) => ({ ...run, amount: toRupees(netPaise) })),
});

export const openItemsView = view(
  'OpenItems',
  object({
    through: string,
    unreported: described(openRuns, 'Approved payments that have no result yet'),
    drafts: described(openRuns, 'Payment runs that are not approved'),
    notInvoiced: described(object({ claims: count, amount }), 'The accruals of that day'),
  }),
  ({ through, unreported, drafts, notInvoiced }: OpenItems) => ({
    through,
    unreported: presentRuns(unreported),
    drafts: presentRuns(drafts),
    notInvoiced: { claims: notInvoiced.claims, amount: toRupees(notInvoiced.amountPaise) },
  }),
);

export const accrualView = view(
  'Accrual',
  object({
    requestId: string,
    requestNumber: string,
    dealerCode: described(string, 'For a closed day, as it was at the close'),
    dealerName: string,
    budgetCode: nullable(string),
    approvedOn: string,
    amount: described(amount, 'Rupees, without GST'),
  }),
  ({ requestId, requestNumber, dealer, budgetCode, approvedOn, amountPaise }: Accrual) => ({
    requestId,
    requestNumber,
    dealerCode: dealer.code,
    dealerName: dealer.name,
    budgetCode,
    approvedOn,
    amount: toRupees(amountPaise),
  }),
);

export const ACCRUAL_COLUMNS: Table<Accrual>['columns'] = {
  requestNumber: ({ requestNumber }) => requestNumber,
  dealerCode: ({ dealer }) => dealer.code,
  dealerName: ({ dealer }) => dealer.name,
  budgetCode: ({ budgetCode }) => budgetCode,
  approvedOn: ({ approvedOn }) => date(approvedOn),
  amount: ({ amountPaise }) => money(amountPaise),
  requestId: ({ requestId }) => requestId,
};
