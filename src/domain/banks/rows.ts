// Turns payments into the rows of a layout.
import type { Day } from '../calendar/days.ts';
import type { Payment } from '../payments/payment.ts';
import type { CompanyBank } from './company-bank.ts';
import { RTGS_MINIMUM, type LayoutColumn, type LayoutField, type LayoutTerms, type Mode } from './layout.ts';
import {
  ASCII_RULES,
  bankText,
  nameWarnings,
  payeeNameOf,
  type NamedPayment,
  type TextRules,
} from './names.ts';

export type Transfer = NamedPayment & Pick<Payment, 'netPaise'> & { invoices: { invoiceNumber: string }[] };

/** What all rows of one file share. */
export interface FileFacts {
  layout: LayoutTerms;
  company: CompanyBank | null;
  runNumber: string;
  /** The day on which the bank is asked to pay. */
  date: Day;
}

export const bankCodeOf = ({ ifsc }: { ifsc: string }): string => ifsc.slice(0, 4);

export function modeOf(
  { account, netPaise }: Pick<Payment, 'account' | 'netPaise'>,
  { bankCode, rtgsFrom = RTGS_MINIMUM }: { bankCode: string | null; rtgsFrom?: number },
): Mode {
  if (account && bankCodeOf(account) === bankCode) return 'internal';
  return netPaise >= rtgsFrom * 100 ? 'rtgs' : 'neft';
}

/** Names as many invoices as fit. None is cut, because a part of its number may be another invoice's. */
export function narrationOf({ paymentNumber, invoices }: Transfer, rules: TextRules): string {
  const { punctuation, width = Infinity } = rules;
  let narration = bankText(paymentNumber, rules);
  for (const { invoiceNumber } of invoices) {
    const longer = `${narration} ${bankText(invoiceNumber, { punctuation })}`.trim();
    if (longer.length > width) break;
    narration = longer;
  }
  return narration;
}

const MONTHS = 'JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC'.split(' ');

function datePartsOf(day: Day): Partial<Record<string, string>> {
  const [YYYY = '', MM = '', DD = ''] = day.split('-');
  return { YYYY, YY: YYYY.slice(2), MMM: MONTHS[Number(MM) - 1], MM, DD };
}

/** A spreadsheet would run a cell that begins with one of these signs as a formula. */
const withoutFormula = (text: string): string => text.replace(/^[-+=@ ]+/, '');

/** Only a name and a narration are cut to `width`. Any other value would then mean something else. */
const VALUES: Record<
  LayoutField,
  (payment: Transfer, facts: FileFacts, width?: number) => string | undefined
> = {
  mode: (payment, { layout }) => layout.modes[modeOf(payment, layout)],
  // Its hyphens stay in every layout. Without them, RUN-1000-11 and RUN-10001-1 would be alike in the bank's answer.
  paymentNumber: ({ paymentNumber }) => paymentNumber,
  runNumber: (_payment, { runNumber }) => runNumber,
  date: (_payment, { layout, date }) =>
    layout.dateFormat.replace(/YYYY|YY|MMM|MM|DD/g, (part) => datePartsOf(date)[part] ?? part),
  amount: ({ netPaise }) => `${Math.floor(netPaise / 100)}.${String(netPaise % 100).padStart(2, '0')}`,
  accountName: (payment, { layout: { punctuation } }, width) =>
    withoutFormula(payeeNameOf(payment, { punctuation, width })),
  accountNumber: ({ account }) => account?.accountNumber,
  ifsc: ({ account }) => account?.ifsc,
  bankCode: ({ account }) => (account ? bankCodeOf(account) : undefined),
  dealerCode: ({ dealer }, { layout }) =>
    withoutFormula(bankText(dealer.code, { punctuation: `${layout.punctuation}-` })),
  narration: (payment, { layout }, width = ASCII_RULES.width) =>
    narrationOf(payment, { punctuation: `${layout.punctuation}-`, width }),
  debitAccount: (_payment, { company }) => company?.accountNumber,
  clientCode: (_payment, { company }) => company?.clientCode,
};

const isFilledFor = (payment: Transfer, layout: LayoutTerms, { onlyFor }: LayoutColumn): boolean =>
  onlyFor?.includes(modeOf(payment, layout)) ?? true;

