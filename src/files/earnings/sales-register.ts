import { dayOf, type Day } from '../../domain/calendar/days.ts';
import type { GivenPurchase } from '../../domain/earnings/purchase.ts';
import { LIMITS } from '../../domain/limits.ts';
import { text } from '../../platform/shapes/fields.ts';
import type { Source } from '../input/source.ts';
import { DEALER_REFERENCE_COLUMN } from '../people/dealer-file.ts';
import {
  asCode,
  asText,
  column,
  refusedCell,
  required,
  signedAmountColumn,
  type Columns,
  type ReadCell,
} from '../tables/columns.ts';
import { asDate, dateOrderOf } from '../tables/date-column.ts';
import { checkRows, type CheckedRows } from '../tables/rows.ts';
import { openTable, type Table, type TableOptions, type TableRow } from '../tables/table.ts';
import { saysAnyOf, saysBeforeTax } from '../tables/words.ts';
import type { DateOrder } from '../tables/written-date.ts';

/** In a register that has no codes, `dealerCode` holds the dealer's name. */
type RegisterRow = Omit<GivenPurchase, 'path'>;

type WrittenRow = RegisterRow & { dealerName?: string; type?: 'SALE' | 'RETURN'; cancelled?: false };

const QUALIFIERS = ['sales', 'sale', 'purchase', 'invoice', 'bill', 'billing', 'total', 'net'];

/** A time that names its zone may fall on another day in the company's. */
function asDay(order: DateOrder, zone: string): ReadCell<Day> {
  const read = asDate(order);
  return (cell, context) => {
    const date = read(cell, context);
    if (typeof date !== 'string') return date;
    return /T.*[Z+-]/.test(date) ? dayOf(new Date(date), zone) : date.slice(0, 10);
  };
}

/**
 * Many registers show a credit note with a positive amount, and say what it is only in a column of its own. The short
 * codes are SAP's billing types: F1, F2 and L2 charge, RE and G2 credit, S1 and S2 cancel, F5 and F8 are pro forma.
 */
const asKind: ReadCell<'SALE' | 'RETURN'> = ({ text: kind }, { header, warn }) => {
  if (/cancel|void|pro.?forma|quot|order|receipt|payment|^(s[12]|f[58])$/i.test(kind))
    return refusedCell(kind, 'is neither a sale nor a return. Remove the row, or leave the column out');
  if (/\breturn|credit.?(note|memo)|\b(cr\.?|c\/) ?note|^(cn|crn|c\/n|sr|re|g2)$/i.test(kind))
    return 'RETURN';
  if (!/sale|invoice|purchase|bill|debit.?(note|memo)|^(inv|dn|b2b|f[12]|l2)$/i.test(kind))
    warn(`"${header}" says ${JSON.stringify(kind.slice(0, 20))}, which was not taken to mean a return.`);
  return 'SALE';
};

const asNotCancelled: ReadCell<false> = ({ text: mark }) =>
  /^(no?|false|0)$/i.test(mark) ? false : refusedCell(mark, 'marks this as cancelled. Remove the row');

const columnsFor = (order: DateOrder, zone: string): Columns<WrittenRow> => ({
  dealerCode: {
    ...required(DEALER_REFERENCE_COLUMN),
    vagueNames: [...(DEALER_REFERENCE_COLUMN.vagueNames ?? []), 'sold to party', 'sold to', 'customer'],
    orElse: 'dealerName',
  },
  dealerName: {
    ...column(asText(text(LIMITS.nameLength)), 'customer name, buyer name | buyer, particulars'),
    takesLeftOver: true,
  },
  reference: required(
    column(
      asCode(text(LIMITS.referenceLength)),
      'invoice number, bill number, voucher number, vch number, inv number, document number, doc number, billing document | invoice, voucher, document',
    ),
  ),
  date: required(
    column(
      asDay(order, zone),
      'invoice date, bill date, billing date, voucher date, inv date, document date, doc date | posting date',
    ),
  ),
  amount: required({
    ...signedAmountColumn(
      'taxable value, taxable amount, basic amount, basic value, assessable value, net value, net amount, net sales, purchase amount, purchase value, sales amount, sales value | value, purchases, sales, total',
    ),
    isBeforeTax: true,
  }),
  type: column(
    asKind,
    'voucher type, vch type, document type, doc type, transaction type, entry type, billing type | nature',
  ),
  cancelled: column(asNotCancelled, 'canceled, is cancelled, cancelled flag, cancellation flag'),
});

const mayIncludeTax = saysAnyOf('invoice bill gross total');
const saysNet = saysAnyOf('net');

async function* rowsThatCount({ rows, headers, warnings }: Table): AsyncGenerator<TableRow> {
  for await (const { cells, ...rest } of rows()) {
    // Tally keeps a cancelled voucher in the register, without its party and its amount.
    const party = cells.dealerCode ?? cells.dealerName;
    if (/^\(cancelled ?\)$/i.test(party?.text ?? '') && !cells.amount)
      warnings.add(
        'This is a cancelled voucher, and was passed over. If it was loaded before, void it.',
        rest.row,
      );
    else yield { ...rest, cells: headers.dealerCode ? { ...cells, dealerName: undefined } : cells };
  }
}

/** Reads a table with one row for each invoice or credit note. It throws a `SetupError` if the file cannot be read. */
export async function readSalesRegister(
  source: Source,
  zone: string,
  options: TableOptions = {},
): Promise<CheckedRows<RegisterRow>> {
  const table = await openTable(source, { fields: columnsFor('dmy', zone), qualifiers: QUALIFIERS }, options);
  const order = options.dates ?? (await dateOrderOf(table, ['date']));
  const { amount = '' } = table.headers;
  if (mayIncludeTax(amount) && !saysBeforeTax(amount) && !saysNet(amount))
    table.warnings.add(`"${amount}" was read as without GST. If it includes GST, dealers earn too much.`);
  const counted = { ...table, rows: () => rowsThatCount(table) };
  const read = await checkRows(counted, columnsFor(order, zone), LIMITS.registerRows);
  for (const { row, values } of read.rows) {
    if (values.dealerName !== undefined) values.dealerCode = values.dealerName;
    if (values.type === 'RETURN' && values.amount > 0) {
      values.amount = -values.amount;
      table.warnings.add('This is a return by its type, so its amount was taken as negative.', row);
    }
    // Tally numbers each type of voucher from 1, so a return's number alone could be that of a sale.
    if (values.type === 'RETURN' && /^\d+$/.test(values.reference)) {
      values.reference = `CN/${values.reference}`;
      table.warnings.add(
        'This is a return whose number is digits alone, which a sale may have too. So its reference is CN/ and that number.',
        row,
      );
    }
  }
  return { ...read, warnings: table.warnings.list() };
}
