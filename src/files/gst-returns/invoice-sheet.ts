// Reads one of the portal's sheets of invoices: B2B, or B2BA with the amendments.
import { LIMITS } from '../../domain/limits.ts';
import type { FiledInvoice } from '../../domain/gst-returns/gst-return.ts';
import { MAX_PAISE, type Paise } from '../../domain/money.ts';
import { normalizeSpaces } from '../../domain/text.ts';
import { firstFew } from '../../domain/warnings.ts';
import { SetupError } from '../../platform/setup-error.ts';
import { text } from '../../platform/shapes/fields.ts';
import { InvalidValue } from '../../platform/shapes/shape.ts';
import type { Sheet, SheetRow } from '../sheets/sheet.ts';
import {
  amountColumn,
  asCode,
  asOneOf,
  column,
  refusedCell,
  required,
  type Columns,
  type ReadCell,
} from '../tables/columns.ts';
import { asDate } from '../tables/date-column.ts';
import { firstRowsOf, type HeaderRow, type HeaderTexts } from '../tables/header-row.ts';
import { headerMatcher } from '../tables/headers.ts';
import { checkRows } from '../tables/rows.ts';
import { flagHintFor, NO_COLUMNS } from '../tables/table-error.ts';
import { rowsBelow, type Table } from '../tables/table.ts';
import { unitOf } from '../tables/units.ts';
import { Warnings } from '../tables/warnings.ts';
import { fieldInWords, quoted } from '../tables/words.ts';
import { gstinIn } from './portal-values.ts';

interface Row extends Partial<Record<'igst' | 'cgst' | 'sgst' | 'cess', Paise>> {
  gstin: string;
  invoiceNumber: string;
  invoiceDate: string;
  originalNumber?: string;
  originalDate?: string;
  taxableValue: Paise;
  reverseCharge?: 'YES' | 'NO';
  creditAvailable?: 'YES' | 'NO';
}

const asCellText = asCode(text(LIMITS.codeLength));

const asGstin: ReadCell<string> = (cell, context) => {
  const given = asCellText(cell, context);
  return typeof given === 'string' ? (gstinIn(given) ?? refusedCell(given, 'is not a GSTIN')) : given;
};

/** The portal always writes the day first. */
const asDay: ReadCell<string> = (cell, context) => {
  const date = asDate('dmy')(cell, context);
  return date instanceof InvalidValue ? date : date?.slice(0, 10);
};

const COLUMNS: Columns<Row> = {
  gstin: required(column(asGstin, 'gstin of supplier, supplier gstin')),
  invoiceNumber: required(column(asCellText, 'invoice number')),
  invoiceDate: required(column(asDay, 'invoice date')),
  originalNumber: column(asCellText, 'original invoice number'),
  originalDate: column(asDay, 'original invoice date'),
  taxableValue: required(amountColumn('taxable value, taxable amount')),
  igst: amountColumn('integrated tax'),
  cgst: amountColumn('central tax'),
  sgst: amountColumn('state/ut tax, state tax, sgst/utgst'),
  cess: amountColumn('cess'),
  reverseCharge: column(
    asOneOf({ YES: /y|yes/, NO: /n|no/ }, 'must be Yes or No'),
    'supply attract reverse charge, supply attracts reverse charge',
  ),
  creditAvailable: column(
    asOneOf({ YES: /y|yes/, NO: /n|no|t|temporary/ }, 'must be Yes or No'),
    'itc availability, itc available',
  ),
};

const AMENDMENT_COLUMNS: Columns<Row> = {
  ...COLUMNS,
  originalNumber: required(COLUMNS.originalNumber),
  originalDate: required(COLUMNS.originalDate),
};

/** A cell of tax may be empty. But without its column, every invoice would seem to have none. */
const matcherFor = (columns: Columns<Row>): ReturnType<typeof headerMatcher> =>
  headerMatcher(
    {
      fields: {
        ...columns,
        igst: required(columns.igst),
        cgst: required(columns.cgst),
        sgst: required(columns.sgst),
      },
      qualifiers: ['revised', 'amount', 'total'],
    },
    new Map(),
  );

/** Each column is named by its lowest heading, because those above it only group the columns. */
function textsOf(rows: SheetRow[]): HeaderTexts {
  const cells = new Map(rows.flatMap((row) => [...row.cells]).sort(([one], [other]) => one - other));
  return new Map([...cells].map(([position, cell]) => [position, normalizeSpaces(cell.text)]));
}

/** A sheet of amendments has the number and the date twice. The first are the original's. */
function withOriginals(texts: HeaderTexts): HeaderTexts {
  const all = [...texts.values()].map((heading) => heading.toLowerCase());
  return new Map(
    [...texts].map(([position, heading], at) => [
      position,
      all.includes(heading.toLowerCase(), at + 1) ? `Original ${heading}` : heading,
    ]),
  );
}

