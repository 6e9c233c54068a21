import type { JournalAccount, RecoveryEntryKind, VoucherKind } from '../../../models/vocabulary.ts';
import type { Claim } from '../claims/claim.ts';
import type { Recovery } from '../recoveries/recovery.ts';
import { billsOf, dated, linesOf, type Voucher } from './vouchers.ts';

interface Booking {
  kind: VoucherKind;
  /** The other side of the line for the dealer. */
  account: JournalAccount;
  what: string;
  /** It stands in the voucher's id, before the entry's position. */
  letter: string;
}

/** A netting has no voucher of its own, because its payment's voucher holds it. */
const BOOKINGS: Partial<Record<RecoveryEntryKind, Booking>> = {
  RECOVERY: { kind: 'RECOVERY', account: 'expense', what: 'Recovery', letter: '' },
  REPAYMENT: { kind: 'REPAYMENT', account: 'bank', what: 'Repayment', letter: 'P' },
  REPAYMENT_VOIDED: { kind: 'REVERSAL', account: 'bank', what: 'Reversal of repayment', letter: 'R' },
  WAIVER: { kind: 'REVERSAL', account: 'expense', what: 'Waiver', letter: 'R' },
};

/** Books a recovery's latest entry. Nothing is booked before the recovery itself, which opens the bill. */
export function recoveryVoucher(
  { recoveryId, recoveryNumber, requestNumber, entries }: Recovery,
  { dealer: { userId, code, name }, budgetCode }: Pick<Claim, 'dealer' | 'budgetCode'>,
): Voucher {
  const [first, entry] = [entries[0], entries.at(-1)];
  const booking = entry && BOOKINGS[entry.kind];
  if (!first || !entry || !booking) throw new Error(`Recovery ${recoveryNumber} has no entry to book`);
  const { kind, account, what, letter } = booking;
  const { date, amountPaise, reference } = entry;
  const lines = linesOf({ dealer: amountPaise, [account]: -amountPaise });
  return {
    voucherId: entry === first ? recoveryNumber : `${recoveryNumber}-${letter}${entries.length}`,
    kind,
    ...dated(date > first.date ? date : first.date),
    date,
    dealer: { userId, code, name },
    narration:
      entry === first
        ? `${what} ${recoveryNumber} for ${requestNumber}`
        : `${what}${reference ? ` ${reference}` : ''} for ${recoveryNumber}`,
    reference,
    sourceId: recoveryId,
    invoice: null,
    budgetCode: account === 'expense' ? budgetCode : null,
    bills: billsOf({ invoiceNumber: recoveryNumber }, lines),
    lines,
  };
}
