// An accrual puts a claim's cost into the period in which it was approved, although its invoice comes later. It is
// reversed on the next day, so an invoice is always booked in full, whether its claim was accrued or not.
import { addDays, formatDay, type Day } from '../calendar/days.ts';
import { reversalOf, type Voucher } from '../journal/vouchers.ts';
import { sum, type Paise } from '../money.ts';

/** A claim that was approved and not invoiced at the end of some day. */
export interface Accrual {
  requestId: string;
  requestNumber: string;
  dealer: Voucher['dealer'];
  budgetCode: string | null;
  approvedOn: Day;
  /** What the company is to pay, without GST. */
  amountPaise: Paise;
}

/** An accrual as the journal has it. Its amount is 0 if a later close found that it was not owed after all. */
export interface BookedAccrual extends Accrual {
  asOf: Day;
  /** How many vouchers add up to it. */
  bookings: number;
}

/** A claim that is approved, or was until it was withdrawn. */
export interface ApprovedClaim extends Accrual {
  withdrawnOn: Day | null;
}

/** The journal decides whether a claim was invoiced, so a day never has both the claim's invoice and its accrual. */
const isInvoicedOn = (day: Day, vouchers: Voucher[]): boolean =>
  sum(
    vouchers
      .filter(({ invoice, bookedOn }) => invoice && bookedOn <= day)
      .map(({ kind }) => (kind === 'REVERSAL' ? -1 : 1)),
  ) > 0;

/** Gives null if nothing was to be accrued for the claim on that day. `vouchers` are all of the claim's. */
export function accrualOn(
  day: Day,
  { withdrawnOn, ...accrual }: ApprovedClaim,
  vouchers: Voucher[],
): Accrual | null {
  const stoodApproved = accrual.approvedOn <= day && (withdrawnOn === null || withdrawnOn > day);
  return stoodApproved && accrual.amountPaise > 0 && !isInvoicedOn(day, vouchers) ? accrual : null;
}

export interface AccrualBooking {
  accrual: BookedAccrual;
  vouchers: Voucher[];
}

/** Books the difference between what is due on a day and what earlier closes booked for it. Gives null if there is none. */
export function bookAccrual(
  asOf: Day,
  due: Accrual | undefined,
  booked: BookedAccrual | undefined,
): AccrualBooking | null {
  const claim = due ?? booked;
  const amountPaise = due?.amountPaise ?? 0;
  const difference = amountPaise - (booked?.amountPaise ?? 0);
  if (!claim || difference === 0) return null;
  const { requestId, requestNumber, dealer, budgetCode } = claim;
  const bookings = (booked?.bookings ?? 0) + 1;
  const voucher: Voucher = {
    voucherId: `ACR-${requestNumber}-${asOf.replaceAll('-', '')}-${bookings}`,
    kind: 'ACCRUAL',
    date: asOf,
    bookedOn: asOf,
    dealer,
    narration: `${booked ? 'Corrected accrual' : 'Accrual'} on ${formatDay(asOf)} for ${requestNumber}`,
    sourceId: requestId,
    invoice: null,
    budgetCode,
    bills: [],
    lines: [
      { account: 'expense', amountPaise: difference },
      { account: 'accruals', amountPaise: -difference },
    ],
  };
  return {
    accrual: { ...claim, amountPaise, asOf, bookings },
    vouchers: [voucher, reversalOf(voucher, addDays(asOf, 1))],
  };
}
