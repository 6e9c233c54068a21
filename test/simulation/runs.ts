// Takes claims through payment runs at random: made, cancelled, approved, paid, returned and corrected. The checks know
// the rules from the manual.
import assert from 'node:assert/strict';
import { claimVouchers } from '../../src/domain/journal/claim-vouchers.ts';
import { preparePayments } from '../../src/domain/payments/prepare.ts';
import * as progress from '../../src/domain/payments/progress.ts';
import { queueResults, whyCannotCorrect } from '../../src/domain/payments/results.ts';
import { afterLastStep, approveRun, cancelRun, newRun } from '../../src/domain/payments/run.ts';
import { signatureOf } from '../../src/domain/people/user.ts';
import { refuseIf } from '../../src/domain/refusal.ts';
import { barOn, barredSettlerIds } from '../../src/domain/settlement/rights.ts';
import { paymentsOf } from '../../src/domain/settlement/statement.ts';
import { account } from '../support/payments.ts';
import { checkPermission } from '../../src/domain/access/permissions.ts';

const TODAY = '2027-04-02';
const total = (rows, valueOf) => rows.reduce((sum, row) => sum + valueOf(row), 0);

/** The runs of one claim. Each has one payment, and only the last can still change. */
export class Runs {
  payments = [];
  vouchers = [];

  constructor(story, dealer, recoveries) {
    Object.assign(this, { story, dealer, recoveries });
  }

  get payment() {
    return this.payments.at(-1);
  }

  book({ payment, vouchers }) {
    const { entries } = this.payment;
    assert.deepEqual(payment.entries.slice(0, entries.length), entries, 'a past statement has changed');
    this.payments[this.payments.length - 1] = payment;
    this.vouchers.push(...vouchers);
    this.recoveries.follow(payment);
  }

  follow(change) {
    this.story.follow(change);
    this.book(change);
  }

  make(signature, random) {
    const runNumber = `${this.story.workflow.requestNumber}/${this.payments.length + 1}`;
    const terms = {
      method: random.pick(['BANK', 'BANK', 'CREDIT_NOTE']),
      date: TODAY,
      includeFlagged: random.next() < 0.6,
    };
    const dealerHold = random.next() < 0.05 ? { ...signature, reason: 'A doubt' } : undefined;
    const claims = [{ ...this.story.request, flags: this.story.flags }];
    const { run, payments, held } = preparePayments(
      newRun({ ...terms, runId: runNumber, runNumber, made: signature }),
      [
        {
          dealer: this.dealer,
          payee: { account, pan: null },
          claims,
          recoveries: this.recoveries.owedBy(this.dealer),
          dealerHold,
        },
      ],
      () => runNumber.toLowerCase(),
    );
    if (held.length > 0) return held[0].holds.map(({ reason }) => `held as ${reason}`);
    this.run = afterLastStep(run);
    this.payments.push(payments[0]);
    this.follow(progress.onPrepared(payments[0], run));
  }

  approve(signature, _random, actor) {
    const barredBy = barredSettlerIds(this.story.request).includes(actor.userId)
      ? [barOn(this.story.request, actor.userId)]
      : [];
    this.run = afterLastStep(approveRun(this.run, actor, barredBy, null, signature.at));
    const note = { creditNoteNumber: `RCN ${this.run.runNumber}`, financialYear: '2027-28' };
    this.follow(
      this.run.method === 'BANK'
        ? progress.onApprovedForBank(this.payment, signature)
        : progress.onApprovedAsCreditNote(this.payment, signature, note),
    );
  }

  cancel(signature) {
    this.run = cancelRun(this.run, signature, 'A reason');
    this.follow(progress.onCancelled(this.payment, this.run.cancelled));
  }

  report(signature, random) {
    const results = [
      {
        paymentId: this.payment.paymentId,
        status: random.pick(['PAID', 'PAID', 'FAILED']),
        path: 'results.0',
      },
    ];
    const { changed } = queueResults(this.run, [this.payment], { results, signature, today: TODAY });
    for (const payment of changed) this.follow(progress.onWaitingResult({ ...payment, needsStep: false }));
  }

  correct(signature, random) {
    const date = random.pick([TODAY, '2027-04-03']);
    refuseIf(whyCannotCorrect(this.payment, date, this.run, TODAY));
    this.follow(
      progress.onCorrected(this.payment, { ...signature, reference: 'U2', date, reason: 'A typo' }, TODAY),
    );
  }

  /** Gives a random command's name and a function that runs it. That gives the reasons for which a run held the claim. */
  next(actor, random) {
    const { payment } = this.story.request.claim;
    const stage =
      !payment || payment.status === 'FAILED' ? 'make' : payment.isApproved ? 'report' : 'approve';
    const name =
      this.run && random.next() < 0.2
        ? random.pick(['make', 'approve', 'cancel', 'report', 'correct'])
        : stage;
    return [
      name,
      () => {
        refuseIf(checkPermission(actor, 'payments.prepare'));
        return this[name](signatureOf(actor, new Date(0)), random, actor) ?? [];
      },
    ];
  }

  /** Call this after a command on the claim, which may have voided a run's credit note. */
  afterCommand({ claim }) {
    const { workflow, request } = this.story;
    if (claim.creditNote?.paymentId && !request.claim.creditNote)
      this.book(progress.onCreditNoteVoided(this.payment, workflow.requestId, TODAY));
  }

  /** The dealer is owed its invoice less its tax, or nothing, and has been paid what its statement says. */
  check() {
    const { workflow, claim } = this.story.request;
    const vouchers = [...this.vouchers, ...claimVouchers(workflow, claim, 'Asia/Kolkata')];
    assert.equal(new Set(vouchers.map(({ voucherId }) => voucherId)).size, vouchers.length);
    const sumOf = (parts) => total(parts, ({ amountPaise }) => amountPaise);
    for (const { lines, bills } of vouchers)
      assert.deepEqual(
        [sumOf(lines), sumOf(bills)],
        [0, sumOf(lines.filter(({ account }) => account === 'dealer'))],
      );
    const credited = (...accounts) =>
      total(
        vouchers.flatMap(({ lines }) => lines),
        (line) => (accounts.includes(line.account) ? -line.amountPaise : 0),
      );
    const isPaid = claim.creditNote !== null || claim.payment?.status === 'PAID';
    const { totalPaise = 0, taxableValuePaise = 0 } = claim.invoice ?? {};
    // Every invoice here bears a tenth, to the rupee.
    const tax = 100 * Math.round(taxableValuePaise / 1_000);
    const lines = paymentsOf([{ ...workflow, ...claim }], this.payments, {}, 'Asia/Kolkata');
    // What a payment nets stays credited here, against the recovery's own debit.
    const netted = total(lines, ({ recoveredPaise = 0 }) => recoveredPaise);
    assert.deepEqual([credited('dealer'), credited('tds')], [isPaid ? netted : totalPaise - tax, tax]);
    assert.ok(isPaid || netted === 0);
    assert.equal(
      total(lines, ({ amountPaise }) => amountPaise),
      credited('bank', 'creditNotes'),
    );
    assert.equal(
      total(lines, ({ tdsPaise }) => tdsPaise),
      isPaid ? tax : 0,
    );
  }
}
