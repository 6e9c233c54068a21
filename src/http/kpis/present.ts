import { namesOf, WAITING_AGES } from '../../domain/kpis/ages.ts';
import type { BudgetedRow } from '../../domain/kpis/budgeted.ts';
import type { AmountRow, ClaimsRow, WaitingRow } from '../../domain/kpis/money-reports.ts';
import type { TurnaroundRow } from '../../domain/kpis/turnaround-report.ts';
import { toRupees } from '../../domain/money.ts';
import { money } from '../../files/output/cells.ts';
import { type Table } from '../../files/output/write-table.ts';
import { described, nullable, object, optional } from '../../platform/shapes/shape.ts';
import type { NamedExpiringRow } from '../../services/kpis/budgets.ts';
import { figureColumns } from '../claims/columns.ts';
import { figureFields, presentFigures } from '../claims/figures.ts';
import { amount, count, number, string, view, type View } from '../routing/views.ts';

/** A KPI's row, as JSON and as a line of a spreadsheet. */
export interface KpiView<Row, Out> extends View<Row, Out> {
  columns: Table<Row>['columns'];
}

const kpiView = <Row, Out>(json: View<Row, Out>, columns: Table<Row>['columns']): KpiView<Row, Out> => ({
  ...json,
  columns,
});

const key = nullable(string);
const name = described(optional(string), 'Where the key is a dealer code or an e-mail address');
const recoveredAmount = described(amount, 'The part of `payableAmount` that recoveries have taken back');
const shareResubmitted = ({ resubmitted, claims }: ClaimsRow): number =>
  Math.round((resubmitted / claims) * 10_000) / 10_000;

export const budgetRowView = kpiView(
  view(
    'BudgetRow',
    object({ key, name, claims: count, ...figureFields, recoveredAmount }),
    (row: ClaimsRow) => ({
      key: row.key,
      name: row.name ?? undefined,
      claims: row.claims,
      ...presentFigures(row),
      recoveredAmount: toRupees(row.recoveredAmount),
    }),
  ),
  {
    key: (row) => row.key,
    name: (row) => row.name,
    claims: (row) => row.claims,
    ...figureColumns((row: ClaimsRow) => row),
    recoveredAmount: (row) => money(row.recoveredAmount),
  },
);

export const pipelineRowView = kpiView(
  view(
    'PipelineRow',
    object({
      key,
      claims: count,
      ...figureFields,
      recoveredAmount,
      resubmitted: count,
      resubmittedShare: described(number, 'From 0 to 1'),
    }),
    (row: ClaimsRow) => ({
      key: row.key,
      claims: row.claims,
      ...presentFigures(row),
      recoveredAmount: toRupees(row.recoveredAmount),
      resubmitted: row.resubmitted,
      resubmittedShare: shareResubmitted(row),
    }),
  ),
  {
    key: (row) => row.key,
    claims: (row) => row.claims,
    ...figureColumns((row: ClaimsRow) => row),
    resubmitted: (row) => row.resubmitted,
    resubmittedShare: shareResubmitted,
    recoveredAmount: (row) => money(row.recoveredAmount),
  },
);

export const amountRowView = kpiView(
  view('AmountRow', object({ key, claims: count, amount }), (row: AmountRow) => ({
    key: row.key,
    claims: row.claims,
    amount: toRupees(row.amount),
  })),
  { key: (row) => row.key, claims: (row) => row.claims, amount: (row) => money(row.amount) },
);

export const waitingRowView = kpiView(
  view(
    'WaitingRow',
    object({ key: string, claims: count, byDays: object({ '0-7': count, '8-30': count, 'over 30': count }) }),
    (row: WaitingRow) => row,
  ),
  {
    key: (row) => row.key,
    claims: (row) => row.claims,
    ...Object.fromEntries(
      namesOf(WAITING_AGES).map((age) => [`${age} days`, (row: WaitingRow) => row.byDays[age]]),
    ),
  },
);

export const budgetedRowView = kpiView(
  view('BudgetedRow', object({ key: string, amount }), (row: BudgetedRow) => ({
    key: row.key,
    amount: toRupees(row.amount),
  })),
  { key: (row) => row.key, amount: (row) => money(row.amount) },
);

export const expiringRowView = kpiView(
  view(
    'ExpiringRow',
    object({
      key: string,
      name: described(optional(string), "The dealer's, where the key is an allocation"),
      expiresOn: string,
      allocations: count,
      amount,
      available: amount,
    }),
    (row: NamedExpiringRow) => ({
      key: row.key,
      name: row.name ?? undefined,
      expiresOn: row.expiresOn,
      allocations: row.allocations,
      amount: toRupees(row.amountPaise),
      available: toRupees(row.availablePaise),
    }),
  ),
  {
    key: (row) => row.key,
    name: (row) => row.name,
    expiresOn: (row) => row.expiresOn,
    allocations: (row) => row.allocations,
    amount: (row) => money(row.amountPaise),
    available: (row) => money(row.availablePaise),
  },
);

export const turnaroundRowView = kpiView(
  view(
    'TurnaroundRow',
    object({ key, name, decisions: count, meanHours: number, p90Hours: number, breached: count }),
    (row: TurnaroundRow) => ({ ...row, name: row.name ?? undefined }),
  ),
  Object.fromEntries(
    (['key', 'name', 'decisions', 'meanHours', 'p90Hours', 'breached'] as const).map((field) => [
      field,
      (row: TurnaroundRow) => row[field],
    ]),
  ),
);
