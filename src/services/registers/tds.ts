import { assertDayRange, type DayRange } from '../../domain/calendar/days.ts';
import type { Page, PageRequest } from '../../domain/queries.ts';
import type { TdsEntry, TdsSum } from '../../domain/registers/tds.ts';
import type { Taxpayer } from '../../domain/tax/taxpayer.ts';
import { usersByIds } from '../../store/people/users.ts';
import { listTdsEntries, sumTdsEntries } from '../../store/registers/tds.ts';
import { listUnevenTaxpayers } from '../../store/tax/taxpayers.ts';
import type { Call } from '../context.ts';

export function readTdsRegister({ db }: Call, range: DayRange, page: PageRequest): Promise<Page<TdsEntry>> {
  assertDayRange(range);
  return listTdsEntries(db, range, page);
}

export function totalTdsRegister({ db }: Call, range: DayRange): Promise<TdsSum[]> {
  assertDayRange(range);
  return sumTdsEntries(db, range);
}

export type TdsDifference = Pick<Taxpayer, 'pan' | 'shortPaise'> & { dealerCodes: string[] };

/** A difference waits for the taxpayer's next invoice. That may never come, so the accountant has to be able to see it. */
export async function readTdsDifferences({ db }: Call, request: PageRequest): Promise<Page<TdsDifference>> {
  const page = await listUnevenTaxpayers(db, request);
  const ids = page.items.flatMap(({ dealers }) => dealers.map(({ dealerId }) => dealerId));
  const users = await usersByIds(db, ids);
  return {
    ...page,
    items: page.items.map(({ pan, shortPaise, dealers }) => ({
      pan,
      shortPaise,
      dealerCodes: dealers.flatMap(({ dealerId }) => users.get(dealerId)?.dealerCode ?? []).sort(),
    })),
  };
}
