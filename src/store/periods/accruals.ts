import type { Day } from '../../domain/calendar/days.ts';
import type { BookedAccrual } from '../../domain/periods/accruals.ts';
import type { Db, Tx } from '../database/db.ts';
import { replaceAll } from '../database/many.ts';

/** Some claims, in the order of their ids. */
export interface Stretch {
  lastRequestId: string | null;
  limit: number;
}

/** An id is its day, a space and more. A tilde sorts after a space, so it marks the end of that day's ids. */
export const findBookedAccruals = (
  db: Db,
  asOf: Day,
  { lastRequestId, limit }: Stretch,
  session?: Tx,
): Promise<BookedAccrual[]> =>
  db.driver.accruals
    .find(
      { _id: { $gt: `${asOf} ${lastRequestId ?? ''}`, $lt: `${asOf}~` } },
      { projection: { _id: 0 }, sort: { _id: 1 }, limit, batchSize: limit + 1, session },
    )
    .toArray();

export const saveAccruals = (db: Db, accruals: BookedAccrual[], session: Tx): Promise<void> =>
  replaceAll(db.driver.accruals, accruals, ({ asOf, requestId }) => `${asOf} ${requestId}`, session);
