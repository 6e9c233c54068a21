// Writes invented GSTR-2B files in the portal's two formats.
import { utils, write } from '@e965/xlsx';
import { financialYearOf, nextMonth, type Day, type Month } from '../../src/domain/calendar/days.ts';
import { groupBy } from '../../src/domain/lists.ts';
import { sum } from '../../src/domain/money.ts';

/** Amounts are in rupees. */
export interface SampleInvoice extends Partial<Record<'igst' | 'cgst' | 'sgst', number>> {
  gstin: string;
  number: string;
  date: Day;
  value: number;
  amends?: { number: string; date: Day };
  isRejected?: boolean;
  lacksCredit?: boolean;
}

export interface SampleReturn {
  gstin: string;
  period: Month;
  generatedOn?: Day;
  invoices: SampleInvoice[];
}

const dayFirst = (day: Day): string => day.split('-').reverse().join('-');

const generated = ({ period, generatedOn }: SampleReturn): string =>
  dayFirst(generatedOn ?? `${nextMonth(period)}-14`);

const amountsOf = ({ value, igst = 0, cgst = 0, sgst = 0 }: SampleInvoice): number[] => [
  value,
  igst,
  cgst,
  sgst,
];

const inSection = ({ invoices }: SampleReturn, isAmendment: boolean, rejected: boolean): SampleInvoice[] =>
  invoices.filter(
    ({ amends, isRejected = false }) => Boolean(amends) === isAmendment && isRejected === rejected,
  );

/** With `hasItems` it has the older shape, in which an invoice's amounts are in a list. */
export function portalJson(sample: SampleReturn, { hasItems = false } = {}): string {
  const rtnprd = sample.period.slice(5) + sample.period.slice(0, 4);
  function entryOf(invoice: SampleInvoice): object {
    const { number, date, amends, lacksCredit } = invoice;
    const [txval, igst, cgst, sgst] = amountsOf(invoice);
    const amounts = { txval, igst, cgst, sgst, cess: 0 };
    return {
      ...(amends && { oinum: amends.number, oidt: dayFirst(amends.date) }),
      inum: number,
      typ: 'R',
      dt: dayFirst(date),
      val: sum(amountsOf(invoice)),
      pos: sample.gstin.slice(0, 2),
      rev: 'N',
      itcavl: lacksCredit ? 'N' : 'Y',
      rsn: lacksCredit ? 'P' : '',
      diffprcnt: 1,
      srctyp: 'e-Invoice',
      irn: number.padStart(64, 'a'),
      irngendate: dayFirst(date),
      ...(hasItems ? { items: [{ num: 1, rt: 18, ...amounts }] } : amounts),
    };
  }
  const suppliersOf = (invoices: SampleInvoice[]): object[] =>
    [...groupBy(invoices, ({ gstin }) => gstin)].map(([ctin, own]) => ({
      ctin,
      trdnm: 'Invented Supplier',
      supprd: rtnprd,
      inv: own.map(entryOf),
    }));
  const partOf = (rejected: boolean): object => ({
    b2b: suppliersOf(inSection(sample, false, rejected)),
    b2ba: suppliersOf(inSection(sample, true, rejected)),
  });
  const [docdata, docRejdata] = [partOf(false), partOf(true)];
  return JSON.stringify({
    data: { gstin: sample.gstin, rtnprd, gendt: generated(sample), docdata, docRejdata },
  });
}

/** A group's heading stands above those of its columns. Any other takes both rows. */
const HEADINGS: string[][] = [
  ['GSTIN of supplier'],
  ['Trade/Legal name'],
  ['Invoice Details', 'Invoice number', 'Invoice type', 'Invoice Date', 'Invoice Value(₹)'],
  ['Place of supply'],
  ['Supply Attract Reverse Charge'],
  ['Taxable Value (₹)'],
  ['Tax Amount', 'Integrated Tax(₹)', 'Central Tax(₹)', 'State/UT Tax(₹)', 'Cess(₹)'],
  ['GSTR-1/IFF/GSTR-5 Period'],
  ['ITC Availability'],
  ['Reason'],
  ['Applicable % of Tax Rate'],
  ['IRN'],
];

function sheetOf(sample: SampleReturn, isAmendment: boolean, rejected: boolean): object {
  const headings = isAmendment ? [['Invoice number'], ['Invoice Date'], ...HEADINGS] : HEADINGS;
  const above = [['Goods and Services Tax - GSTR-2B'], [], [], ['Invented supplies']];
  if (isAmendment) above.push(['Original Details', '', 'Revised Details']);
  const [upper, lower, merges]: [string[], string[], object[]] = [[], [], []];
  for (const [heading = '', ...below] of headings) {
    const [r, c] = [above.length, lower.length];
    merges.push({ s: { r, c }, e: below.length > 0 ? { r, c: c + below.length - 1 } : { r: r + 1, c } });
    upper.push(heading, ...below.slice(1).map(() => ''));
    lower.push(...(below.length > 0 ? below : ['']));
  }
  const rows = inSection(sample, isAmendment, rejected).map((invoice) => [
    ...(invoice.amends ? [invoice.amends.number, dayFirst(invoice.amends.date)] : []),
    ...[invoice.gstin, 'Invented Supplier', invoice.number, 'Regular', dayFirst(invoice.date)],
    ...[sum(amountsOf(invoice)), 'Karnataka', 'No', ...amountsOf(invoice), 0, sample.period],
    ...[invoice.lacksCredit ? 'No' : 'Yes', '', '100%', invoice.number.padStart(64, 'a')],
  ]);
  return { ...utils.aoa_to_sheet([...above, upper, lower, ...rows], { dense: true }), '!merges': merges };
}

export function portalWorkbook(sample: SampleReturn): Buffer {
  const book = utils.book_new();
  const readMe = [
    ['Goods and Services Tax - GSTR-2B'],
    ['Financial Year', '', financialYearOf(sample.period, 4)],
    ['Tax Period', '', new Date(sample.period).toLocaleString('en', { month: 'long', timeZone: 'UTC' })],
    ['GSTIN', '', sample.gstin],
    ['Date of generation', '', generated(sample)],
  ];
  utils.book_append_sheet(book, utils.aoa_to_sheet(readMe), 'Read me');
  utils.book_append_sheet(book, sheetOf(sample, false, false), 'B2B');
  utils.book_append_sheet(book, sheetOf(sample, true, false), 'B2BA');
  utils.book_append_sheet(book, sheetOf(sample, false, true), 'B2B(Rejected)');
  return write(book, { bookType: 'xlsx', type: 'buffer', bookSST: true, compression: true }) as Buffer;
}
