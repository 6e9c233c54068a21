import type { ClaimDocument } from '../../../models/dealer-claim.ts';
import type { JournalAccount } from '../../../models/vocabulary.ts';
import type { Voucher } from '../../domain/journal/vouchers.ts';
import { groupBy } from '../../domain/lists.ts';
import { sum, type Paise } from '../../domain/money.ts';
import type { Db, Tx } from '../database/db.ts';
import { vouchersOf } from './vouchers.ts';

// Checks the journal for `claimflow verify`. It compares account balances instead of making the vouchers again, so
// that a mistake in the code that makes them shows.

export type Balances = Partial<Record<JournalAccount, Paise>>;

/** Says what is wrong with the vouchers of one claim or payment, given the balances that they must leave. */
export function bookingFaults(vouchers: Voucher[], due: Balances): string[] {
  const unbalanced = vouchers.filter(({ lines }) => sum(lines.map(({ amountPaise }) => amountPaise)) !== 0);
  const left = new Map(Object.entries(due));
  for (const { account, amountPaise } of vouchers.flatMap(({ lines }) => lines))
    left.set(account, (left.get(account) ?? 0) - amountPaise);
  return [
    ...unbalanced.map(({ voucherId }) => `voucher ${voucherId} does not balance`),
    ...[...left]
      .filter(([, amount]) => amount !== 0)
      .map(([account]) => `the journal's ${account} account disagrees with it`),
  ];
}

function balancesOf({ invoice, creditNote }: ClaimDocument): Balances {
  if (!invoice) return {};
  const byHand = creditNote && !creditNote.paymentId ? creditNote.amountPaise : 0;
  const {
    taxableValuePaise: expense,
    cgstPaise: cgst,
    sgstPaise: sgst,
    utgstPaise: utgst,
    igstPaise: igst,
  } = invoice;
  return { expense, cgst, sgst, utgst, igst, dealer: byHand - invoice.totalPaise, creditNotes: -byHand };
}

export async function claimBookingFaults(db: Db, claims: ClaimDocument[], session: Tx): Promise<string[]> {
  const vouchers = groupBy(
    await vouchersOf(
      db,
      claims.map(({ _id }) => _id),
      session,
    ),
    ({ sourceId }) => sourceId,
  );
  return claims.flatMap((claim) =>
    bookingFaults(vouchers.get(claim._id) ?? [], balancesOf(claim)).map(
      (fault) => `${claim.requestNumber}: ${fault}`,
    ),
  );
}
