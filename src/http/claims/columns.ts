import { dayOf, financialYearOf } from '../../domain/calendar/days.ts';
import { BUDGET_FIGURES, type BudgetTracking } from '../../domain/claims/claim.ts';
import { notesOf } from '../../domain/forms/form.ts';
import { recoveredFrom } from '../../domain/settlement/documents.ts';
import type { KnownField } from '../../domain/workflows/own-fields.ts';
import { date, money } from '../../files/output/cells.ts';
import { type Table } from '../../files/output/write-table.ts';
import type { ClaimRow, LineRow } from '../../services/claims/search.ts';
import type { Call } from '../../services/context.ts';
import { clientColumns } from '../requests/own-fields.ts';
import { detailColumns } from './details.ts';

type Columns<Row> = Table<Row>['columns'];

export const figureColumns = <Row>(figuresOf: (row: Row) => BudgetTracking): Columns<Row> =>
  Object.fromEntries(BUDGET_FIGURES.map((figure) => [figure, (row: Row) => money(figuresOf(row)[figure])]));

function headingColumns({ config }: Call): Columns<ClaimRow | LineRow> {
  const openedOn = ({ claim }: ClaimRow | LineRow): string => dayOf(claim.createdAt, config.TIME_ZONE);
  return {
    requestNumber: ({ claim }) => claim.requestNumber,
    status: ({ claim }) => claim.status,
    openedOn: (row) => date(openedOn(row)),
    financialYear: (row) => financialYearOf(openedOn(row), config.FINANCIAL_YEAR_START_MONTH),
    dealerCode: ({ claim }) => claim.dealer.code,
    dealerName: ({ claim }) => claim.dealer.name,
    region: ({ claim }) => claim.dealer.region,
    state: ({ claim }) => claim.dealer.state,
    city: ({ claim }) => claim.dealer.city,
  };
}

// New columns come last, so that a program that reads columns by position keeps working.
const { activityType, budgetCode, ...newerDetailColumns } = detailColumns;

export const claimColumns = (call: Call, known: KnownField[]): Columns<ClaimRow> => ({
  ...headingColumns(call),
  title: ({ claim }) => claim.title,
  activityType,
  budgetCode,
  ...figureColumns<ClaimRow>(({ claim }) => claim.budgetTracking),
  settlementState: ({ claim }) => claim.settlementState,
  invoiceNumber: ({ claim }) => claim.invoice?.invoiceNumber,
  invoiceDate: ({ claim }) => date(claim.invoice?.invoiceDate),
  cgst: ({ claim }) => money(claim.invoice?.cgstPaise),
  sgst: ({ claim }) => money(claim.invoice?.sgstPaise),
  utgst: ({ claim }) => money(claim.invoice?.utgstPaise),
  igst: ({ claim }) => money(claim.invoice?.igstPaise),
  invoiceTotal: ({ claim }) => money(claim.invoice?.totalPaise),
  creditNoteNumber: ({ claim }) => claim.creditNote?.creditNoteNumber,
  paymentNumber: ({ claim }) => claim.payment?.paymentNumber,
  paymentStatus: ({ claim }) => claim.payment?.status,
  ...newerDetailColumns,
  recoveredAmount: ({ claim }) => money(recoveredFrom(claim)),
  ...clientColumns<ClaimRow>(known, ({ claim }) => claim),
});

export const lineColumns = (call: Call): Columns<LineRow> => ({
  ...headingColumns(call),
  description: ({ line }) => line.description,
  category: ({ line }) => line.category,
  amount: ({ line }) => money(line.amountPaise),
  approvedAmount: ({ line }) => money(line.approvedPaise),
  isApproved: ({ line }) => line.isApproved,
  notes: ({ line }) => line.notes,
  date: ({ line }) => date(line.date),
  billNumber: ({ line }) => line.billNumber,
  submitterNotes: ({ line }) => notesOf(line).submitterNotes,
  reviewerNotes: ({ line }) => notesOf(line).reviewerNotes,
});
