// Closing a month, and matching its GST returns.
import { expect } from 'chai';
import { portalJson } from '../../scripts/samples/gst-returns.ts';
import { eventually } from '../support/client.ts';
import { formWith } from '../support/requests.ts';
import { compareMonth } from './compare-books.ts';
import { endOfLastMonth, monthOf, startOfMonth } from './model/basics.ts';
import { inRupees } from './money.ts';
import { expectSameRows } from './rows.ts';

const textAt = async (year, path) => (await year.auditor.whole('get', path)).bytes.toString('latin1');

function filesOf(through) {
  const days = `from=${startOfMonth(through)}&to=${through}`;
  return [
    `/journal?${days}`,
    `/journal?${days}&format=tally`,
    `/registers/invoices/export?${days}&format=csv`,
    `/registers/tds/export?${days}&format=csv`,
    `/accruals/export?asOf=${through}&format=csv`,
  ];
}

export async function closeLastMonth(year) {
  const through = endOfLastMonth(year.today);
  await year.controller.post('/periods/close', { through });
  await eventually(async () =>
    expect(await year.auditor.get('/periods')).to.include({ closedThrough: through, closingThrough: null }),
  );
  year.books.close(through, year.claims);
  if (year.claims.some((claim) => year.books.accrualOf(claim, through) > 0))
    year.count('close with accruals');
  await compareMonth(year, through);
  year.count(year.closedFiles.has(filesOf(through)[0]) ? 'month closed again' : 'month closed');
  for (const path of filesOf(through)) year.closedFiles.set(path, await textAt(year, path));
}

export async function reopenLastMonth(year) {
  await compareClosedFiles(year);
  const through = endOfLastMonth(year.books.closedThrough);
  await year.admin.post('/periods/reopen', { through, reason: 'Invoices came late' });
  year.books.closedThrough = through;
}

export async function compareClosedFiles(year) {
  for (const [path, bytes] of year.closedFiles)
    expect(await textAt(year, path), `${path}, against its bytes at the close`).to.equal(bytes);
}

const gstOf = ({ igst, cgst, sgst, utgst }) => ({ igst, cgst, sgst: sgst + utgst });

const invoicesWithGst = ({ books }) =>
  books.vouchers.filter(
    ({ invoice, isReversal }) => invoice && !isReversal && invoice.igst + invoice.cgst > 0,
  );

/** Loads last month's return of one registration. Dealers have filed most invoices, and a few with another value. */
export async function loadGstReturn(year) {
  const { random } = year;
  const period = monthOf(endOfLastMonth(year.today));
  const ofMonth = invoicesWithGst(year).filter(({ invoice }) => monthOf(invoice.date) === period);
  const gstin = random.pick(ofMonth)?.invoice.billToGstin;
  const invoices = [];
  for (const { invoice, dealer } of ofMonth) {
    if (invoice.billToGstin !== gstin || random.next() < 0.15) continue;
    const differs = random.next() < 0.15;
    const amounts = inRupees({ value: invoice.taxableValue + (differs ? 500_00 : 0), ...gstOf(invoice) });
    invoices.push({ gstin: dealer.gstin, number: invoice.number, date: invoice.date, ...amounts });
    year.filings.set(invoice, differs ? 'DIFFERS' : 'MATCHED');
  }
  if (invoices.length === 0) return;
  await year.clerk.post('/gst-returns', formWith(portalJson({ gstin, period, invoices }), '2b.json'));
  year.returnsLoaded.add(`${gstin} ${period}`);
  year.count('GSTR-2B loaded');
}

export async function compareGstMatches(year) {
  const rows = invoicesWithGst(year).flatMap(({ invoice, claim, dealer }) => {
    const filed = year.filings.get(invoice);
    const isLoaded = year.returnsLoaded.has(`${invoice.billToGstin} ${monthOf(invoice.date)}`);
    const status =
      claim.invoice === invoice ? (filed ?? (isLoaded && 'NOT_IN_RETURN')) : filed && 'NOT_IN_BOOKS';
    return status ? { gstin: dealer.gstin, invoiceNumber: invoice.number, status } : [];
  });
  expectSameRows('GST matches', await year.auditor.all('/gst-returns/matches'), rows);
}
