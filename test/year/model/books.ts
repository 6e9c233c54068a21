// The journal, by docs/payments.md, closing.md and recoveries.md. In a voucher's lines a debit is positive.
import { book as bookTax, newBooks, STEPS } from '../../support/tax-model.ts';
import { addDays, later, monthOf, percentOf, total } from './basics.ts';

/** The one of the company's states that is a union territory without a legislature. */
const CHANDIGARH = '04';

function gstOn(value, rate, dealer, billToGstin) {
  const state = billToGstin.slice(0, 2);
  const none = { cgst: 0, sgst: 0, utgst: 0, igst: 0 };
  if (dealer.stateCode !== state) return { ...none, igst: percentOf(value, rate) };
  const half = percentOf(value, rate / 2);
  return { ...none, cgst: half, [state === CHANDIGARH ? 'utgst' : 'sgst']: half };
}

/** Gives an invoice's amounts before its round-off. */
export function amountsOf(value, rate, dealer, billToGstin) {
  const gst = gstOn(value, rate, dealer, billToGstin);
  return { gst, unrounded: value + total(Object.values(gst)) };
}

const dueOn = ({ totalAmount, tdsAmount }) => totalAmount - tdsAmount;
export const nettedIn = (parts) => total(parts, ({ nettings }) => total(nettings, ({ amount }) => amount));
export const netOf = (parts) => total(parts, ({ invoice }) => dueOn(invoice)) - nettedIn(parts);

export class Books {
  vouchers = [];
  closedThrough = null;
  /** The approved ones, oldest first. `owed` is what the dealer still owes, and `held` what pending payments will net. */
  recoveries = [];

  constructor(dealers) {
    this.tax = newBooks(Object.fromEntries(dealers.map(({ key, pan }) => [key, pan])));
  }

