import { dayOf, type Day } from '../../domain/calendar/days.ts';
import type { GivenPurchase } from '../../domain/earnings/purchase.ts';
import { LIMITS } from '../../domain/limits.ts';
import { text } from '../../platform/shapes/fields.ts';
import type { Source } from '../input/source.ts';
import { DEALER_REFERENCE_COLUMN } from '../people/people-file.ts';
import {
  asCode,
  checkRows,
  column,
  refusedCell,
  required,
  signedAmountColumn,
  type CheckedRows,
  type Columns,
  type ReadCell,
} from '../tables/columns.ts';
import { asDate, dateOrderOf } from '../tables/date-column.ts';
import { openTable, type TableOptions } from '../tables/table.ts';
import type { DateOrder } from '../tables/written-date.ts';

type RegisterRow = Omit<GivenPurchase, 'path'>;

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

/** Many registers show a credit note with a positive amount, and say what it is only in a column of its own. */
const asKind: ReadCell<'SALE' | 'RETURN'> = ({ text: kind }, { header, warn }) => {
  if (/cancel|void|pro.?forma|quot|order|receipt|payment/i.test(kind))
    return refusedCell(kind, 'is neither a sale nor a return. Remove the row, or leave the column out');
  if (/\breturn|credit.?(note|memo)|\bcr\.? ?note|^(cn|crn|c\/n|sr)$/i.test(kind)) return 'RETURN';
  if (!/sale|invoice|purchase|bill|debit.?(note|memo)|^(inv|dn|b2b)$/i.test(kind))
    warn(`"${header}" says ${JSON.stringify(kind.slice(0, 20))}, which was not taken to mean a return.`);
  return 'SALE';
};

const columnsFor = (order: DateOrder, zone: string): Columns<RegisterRow & { type?: 'SALE' | 'RETURN' }> => ({
  dealerCode: required(DEALER_REFERENCE_COLUMN),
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
    'voucher type, vch type, document type, doc type, transaction type, entry type | nature',
  ),
});

/** Reads a table with one row for each invoice or credit note. It throws a `SetupError` if the file cannot be read. */
export async function readSalesRegister(
  source: Source,
  zone: string,
  options: TableOptions = {},
): Promise<CheckedRows<RegisterRow>> {
  const table = await openTable(source, { fields: columnsFor('dmy', zone), qualifiers: QUALIFIERS }, options);
  const order = options.dates ?? (await dateOrderOf(table, ['date']));
  const read = await checkRows(table, columnsFor(order, zone), LIMITS.registerRows);
  for (const { row, values } of read.rows)
    if (values.type === 'RETURN' && values.amount > 0) {
      values.amount = -values.amount;
      table.warnings.add('This is a return by its type, so its amount was taken as negative.', row);
    }
  return { ...read, warnings: table.warnings.list() };
}
