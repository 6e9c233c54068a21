import { isLimited, needsAllRegions } from '../../domain/access/reach.ts';
import { assertDayRange, type DayRange } from '../../domain/calendar/days.ts';
import { ledgerEntriesOf, type LedgerEntry, type LedgerPeriod } from '../../domain/journal/ledger-entries.ts';
import type { Voucher } from '../../domain/journal/vouchers.ts';
import { LIMITS } from '../../domain/limits.ts';
import type { Paise } from '../../domain/money.ts';
import type { Page, PageRequest } from '../../domain/queries.ts';
import { invalid, refuse } from '../../domain/refusal.ts';
import { atOneInstant, type Snapshot } from '../../store/database/snapshot.ts';
import {
  correctedReferences,
  ledgerBalances,
  ledgerReachesOutside,
  pageOfLedger,
  type LedgerFilter,
} from '../../store/journal/ledger-entries.ts';
import type { Call } from '../context.ts';
import { dealerOrRefuse } from '../people/named.ts';

/** Checks the caller's right, and reads from one snapshot, so that the entries lead from one balance to the other. */
async function withLedger<T>(
  call: Call,
  dealerCode: string,
  { from, to }: DayRange,
  read: (filter: LedgerFilter, snapshot: Snapshot) => Promise<T>,
): Promise<T & Pick<LedgerPeriod, 'dealer' | 'from' | 'to'>> {
  const { db, actor } = call;
  assertDayRange({ from, to });
  const dealer = await dealerOrRefuse(call, dealerCode, 'payments.read');
  const filter = { dealerId: dealer.userId, from, to };
  return atOneInstant(db, async (snapshot) => {
    if (isLimited(actor) && (await ledgerReachesOutside(db, filter, actor.regions, snapshot)))
      refuse(
        needsAllRegions(
          'read a ledger that holds claims from before the dealer changed region. It can be read from the day after the last of those was paid',
        ),
      );
    return { ...(await read(filter, snapshot)), dealer, from: from ?? null, to: to ?? null };
  });
}

async function entriesOf({ db }: Call, vouchers: Voucher[], earlierPaise: Paise): Promise<LedgerEntry[]> {
  const paymentIds = vouchers.flatMap(({ kind, sourceId }) => (kind === 'PAYMENT' ? sourceId : []));
  return ledgerEntriesOf(vouchers, earlierPaise, await correctedReferences(db, paymentIds));
}

export type LedgerPage = LedgerPeriod & Omit<Page<LedgerEntry>, 'items'>;

export const readLedgerPage = (
  call: Call,
  dealerCode: string,
  query: DayRange & PageRequest,
): Promise<LedgerPage> =>
  withLedger(call, dealerCode, query, async (filter, snapshot) => {
    const { earlierPaise, ...balances } = await ledgerBalances(call.db, filter, query.cursor, snapshot);
    const { items, ...page } = await pageOfLedger(call.db, filter, query, snapshot);
    return { ...balances, ...page, entries: await entriesOf(call, items, earlierPaise) };
  });

/** Reads every entry of the period for a file, which holds `mostEntries` at most. */
export const readWholeLedger = (
  call: Call,
  dealerCode: string,
  range: DayRange,
  mostEntries: number,
): Promise<LedgerPeriod> =>
  withLedger(call, dealerCode, range, async (filter, snapshot) => {
    const { openingPaise, closingPaise } = await ledgerBalances(call.db, filter, undefined, snapshot);
    const entries: LedgerEntry[] = [];
    let cursor: string | undefined;
    do {
      const page = await pageOfLedger(call.db, filter, { limit: LIMITS.pageSize, cursor }, snapshot);
      entries.push(...(await entriesOf(call, page.items, entries.at(-1)?.balancePaise ?? openingPaise)));
      if (entries.length > mostEntries)
        refuse(
          invalid(
            'from',
            `gives more than the ${mostEntries} entries that this format holds; choose a shorter period`,
            'TOO_MANY_ROWS',
          ),
        );
      cursor = page.nextCursor ?? undefined;
    } while (cursor !== undefined);
    return { openingPaise, closingPaise, entries };
  });
