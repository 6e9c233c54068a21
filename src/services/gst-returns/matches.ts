import { assertDayRange, financialYearAround, type DayRange } from '../../domain/calendar/days.ts';
import { GST_YEAR_START } from '../../domain/gst-returns/gst-return.ts';
import {
  addToTotals,
  cautionOn,
  isAskedFor,
  MATCH_STATUSES,
  matchesOf,
  noMatches,
  placeOf,
  type Match,
  type MatchFilter,
  type MatchStatus,
  type MatchTotals,
} from '../../domain/gst-returns/matches.ts';
import { chunksOf, groupBy, unique } from '../../domain/lists.ts';
import { sum } from '../../domain/money.ts';
import { panOfGstin } from '../../domain/people/gstin.ts';
import type { Page, PageRequest } from '../../domain/queries.ts';
import type { Db } from '../../store/database/db.ts';
import { cursorAt, cutPage, positionIn } from '../../store/database/paging.ts';
import { atOneInstant } from '../../store/database/snapshot.ts';
import { bookingsOfClaims, invoicesInBooks } from '../../store/gst-returns/books.ts';
import { filingsBy, gstReturnIds, hasGstReturns } from '../../store/gst-returns/gst-returns.ts';
import type { Call } from '../context.ts';
import { readSuppliers, type Business, type Suppliers } from './suppliers.ts';

/** So many businesses are read and matched at a time. Other calls go on between two such steps. */
const BUSINESSES_AT_ONCE = 40;

/** Only invoices of one financial year are paired, so a match is the same whatever days are asked for. */
const wholeYearsOf = ({ from, to }: DayRange): DayRange => ({
  from: from && financialYearAround(from, GST_YEAR_START).from,
  to: to && financialYearAround(to, GST_YEAR_START).to,
});

async function* matchBusinesses(
  db: Db,
  { dealerById, dealerByGstin }: Suppliers,
  businesses: Business[],
  days: DayRange,
): AsyncGenerator<Match[]> {
  const years = wholeYearsOf(days);
  for (const some of chunksOf(businesses, BUSINESSES_AT_ONCE)) {
    const whose = {
      gstins: some.flatMap(({ gstins }) => gstins),
      dealers: some.flatMap(({ dealers }) => dealers),
    };
    const { returnIds, filings, books } = await atOneInstant(db, async (snapshot) => ({
      returnIds: new Set(await gstReturnIds(db, snapshot)),
      filings: await filingsBy(db, whose.gstins, years, snapshot),
      books: await invoicesInBooks(db, whose, years, snapshot),
    }));
    // A voucher keeps the name that its dealer had then.
    for (const invoice of books) invoice.dealer = dealerById.get(invoice.dealer.userId) ?? invoice.dealer;
    const invoicedBy = new Map(books.map(({ gstin, dealer }) => [gstin, dealer]));
    const setting = {
      returnIds,
      dealerWith: (gstin: string) => dealerByGstin.get(gstin) ?? invoicedBy.get(gstin),
    };
    const booksOf = groupBy(books, ({ gstin }) => panOfGstin(gstin));
    const filingsOf = groupBy(filings, ({ gstin }) => panOfGstin(gstin));
    yield some.flatMap(({ pan }) => matchesOf(booksOf.get(pan) ?? [], filingsOf.get(pan) ?? [], setting));
  }
}

/** Gives the matches of every status that come after a place in the list, some at a time. */
async function* matchesAfter(db: Db, filter: MatchFilter, place = ''): AsyncGenerator<Match[]> {
  const suppliers = await readSuppliers(db);
  const wanted = suppliers.businesses.filter(
    ({ pan }) => pan >= place.slice(0, pan.length) && (!filter.gstin || pan === panOfGstin(filter.gstin)),
  );
  for await (const matches of matchBusinesses(db, suppliers, wanted, filter))
    yield matches.filter((match) => isAskedFor(match, filter) && (place === '' || placeOf(match) > place));
}

export type ListedMatch = Match & { status: MatchStatus };

const statusesOf = ({ status }: MatchFilter): readonly MatchStatus[] => unique(status ?? MATCH_STATUSES);

async function* listedAfter(db: Db, filter: MatchFilter, place?: string): AsyncGenerator<ListedMatch[]> {
  const statuses: readonly string[] = statusesOf(filter);
  if (!(await hasGstReturns(db))) return;
  for await (const matches of matchesAfter(db, filter, place))
    yield matches.filter((match): match is ListedMatch => statuses.includes(match.status));
}

export function everyMatch({ db }: Call, filter: MatchFilter): AsyncIterable<ListedMatch[]> {
  assertDayRange(filter);
  return listedAfter(db, filter);
}

export async function totalMatches({ db }: Call, filter: MatchFilter): Promise<MatchTotals> {
  assertDayRange(filter);
  const totals = noMatches();
  for await (const matches of matchesAfter(db, filter))
    for (const match of matches) addToTotals(totals, match);
  return totals;
}

export async function listMatches(
  call: Call,
  { limit, cursor, total, ...filter }: MatchFilter & PageRequest,
): Promise<Page<ListedMatch>> {
  assertDayRange(filter);
  const found: ListedMatch[] = [];
  for await (const matches of listedAfter(call.db, filter, cursor && positionIn('matches', cursor).key))
    if (found.push(...matches.slice(0, limit + 1)) > limit) break;
  const totals = total ? await totalMatches(call, filter) : undefined;
  const count = totals && sum(statusesOf(filter).map((status) => totals[status].invoices));
  return cutPage(found, limit, (last) => cursorAt('matches', placeOf(last)), count);
}

/** Gives the caution about the invoice of each of these claims that has one, by the claim's id. */
export async function gstReturnCautions({ db }: Call, requestIds: string[]): Promise<Map<string, string>> {
  const cautions = new Map<string, string>();
  if (requestIds.length === 0 || !(await hasGstReturns(db))) return cautions;
  const [suppliers, bookings] = await Promise.all([readSuppliers(db), bookingsOfClaims(db, requestIds)]);
  const pans = new Set(
    bookings.map(({ invoice, dealer }) =>
      panOfGstin(invoice.dealerGstin ?? suppliers.dealerById.get(dealer.userId)?.gstin ?? ''),
    ),
  );
  const dates = bookings.map(({ invoice }) => invoice.invoiceDate).sort();
  const businesses = suppliers.businesses.filter(({ pan }) => pans.has(pan));
  const wanted = new Set(requestIds);
  for await (const matches of matchBusinesses(db, suppliers, businesses, {
    from: dates[0],
    to: dates.at(-1),
  }))
    for (const match of matches) {
      const requestId = match.booked?.requestId ?? '';
      const caution = wanted.has(requestId) && cautionOn(match);
      if (caution) cautions.set(requestId, caution);
    }
  return cautions;
}
