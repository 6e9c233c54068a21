// Payment runs, what the bank makes of them, and holds.
import { expect } from 'chai';
import { eventually } from '../support/client.ts';
import { withCopyWatched } from './compare-claims.ts';
import { voidCreditNote } from './invoices.ts';
import { addDays, daysBetween, grouped, later, total } from './model/basics.ts';
import { netOf, nettedIn } from './model/books.ts';
import { inRupees } from './money.ts';
import { expectSameRows } from './rows.ts';

const reason = 'Under review';

function whyHeld({ today }, { dealer, wasPaidBefore }, { method, includeFlagged }) {
  const isByBank = method === 'BANK';
  const flags = {
    PAID_BEFORE: wasPaidBefore,
    DEALER_INACTIVE: !dealer.isActive,
    BANK_CHANGED: isByBank && daysBetween(dealer.bankChangedOn, today) < 7,
  };
  const reasons = { ON_HOLD: dealer.isOnHold, NO_PAYEE: isByBank && !dealer.hasAccount };
  return Object.entries({ ...reasons, ...(!includeFlagged && flags) })
    .flatMap(([name, applies]) => (applies ? name : []))
    .sort();
}

/** A worker finishes a command on a large run. */
async function command(person, path, body) {
  const { runId, isBusy } = await person.post(path, body);
  const runPath = `/payment-runs/${runId}`;
  if (isBusy) await eventually(async () => expect((await person.get(runPath)).isBusy).to.equal(false));
  return runPath;
}

async function makeRun(year, unpaid, terms) {
  const path = await command(year.clerk, '/payment-runs', { ...terms, date: year.today });
  const held = unpaid.filter((claim) => whyHeld(year, claim, terms).length > 0);
  expectSameRows(
    'held claims',
    (await year.controller.all(`${path}/held`)).map((row) => ({ ...row, reasons: row.reasons.toSorted() })),
    held.map((claim) => ({ requestId: claim.requestId, reasons: whyHeld(year, claim, terms) })),
  );
  if (held.length > 0) year.count('claim held back from a run');

  const payable = unpaid.filter((claim) => !held.includes(claim));
  const payments = grouped(payable, ({ dealer }) => dealer).map(([, claims]) =>
    year.books.prepare(claims, terms.method, year.today),
  );
  const shown = await year.controller.all(`${path}/payments`);
  expectSameRows(
    'payments',
    shown,
    payments.map(({ dealer, parts }) => ({
      dealerCode: dealer.code,
      requestIds: parts.map(({ claim }) => claim.requestId),
      ...inRupees({
        grossAmount: total(parts, ({ invoice }) => invoice.totalAmount),
        tdsAmount: total(parts, ({ invoice }) => invoice.tdsAmount),
        recoveredAmount: nettedIn(parts),
        netAmount: netOf(parts),
      }),
    })),
  );
  for (const payment of payments) {
    payment.paymentId = shown.find(({ dealerCode }) => dealerCode === payment.dealer.code).paymentId;
    year.drafts.add(payment);
  }
  return { path, payments };
}

function pay(year, payment, date) {
  year.books.pay(payment, date);
  year.count(payment.method === 'BANK' ? 'bank payment' : "run's credit note");
  if (payment.voucher.bookedOn !== date) year.count('payment for a closed month');
  if (nettedIn(payment.parts) > 0) year.count(netOf(payment.parts) > 0 ? 'netted in part' : 'netted whole');
}

/** A payment may turn out to have another date, or come back. */
async function* afterPayment(year, path, payment) {
  const { books, random } = year;
  const { paymentId, parts } = payment;
  if (year.chance('payment corrected', 0.06)) {
    yield random.integer(1, 20);
    const date = addDays(payment.date, 1);
    await year.clerk.patch(`/payments/${paymentId}`, { date, reason });
    books.correctDate(payment, date, year.today);
    year.count('payment corrected');
  }
  if (!year.chance(nettedIn(parts) > 0 ? 'netting given back' : 'payment came back', 0.06)) return;
  yield random.integer(1, 30);
  await command(year.clerk, `${path}/results`, { results: [{ paymentId, status: 'FAILED' }] });
  books.takeBack(payment, parts, year.today);
  for (const { claim } of parts) claim.wasPaidBefore = true;
  year.count('payment came back');
  if (nettedIn(parts) > 0) year.count('netting given back');
}

async function reportResults(year, path, payments) {
  const results = payments.map(({ paymentId, date }) =>
    year.chance('payment failed', 0.08)
      ? { paymentId, status: 'FAILED', failureReason: 'Account frozen' }
      : {
          paymentId,
          status: 'PAID',
          reference: `UTR${year.serial()}`,
          date: later(date, addDays(year.today, -9)),
        },
  );
  await command(year.clerk, `${path}/results`, { results });
  for (const [index, { status, date }] of results.entries()) {
    if (status === 'PAID') {
      pay(year, payments[index], date);
      year.tell(afterPayment(year, path, payments[index]));
    } else {
      year.books.drop(payments[index]);
      year.count('payment failed');
    }
  }
}

export async function* storyOfRun(year, terms) {
  const { random } = year;
  const unpaid = year.claims.filter(({ invoice, payment }) => invoice && !payment);
  if (unpaid.length === 0) return;
  const { path, payments: drafted } = await makeRun(year, unpaid, terms);
  if (drafted.length > 1 && year.chance('dealer taken out of a draft', 0.1))
    year.tell(storyOfHold(year, random.pick(drafted).dealer));

  yield random.integer(1, 3);
  const payments = drafted.filter((payment) => year.drafts.delete(payment));
  if (payments.length === 0) return;
  if (year.chance('run cancelled', 0.04)) {
    await command(year.clerk, `${path}/cancel`, { reason });
    for (const payment of payments) year.books.drop(payment);
    return year.count('run cancelled');
  }
  await command(year.controller, `${path}/approve`, {});
  const atBank = payments.filter(({ method, parts }) => method === 'BANK' && netOf(parts) > 0);
  for (const payment of payments) if (!atBank.includes(payment)) pay(year, payment, payment.date);

  yield random.integer(1, 7);
  if (atBank.length > 0) await reportResults(year, path, atBank);
  if (terms.method === 'CREDIT_NOTE' && year.chance("run's credit note voided", 0.3))
    await voidCreditNote(year, random.pick(random.pick(payments).parts).claim);
}

async function* storyOfHold(year, dealer) {
  if (dealer.isOnHold) return;
  await year.controller.post(`/dealers/code/${dealer.code}/hold`, { reason });
  dealer.isOnHold = true;
  for (const payment of year.drafts) {
    if (payment.dealer !== dealer) continue;
    year.drafts.delete(payment);
    year.books.drop(payment);
    year.count('dealer taken out of a draft');
  }
  yield year.random.integer(12, 30);
  await withCopyWatched(year, () => year.controller.post(`/dealers/code/${dealer.code}/release`, { reason }));
  dealer.isOnHold = false;
}