/** Gives the first one or two rows that have every required column, or else those that come nearest. */
export async function findInvoiceHeader(
  allRows: ReturnType<Sheet['rows']>,
  isAmendment = false,
): Promise<HeaderRow | null> {
  const match = matcherFor(isAmendment ? AMENDMENT_COLUMNS : COLUMNS);
  const rows = await firstRowsOf(allRows);
  let best: HeaderRow | null = null;
  for (const [position, { row, width }] of rows.entries())
    for (const first of [position, Math.max(0, position - 1)]) {
      const plain = textsOf(rows.slice(first, position + 1));
      const texts = isAmendment ? withOriginals(plain) : plain;
      const widest = width && Math.max(width, rows[first]?.width ?? 0);
      const header = { ...match(texts), row, width: widest, texts, title: '' };
      if (header.missing.length === 0) return header;
      if (header.missing.length < (best?.missing.length ?? Infinity)) best = header;
    }
  return best;
}

function tableOf(sheet: Sheet, header: HeaderRow | null, where: string): Table {
  if (!header || header.missing.length > 0)
    throw new SetupError(
      `${where} lacks columns that a GSTR-2B has: ${header?.missing.map(fieldInWords).join(', ') ?? 'all'}.`,
    );
  if (header.tie)
    throw new SetupError(
      `${where} has several columns for the ${fieldInWords(header.tie.field)}: ${quoted(header.tie.headers)}.`,
    );
  const headers = Object.fromEntries(
    [...header.columns].map(([field, position]) => [field, header.texts.get(position) ?? '']),
  );
  const units: Table['units'] = {};
  for (const [field, heading] of Object.entries(headers)) {
    if (COLUMNS[field as keyof Row].holds !== 'money') continue;
    const unit = unitOf(heading, '', false);
    if (typeof unit !== 'number') throw new SetupError(`The column "${heading}" ${unit.problem}.`);
    units[field] = unit;
  }
  const warnings = new Warnings();
  const rows: Table['rows'] = () => rowsBelow(sheet, header, [], [], warnings);
  return { columns: NO_COLUMNS, headers, units, hint: flagHintFor(), warnings, rows };
}

const AMOUNTS = ['taxableValue', 'igst', 'cgst', 'sgst', 'cess'] as const;

/** Older files have a row for each rate of an invoice. */
function invoicesOf(rows: Row[], isRejected: boolean): FiledInvoice[] {
  const invoices = new Map<string, FiledInvoice>();
  for (const row of rows) {
    const { gstin, invoiceNumber, invoiceDate, originalNumber, originalDate } = row;
    const key = [gstin, invoiceNumber, invoiceDate, originalNumber].join(' ');
    const invoice: FiledInvoice = invoices.get(key) ?? {
      gstin,
      invoiceNumber,
      invoiceDate,
      taxableValuePaise: 0,
      igstPaise: 0,
      cgstPaise: 0,
      sgstPaise: 0,
      cessPaise: 0,
      isReverseCharge: row.reverseCharge === 'YES',
      credit: isRejected ? 'REJECTED' : row.creditAvailable === 'NO' ? 'UNAVAILABLE' : 'AVAILABLE',
      amends:
        originalNumber && originalDate ? { invoiceNumber: originalNumber, invoiceDate: originalDate } : null,
    };
    for (const field of AMOUNTS)
      if ((invoice[`${field}Paise`] += row[field] ?? 0) > MAX_PAISE)
        throw new SetupError(`The rows of the invoice ${invoiceNumber} pass the largest amount.`);
    invoices.set(key, invoice);
  }
  return [...invoices.values()];
}

export async function readInvoiceSheet(
  sheet: Sheet,
  { isAmendment, isRejected }: Record<'isAmendment' | 'isRejected', boolean>,
): Promise<{ invoices: FiledInvoice[]; warnings: string[] }> {
  const where = sheet.name ? `The sheet "${sheet.name}"` : 'The file';
  const table = tableOf(sheet, await findInvoiceHeader(sheet.rows(), isAmendment), where);
  const columns = isAmendment ? AMENDMENT_COLUMNS : COLUMNS;
  const { rows, problems, warnings } = await checkRows(table, columns, LIMITS.gstReturnInvoices);
  if (problems.length > 0) {
    const said = problems.map(
      ({ row, column: field, message }) => `row ${row}, ${table.headers[field] ?? 'the row'}: ${message}`,
    );
    throw new SetupError(`${where} cannot be read: ${firstFew(said.map((each) => `(${each})`))}.`);
  }
  const values = rows.map((row) => row.values);
  return {
    invoices: invoicesOf(values, isRejected),
    warnings: warnings.map((warning) => (sheet.name ? `${where}: ${warning}` : warning)),
  };
}
