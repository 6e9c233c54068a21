import type { Day } from '../calendar/days.ts';
import { formatPaise, sum } from '../money.ts';
import { nettedFrom, nettingsOf, standingInvoices, type Payment } from '../payments/payment.ts';
import { dayOfCorrection } from './booking-day.ts';
import { dated, linesOf, reversalOf, type Voucher } from './vouchers.ts';

/** A payment is booked again for each correction of its date, each time under another id. */
function voucherIdOf({ paymentNumber, entries }: Payment): string {
  const days = entries.flatMap(({ kind, date, paidOn }) => (kind === 'PAYMENT' ? date : (paidOn ?? [])));
  const moves = days.filter((day, position) => position > 0 && day !== days[position - 1]).length;
  return moves === 0 ? `PAY-${paymentNumber}` : `PAY-${paymentNumber}-C${moves}`;
}

export function paymentVoucher(payment: Payment): Voucher {
  const { paymentId, paymentNumber, method, date, reference, dealer, invoices } = payment;
  const nettedPaise = nettedFrom(invoices);
  const netPaise = sum(invoices.map(({ totalPaise, tdsPaise }) => totalPaise - tdsPaise)) - nettedPaise;
  // No money moves then, but the voucher must still set the invoices' bills against those of the recoveries.
  const isNettedWhole = netPaise === 0 && nettedPaise > 0;
  const isByBank = method === 'BANK';
  const what = isByBank ? 'Payment' : 'Credit note';
  const paidFor =
    invoices.length > 5
      ? `${invoices.length} claims`
      : invoices.map(({ requestNumber }) => requestNumber).join(', ');
  return {
    voucherId: voucherIdOf(payment),
    kind: isNettedWhole ? 'NETTING' : isByBank ? 'PAYMENT' : 'CREDIT_NOTE',
    ...dated(date),
    dealer: { userId: dealer.userId, code: dealer.code, name: dealer.name },
    narration: `${what} ${reference ?? paymentNumber} for ${paidFor}${nettedPaise > 0 ? `, less ${formatPaise(nettedPaise)} recovered` : ''}`,
    reference,
    sourceId: paymentId,
    invoice: null,
    budgetCode: null,
    // An invoice that tax took whole opened no bill.
    bills: [
      ...invoices.flatMap(({ invoiceNumber, invoiceDate, totalPaise, tdsPaise }) =>
        totalPaise > tdsPaise ? { invoiceNumber, invoiceDate, amountPaise: totalPaise - tdsPaise } : [],
      ),
      ...nettingsOf(invoices).map(({ recoveryNumber, amountPaise }) => ({
        invoiceNumber: recoveryNumber,
        amountPaise: -amountPaise,
      })),
    ],
    lines: isNettedWhole
      ? [...linesOf({ dealer: nettedPaise }), ...linesOf({ dealer: -nettedPaise })]
      : linesOf({ dealer: netPaise, [isByBank ? 'bank' : 'creditNotes']: -netPaise }),
  };
}

/** Gives the voucher that undoes the payment of the invoices which were reversed between `before` and `after`. */
export function paymentReversal(before: Payment, after: Payment, day: Day): Voucher {
  const [earlier, later] = [standingInvoices(before), standingInvoices(after)];
  const reversed = earlier.filter(
    ({ requestId }) => !later.some((invoice) => invoice.requestId === requestId),
  );
  const part = paymentVoucher({ ...before, invoices: reversed });
  return reversalOf(part, day, String(before.invoices.length - earlier.length + 1));
}

/** Gives the vouchers that move a payment to its corrected date: the reversal of the earlier one, and a new one. */
export function paymentCorrection(before: Payment, after: Payment, today: Day): Voucher[] {
  if (before.date === after.date) return [];
  const voucher = paymentVoucher(after);
  return [
    reversalOf(paymentVoucher(before), dayOfCorrection(before.date, today)),
    {
      ...voucher,
      ...dated(dayOfCorrection(after.date, today)),
      narration: `${voucher.narration}, paid on ${after.date}`,
    },
  ];
}
