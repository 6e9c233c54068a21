import { JOURNAL_ACCOUNTS } from '../../../models/vocabulary.ts';
import { assertDayRange, type DayRange } from '../../domain/calendar/days.ts';
import { accountName, isPerDealer, type AccountNames } from '../../domain/journal/accounts.ts';
import { asTallyReads, type DealerLedger } from '../../domain/journal/dealer-ledger.ts';
import type { StoredVoucher } from '../../domain/journal/vouchers.ts';
import { unique } from '../../domain/lists.ts';
import type { ExportedVoucher } from '../../files/journal/exported-voucher.ts';
import type { LedgerMaster, Masters } from '../../files/journal/tally-masters.ts';
import type { Db } from '../../store/database/db.ts';
import { findLedgers } from '../../store/journal/dealer-ledgers.ts';
import {
  bookedIn,
  findCostCentres,
  namedInJournal,
  pageOfVouchers,
  vouchersOf,
} from '../../store/journal/vouchers.ts';
import { usersByIds } from '../../store/people/users.ts';
import type { Call } from '../context.ts';
import { everyPage } from '../paging.ts';
import { readAccounts } from './accounts.ts';

function ledgerIn(ledgers: Map<string, DealerLedger>, dealerId: string): DealerLedger {
  const ledger = ledgers.get(dealerId);
  if (!ledger) throw new Error(`The dealer ${dealerId} has vouchers, but no ledger`);
  return ledger;
}

const budgetCodesIn = (codes: (string | null)[]): string[] => unique(codes.flatMap((code) => code ?? []));

async function withNames(db: Db, names: AccountNames, vouchers: StoredVoucher[]): Promise<ExportedVoucher[]> {
  const dealerIds = vouchers.map(({ dealer }) => dealer.userId);
  const [ledgers, costCentres] = await Promise.all([
    findLedgers(db, dealerIds),
    findCostCentres(db, budgetCodesIn(vouchers.map(({ budgetCode }) => budgetCode))),
  ]);
  return vouchers.map((voucher) => ({
    ...voucher,
    nameOf: (account) => accountName(names, account, ledgerIn(ledgers, voucher.dealer.userId)),
    costCentre: costCentres.get(voucher.budgetCode ?? '') ?? null,
  }));
}

export async function readJournal(call: Call, range: DayRange): Promise<AsyncIterable<ExportedVoucher[]>> {
  assertDayRange(range);
  const { db } = call;
  const { names } = await readAccounts(call);
  return everyPage(async (request) => {
    const page = await pageOfVouchers(db, bookedIn(range), request);
    return { ...page, items: await withNames(db, names, page.items) };
  });
}

/** Gives the vouchers of these claims or payments, in the journal's order. */
export async function readVouchersOf(call: Call, sourceIds: string[]): Promise<ExportedVoucher[]> {
  const [{ names }, vouchers] = await Promise.all([readAccounts(call), vouchersOf(call.db, sourceIds)]);
  const keyOf = ({ bookedOn, voucherId }: StoredVoucher): string => bookedOn + voucherId;
  return withNames(
    call.db,
    names,
    vouchers.sort((one, other) => (keyOf(one) < keyOf(other) ? -1 : 1)),
  );
}

/** Gives each ledger and cost centre that the journal of these days names, once. */
export async function readMasters(call: Call, range: DayRange): Promise<Masters> {
  assertDayRange(range);
  const { db } = call;
  const [{ names }, named] = await Promise.all([readAccounts(call), namedInJournal(db, range)]);
  const dealerIds = named.map(({ dealerId }) => dealerId);
  const [ledgers, dealers, costCentres] = await Promise.all([
    findLedgers(db, dealerIds),
    usersByIds(db, dealerIds),
    findCostCentres(db, budgetCodesIn(named.flatMap(({ budgetCodes }) => budgetCodes))),
  ]);
  const masters = new Map<string, LedgerMaster>();
  // Two accounts may have one name. The ledger is then that of the first, so the dealer's keeps its bills.
  for (const account of JOURNAL_ACCOUNTS)
    for (const { dealerId, accounts } of named) {
      // Every voucher but an accrual names the dealer's ledger as its party, even if tax has left nothing to credit to it.
      const isParty =
        account === 'dealer' && accounts.some((each) => each !== 'expense' && each !== 'accruals');
      if (!isParty && !accounts.includes(account)) continue;
      const name = accountName(names, account, ledgerIn(ledgers, dealerId));
      const dealer = isPerDealer(names[account]) ? (dealers.get(dealerId) ?? null) : null;
      if (!masters.has(asTallyReads(name))) masters.set(asTallyReads(name), { name, account, dealer });
    }
  return { ledgers: [...masters.values()], costCentres: unique(costCentres.values()).sort() };
}
