import type { Document } from 'mongodb';
import type { JournalAccount } from '../../../models/vocabulary.ts';
import type { Day, DayRange } from '../../domain/calendar/days.ts';
import { owedPaiseOf } from '../../domain/journal/ledger-entries.ts';
import {
  inOpenPeriod,
  reversedIdOf,
  type StoredVoucher,
  type Voucher,
} from '../../domain/journal/vouchers.ts';
import type { Page, PageRequest } from '../../domain/queries.ts';
import { newId } from '../../platform/ids.ts';
import type { Db, Tx } from '../database/db.ts';
import { findByKeys, insertAll } from '../database/many.ts';
import { cursorAt, cutPage, positionIn } from '../database/paging.ts';
import { passGate } from '../periods/gates.ts';
import { openLedgers } from './dealer-ledgers.ts';

async function insertVouchers(db: Db, vouchers: Voucher[], session: Tx): Promise<void> {
  // Every other voucher follows one of these, so only they can be a dealer's first.
  const dealers = vouchers.flatMap(({ kind, dealer }) =>
    kind === 'INVOICE' || kind === 'ACCRUAL' || kind === 'RECOVERY' ? dealer : [],
  );
  await openLedgers(db, dealers, session);
  // If tax takes all of an invoice, its payment has no lines, and so is not booked.
  const stored: StoredVoucher[] = vouchers
    .filter(({ lines }) => lines.length > 0)
    .map((voucher) => ({ ...voucher, remoteId: newId(), owedPaise: owedPaiseOf(voucher) }));
  await insertAll(db.driver.vouchers, stored, ({ voucherId }) => voucherId, session);
}

/**
 * Saves vouchers, and gives them as they were booked. One that falls on a closed day is moved to the first open day,
 * so whatever copies a voucher's `bookedOn` must take it from the result.
 */
export async function addVouchers(db: Db, vouchers: Voucher[], session: Tx): Promise<Voucher[]> {
  if (vouchers.length === 0) return [];
  const closedThrough = await passGate(db, session);
  const reversedIds = vouchers.flatMap((voucher) => reversedIdOf(voucher) ?? []);
  const originals = await findByKeys(db.driver.vouchers, '_id', reversedIds, session);
  const days = new Map<string | null, Day>(originals.map(({ voucherId, bookedOn }) => [voucherId, bookedOn]));
  const booked = vouchers.map((voucher) =>
    inOpenPeriod(voucher, closedThrough, days.get(reversedIdOf(voucher))),
  );
  await insertVouchers(db, booked, session);
  return booked;
}

/** Saves the accruals of a close that is under way. They are the only vouchers that may enter its days. */
export const addAccrualVouchers = insertVouchers;

export const vouchersOf = (db: Db, sourceIds: string[], session?: Tx): Promise<StoredVoucher[]> =>
  db.driver.vouchers.find({ sourceId: { $in: sourceIds } }, { hint: 'source', session }).toArray();

export const bookedIn = ({ from = '0', to = '9' }: DayRange): Document => ({
  bookedOn: { $gte: from, $lte: to },
});

/** Gives a page of the vouchers that match, in the order of the days on which they were booked. */
export async function pageOfVouchers(
  { driver: { vouchers } }: Db,
  filter: Document,
  { limit, cursor, total }: PageRequest,
): Promise<Page<StoredVoucher>> {
  const find = (after: Document, count: number): Promise<StoredVoucher[]> =>
    vouchers
      .find({ $and: [filter, after] }, { hint: 'booked', sort: { bookedOn: 1, _id: 1 }, limit: count })
      .batchSize(count + 1)
      .toArray();
  // The key of a cursor is a day and a voucher's id. The rest of that day comes first, and then the later days.
  const last = cursor === undefined ? '' : positionIn('vouchers', cursor).key;
  const [day, voucherId] = [last.slice(0, 10), last.slice(10)];
  const found = last ? await find({ bookedOn: day, _id: { $gt: voucherId } }, limit + 1) : [];
  if (found.length <= limit)
    found.push(...(await find({ bookedOn: { $gt: day } }, limit + 1 - found.length)));
  const count = total ? await vouchers.countDocuments(filter, { hint: 'booked' }) : undefined;
  return cutPage(found, limit, (each) => cursorAt('vouchers', each.bookedOn + each.voucherId), count);
}

export interface NamedInJournal {
  dealerId: string;
  accounts: JournalAccount[];
  budgetCodes: (string | null)[];
}

/** Gives, for each dealer, the accounts and budgets that its vouchers of these days name. */
export const namedInJournal = (db: Db, range: DayRange): Promise<NamedInJournal[]> =>
  db.driver.vouchers
    .aggregate<NamedInJournal>(
      [
        { $match: bookedIn(range) },
        { $unwind: '$lines' },
        {
          $group: {
            _id: '$dealer.userId',
            accounts: { $addToSet: '$lines.account' },
            budgetCodes: { $addToSet: '$budgetCode' },
          },
        },
        { $set: { dealerId: '$_id' } },
        { $sort: { _id: 1 } },
      ],
      { hint: 'booked' },
    )
    .toArray();

/**
 * Gives the cost centre of each of these budgets. That of a dealer's allocation is the budget that it is made from,
 * or the books would have a cost centre for every dealer and budget.
 */
export async function findCostCentres(db: Db, budgetCodes: string[]): Promise<Map<string, string>> {
  const budgets = await db.driver.budgets
    .find({ _id: { $in: budgetCodes } }, { projection: { dealer: 1, parentCode: 1 } })
    .toArray();
  return new Map(budgets.map(({ _id, dealer, parentCode }) => [_id, dealer ? (parentCode ?? _id) : _id]));
}
