import { hasTwoPans, panOf, type PayeeChange } from '../../domain/payments/payee.ts';
import { moveDealer, newTaxpayer, withRatesFixed } from '../../domain/tax/taxpayer.ts';
import type { Db, Tx } from '../../store/database/db.ts';
import { findPayees } from '../../store/payments/payees.ts';
import type { UserChange } from '../../store/people/users.ts';
import { findTaxpayers, saveTaxpayers } from '../../store/tax/taxpayers.ts';
import type { AppContext } from '../context.ts';
import { readTds } from './rules.ts';

type DealerChange = UserChange & { payee?: PayeeChange };

/** Names the dealers that these changes leave with a PAN which their GSTIN contradicts. */
export async function panWarnings(db: Db, changes: DealerChange[], session: Tx): Promise<string[]> {
  const withNewGstin = changes.filter(
    ({ before, after, payee }) => !payee && before && before.gstin !== after.gstin,
  );
  const kept = await findPayees(
    db,
    withNewGstin.map(({ after }) => after.userId),
    session,
  );
  return changes
    .filter(({ after, payee }) => hasTwoPans(after, (payee?.payee ?? kept.get(after.userId))?.pan))
    .map(({ after }) => `The PAN of ${after.dealerCode ?? after.email} is not the one inside its GSTIN.`);
}

/** Moves each dealer whose PAN changes to its new taxpayer. Call this before the payees are saved. */
export async function followPanChanges(
  context: AppContext,
  changes: DealerChange[],
  session: Tx,
): Promise<void> {
  const { db } = context;
  const touched = changes.flatMap(({ before, after, payee }) =>
    before && (payee ?? before.gstin !== after.gstin) ? { before, after, payee: payee?.payee } : [],
  );
  const payees = await findPayees(
    db,
    touched.map(({ after }) => after.userId),
    session,
  );
  const moves = touched
    .map(({ before, after, payee }) => {
      const { userId: dealerId } = after;
      const earlier = payees.get(dealerId);
      const from = newTaxpayer(dealerId, panOf(before, earlier));
      return { dealerId, from, to: newTaxpayer(dealerId, panOf(after, payee ?? earlier)) };
    })
    .filter(({ from, to }) => from.taxpayerId !== to.taxpayerId);
  if (moves.length === 0) return;

  const taxpayers = await findTaxpayers(
    db,
    moves.flatMap(({ from, to }) => [from, to]),
    session,
  );
  for (const { dealerId, from, to } of moves) {
    const moved = moveDealer(
      dealerId,
      taxpayers.get(from.taxpayerId) ?? from,
      taxpayers.get(to.taxpayerId) ?? to,
    );
    for (const taxpayer of moved) taxpayers.set(taxpayer.taxpayerId, taxpayer);
  }
  // A taxpayer is saved even if the dealer had no invoice in it, so that a first invoice that is under way starts over.
  const rules = await readTds(context, session);
  await saveTaxpayers(
    db,
    [...taxpayers.values()].map((taxpayer) => withRatesFixed(taxpayer, rules)),
    session,
  );
}
