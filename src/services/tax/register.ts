import { assertDayRange, type DayRange } from '../../domain/calendar/days.ts';
import type { Page, PageRequest } from '../../domain/queries.ts';
import type { TdsEntry } from '../../domain/tax/register.ts';
import { listTdsEntries, tdsEntryPages } from '../../store/tax/register.ts';
import type { Call } from '../context.ts';

export function readTdsRegister({ db }: Call, query: DayRange & PageRequest): Promise<Page<TdsEntry>> {
  assertDayRange(query);
  return listTdsEntries(db, query, query);
}

export function wholeTdsRegister({ db }: Call, range: DayRange): AsyncGenerator<TdsEntry[]> {
  assertDayRange(range);
  return tdsEntryPages(db, range);
}
