// Matches are worked out when they are read. So they follow every invoice, void and change of a dealer at once, and
// loading or removing a GST return changes nothing else.
import { isDayIn, monthOf, type DayRange } from '../calendar/days.ts';
import type { Voucher } from '../journal/vouchers.ts';
import type { Paise } from '../money.ts';
import { panOfGstin } from '../people/gstin.ts';
import { standingInvoicesIn, type StandingInvoice } from './amendments.ts';
import { differencesBetween, type Difference, type InvoiceFacts } from './differences.ts';
import { formatPeriod, gstOf, returnIdOf, type Filing } from './gst-return.ts';
import { pairUp } from './pairing.ts';

export const MATCH_STATUSES = ['MATCHED', 'DIFFERS', 'NOT_IN_RETURN', 'NOT_IN_BOOKS'] as const;
export type MatchStatus = (typeof MATCH_STATUSES)[number];

export type Supplier = Voucher['dealer'];

export interface InvoiceInBooks extends InvoiceFacts {
  requestId: string;
  requestNumber: string;
  dealer: Supplier;
  isVoided: boolean;
}

export interface Match extends Pick<InvoiceFacts, 'gstin' | 'billToGstin' | 'invoiceNumber' | 'invoiceDate'> {
  /** `NOT_LOADED` is an invoice whose month is not loaded. Nothing can be said of it yet, so it is only counted. */
  status: MatchStatus | 'NOT_LOADED';
  dealer: Supplier;
  booked: InvoiceInBooks | null;
  filed: StandingInvoice | null;
  differences: Difference[];
  notes: string[];
}

export interface MatchFilter extends DayRange {
  status?: MatchStatus[];
  billToGstin?: string;
  gstin?: string;
}

export interface Setting {
  /** The ids of the GST returns that are loaded. */
  returnIds: Set<string>;
  /** Gives nothing for a supplier who is not a dealer. */
  dealerWith: (gstin: string) => Supplier | undefined;
}

type Note = string | false | undefined;

function matchOf(
  status: Match['status'],
  { gstin, billToGstin, invoiceNumber, invoiceDate }: InvoiceFacts,
  { notes = [], ...parts }: Pick<Match, 'dealer'> & Partial<Omit<Match, 'notes'>> & { notes?: Note[] },
): Match {
  const nothing = { booked: null, filed: null, differences: [] };
  const said = notes.filter((note) => typeof note === 'string');
  return { status, gstin, billToGstin, invoiceNumber, invoiceDate, ...nothing, ...parts, notes: said };
}

function noteOnFiling({ earlier: [first], period, invoiceDate, invoiceNumber }: StandingInvoice): Note {
  const month = formatPeriod(period);
  if (!first) return period > monthOf(invoiceDate) && `It was filed late, in ${month}.`;
  return `It was amended in ${month}${first.invoiceNumber === invoiceNumber ? '' : `, from ${first.invoiceNumber}`}.`;
}

function pairedMatch(booked: InvoiceInBooks, filed: StandingInvoice): Match {
  const differences = differencesBetween(booked, filed);
  const status = differences.length === 0 ? 'MATCHED' : 'DIFFERS';
  return matchOf(status, booked, {
    dealer: booked.dealer,
    booked,
    filed,
    differences,
    notes: [noteOnFiling(filed)],
  });
}

/** Many claims are for the same round sum. So two numbers that are not alike are never paired, only pointed out. */
function lookalikesAmong(invoices: InvoiceFacts[]): (invoice: InvoiceFacts) => string | undefined {
  const keyOf = ({ gstin, invoiceDate, taxableValuePaise }: InvoiceFacts): string =>
    `${gstin} ${invoiceDate} ${taxableValuePaise}`;
  const numbers = new Map(invoices.map((invoice) => [keyOf(invoice), invoice.invoiceNumber]));
  return (invoice) => numbers.get(keyOf(invoice));
}

function onlyBooked(invoices: InvoiceInBooks[], strays: StandingInvoice[], { returnIds }: Setting): Match[] {
  const lookalikeOf = lookalikesAmong(strays);
  return invoices.map((booked) => {
    const isLoaded = returnIds.has(
      returnIdOf({ gstin: booked.billToGstin, period: monthOf(booked.invoiceDate) }),
    );
    const lookalike = lookalikeOf(booked);
    return matchOf(isLoaded ? 'NOT_IN_RETURN' : 'NOT_LOADED', booked, {
      dealer: booked.dealer,
      booked,
      notes: [lookalike && `The dealer filed ${lookalike} with the same date and value.`],
    });
  });
}