  #openDay(day) {
    return this.closedThrough ? later(day, addDays(this.closedThrough, 1)) : day;
  }

  #book(day, dealer, amounts, facts = {}) {
    dealer.ledgerCode ??= dealer.code;
    const lines = (Array.isArray(amounts) ? amounts : Object.entries(amounts)).filter(([, paise]) => paise);
    const voucher = { ...facts, bookedOn: this.#openDay(day), dealer, lines };
    this.vouchers.push(voucher);
    return voucher;
  }

  #reverse({ bookedOn, dealer, lines, ...facts }, day) {
    const opposite = lines.map(([account, paise]) => [account, -paise]);
    return this.#book(later(day, bookedOn), dealer, opposite, { ...facts, isReversal: true });
  }

  recordInvoice(claim, { number, date, rate, billToGstin, roundOff }) {
    const { dealer, payable: value } = claim;
    const { gst, unrounded } = amountsOf(value, rate, dealer, billToGstin);
    const totalAmount = unrounded + roundOff;
    const bookedOn = this.#openDay(date);
    const terms = { id: number, dealer: dealer.key, day: bookedOn, date, value, gross: totalAmount };
    const tdsAmount = bookTax(this.tax, terms);
    const amounts = { taxableValue: value, ...gst, roundOff, totalAmount, tdsAmount };
    const invoice = { number, date, bookedOn, billToGstin, pan: dealer.pan, ...amounts };
    const lines = { expense: value, ...gst, roundOff, dealer: -dueOn(invoice), tds: -tdsAmount };
    this.#book(date, dealer, lines, { claim, invoice });
    claim.invoice = invoice;
  }

  voidInvoice(claim, today) {
    this.#reverse(
      this.vouchers.find(({ invoice }) => invoice === claim.invoice),
      today,
    );
    STEPS.void(this.tax, { id: claim.invoice.number });
    claim.invoice = null;
  }

  /** The claims are one dealer's. A `method` of HAND is a credit note by hand, which nets nothing. */
  prepare(claims, method, date) {
    const { dealer } = claims[0];
    const debts = method === 'HAND' ? [] : this.recoveries.filter(({ claim }) => claim.dealer === dealer);
    const payment = { dealer, method, date, status: 'PENDING', parts: [] };
    for (const claim of claims) {
      const part = { claim, invoice: claim.invoice, nettings: [] };
      for (const recovery of debts) {
        const amount = Math.min(recovery.owed - recovery.held, netOf([part]));
        recovery.held += amount;
        part.nettings.push({ recovery, amount });
      }
      payment.parts.push(part);
      claim.payment = payment;
    }
    return payment;
  }

  #linesOf({ method }, parts) {
    const [net, netted] = [netOf(parts), nettedIn(parts)];
    if (net > 0) return { dealer: net, [method === 'BANK' ? 'bank' : 'creditNotes']: -net };
    return [
      ['dealer', netted],
      ['dealer', -netted],
    ];
  }

  pay(payment, date) {
    Object.assign(payment, { status: 'PAID', date });
    payment.voucher = this.#book(date, payment.dealer, this.#linesOf(payment, payment.parts));
    for (const { recovery, amount } of payment.parts.flatMap(({ nettings }) => nettings)) {
      recovery.held -= amount;
      recovery.owed -= amount;
    }
  }

  /** Ends a payment that was never paid. */
  drop(payment) {
    payment.status = 'FAILED';
    for (const { claim, nettings } of payment.parts) {
      claim.payment = null;
      for (const { recovery, amount } of nettings) recovery.held -= amount;
    }
  }

  /** Undoes these parts of a payment that was paid. */
  takeBack(payment, parts, today) {
    const lines = this.#linesOf(payment, parts);
    this.#reverse({ ...payment.voucher, lines: Array.isArray(lines) ? lines : Object.entries(lines) }, today);
    for (const { claim, nettings } of parts) {
      claim.payment = null;
      for (const { recovery, amount } of nettings) recovery.owed += amount;
    }
  }

  correctDate(payment, date, today) {
    const unlessPast = (day) => (monthOf(day) < monthOf(today) ? today : day);
    this.#reverse(payment.voucher, unlessPast(payment.date));
    payment.voucher = this.#book(unlessPast(date), payment.dealer, payment.voucher.lines);
    payment.date = date;
  }

  #chargeBack(claim, amount, day) {
    claim.recovered += amount;
    claim.budget?.use({ spent: -amount });
    this.#book(day, claim.dealer, { dealer: amount, expense: -amount }, { claim });
  }

  recover(claim, amount, today) {
    this.#chargeBack(claim, amount, today);
    this.recoveries.push({ claim, approvedOn: today, owed: amount, held: 0 });
    return this.recoveries.at(-1);
  }

  waive(recovery, amount, today) {
    this.#chargeBack(recovery.claim, -amount, today);
    recovery.owed -= amount;
  }

  /** A negative amount voids a repayment. */
  repay(recovery, amount, date) {
    this.#book(later(date, recovery.approvedOn), recovery.claim.dealer, { bank: amount, dealer: -amount });
    recovery.owed -= amount;
  }

  accrualOf(claim, day) {
    const invoices = this.vouchers.filter(
      (each) => each.invoice && each.claim === claim && each.bookedOn <= day,
    );
    const isInvoiced = total(invoices, ({ isReversal }) => (isReversal ? -1 : 1)) > 0;
    return claim.approvedOn <= day && !(claim.withdrawnOn <= day) && !isInvoiced ? claim.payable : 0;
  }

  close(day, claims) {
    for (const claim of claims) {
      const accrued = (claim.accrued ??= {});
      const difference = this.accrualOf(claim, day) - (accrued[day] ?? 0);
      if (difference === 0) continue;
      accrued[day] = this.accrualOf(claim, day);
      const lines = { expense: difference, accruals: -difference };
      this.#reverse(this.#book(day, claim.dealer, lines, { claim }), addDays(day, 1));
    }
    this.closedThrough = day;
  }
}
