import { formatDay, type Day } from '../../domain/calendar/days.ts';
import {
  creditOf,
  debitOf,
  turnoverOf,
  type LedgerEntry,
  type LedgerPeriod,
} from '../../domain/journal/ledger-entries.ts';
import { formatPaise, type Paise } from '../../domain/money.ts';
import { amountColumn, amountRow, finishPdf, heading, MUTED, newPdf, table, write } from './layout.ts';

/** Gives what an accountant ticks an entry by. Each is a row of its own, because a long cell is cut short. */
function notesOn(entry: LedgerEntry): string[] {
  const { date, bookedOn, invoiceTotalPaise, tdsPaise, bills, correctedReference } = entry;
  const size = (paise: Paise): string => formatPaise(Math.abs(paise));
  return [
    ...(date === bookedOn ? [] : [`Dated ${formatDay(date)}`]),
    ...(correctedReference ? [`The reference was corrected to ${correctedReference}`] : []),
    // An invoice or a recovery opens its own bill, so it is against nothing.
    ...(invoiceTotalPaise === null && entry.kind !== 'RECOVERY'
      ? bills.map(
          ({ invoiceNumber, amountPaise }) =>
            `Against ${invoiceNumber}: ${amountPaise < 0 ? 'debit' : 'credit'} ${size(amountPaise)}`,
        )
      : []),
    ...(tdsPaise === 0
      ? []
      : [`${invoiceTotalPaise === null ? '' : `${size(invoiceTotalPaise)} less `}TDS of ${size(tdsPaise)}`]),
  ];
}

const shown = (paise: Paise | null): string => (paise === null ? '' : formatPaise(paise));

const rowsOf = (entry: LedgerEntry): string[][] => [
  [
    formatDay(entry.bookedOn),
    entry.description,
    ...[debitOf(entry), creditOf(entry), entry.balancePaise].map(shown),
  ],
  ...notesOn(entry).map((note) => ['', `· ${note}`]),
];

export function ledgerPdf(ledger: LedgerPeriod, companyName: string | null, today: Day): Promise<Buffer> {
  const { dealer, from, to, openingPaise, entries, closingPaise } = ledger;
  const { debitPaise, creditPaise } = turnoverOf(entries);
  const title = `Ledger of ${dealer.dealerCode ?? ''}`;
  const pdf = newPdf(title);
  write(pdf, `${title} in the books of ${companyName ?? 'the company'}`, { color: MUTED });
  write(pdf, dealer.displayName, { size: 18, bold: true });
  if (dealer.gstin) write(pdf, `GSTIN ${dealer.gstin}`);

  heading(pdf, `From ${from ? formatDay(from) : 'the beginning'}${to ? ` to ${formatDay(to)}` : ''}`);
  amountRow(pdf, 'Opening balance', openingPaise);
  amountRow(pdf, 'Credits', creditPaise);
  amountRow(pdf, 'Less debits', debitPaise);
  amountRow(pdf, 'Closing balance', closingPaise);
  write(
    pdf,
    "A positive balance is owed to the dealer, and a negative one by the dealer. A credit here is a debit in the dealer's own books.",
    { size: 8.5, color: MUTED },
  );

  heading(pdf, 'Entries');
  table(
    pdf,
    [
      { title: 'Booked', width: 62 },
      { title: 'Particulars', width: 185 },
      ...['Debit', 'Credit', 'Balance'].map(amountColumn),
    ],
    [['', 'Opening balance', '', '', shown(openingPaise)], ...entries.flatMap(rowsOf)],
    ['', 'Totals and closing balance', ...[debitPaise, creditPaise, closingPaise].map(shown)],
  );
  return finishPdf(pdf, `${title} · Made on ${formatDay(today)}`);
}