function onlyFiled(
  invoices: StandingInvoice[],
  strays: InvoiceInBooks[],
  voided: InvoiceInBooks[],
  { dealerWith }: Setting,
): Match[] {
  const lookalikeOf = lookalikesAmong(strays);
  const voids = new Map([...pairUp(voided, invoices)].map(([booked, filed]) => [filed, booked]));
  return invoices.flatMap((filed) => {
    const [wasVoided, lookalike] = [voids.get(filed), lookalikeOf(filed)];
    const dealer = wasVoided?.dealer ?? dealerWith(filed.gstin);
    const notes = [
      noteOnFiling(filed),
      wasVoided
        ? `It was booked for ${wasVoided.requestNumber}, and then voided.`
        : lookalike && `${lookalike} is booked with the same date and value.`,
    ];
    return dealer ? matchOf('NOT_IN_BOOKS', filed, { dealer, filed, notes }) : [];
  });
}

/** Gives the key by which matches are sorted. It is unique, and begins with the business's PAN. */
export const placeOf = ({ gstin, invoiceDate, invoiceNumber, billToGstin, booked }: Match): string =>
  [panOfGstin(gstin), gstin, invoiceDate, invoiceNumber, billToGstin, booked?.requestId].join(' ');

/** Matches the invoices of one business. Both sides must hold whole financial years. */
export function matchesOf(books: InvoiceInBooks[], filings: Filing[], setting: Setting): Match[] {
  const standing = books.filter(({ isVoided }) => !isVoided);
  const filed = standingInvoicesIn(filings);
  const pairs = pairUp(standing, filed);
  const paired = new Set(pairs.values());
  // An invoice without GST need not be filed, and one that the company rejected should not be booked.
  const unfiled = standing.filter((invoice) => !pairs.has(invoice) && gstOf(invoice) > 0);
  const unbooked = filed.filter((invoice) => !paired.has(invoice) && invoice.credit !== 'REJECTED');
  const voided = books.filter(({ isVoided }) => isVoided);
  return [
    ...[...pairs].map((pair) => pairedMatch(...pair)),
    ...onlyBooked(unfiled, unbooked, setting),
    ...onlyFiled(unbooked, unfiled, voided, setting),
  ]
    .map((match) => ({ match, place: placeOf(match) }))
    .sort((one, other) => (one.place < other.place ? -1 : 1))
    .map(({ match }) => match);
}

/** Tests all of a filter but its statuses. */
export const isAskedFor = (match: Match, { billToGstin, gstin, ...days }: MatchFilter): boolean =>
  isDayIn(match.invoiceDate, days) &&
  (billToGstin ?? match.billToGstin) === match.billToGstin &&
  (gstin ?? match.gstin) === match.gstin;

/** The GST is that in the books, or else as filed. */
export type MatchTotals = Record<Match['status'], { invoices: number; gstPaise: Paise }>;

export function noMatches(): MatchTotals {
  const none = (): MatchTotals['MATCHED'] => ({ invoices: 0, gstPaise: 0 });
  return {
    MATCHED: none(),
    DIFFERS: none(),
    NOT_IN_RETURN: none(),
    NOT_IN_BOOKS: none(),
    NOT_LOADED: none(),
  };
}

export function addToTotals(totals: MatchTotals, { status, booked, filed }: Match): void {
  const invoice = booked ?? filed;
  totals[status].invoices++;
  totals[status].gstPaise += invoice ? gstOf(invoice) : 0;
}

/** What whoever pays an invoice should know. Gives null if that is nothing. */
export function cautionOn({ status, invoiceDate, differences }: Match): string | null {
  if (status === 'DIFFERS')
    return `The invoice differs in the GST return (GSTR-2B). ${differences.map(({ message }) => message).join(' ')}`;
  return status === 'NOT_IN_RETURN'
    ? `The invoice is not in the GST return (GSTR-2B) for ${formatPeriod(monthOf(invoiceDate))}, so its GST cannot be taken as credit until the dealer files it.`
    : null;
}
