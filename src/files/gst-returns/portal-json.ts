// Reads a GSTR-2B as the portal's JSON. An invoice has its amounts itself, or in older files in `items`, one to a rate.
import type { Day, Month } from '../../domain/calendar/days.ts';
import type { FiledInvoice, NumberAndDate, ReturnFile } from '../../domain/gst-returns/gst-return.ts';
import { LIMITS } from '../../domain/limits.ts';
import { MAX_PAISE, sum, toPaise, type Paise } from '../../domain/money.ts';
import { messageOf } from '../../domain/refusal.ts';
import { isStorable } from '../../domain/text.ts';
import { isObject } from '../../domain/values.ts';
import { SetupError } from '../../platform/setup-error.ts';
import { readText } from '../input/read-lines.ts';
import type { Source } from '../input/source.ts';
import { paiseFromWritten } from '../tables/written-amount.ts';
import { dayIn, gstinIn, periodIn } from './portal-values.ts';

/** An object of the file, and where it stands, for a message. */
interface Entry {
  fields: Record<string, unknown>;
  where: string;
}

function fail({ fields, where }: Entry, name: string, expected: string): never {
  const found = fields[name] === undefined ? 'missing' : JSON.stringify(fields[name]).slice(0, 60);
  throw new SetupError(`In ${where}, "${name}" must be ${expected}, and is ${found}.`);
}

function read<Value>(
  entry: Entry,
  name: string,
  expected: string,
  valueIn: (text: string) => Value | null,
): Value {
  const given = entry.fields[name];
  const isPlain = typeof given === 'string' || typeof given === 'number';
  return (isPlain ? valueIn(String(given).trim()) : null) ?? fail(entry, name, expected);
}

const has = ({ fields }: Entry, name: string): boolean => (fields[name] ?? '') !== '';

function listIn(entry: Entry, name: string, whereOf: (position: number) => string): Entry[] {
  const list = entry.fields[name] ?? [];
  return Array.isArray(list) && list.every(isObject)
    ? list.map((fields, position) => ({ fields, where: whereOf(position + 1) }))
    : fail(entry, name, 'a list of objects');
}

const gstinAt = (entry: Entry, name: string): string => read(entry, name, 'a GSTIN', gstinIn);
const dayAt = (entry: Entry, name: string): Day => read(entry, name, 'a date such as 31-03-2027', dayIn);
const periodAt = (entry: Entry, name: string): Month => read(entry, name, 'a month such as 032027', periodIn);

const numberAndDateAt = (entry: Entry, number: string, date: string): NumberAndDate => ({
  invoiceNumber: read(entry, number, `a number of at most ${LIMITS.codeLength} characters`, (text) =>
    text !== '' && text.length <= LIMITS.codeLength && isStorable(text) ? text : null,
  ),
  invoiceDate: dayAt(entry, date),
});

const amountAt = (entry: Entry, name: string): Paise =>
  read(
    entry,
    name,
    'rupees from 0 up with at most two decimals',
    (text) => toPaise(text) ?? paiseFromWritten(text),
  );

const codeAt = (entry: Entry, name: string, codes: string[]): string | null =>
  has(entry, name)
    ? read(
        entry,
        name,
        codes.join(' or '),
        (text) => codes.find((code) => code === text.toUpperCase()) ?? null,
      )
    : null;

function invoiceOf(entry: Entry, gstin: string, isAmendment: boolean, isRejected: boolean): FiledInvoice {
  const items = has(entry, 'txval') ? [] : listIn(entry, 'items', (at) => `item ${at} of ${entry.where}`);
  const totalOf = (name: string): Paise => {
    const amounts = (items.length > 0 ? items : [entry]).map((part) =>
      name === 'txval' || has(part, name) ? amountAt(part, name) : 0,
    );
    return sum(amounts) <= MAX_PAISE ? sum(amounts) : fail(entry, 'items', 'within the largest amount');
  };
  const isAvailable = (codeAt(entry, 'itcavl', ['Y', 'N', 'T']) ?? 'Y') === 'Y';
  return {
    gstin,
    ...numberAndDateAt(entry, 'inum', 'dt'),
    taxableValuePaise: totalOf('txval'),
    igstPaise: totalOf('igst'),
    cgstPaise: totalOf('cgst'),
    sgstPaise: totalOf('sgst'),
    cessPaise: totalOf('cess'),
    isReverseCharge: codeAt(entry, 'rev', ['Y', 'N']) === 'Y',
    credit:
      isRejected || entry.fields.imsStatus === 'R' ? 'REJECTED' : isAvailable ? 'AVAILABLE' : 'UNAVAILABLE',
    amends: isAmendment ? numberAndDateAt(entry, 'oinum', 'oidt') : null,
  };
}

function suppliersIn(data: Entry, part: string, section: string): (Entry & { gstin: string })[] {
  const fields = data.fields[part] ?? {};
  if (!isObject(fields)) fail(data, part, 'an object');
  return listIn({ fields, where: part }, section, (at) => `supplier ${at} of ${part}.${section}`).map(
    (supplier) => ({ ...supplier, gstin: gstinAt(supplier, 'ctin') }),
  );
}

const invoicesIn = (data: Entry, part: 'docdata' | 'docRejdata'): FiledInvoice[] =>
  ['b2b', 'b2ba'].flatMap((section) =>
    suppliersIn(data, part, section).flatMap((supplier) => {
      if (!has(supplier, 'inv')) fail(supplier, 'inv', 'a list of invoices');
      return listIn(supplier, 'inv', (at) => `invoice ${at} of ${supplier.gstin} in ${part}.${section}`).map(
        (entry) => invoiceOf(entry, supplier.gstin, section === 'b2ba', part === 'docRejdata'),
      );
    }),
  );

async function parsed(source: Source): Promise<unknown> {
  let text = '';
  for await (const piece of readText(source)) text += piece;
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new SetupError(
      `The file is not valid JSON: ${messageOf(error).slice(0, 200)}. Download it from the portal again.`,
    );
  }
}

/** Gives null for the summary that comes with the parts of a large month. It has no invoices. */
export async function readPortalJson(source: Source): Promise<ReturnFile | null> {
  const root = await parsed(source);
  const fields = isObject(root) && isObject(root.data) ? root.data : root;
  if (!isObject(fields) || !('rtnprd' in fields || 'docdata' in fields))
    throw new SetupError(
      'This is not a GSTR-2B: it has no "rtnprd" and no "docdata". A GSTR-2A or a GSTR-1 cannot be loaded.',
    );
  const data = { fields, where: 'the file' };
  const key = { gstin: gstinAt(data, 'gstin'), period: periodAt(data, 'rtnprd') };
  if (!has(data, 'docdata') && !has(data, 'docRejdata')) return null;
  return {
    ...key,
    generatedOn: has(data, 'gendt') ? dayAt(data, 'gendt') : null,
    invoices: [...invoicesIn(data, 'docdata'), ...invoicesIn(data, 'docRejdata')],
    noteGstins: ['cdnr', 'cdnra'].flatMap((section) =>
      suppliersIn(data, 'docdata', section).map(({ gstin }) => gstin),
    ),
    warnings: [],
  };
}
