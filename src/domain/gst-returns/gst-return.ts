// A GST return is the GSTR-2B of one of the company's registrations for one month: the invoices that its suppliers
// filed then. Only the GST on those may be taken as credit.
import type { CreditState } from '../../../models/vocabulary.ts';
import { financialYearOf, formatDay, monthOf, type Day, type Month } from '../calendar/days.ts';
import { billableOf, type Company } from '../company/company.ts';
import { chunksOf, groupBy, unique } from '../lists.ts';
import type { Paise } from '../money.ts';
import type { Person } from '../people/user.ts';
import { conflict, invalid, refuse, type Refusal } from '../refusal.ts';
import { firstFew } from '../warnings.ts';

export interface NumberAndDate {
  invoiceNumber: string;
  invoiceDate: Day;
}

export interface TaxedAmounts {
  taxableValuePaise: Paise;
  igstPaise: Paise;
  cgstPaise: Paise;
  /** The portal has one column for SGST and UTGST. */
  sgstPaise: Paise;
  cessPaise: Paise;
}

/** An invoice as its supplier filed it. */
export interface FiledInvoice extends NumberAndDate, TaxedAmounts {
  /** The supplier's GSTIN. */
  gstin: string;
  isReverseCharge: boolean;
  credit: CreditState;
  /** The invoice that this one replaces, if it is an amendment. */
  amends: NumberAndDate | null;
}

/** Says which GST return something is. */
export interface ReturnKey {
  /** The company's registration. */
  gstin: string;
  period: Month;
}

/** What was read from a file. A sheet that was saved apart from its workbook names neither GSTIN nor month. */
export interface ReturnFile extends Partial<ReturnKey> {
  generatedOn: Day | null;
  invoices: FiledInvoice[];
  /** The supplier of each credit or debit note. */
  noteGstins: string[];
  warnings: string[];
}

export interface ReturnCounts {
  /** The dealers' invoices, with their amendments. */
  invoices: number;
  amendments: number;
  otherInvoices: number;
  otherSuppliers: number;
}

export interface GstReturn extends ReturnKey, ReturnCounts {
  returnId: string;
  generatedOn: Day | null;
  fileName: string;
  /** A hash of its invoices, which is the same whatever the file's format and order. */
  digest: string;
  loadedAt: Date;
  loadedBy: Person;
}

/** Some invoices of one supplier in one GST return. Kept together, 50,000 invoices take few writes. */
export interface Filing {
  returnId: string;
  billToGstin: string;
  period: Month;
  gstin: string;
  /** Every date that its invoices have, or had before an amendment, is within these. */
  firstDay: Day;
  lastDay: Day;
  invoices: FiledInvoice[];
}

const INVOICES_IN_FILING = 500;

/** Invoice numbers begin again each April, whatever the company's own financial year. */
export const GST_YEAR_START = 4;

export const gstYearOf = (day: Day): string => financialYearOf(day, GST_YEAR_START);

export const gstOf = ({ igstPaise, cgstPaise, sgstPaise, cessPaise }: TaxedAmounts): Paise =>
  igstPaise + cgstPaise + sgstPaise + cessPaise;

/** Gives a key that no two of a supplier's filed invoices can share. */
export const identityOf = (gstin: string, { invoiceNumber, invoiceDate }: NumberAndDate): string =>
  `${gstin} ${gstYearOf(invoiceDate)} ${invoiceNumber.toUpperCase()}`;

export const returnIdOf = ({ gstin, period }: ReturnKey): string => `${gstin}-${period}`;

/** Writes a month for a person, as in "Nov 2026". */
export const formatPeriod = (period: Month): string => formatDay(`${period}-01`).slice(2);

export const nameOfReturn = ({ gstin, period }: ReturnKey): string =>
  `GST return of ${gstin} for ${formatPeriod(period)}`;

export const filingsOf = (key: ReturnKey, all: FiledInvoice[]): Filing[] =>
  [...groupBy(all, ({ gstin }) => gstin)].flatMap(([gstin, own]) =>
    chunksOf(own, INVOICES_IN_FILING).map((invoices) => {
      const days = invoices
        .flatMap(({ invoiceDate, amends }) => [invoiceDate, amends?.invoiceDate ?? invoiceDate])
        .sort();
      const [firstDay = '', lastDay = ''] = [days[0], days.at(-1)];
      const { gstin: billToGstin, period } = key;
      return { returnId: returnIdOf(key), billToGstin, period, gstin, firstDay, lastDay, invoices };
    }),
  );

