// Asks for, decides, repays and waives recoveries at random, while the dealers' later payments net them. The check knows
// the rules from the manual.
import assert from 'node:assert/strict';
import * as commands from '../../src/domain/recoveries/commands.ts';
import { followPayment } from '../../src/domain/recoveries/netting.ts';
import { allowedRecoveryActions } from '../../src/domain/recoveries/rights.ts';
import { commandContextOf } from '../support/pure.ts';

const total = (parts) => parts.reduce((sum, { amountPaise }) => sum + amountPaise, 0);

const COMMANDS = {
  approve: (state, _input, context) => commands.approveRecovery(state, context),
  cancel: (state, { reason }, context) => commands.cancelRecovery(state, reason, context),
  recordRepayment: commands.recordRepayment,
  voidRepayment: commands.voidRepayment,
  requestWaiver: commands.requestWaiver,
};

export class Recoveries {
  /** Each recovery with the story of its claim, by its id. */
  all = new Map();
  vouchers = [];

  owedBy({ userId }) {
    return [...this.all.values()]
      .map(({ recovery }) => recovery)
      .filter(({ dealerId, status }) => dealerId === userId && status === 'OPEN');
  }

  /** Gives a random command's name, its story, and a function that decides it. */
  next(present, actor, random) {
    const context = commandContextOf(actor, new Date('2027-04-02T06:00Z'));
    const input = { reason: 'A reason', date: '2027-04-02', reference: random.pick(['U1', 'u1', 'U2']) };
    const amount = random.integer(1, 300);
    if (this.all.size === 0 || random.next() < 0.25)
      return [
        'request',
        present,
        () => commands.requestRecovery(present.request, { ...input, amount }, context),
      ];
    const { story, recovery } = random.pick([...this.all.values()]);
    const name = random.pick(['approve', 'approve', 'approve', ...Object.keys(COMMANDS)]);
    const given = { ...input, amount: random.pick([undefined, amount, 10]) };
    function decide() {
      const result = COMMANDS[name]({ ...story.request, recovery }, given, context);
      assert.ok(allowedRecoveryActions(recovery, actor).includes(name), `${name} is not offered`);
      return result;
    }
    return [name, story, decide];
  }

  accept(story, { recovery, claim, events, vouchers }) {
    this.all.set(recovery.recoveryId, { story, recovery });
    this.vouchers.push(...vouchers);
    story.accept({ request: { ...story.request, claim }, events });
  }

  follow(payment) {
    const recoveryIds = payment.invoices.flatMap(({ nettings = [] }) =>
      nettings.map(({ recoveryId }) => recoveryId),
    );
    for (const recoveryId of recoveryIds) {
      const { story, recovery } = this.all.get(recoveryId);
      this.accept(story, { ...followPayment(recovery, payment), claim: story.request.claim, vouchers: [] });
    }
  }

  /** In the books, each recovery's bill stands at what the dealer still owes, and that is never negative. */
  check(paymentVouchers) {
    const vouchers = [...this.vouchers, ...paymentVouchers];
    assert.equal(new Set(vouchers.map(({ voucherId }) => voucherId)).size, vouchers.length);
    for (const { lines } of this.vouchers) assert.equal(total(lines), 0);
    const bills = vouchers.flatMap((voucher) => voucher.bills);
    for (const { recovery } of this.all.values()) {
      const { recoveryNumber, entries, pendingNettings, status } = recovery;
      const owed = total(bills.filter(({ invoiceNumber }) => invoiceNumber === recoveryNumber));
      assert.deepEqual([total(entries), status === 'OPEN'], [owed, owed > 0]);
      assert.ok(owed >= total(pendingNettings));
    }
  }
}
