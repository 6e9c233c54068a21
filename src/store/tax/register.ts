import type { DayRange } from '../../domain/calendar/days.ts';
import type { Page, PageRequest } from '../../domain/queries.ts';
import type { TdsEntry } from '../../domain/tax/register.ts';
import type { Db } from '../database/db.ts';
import { pageOf } from '../database/paging.ts';
import { insertsInto, type Write } from '../database/write-together.ts';

export const tdsEntryWrites = (db: Db, entries: TdsEntry[]): Write[] =>
  insertsInto(
    db.driver.tdsEntries,
    entries.map((entry) => ({ _id: entry.entryId, ...entry })),
  );

/** An id is its day, a space and more. So the day and a tilde come after all of that day's ids. */
export const listTdsEntries = (
  db: Db,
  { from = '0', to = '9' }: DayRange,
  page: PageRequest,
): Promise<Page<TdsEntry>> =>
  pageOf(
    db.driver.tdsEntries,
    { filters: [{ _id: { $gte: from, $lt: `${to}~` } }], index: '_id_', rising: '_id' },
    page,
  );

export async function* tdsEntryPages(db: Db, range: DayRange): AsyncGenerator<TdsEntry[]> {
  let cursor: string | undefined;
  do {
    const { items, nextCursor } = await listTdsEntries(db, range, { limit: 200, cursor });
    yield items;
    cursor = nextCursor ?? undefined;
  } while (cursor !== undefined);
}
