import type { Day } from '../../domain/calendar/days.ts';
import { groupBy } from '../../domain/lists.ts';
import { sum, type Paise } from '../../domain/money.ts';
import { accrualOn, type Accrual } from '../../domain/periods/accruals.ts';
import type { Page, PageRequest } from '../../domain/queries.ts';
import type { Tx } from '../../store/database/db.ts';
import { cursorAt, cutPage, positionIn } from '../../store/database/paging.ts';
import { vouchersOf } from '../../store/journal/vouchers.ts';
import { findBookedAccruals, type Stretch } from '../../store/periods/accruals.ts';
import { asKnownAt, findApprovedClaims, idsToConsider } from '../../store/periods/approved-claims.ts';
import { closeOfDay } from '../../store/periods/history.ts';
import type { AppContext } from '../context.ts';

/** Works out which of these claims have an accrual on a day. */
export async function accrualsDue(
  { db, config }: AppContext,
  day: Day,
  requestIds: string[],
  session?: Tx,
): Promise<Accrual[]> {
  const claims = await findApprovedClaims(db, requestIds, config.TIME_ZONE, session);
  const vouchers = groupBy(await vouchersOf(db, requestIds, session), ({ sourceId }) => sourceId);
  return claims.flatMap((claim) => accrualOn(day, claim, vouchers.get(claim.requestId) ?? []) ?? []);
}

/** Gives the ids of the claims that were looked at, and the accruals among them. */
type ReadStretch = (stretch: Stretch) => Promise<{ requestIds: string[]; accruals: Accrual[] }>;

/**
 * The last day of a close has the accruals that it booked. Those of any other day are worked out. For a closed day that
 * is done from what was known at its close, so that they stay the same too.
 */
async function readerFor(context: AppContext, day: Day): Promise<ReadStretch> {
  const { db, config } = context;
  const close = await closeOfDay(db, day);
  if (close?.finishedAt && close.accrualDays.includes(day))
    return async (stretch) => {
      const booked = await findBookedAccruals(db, day, stretch);
      return {
        requestIds: booked.map(({ requestId }) => requestId),
        accruals: booked.filter(({ amountPaise }) => amountPaise > 0),
      };
    };
  return async (stretch) => {
    const requestIds = await idsToConsider(db, { day, zone: config.TIME_ZONE }, stretch);
    const due = await accrualsDue(context, day, requestIds);
    return { requestIds, accruals: close?.finishedAt ? await asKnownAt(db, due, close.finishedAt) : due };
  };
}

/** Gives a day's accruals in the order of their claims' ids, some at a time. */
export async function* accrualBatches(
  context: AppContext,
  day: Day,
  { lastRequestId, limit }: Stretch = { lastRequestId: null, limit: 500 },
): AsyncGenerator<Accrual[]> {
  const read = await readerFor(context, day);
  for (let last = lastRequestId; ;) {
    const { requestIds, accruals } = await read({ lastRequestId: last, limit });
    yield accruals;
    if (requestIds.length < limit) return;
    last = requestIds.at(-1) ?? null;
  }
}

export interface AccrualTotal {
  claims: number;
  amountPaise: Paise;
}

export async function totalAccruals(context: AppContext, day: Day): Promise<AccrualTotal> {
  const total = { claims: 0, amountPaise: 0 };
  for await (const accruals of accrualBatches(context, day)) {
    total.claims += accruals.length;
    total.amountPaise += sum(accruals.map(({ amountPaise }) => amountPaise));
  }
  return total;
}

/** Some of the claims that are looked at have no accrual, so a short page reads more than its own size at a time. */
const LEAST_READ = 100;

export async function listAccruals(
  context: AppContext,
  day: Day,
  { limit, cursor, total }: PageRequest,
): Promise<Page<Accrual>> {
  const lastRequestId = cursor === undefined ? null : positionIn('accruals', cursor).key;
  const found: Accrual[] = [];
  for await (const accruals of accrualBatches(context, day, {
    lastRequestId,
    limit: Math.max(limit + 1, LEAST_READ),
  }))
    if (found.push(...accruals) > limit) break;
  const count = total ? (await totalAccruals(context, day)).claims : undefined;
  return cutPage(found, limit, ({ requestId }) => cursorAt('accruals', requestId), count);
}
