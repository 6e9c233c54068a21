import type { Document } from 'mongodb';
import type { Db } from '../database/db.ts';
import { NO_TIME_LIMIT } from '../database/time-limits.ts';
import { dropIndexIfPresent } from './indexes.ts';

/** The invoice at this path with its own date as `bookedOn`, unless it has one. A missing invoice stays null. */
const booked = (invoice: string): Document => ({
  $cond: [invoice, { $mergeObjects: [{ bookedOn: `${invoice}.invoiceDate` }, invoice] }, null],
});

/** In format 5 every voucher and invoice says on which day it was booked. Until then that was its own date. */
export async function addBookingDays(db: Db): Promise<void> {
  const { vouchers, claims } = db.driver;
  await vouchers.updateMany(
    { bookedOn: { $not: { $gt: '' } } },
    [{ $set: { bookedOn: '$date' } }],
    NO_TIME_LIMIT,
  );
  await dropIndexIfPresent(db, vouchers, 'date');
  const voided = {
    $map: { input: '$voided', in: { $mergeObjects: ['$$this', { invoice: booked('$$this.invoice') }] } },
  };
  await claims.updateMany(
    { $or: [{ invoice: { $ne: null } }, { 'voided.0': { $exists: true } }] },
    [{ $set: { invoice: booked('$invoice'), voided } }],
    NO_TIME_LIMIT,
  );
}
