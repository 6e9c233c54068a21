import { assertDayRange, type DayRange } from '../../domain/calendar/days.ts';
import type { Journal } from '../../files/journal/journal-files.ts';
import { voucherPages } from '../../store/journal/vouchers.ts';
import type { Call } from '../context.ts';
import { readAccounts } from '../payments/settings.ts';

export async function readJournal(call: Call, range: DayRange): Promise<Journal> {
  assertDayRange(range);
  return { names: (await readAccounts(call)).names, pages: voucherPages(call.db, range) };
}