export const rowOf = (payment: Transfer, facts: FileFacts): string[] =>
  facts.layout.columns.map((column) => {
    const { field, constant, width } = column;
    if (!isFilledFor(payment, facts.layout, column)) return '';
    return (field ? VALUES[field](payment, facts, width) : constant) ?? '';
  });

/** Names each value that is too long for its column. A file with such a payment is not made. */
export function misfitsOf(payment: Transfer, facts: FileFacts): string[] {
  const { name, columns } = facts.layout;
  return rowOf(payment, facts).flatMap((value, position) => {
    const { header = '', width = Infinity } = columns[position] ?? {};
    return value.length > width
      ? `${payment.paymentNumber} to ${payment.dealer.code} does not fit the layout ${name}: "${header}" holds ${width} characters, and it needs ${value.length}.`
      : [];
  });
}

/** The warning is about the narrowest column that has the payee's name. */
export function nameWarningsIn(payment: Transfer, layout: LayoutTerms): string[] {
  const widths = layout.columns
    .filter((column) => column.field === 'accountName' && isFilledFor(payment, layout, column))
    .map(({ width = Infinity }) => width);
  return widths.length === 0
    ? []
    : nameWarnings(payment, { punctuation: layout.punctuation, width: Math.min(...widths) });
}

/** Says what the company has yet to enter before a file of this layout can be made. */
export function whatIsMissing({ layout, company }: Pick<FileFacts, 'layout' | 'company'>): string | null {
  const needs = (wanted: LayoutField): boolean => layout.columns.some(({ field }) => field === wanted);
  const missing = [
    needs('debitAccount') && !company && "the company's bank account",
    needs('clientCode') && !company?.clientCode && 'the client code that the bank gave the company',
  ].filter(Boolean);
  return missing.length === 0
    ? null
    : `The layout ${layout.name} needs ${missing.join(' and ')}. Ask an administrator to enter that.`;
}

/** Gives what an approver should know about how a payment will go into the company's usual bank file. */
export const fileCautions = (payment: Transfer, facts: FileFacts | undefined): string[] =>
  facts
    ? [whatIsMissing(facts) ?? [], misfitsOf(payment, facts), nameWarningsIn(payment, facts.layout)].flat()
    : nameWarnings(payment, ASCII_RULES);

export const NO_CLIENT_CODE = 'CODE';

/**
 * The serial comes from the run's number. So two runs of one day differ, and a second download has the name of the
 * first, by which a bank can refuse it.
 */
export function fileNameOf({ layout, company, runNumber }: FileFacts, today: Day): string {
  const serial = String(((Number(runNumber.replace(/\D/g, '')) - 1) % 999) + 1).padStart(3, '0');
  const parts: Partial<Record<string, string>> = {
    ...datePartsOf(today),
    serial,
    runNumber,
    clientCode: company?.clientCode ?? NO_CLIENT_CODE,
  };
  return layout.fileName.replace(/\{(\w+)\}/g, (_match, name: string) => parts[name] ?? '');
}

/** Gives a file of invented payments, one of each mode, to compare with the bank's own sample. */
export function sampleOf(layout: LayoutTerms, today: Day): { fileName: string; rows: string[][] } {
  const company = {
    accountName: 'Sample',
    accountNumber: '000011112222',
    ifsc: 'ZZZZ0000001',
    clientCode: 'ABCD',
  };
  const facts = { layout, company, runNumber: 'RUN-0001', date: today };
  const transfers: [name: string, bankCode: string, netPaise: number][] = [
    ['Hill & Sons', 'YYYY', 4_602_050],
    ['D’Souza Motors', 'YYYY', layout.rtgsFrom * 100],
    ['Ridge Autos', layout.bankCode ?? 'YYYY', 1_180_000],
  ];
  const rows = transfers.map(([name, bankCode, netPaise], position) => {
    const number = position + 1;
    const payment = {
      paymentNumber: `RUN-0001-${number}`,
      dealer: { userId: '', code: `D-00${number}`, name },
      account: { accountName: name, accountNumber: `00123456789${number}`, ifsc: `${bankCode}0000001` },
      netPaise,
      invoices: [{ invoiceNumber: `INV-${number}` }],
    };
    return rowOf(payment, facts);
  });
  return { fileName: fileNameOf(facts, today), rows };
}
