// Reads a GSTR-2B as the portal's Excel file, or its sheet B2B saved alone.
import { isDay, type Month } from '../../domain/calendar/days.ts';
import type { ReturnFile } from '../../domain/gst-returns/gst-return.ts';
import { SetupError } from '../../platform/setup-error.ts';
import type { Source } from '../input/source.ts';
import { openSheets } from '../sheets/open-sheets.ts';
import type { Cell, Sheet } from '../sheets/sheet.ts';
import { firstRowsOf } from '../tables/header-row.ts';
import { lettersOf, quoted } from '../tables/words.ts';
import { dateFromWritten } from '../tables/written-date.ts';
import { findInvoiceHeader, readInvoiceSheet } from './invoice-sheet.ts';
import { dayIn, gstinIn, periodIn } from './portal-values.ts';

type Facts = Pick<ReturnFile, 'gstin' | 'period' | 'generatedOn'>;

/** Reads a month such as "March" with its financial year, "2026-27". A quarter counts as its last month. */
function periodOf(taxPeriod: Cell, financialYear = ''): Month | null {
  if (taxPeriod.date) return taxPeriod.date.slice(0, 7);
  const name = taxPeriod.text.match(/[a-z]{3,}/gi)?.at(-1);
  if (name === undefined) return periodIn(taxPeriod.text.replace(/\D/g, ''));
  const month = dateFromWritten(`1 ${name} 2000`, 'dmy')?.slice(5, 7) ?? '';
  const ownYear = /20\d\d$/.exec(taxPeriod.text)?.[0];
  const period = `${ownYear ?? parseInt(financialYear) + Number(month < '04')}-${month}`;
  return isDay(`${period}-01`) ? period : null;
}

/** The sheet "Read me" begins with labels, each with its value beside it. */
async function factsIn(readMe: Sheet): Promise<Facts> {
  const values = new Map<string, Cell>();
  for (const { cells } of await firstRowsOf(readMe.rows())) {
    const [label, value] = [...cells.values()].filter(({ isMerged }) => !isMerged);
    if (label && value && !values.has(lettersOf(label.text))) values.set(lettersOf(label.text), value);
  }
  const read = <Value>(label: string, valueIn: (cell: Cell) => Value | null): Value | undefined => {
    const cell = values.get(lettersOf(label));
    const value = cell && valueIn(cell);
    if (value === null)
      throw new SetupError(
        `In the sheet "${readMe.name}", the ${label} ${quoted([cell?.text ?? ''])} cannot be read.`,
      );
    return value;
  };
  const readPeriod = (cell: Cell): Month | null => periodOf(cell, values.get('financialyear')?.text);
  return {
    gstin: read('GSTIN', ({ text }) => gstinIn(text)),
    period: read('tax period', readPeriod) ?? read('return period', readPeriod),
    generatedOn: read('date of generation', ({ date, text }) => dayIn(date ?? text)) ?? null,
  };
}

/** The portal names a file like 032027_29AAAAA0000A1Z5_GSTR2B_14042027.xlsx, where the last part is the download's day. */
function factsInName(fileName: string): Omit<Facts, 'generatedOn'> {
  const [, period = '', gstin = ''] = /(\d{6})_([A-Z\d]{15})_GSTR2B/i.exec(fileName) ?? [];
  return { gstin: gstinIn(gstin) ?? undefined, period: periodIn(period) ?? undefined };
}

async function gstinsIn(sheet: Sheet): Promise<string[]> {
  const gstins: string[] = [];
  for await (const { cells } of sheet.rows()) {
    const gstin = [...cells.values()].map(({ text }) => gstinIn(text)).find((each) => each !== null);
    if (gstin) gstins.push(gstin);
  }
  return gstins;
}

/** GSTR-2A has the same sheets and columns, but goes on changing and does not decide the credit. */
async function assertNotGstr2a(sheet: Sheet): Promise<void> {
  const [title] = await firstRowsOf(sheet.rows());
  if ([...(title?.cells.values() ?? [])].some(({ text }) => /GSTR\W*2A/i.test(text)))
    throw new SetupError('This is a GSTR-2A. Download the GSTR-2B of that month instead.');
}

export async function readPortalWorkbook(source: Source, fileName: string): Promise<ReturnFile> {
  const sheets = await openSheets(
    source,
    async (rows) => (await findInvoiceHeader(rows))?.columns.size ?? -Infinity,
  );
  const named = (pattern: RegExp): Sheet[] => sheets.filter(({ name }) => pattern.test(lettersOf(name)));
  const ofInvoices = named(/^b2ba?(rejected)?$/);
  if (ofInvoices.length === 0 && sheets.length !== 1)
    throw new SetupError(
      `This is not a GSTR-2B: it has no sheet "B2B", only ${quoted(sheets.map(({ name }) => name))}.`,
    );
  const [readMe] = named(/^readme$/);
  const [own, inName] = [readMe && (await factsIn(readMe)), factsInName(fileName)];
  const file: ReturnFile = {
    gstin: own?.gstin ?? inName.gstin,
    period: own?.period ?? inName.period,
    generatedOn: own?.generatedOn ?? null,
    invoices: [],
    noteGstins: [],
    warnings: [],
  };
  for (const sheet of ofInvoices.length > 0 ? ofInvoices : sheets) {
    await assertNotGstr2a(sheet);
    const name = lettersOf(sheet.name);
    const kind = { isAmendment: /^b2ba(rejected)?$/.test(name), isRejected: name.endsWith('rejected') };
    const { invoices, warnings } = await readInvoiceSheet(sheet, kind);
    file.invoices = file.invoices.concat(invoices);
    file.warnings.push(...warnings);
  }
  for (const sheet of named(/^b2bcdnra?$/)) file.noteGstins = file.noteGstins.concat(await gstinsIn(sheet));
  return file;
}
