import type { Document } from 'mongodb';
import type { Day, DayRange } from '../../domain/calendar/days.ts';
import type { StoredVoucher } from '../../domain/journal/vouchers.ts';
import type { Paise } from '../../domain/money.ts';
import type { Page, PageRequest } from '../../domain/queries.ts';
import type { Db } from '../database/db.ts';
import { cursorAt, cutPage, findPageRows, positionIn } from '../database/paging.ts';
import type { Snapshot } from '../database/snapshot.ts';
import { ofDealer } from '../settlement/statement.ts';
import { bookedIn } from './vouchers.ts';

export interface LedgerFilter extends DayRange {
  dealerId: string;
}

const INDEX = { hint: 'ledger' } as const;

const listedIn = (filter: LedgerFilter): Document => ({
  'dealer.userId': filter.dealerId,
  ...bookedIn(filter),
  owedPaise: { $type: 'number' },
});

/** The key of a cursor is a day and a voucher's `remoteId`. Without a cursor this gives a place before the period. */
function placeOf({ from = '0' }: DayRange, cursor: string | undefined): { day: Day; remoteId: string } {
  const key = cursor === undefined ? '' : positionIn('ledger', cursor).key;
  return key < from ? { day: from, remoteId: '' } : { day: key.slice(0, 10), remoteId: key.slice(10) };
}

export async function pageOfLedger(
  { driver: { vouchers } }: Db,
  filter: LedgerFilter,
  request: PageRequest,
  snapshot: Snapshot,
): Promise<Page<StoredVoucher>> {
  const { day, remoteId } = placeOf(filter, request.cursor);
  const options = { ...INDEX, ...snapshot };
  const { found, limit } = await findPageRows(
    vouchers,
    { ...listedIn({ ...filter, from: day }), $nor: [{ bookedOn: day, remoteId: { $lte: remoteId } }] },
    { ...options, sort: { bookedOn: 1, remoteId: 1 }, limit: request.limit },
  );
  const total = request.total ? await vouchers.countDocuments(listedIn(filter), options) : undefined;
  return cutPage(found, limit, (last) => cursorAt('ledger', last.bookedOn + last.remoteId), total);
}

interface LedgerBalances {
  openingPaise: Paise;
  /** The balance after the entry at which the cursor stands. */
  earlierPaise: Paise;
  closingPaise: Paise;
}

/** Adds up stretches of the index alone. That is much quicker than one pass that tests each entry's day. */
export async function ledgerBalances(
  db: Db,
  { dealerId, from, to }: LedgerFilter,
  cursor: string | undefined,
  snapshot: Snapshot,
): Promise<LedgerBalances> {
  async function sumOf(stretch: Document): Promise<Paise> {
    const [found] = await db.driver.vouchers
      .aggregate<{ paise: Paise }>(
        [
          { $match: { 'dealer.userId': dealerId, $and: [bookedIn({ to }), stretch] } },
          { $group: { _id: null, paise: { $sum: '$owedPaise' } } },
        ],
        { ...INDEX, ...snapshot },
      )
      .toArray();
    return found?.paise ?? 0;
  }
  const { day, remoteId } = placeOf({ from }, cursor);
  const openingPaise = from === undefined ? 0 : await sumOf({ bookedOn: { $lt: from } });
  const fromThatDay = await sumOf({ bookedOn: { $gte: day } });
  if (cursor === undefined)
    return { openingPaise, earlierPaise: openingPaise, closingPaise: openingPaise + fromThatDay };
  const beforeThatDay = openingPaise + (await sumOf({ bookedOn: { $gte: from ?? '0', $lt: day } }));
  return {
    openingPaise,
    earlierPaise: beforeThatDay + (await sumOf({ bookedOn: day, remoteId: { $lte: remoteId } })),
    closingPaise: beforeThatDay + fromThatDay,
  };
}

/** Gives the present reference of those of these payments whose result was corrected. */
export async function correctedReferences(db: Db, paymentIds: string[]): Promise<Map<string, string | null>> {
  if (paymentIds.length === 0) return new Map();
  const corrected = await db.driver.payments
    .find(
      { _id: { $in: paymentIds }, 'entries.kind': 'CORRECTION' },
      { projection: { 'entries.kind': 1, 'entries.reference': 1 } },
    )
    .toArray();
  return new Map(
    corrected.map(({ _id, entries }) => [
      _id,
      entries.findLast(({ kind }) => kind === 'CORRECTION')?.reference ?? null,
    ]),
  );
}

/**
 * True if the ledger from that day on has a part of one of the dealer's claims in other regions: an entry, or an
 * unpaid invoice or an open recovery in its balance.
 */
export async function ledgerReachesOutside(
  { driver }: Db,
  { dealerId, from }: LedgerFilter,
  regions: string[],
  snapshot: Snapshot,
): Promise<boolean> {
  const outside = await driver.claims
    .find(
      { ...ofDealer(dealerId), 'dealer.region': { $nin: regions } },
      { projection: { settlementState: 1 }, hint: 'facets', ...snapshot },
    )
    .toArray();
  if (outside.length === 0) return false;
  if (outside.some(({ settlementState }) => settlementState === 'AWAITING_CREDIT_NOTE')) return true;
  const requestIds = outside.map(({ _id }) => _id);
  const recoveries = await driver.recoveries
    .find({ dealerId, region: { $nin: regions } }, { projection: { status: 1 }, hint: 'dealer', ...snapshot })
    .toArray();
  if (recoveries.some(({ status }) => status === 'OPEN')) return true;
  const $or = ['invoices.requestId', 'invoices.nettings.requestId'].map((path) => ({
    [path]: { $in: requestIds },
  }));
  const payments = await driver.payments
    .find({ taxpayerKeys: dealerId, $or }, { projection: { _id: 1 }, hint: 'taxpayer', ...snapshot })
    .toArray();
  const entry = await driver.vouchers.findOne(
    {
      ...listedIn({ dealerId, from }),
      sourceId: { $in: [...requestIds, ...[...payments, ...recoveries].map(({ _id }) => _id)] },
    },
    { projection: { _id: 1 }, ...INDEX, ...snapshot },
  );
  return entry !== null;
}
