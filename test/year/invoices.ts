// What becomes of an approved claim outside the payment runs.
import { compareClaim } from './compare-claims.ts';
import { actorFor, REGISTRATIONS } from './company.ts';
import { addDays, later } from './model/basics.ts';
import { amountsOf, nettedIn } from './model/books.ts';
import { rupees } from './money.ts';

const reason = 'Entered wrongly';

async function recordInvoice(year, claim) {
  const { random, today } = year;
  const { dealer, payable } = claim;
  const rate = dealer.registration === 'REGULAR' ? random.pick([18, 18, 5]) : 0;
  const usual = REGISTRATIONS.find((gstin) => gstin.startsWith(dealer.stateCode)) ?? REGISTRATIONS[0];
  const chosen = random.next() < 0.3 ? random.pick(REGISTRATIONS) : undefined;
  const billToGstin = chosen ?? usual;
  const { unrounded } = amountsOf(payable, rate, dealer, billToGstin);
  const roundOff = random.pick([0, 100 * Math.round(unrounded / 100) - unrounded]);
  const date = later(claim.approvedOn, addDays(today, -random.pick([0, 0, 3, 25])));
  const number = `INV/${year.serial()}`;
  const recorder = dealer.isActive && random.next() < 0.7 ? actorFor(year, dealer) : year.clerk;
  const answer = await recorder.post(`/dealer-claims/${claim.requestId}/invoice`, {
    ...{ invoiceNumber: number, invoiceDate: date, gstRate: rate },
    ...{ billToGstin: chosen, roundOff: rupees(roundOff) },
  });
  year.books.recordInvoice(claim, { number, date, rate, billToGstin, roundOff });
  compareClaim(answer, claim);
  year.count('invoice');
  for (const tax of ['sgst', 'utgst', 'igst']) if (claim.invoice[tax] > 0) year.count(`invoice with ${tax}`);
  if (claim.invoice.tdsAmount > 0) year.count('invoice with TDS');
  if (claim.invoice.bookedOn !== date) year.count('invoice for a closed month');
}

const isVoidable = ({ invoice, payment, recovered }) => invoice && !payment && recovered === 0;

async function voidInvoice(year, claim) {
  await year.clerk.post(`/dealer-claims/${claim.requestId}/invoice/void`, { reason });
  if (claim.invoice.bookedOn <= year.books.closedThrough) year.count('invoice of a closed month voided');
  year.books.voidInvoice(claim, year.today);
  year.count('invoice voided');
}

async function withdraw(year, claim) {
  await year.teams[claim.region].manager.post(`/dealer-claims/${claim.requestId}/withdraw`, { reason });
  claim.withdraw(year.today);
  year.count('claim withdrawn');
}

async function settleByHand(year, claim) {
  const note = { creditNoteNumber: `CN-${year.serial()}`, date: year.today, kind: 'COMMERCIAL' };
  await year.controller.post(`/dealer-claims/${claim.requestId}/credit-note`, note);
  year.books.pay(year.books.prepare([claim], 'HAND', year.today), year.today);
  year.count('credit note by hand');
}

/** Voids the claim's credit note, or takes the claim out of a run's. */
export async function voidCreditNote(year, claim) {
  const { payment } = claim;
  await year.controller.post(`/dealer-claims/${claim.requestId}/credit-note/void`, { reason });
  const parts = payment.parts.filter((part) => part.claim === claim);
  year.books.takeBack(payment, parts, year.today);
  year.count(payment.method === 'HAND' ? 'credit note by hand voided' : "run's credit note voided");
  if (nettedIn(parts) > 0) year.count('netting given back');
}

export async function* storyOfInvoice(year, claim) {
  const { random } = year;
  for (;;) {
    yield random.integer(0, 25);
    if (year.chance('claim withdrawn', 0.04)) return await withdraw(year, claim);
    await recordInvoice(year, claim);
    const { invoice } = claim;
    yield random.integer(0, 4);
    if (claim.invoice !== invoice || !isVoidable(claim)) return;
    if (!year.chance('invoice voided', 0.1)) break;
    await voidInvoice(year, claim);
  }
  const isMistake = year.chance('credit note by hand voided', 0.03);
  if (claim.dealer.isOnHold || !(isMistake || year.chance('credit note by hand', 0.1))) return;
  await settleByHand(year, claim);
  yield random.integer(0, 30);
  if (isMistake) await voidCreditNote(year, claim);
}

/** An invoice of a closed month turns out to be wrong, and the dealer sends another. */
export async function* storyOfLateVoid(year) {
  const claim = year.claims.find(
    (each) => isVoidable(each) && each.invoice.bookedOn <= year.books.closedThrough,
  );
  if (!claim || !year.chance('invoice of a closed month voided', 0.3)) return;
  await voidInvoice(year, claim);
  yield* storyOfInvoice(year, claim);
}