export function countsOf(all: FiledInvoice[], dealerGstins: Set<string>): ReturnCounts {
  const ofDealers = all.filter(({ gstin }) => dealerGstins.has(gstin));
  return {
    invoices: ofDealers.length,
    amendments: ofDealers.filter(({ amends }) => amends).length,
    otherInvoices: all.length - ofDealers.length,
    otherSuppliers: unique(all.map(({ gstin }) => gstin)).filter((gstin) => !dealerGstins.has(gstin)).length,
  };
}

function registrationFor(named: string | undefined, company: Company): string {
  const gstins = billableOf(company).map(({ gstin }) => gstin);
  const [first, second] = gstins;
  if (first === undefined)
    refuse(
      conflict(
        'COMPANY_GSTIN_MISSING',
        "A GST return cannot be loaded until the company's own GSTIN is set. Ask an administrator.",
      ),
    );
  if (named === undefined && second !== undefined)
    refuse(invalid('gstin', `The file does not say whose it is. Choose one of ${gstins.join(', ')}.`));
  if (named !== undefined && !gstins.includes(named))
    refuse(
      invalid(
        'file',
        `This is the GST return of ${named}, and the company's GSTINs are ${gstins.join(', ')}. If it is the company's too, an administrator must add it first.`,
        'ANOTHER_COMPANY',
      ),
    );
  return named ?? first;
}

function monthOfLatest(invoices: FiledInvoice[]): Month {
  const latest = invoices.reduce((day, { invoiceDate }) => (invoiceDate > day ? invoiceDate : day), '');
  return (
    monthOf(latest) || refuse(invalid('period', 'The file does not say which month it is for. Name it.'))
  );
}

/** Says which GST return a file is. `given` is its user's word, for a file that does not say. */
export function identify(
  file: ReturnFile,
  given: Partial<ReturnKey>,
  company: Company,
): { key: ReturnKey; warnings: string[] } {
  for (const field of ['gstin', 'period'] as const)
    if (file[field] && given[field] && file[field] !== given[field])
      refuse(invalid(field, `The file itself says ${file[field]}, and not ${given[field]}.`));
  const named = { gstin: file.gstin ?? given.gstin, period: file.period ?? given.period };
  const key = {
    gstin: registrationFor(named.gstin, company),
    period: named.period ?? monthOfLatest(file.invoices),
  };
  const warnings = [
    !named.gstin && `The file does not say whose it is, so it was taken as that of ${key.gstin}.`,
    !named.period &&
      `The file does not say which month it is for, so it was taken as ${formatPeriod(key.period)}, after its latest invoice.`,
  ];
  return { key, warnings: warnings.filter((warning) => warning !== false) };
}

/** The portal can generate a month again, and only its latest version counts. */
export const whyCannotReplace = (earlier: GstReturn, generatedOn: Day | null): Refusal | null =>
  generatedOn && earlier.generatedOn && generatedOn < earlier.generatedOn
    ? conflict(
        'OLDER_GST_RETURN',
        `This file was generated on ${formatDay(generatedOn)}, and the ${nameOfReturn(earlier)} that is loaded on ${formatDay(earlier.generatedOn)}. To go back to the older one, remove that first.`,
      )
    : null;

/** A large month comes in several files, and loading one after the other would keep only the last. */
export function droppedWarnings(earlier: FiledInvoice[], later: FiledInvoice[]): string[] {
  const kept = new Set(later.map((invoice) => identityOf(invoice.gstin, invoice)));
  const dropped = earlier
    .filter((invoice) => !kept.has(identityOf(invoice.gstin, invoice)))
    .map(({ invoiceNumber }) => invoiceNumber);
  return dropped.length === 0
    ? []
    : [
        `This file lacks ${dropped.length} of the invoices in the one that it replaces: ${firstFew(dropped)}. If the portal gave the month in several files, load them together as one ZIP file.`,
      ];
}

export function noteWarnings({ noteGstins }: ReturnFile, dealerGstins: Set<string>): string[] {
  const gstins = unique(noteGstins).filter((gstin) => dealerGstins.has(gstin));
  return gstins.length === 0
    ? []
    : [`Credit and debit notes are not matched, and these dealers filed some: ${firstFew(gstins)}.`];
}
