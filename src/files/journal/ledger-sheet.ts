import {
  creditOf,
  debitOf,
  type LedgerEntry,
  type LedgerPeriod,
} from '../../domain/journal/ledger-entries.ts';
import { date, money, type Cell } from '../output/cells.ts';
import type { Table } from '../output/write-table.ts';

const COLUMNS = [
  'bookedOn',
  'kind',
  'voucherId',
  'description',
  'documentDate',
  'reference',
  'correctedReference',
  'invoiceNumber',
  'invoiceTotal',
  'tdsAmount',
  'invoiceShare',
  'debit',
  'credit',
  'balance',
] as const;

type Row = Partial<Record<(typeof COLUMNS)[number], Cell>>;

/** An entry for several invoices is followed by a row for each. Those have no debit or credit, so the columns add up. */
function rowsOf(entry: LedgerEntry): Row[] {
  const { kind, voucherId, description, reference, correctedReference } = entry;
  const shared = { bookedOn: date(entry.bookedOn), voucherId, reference };
  const shares = entry.bills.map(({ invoiceNumber, amountPaise }) => ({
    invoiceNumber,
    invoiceShare: money(amountPaise),
  }));
  const own = {
    ...shared,
    kind,
    description,
    documentDate: date(entry.date),
    correctedReference,
    invoiceTotal: money(entry.invoiceTotalPaise),
    tdsAmount: money(entry.tdsPaise || null),
    debit: money(debitOf(entry)),
    credit: money(creditOf(entry)),
    balance: money(entry.balancePaise),
  };
  return shares.length > 1
    ? [own, ...shares.map((share) => ({ ...shared, kind: 'SHARE', ...share }))]
    : [{ ...own, ...shares[0] }];
}

export function ledgerSheet({ from, to, openingPaise, entries, closingPaise }: LedgerPeriod): Table<Row> {
  const rows: Row[] = [
    { bookedOn: date(from), kind: 'OPENING', description: 'Opening balance', balance: money(openingPaise) },
    ...entries.flatMap(rowsOf),
    { bookedOn: date(to), kind: 'CLOSING', description: 'Closing balance', balance: money(closingPaise) },
  ];
  return {
    columns: Object.fromEntries(COLUMNS.map((column) => [column, (row: Row) => row[column]])),
    pages: [rows],
  };
}
