import type { Document } from 'mongodb';
import type { DayRange } from '../../domain/calendar/days.ts';
import type { Page, PageRequest } from '../../domain/queries.ts';
import type { TdsEntry, TdsSum } from '../../domain/registers/tds.ts';
import type { Db } from '../database/db.ts';
import { pageOf } from '../database/paging.ts';
import { insertsInto, type Write } from '../database/write-together.ts';

export const tdsEntryWrites = (db: Db, entries: TdsEntry[]): Write[] =>
  insertsInto(
    db.driver.tdsEntries,
    entries.map((entry) => ({ _id: entry.entryId, ...entry })),
  );

/** An id is its day, a space and more. So the day and a tilde come after all of that day's ids. */
const bookedIn = ({ from = '0', to = '9' }: DayRange): Document => ({ _id: { $gte: from, $lt: `${to}~` } });

export const listTdsEntries = (db: Db, range: DayRange, page: PageRequest): Promise<Page<TdsEntry>> =>
  pageOf(db.driver.tdsEntries, { filters: [bookedIn(range)], index: '_id_', rising: '_id' }, page);

export const sumTdsEntries = (db: Db, range: DayRange): Promise<TdsSum[]> =>
  db.driver.tdsEntries
    .aggregate<TdsSum>([
      { $match: bookedIn(range) },
      {
        $group: {
          _id: { section: '$section', paymentCode: '$paymentCode' },
          taxableValuePaise: { $sum: '$taxableValuePaise' },
          taxedPaise: { $sum: '$taxedPaise' },
          tdsPaise: { $sum: '$tdsPaise' },
        },
      },
      { $sort: { _id: 1 } },
      { $set: { section: '$_id.section', paymentCode: '$_id.paymentCode' } },
    ])
    .toArray();
