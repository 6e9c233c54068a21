// A close may have too many accruals for one transaction, so it books them in steps. Each step is one transaction that
// also saves how far the close has got. So any process can take the next step, also after a crash.
import { unique } from '../../domain/lists.ts';
import { sum } from '../../domain/money.ts';
import { bookAccrual, type Accrual } from '../../domain/periods/accruals.ts';
import { afterDay, type CloseProgress, type PeriodChange } from '../../domain/periods/period.ts';
import { BULK_TIMEOUT_MS, inTransaction, type Tx } from '../../store/database/db.ts';
import { addAccrualVouchers } from '../../store/journal/vouchers.ts';
import { findBookedAccruals, saveAccruals } from '../../store/periods/accruals.ts';
import { idsToConsider } from '../../store/periods/approved-claims.ts';
import { latestChange, saveChange } from '../../store/periods/history.ts';
import type { AppContext } from '../context.ts';
import { accrualsDue } from './accruals.ts';

/** Bookings wait while a close takes its first step, so a step is short. */
const CLAIMS_PER_STEP = 250;

const byClaim = <Row extends Accrual>(rows: Row[]): Map<string, Row> =>
  new Map(rows.map((row) => [row.requestId, row]));

/** Brings the accruals of the next claims up to date. Gives those claims' ids, and what is now accrued for them. */
async function accrueNext(
  context: AppContext,
  { day, lastRequestId }: CloseProgress,
  limit: number,
  session: Tx,
): Promise<{ requestIds: string[]; accrued: Accrual[] }> {
  const { db, config } = context;
  const stretch = { lastRequestId, limit };
  const booked = byClaim(await findBookedAccruals(db, day, stretch, session));
  const considered = await idsToConsider(db, { day, zone: config.TIME_ZONE }, stretch, session);
  const requestIds = unique([...booked.keys(), ...considered])
    .sort()
    .slice(0, limit);
  const accrued = await accrualsDue(context, day, requestIds, session);
  const due = byClaim(accrued);
  const bookings = requestIds.flatMap((id) => bookAccrual(day, due.get(id), booked.get(id)) ?? []);
  await saveAccruals(
    db,
    bookings.map(({ accrual }) => accrual),
    session,
  );
  await addAccrualVouchers(
    db,
    bookings.flatMap(({ vouchers }) => vouchers),
    session,
  );
  return { requestIds, accrued };
}

/** Takes a close one step further, and saves it. */
export async function takeStep(
  context: AppContext,
  before: PeriodChange,
  session: Tx,
): Promise<PeriodChange> {
  let close = before;
  for (let room = CLAIMS_PER_STEP; close.progress && room > 0;) {
    const { day } = close.progress;
    const { requestIds, accrued } = await accrueNext(context, close.progress, room, session);
    const counted = day === close.through ? accrued : [];
    close = {
      ...close,
      progress: { day, lastRequestId: requestIds.at(-1) ?? null },
      accruals: close.accruals + counted.length,
      accruedPaise: close.accruedPaise + sum(counted.map(({ amountPaise }) => amountPaise)),
    };
    room -= requestIds.length;
    // A day that leaves room has no further claims.
    if (room > 0) close = afterDay(close, day, context.now());
  }
  await saveChange(context.db, close, session);
  return close;
}

export const isCloseUnderWay = async ({ db }: AppContext): Promise<boolean> =>
  Boolean((await latestChange(db))?.progress);

/** Gives false once no step is left. */
export const advanceClose = (context: AppContext): Promise<boolean> =>
  inTransaction(
    context.db,
    async (session) => {
      const latest = await latestChange(context.db, session);
      return latest?.progress ? (await takeStep(context, latest, session)).progress !== null : false;
    },
    BULK_TIMEOUT_MS,
  );
