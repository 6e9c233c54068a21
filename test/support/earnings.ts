// Drives one programme's purchases through the pure rules, on the budgets of a `Funds`.
import { fundAllocations, postAllocations } from '../../src/domain/budgets/allocations.ts';
import { noEarnings, underTiers, withPurchases } from '../../src/domain/earnings/earnings.ts';
import {
  allocationAfter,
  changesAllocation,
  grantWarnings,
  withGrants,
} from '../../src/domain/earnings/grants.ts';
import { CAUSE } from './funds.ts';

export const tiersOf = (...pairs) => pairs.map(([overPaise, percent]) => ({ overPaise, percent }));

export class Earning {
  /** The purchases that are not voided, each with its `dealer` and `amount`. */
  purchases = [];
  stored = new Map();
  steps = 0;

  constructor(funds, programmeCode, budgetCode, tiers) {
    Object.assign(this, { funds, programmeCode, budgetCode, tiers });
  }

  of(dealer) {
    return this.stored.get(dealer) ?? noEarnings(this.programmeCode, dealer.userId);
  }

  allocationOf({ userId }) {
    return this.funds
      .below(this.budgetCode)
      .find(({ parentCode, dealer }) => parentCode === this.budgetCode && dealer?.userId === userId);
  }

  /** `earned` gives a dealer's earnings after the command, before anything is granted. */
  grant(dealers, earned) {
    const { funds, budgetCode, programmeCode } = this;
    const parent = { budget: funds.get(budgetCode), ancestors: funds.above(budgetCode) };
    const wanted = [...new Set(dealers)].map((dealer) => ({
      dealer,
      allocation: this.allocationOf(dealer),
      before: this.of(dealer),
      after: earned(this.of(dealer), dealer),
    }));
    const changes = withGrants(parent, wanted, funds.today, new Date(++this.steps));
    const sources = { takenCodes: [...funds.budgets.keys()], newId: () => `${programmeCode}${this.steps}` };
    const plan = changes
      .filter((change) => changesAllocation(parent, change, funds.today))
      .map((change) => allocationAfter(parent, change, sources));
    const cause = { ...CAUSE, programmeCode };
    const postings = [fundAllocations(parent, plan, cause), postAllocations(parent, plan, cause)];
    funds.accept({
      budgets: postings.flatMap(({ budgets }) => budgets),
      movements: postings.flatMap(({ movements }) => movements),
    });
    for (const { dealer, after } of changes) this.stored.set(dealer, after);
    this.warnings = grantWarnings(parent, changes, funds.today);
    return this;
  }

  send(purchases, action) {
    const ownOf = (dealer) => purchases.filter((purchase) => purchase.dealer === dealer);
    const dealers = purchases.map(({ dealer }) => dealer);
    return this.grant(dealers, (earnings, dealer) =>
      withPurchases(earnings, ownOf(dealer), action, this.tiers),
    );
  }

  /** Takes pairs of a dealer and an amount. */
  buy(...pairs) {
    const purchases = pairs.map(([dealer, amount]) => ({ dealer, amount }));
    this.purchases.push(...purchases);
    return this.send(purchases, 'RECORD');
  }

  void(position) {
    return this.send(this.purchases.splice(position, 1), 'VOID');
  }

  setTiers(tiers) {
    this.tiers = tiers;
    return this.grant(this.stored.keys(), (earnings) => underTiers(earnings, tiers));
  }

  moveWaiting() {
    return this.grant(this.stored.keys(), (earnings) => earnings);
  }

  /** Gives what the independent audit needs. */
  evidenceOf(dealer) {
    const total = (amounts) => amounts.reduce((sum, amount) => sum + amount, 0);
    const amounts = this.purchases.filter((each) => each.dealer === dealer).map(({ amount }) => amount);
    const movements = this.funds.ledger.filter(
      ({ programmeCode, budgetCode }) =>
        programmeCode === this.programmeCode && budgetCode === this.allocationOf(dealer)?.budgetCode,
    );
    return {
      name: dealer.userId,
      tiers: this.tiers,
      bought: total(amounts.map((amount) => Math.max(0, amount))),
      returned: total(amounts.map((amount) => Math.max(0, -amount))),
      posted: total(
        movements.map(({ kind, amountPaise }) => (kind === 'INCREASE' ? amountPaise : -amountPaise)),
      ),
      stored: this.stored.get(dealer),
    };
  }
}
