import type { Document } from 'mongodb';
import { isEmpty, type Earnings } from '../../domain/earnings/earnings.ts';
import { chunksOf } from '../../domain/lists.ts';
import type { Paise } from '../../domain/money.ts';
import type { Page, PageRequest } from '../../domain/queries.ts';
import type { Db, Tx } from '../database/db.ts';
import { allOf } from '../database/filters.ts';
import { findByKeys, replaceAll } from '../database/many.ts';
import { pageOf } from '../database/paging.ts';

type Whose = Pick<Earnings, 'programmeCode' | 'dealerId'>;

const idOf = ({ programmeCode, dealerId }: Whose): string => `${programmeCode}/${dealerId}`;

/** Thousands are read and written in parts of this size, so that they hold up no other call. */
const AT_ONCE = 250;

const WAITING = { waitingSince: { $type: 'date' } } as const;

export const findEarnings = ({ driver }: Db, whose: Whose[], session: Tx): Promise<Earnings[]> =>
  findByKeys(driver.earnings, '_id', whose.map(idOf), session);

export const earningsIn = ({ driver }: Db, programmeCode: string, session: Tx): Promise<Earnings[]> =>
  driver.earnings.find({ programmeCode }, { hint: 'programme', batchSize: AT_ONCE, session }).toArray();

export const countEarners = ({ driver }: Db, programmeCode: string, session: Tx): Promise<number> =>
  driver.earnings.countDocuments({ programmeCode }, { hint: 'programme', session });

/** Earnings wait either for a grant, or for money to be taken back. */
const WAITING_AS = {
  NOT_GRANTED: { ...WAITING, $expr: { $gt: ['$earnedPaise', '$grantedPaise'] } },
  OVER_GRANTED: { ...WAITING, $expr: { $lt: ['$earnedPaise', '$grantedPaise'] } },
};

export const waitingEarnings = (
  { driver }: Db,
  programmeCode: string,
  kind: keyof typeof WAITING_AS,
  session: Tx,
): Promise<Earnings[]> =>
  driver.earnings
    .find({ programmeCode, ...WAITING_AS[kind] }, { hint: 'waiting', batchSize: AT_ONCE, session })
    .toArray();

export const hasEarningsNotGranted = async (
  { driver }: Db,
  programmeCode: string,
  session: Tx,
): Promise<boolean> =>
  (await driver.earnings.findOne(
    { programmeCode, ...WAITING_AS.NOT_GRANTED },
    { hint: 'waiting', session },
  )) !== null;

export async function programmesWithWaitingEarnings({ driver }: Db): Promise<string[]> {
  const groups = await driver.earnings
    .aggregate<{ _id: string }>([{ $match: WAITING }, { $group: { _id: '$programmeCode' } }], {
      hint: 'waiting',
    })
    .toArray();
  return groups.map(({ _id }) => _id);
}

/** They must have been read in this transaction. Earnings of which nothing is left, after a void, are removed. */
export async function saveEarnings({ driver }: Db, all: Earnings[], session: Tx): Promise<void> {
  for (const some of chunksOf(all, AT_ONCE)) {
    const emptied = some.filter(isEmpty).map(idOf);
    await replaceAll(
      driver.earnings,
      some.filter((earnings) => !isEmpty(earnings)),
      idOf,
      session,
    );
    if (emptied.length > 0) await driver.earnings.deleteMany({ _id: { $in: emptied } }, { session });
  }
}

export interface EarningsFilter {
  programmeCodes?: string[];
  dealerIds?: string[];
  isWaiting?: boolean;
}

function planOf({ programmeCodes, dealerIds, isWaiting }: EarningsFilter): {
  filters: Document[];
  index: string;
} {
  const filters: Document[] = [];
  if (programmeCodes) filters.push({ programmeCode: { $in: programmeCodes } });
  if (dealerIds) filters.push({ dealerId: { $in: dealerIds } });
  if (isWaiting !== undefined) filters.push(isWaiting ? WAITING : { waitingSince: null });
  return { filters, index: dealerIds ? 'dealer' : programmeCodes ? 'programme' : '_id_' };
}

export const listEarnings = (db: Db, filter: EarningsFilter, page: PageRequest): Promise<Page<Earnings>> =>
  pageOf(db.driver.earnings, { ...planOf(filter), rising: '_id' }, page);

export interface EarningsTotals extends Pick<
  Earnings,
  'boughtPaise' | 'returnedPaise' | 'earnedPaise' | 'grantedPaise'
> {
  notGrantedPaise: Paise;
  overGrantedPaise: Paise;
}

export async function sumEarnings(
  { driver }: Db,
  filter: EarningsFilter,
  session?: Tx,
): Promise<EarningsTotals> {
  const { filters, index } = planOf(filter);
  const sums = {
    boughtPaise: { $sum: '$boughtPaise' },
    returnedPaise: { $sum: '$returnedPaise' },
    earnedPaise: { $sum: '$earnedPaise' },
    grantedPaise: { $sum: '$grantedPaise' },
    notGrantedPaise: { $sum: { $max: [0, { $subtract: ['$earnedPaise', '$grantedPaise'] }] } },
    overGrantedPaise: { $sum: { $max: [0, { $subtract: ['$grantedPaise', '$earnedPaise'] }] } },
  };
  const [totals] = await driver.earnings
    .aggregate<EarningsTotals>([{ $match: allOf(filters) }, { $group: { _id: null, ...sums } }], {
      hint: index,
      session,
    })
    .toArray();
  return (
    totals ?? {
      boughtPaise: 0,
      returnedPaise: 0,
      earnedPaise: 0,
      grantedPaise: 0,
      notGrantedPaise: 0,
      overGrantedPaise: 0,
    }
  );
}
