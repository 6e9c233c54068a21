// Checks closed periods for `claimflow verify`. It counts and adds up what is stored, and uses nothing that closes them.
import type { PeriodChangeDocument } from '../../../models/period.ts';
import type { Day } from '../../domain/calendar/days.ts';
import type { Voucher } from '../../domain/journal/vouchers.ts';
import { groupBy, unique } from '../../domain/lists.ts';
import { sum } from '../../domain/money.ts';
import { BULK_TIMEOUT_MS, inTransaction, type Db, type Tx } from '../database/db.ts';

/** The days that are closed, and how many vouchers each had when its close finished. */
interface Closed {
  through: Day;
  voucherCounts: Map<Day, number>;
}

function closedAfter(history: PeriodChangeDocument[]): Closed {
  let through = '';
  const voucherCounts = new Map<Day, number>();
  for (const change of history.filter(({ finishedAt }) => finishedAt !== null)) {
    through = change.through ?? '';
    for (const { day, vouchers } of change.voucherCounts) voucherCounts.set(day, vouchers);
    for (const day of voucherCounts.keys()) if (day > through) voucherCounts.delete(day);
  }
  return { through, voucherCounts };
}

async function countFaults(
  { driver }: Db,
  { through, voucherCounts }: Closed,
  session: Tx,
): Promise<string[]> {
  const found = await driver.vouchers
    .aggregate<{ _id: Day; vouchers: number }>(
      [{ $match: { bookedOn: { $lte: through } } }, { $group: { _id: '$bookedOn', vouchers: { $sum: 1 } } }],
      { hint: 'booked', session },
    )
    .toArray();
  const present = new Map(found.map(({ _id, vouchers }) => [_id, vouchers]));
  return unique([...voucherCounts.keys(), ...present.keys()])
    .sort()
    .filter((day) => present.get(day) !== voucherCounts.get(day))
    .map(
      (day) =>
        `The journal of ${day} had ${voucherCounts.get(day) ?? 0} vouchers when it was closed, and has ${present.get(day) ?? 0} now`,
    );
}

async function historyFaults(db: Db, session: Tx): Promise<string[]> {
  const { periodChanges, bookingGates } = db.driver;
  const history = await periodChanges.find({}, { sort: { _id: 1 }, session }).toArray();
  const gates = await bookingGates.find({}, { session }).toArray();
  const through = history.at(-1)?.through ?? null;
  const areGatesRight =
    gates.every(({ closedThrough = null }) => closedThrough === through) && (gates.length > 0 || !through);
  return [
    ...history
      .filter(
        ({ sequence, earlierThrough }, position) =>
          sequence !== position + 1 || earlierThrough !== (history[position - 1]?.through ?? null),
      )
      .map(({ sequence }) => `Change ${sequence} of the periods does not follow from the one before it`),
    ...(areGatesRight ? [] : ['Bookings go by another closed day than the history of the periods']),
    ...(await countFaults(db, closedAfter(history), session)),
  ];
}

const balanceOn = (day: Day, account: string, vouchers: Voucher[]): number =>
  sum(
    vouchers
      .filter(({ bookedOn }) => bookedOn <= day)
      .flatMap(({ lines }) => lines.filter((line) => line.account === account))
      .map(({ amountPaise }) => amountPaise),
  );

const ROWS_AT_ONCE = 500;

/** Checks the accruals that follow an id. Gives the last id that it checked, or null at the end. */
async function accrualFaults(
  { driver }: Db,
  afterId: string,
  session: Tx,
): Promise<{ faults: string[]; lastId: string | null }> {
  const latest = await driver.periodChanges.findOne(
    { finishedAt: { $ne: null } },
    { sort: { _id: -1 }, session },
  );
  const rows = await driver.accruals
    .find({ _id: { $gt: afterId } }, { sort: { _id: 1 }, limit: ROWS_AT_ONCE, session })
    .toArray();
  const all = await driver.vouchers
    .find({ sourceId: { $in: rows.map(({ requestId }) => requestId) } }, { hint: 'source', session })
    .toArray();
  const vouchersByClaim = groupBy(all, ({ sourceId }) => sourceId);
  const faults = rows.flatMap(({ asOf, requestId, requestNumber, amountPaise }) => {
    const vouchers = vouchersByClaim.get(requestId) ?? [];
    const invoices = vouchers.filter(({ invoice }) => invoice);
    // A reopened day may have got the claim's invoice. Its next close then takes the accrual out.
    const isCountedTwice =
      asOf <= (latest?.through ?? '') && amountPaise > 0 && balanceOn(asOf, 'expense', invoices) !== 0;
    return [
      balanceOn(asOf, 'accruals', vouchers) + amountPaise !== 0 &&
        `${requestNumber}: its accrual of ${asOf} disagrees with the journal`,
      isCountedTwice && `${requestNumber}: it is both accrued and invoiced on ${asOf}`,
    ].filter((fault) => fault !== false);
  });
  return { faults, lastId: rows.at(-1)?._id ?? null };
}

/** Finds accruals that the journal has and the list lacks. */
async function totalFaults({ driver }: Db, session: Tx): Promise<string[]> {
  type DaySum = { _id: Day; paise: number };
  const listed = await driver.accruals
    .aggregate<DaySum>([{ $group: { _id: '$asOf', paise: { $sum: '$amountPaise' } } }], { session })
    .toArray();
  const credited = await driver.vouchers
    .aggregate<DaySum>(
      [
        { $match: { kind: 'ACCRUAL' } },
        { $unwind: '$lines' },
        { $match: { 'lines.account': 'accruals' } },
        { $group: { _id: '$bookedOn', paise: { $sum: '$lines.amountPaise' } } },
      ],
      { session },
    )
    .toArray();
  return [...groupBy([...listed, ...credited], ({ _id }) => _id)]
    .filter(([, ofDay]) => sum(ofDay.map(({ paise }) => paise)) !== 0)
    .map(([day]) => `The accruals of ${day} do not add up to those in the journal`);
}

export async function verifyPeriods(db: Db): Promise<string[]> {
  const inSnapshot = <T>(read: (session: Tx) => Promise<T>): Promise<T> =>
    inTransaction(db, read, BULK_TIMEOUT_MS);
  const faults = [
    ...(await inSnapshot((session) => historyFaults(db, session))),
    ...(await inSnapshot((session) => totalFaults(db, session))),
  ];
  for (let afterId: string | null = ''; afterId !== null;) {
    const from: string = afterId;
    const checked = await inSnapshot((session) => accrualFaults(db, from, session));
    faults.push(...checked.faults);
    afterId = checked.lastId;
  }
  return faults;
}
