import type { DayRange } from '../../domain/calendar/days.ts';
import type { Voucher } from '../../domain/journal/vouchers.ts';
import type { Db, Tx } from '../database/db.ts';
import { insertAll } from '../database/many.ts';

export const addVouchers = (db: Db, vouchers: Voucher[], session: Tx): Promise<void> =>
  insertAll(db.driver.vouchers, vouchers, ({ voucherId }) => voucherId, session);

export const vouchersOf = (db: Db, sourceIds: string[], session: Tx): Promise<Voucher[]> =>
  db.driver.vouchers.find({ sourceId: { $in: sourceIds } }, { hint: 'source', session }).toArray();

const PAGE = 200;

/** Gives the vouchers that were booked on these days, in order of day, a page at a time. */
export async function* voucherPages(db: Db, { from = '0', to = '9' }: DayRange): AsyncGenerator<Voucher[]> {
  for (let after = { bookedOn: from, _id: '' }; ;) {
    const page: (Voucher & { _id: string })[] = await db.driver.vouchers
      .find(
        {
          $or: [
            { bookedOn: after.bookedOn, _id: { $gt: after._id } },
            { bookedOn: { $gt: after.bookedOn, $lte: to } },
          ],
        },
        { sort: { bookedOn: 1, _id: 1 }, limit: PAGE, batchSize: PAGE + 1 },
      )
      .toArray();
    yield page;
    const last = page[PAGE - 1];
    if (!last) return;
    after = last;
  }
}
