import type { Claim } from '../../domain/claims/claim.ts';
import type { Voucher } from '../../domain/journal/vouchers.ts';
import { panOf } from '../../domain/payments/payee.ts';
import type { User } from '../../domain/people/user.ts';
import { tdsEntryOf } from '../../domain/registers/tds.ts';
import type { ClaimState } from '../../domain/settlement/rights.ts';
import type { SettlementResult } from '../../domain/settlement/settlement.ts';
import { newTaxpayer, type Taxpayer } from '../../domain/tax/taxpayer.ts';
import { withoutInvoice, withTds } from '../../domain/tax/withholding.ts';
import { takingTurns } from '../../platform/turns.ts';
import type { Db, Tx } from '../../store/database/db.ts';
import { writeTogether } from '../../store/database/write-together.ts';
import { payeeOf } from '../../store/payments/payees.ts';
import { tdsEntryWrites } from '../../store/registers/tds.ts';
import { VersionConflict } from '../../store/requests/write.ts';
import { countImports } from '../../store/tax/imports.ts';
import { findTaxpayer, saveIfUnchanged, saveTaxpayers, taxpayerOf } from '../../store/tax/taxpayers.ts';
import type { AppContext } from '../context.ts';
import { readTds } from './rules.ts';

/** A new invoice also has its taxpayer, as it was read and as the invoice leaves it. */
export type TaxedResult = SettlementResult & { taxpayer?: { before: Taxpayer; after: Taxpayer } };

type AddTax = (recorded: SettlementResult, dealer: User) => Promise<TaxedResult>;

const inTurn = takingTurns({ longestMs: 1_000 });

/**
 * Runs a command that records an invoice. Once it calls `addTax`, this process's other invoices of that taxpayer wait
 * until it is over. An invoice in another process is noticed when this one is saved, and this one then starts over.
 */
export async function withTaxTurn<T>(
  context: AppContext,
  command: (addTax: AddTax) => Promise<T>,
): Promise<T> {
  const { db } = context;
  let turn: Promise<() => void> | undefined;
  const addTax: AddTax = async (recorded, dealer) => {
    const [payee, rules] = await Promise.all([
      payeeOf(db, dealer.userId),
      readTds(context),
      countImports(db),
    ]);
    const blank = newTaxpayer(dealer.userId, panOf(dealer, payee ?? undefined));
    turn ??= new Promise((begin) => void inTurn(blank.taxpayerId, () => new Promise<void>(begin)));
    await turn;
    const before = await findTaxpayer(db, blank);
    const { taxpayer: after, ...taxed } = withTds(recorded, before, rules);
    return { ...taxed, taxpayer: { before, after } };
  };
  try {
    return await command(addTax);
  } finally {
    const endTurn = await turn;
    endTurn?.();
  }
}

/** Saves the tax of an invoice that was recorded or voided. `vouchers` are the ones that the command books. */
export async function bookTax(
  db: Db,
  { workflow, claim: earlier }: ClaimState,
  { claim, taxpayer }: TaxedResult,
  vouchers: Voucher[],
  session: Tx,
): Promise<void> {
  const { dealer } = claim;
  const voided: Claim['invoice'] = claim.invoice ? null : earlier.invoice;
  const invoice = taxpayer ? claim.invoice : voided;
  if (!invoice) return;
  const { tds } = invoice;
  const entries = tds ? vouchers.map((voucher) => tdsEntryOf(voucher, workflow, dealer, invoice, tds)) : [];
  const writes = tdsEntryWrites(db, entries);
  if (taxpayer) {
    if (!(await saveIfUnchanged(db, dealer.userId, taxpayer, writes, session))) throw new VersionConflict();
    return;
  }
  const before = await taxpayerOf(db, dealer.userId, session);
  await saveTaxpayers(db, [withoutInvoice(before, dealer.userId, invoice)], session);
  await writeTogether(db, writes, session);
}
