// The rules of docs/budgets.md and docs/earning.md.
import { percentOf, total } from './basics.ts';

export class Budget {
  children = [];
  reserved = 0;
  spent = 0;
  lapsed = 0;
  isClosed = false;

  constructor(code, amount, parent = null, dealer = null) {
    Object.assign(this, { code, amount, parent, dealer });
    parent?.children.push(this);
  }

  get allocated() {
    return total(this.children, ({ amount }) => amount);
  }

  get available() {
    return this.amount - this.allocated - this.reserved - this.spent - this.lapsed;
  }

  /** Gives this budget and all above it. */
  get lineage() {
    return [this, ...(this.parent?.lineage ?? [])];
  }

  /** Gives this budget and all below it, each after its children. */
  get tree() {
    return [...this.children.flatMap((child) => child.tree), this];
  }

  allocationOf(dealer) {
    return this.children.find((child) => child.dealer === dealer);
  }

  allocate(dealer, amount) {
    return new Budget(`${this.code}-${dealer.code}`, amount, this, dealer);
  }

  /** A closed budget has nothing available. */
  refuses(amount) {
    return amount > this.available;
  }

  use({ reserved = 0, spent = 0 }) {
    this.reserved += reserved;
    this.spent += spent;
    if (this.isClosed) this.#empty();
  }

  close() {
    for (const budget of this.tree) {
      budget.isClosed = true;
      budget.#empty();
    }
  }

  #empty() {
    const { available, lineage } = this;
    const open = lineage.findIndex(({ isClosed }) => !isClosed);
    if (open < 0) this.lapsed += available;
    else for (const budget of lineage.slice(0, open)) budget.amount -= available;
  }

  /** Both budgets are roots. Gives the sum that was carried. */
  carryForward(next, percent) {
    const before = next.amount;
    for (const source of this.tree.filter(({ dealer, isClosed }) => dealer && !isClosed)) {
      const { dealer } = source;
      const share = percentOf(source.available, percent);
      if (share === 0) continue;
      const deeper = next.tree.find((budget) => budget.dealer === dealer && budget.parent !== next);
      const target = deeper ?? next.allocationOf(dealer) ?? next.allocate(dealer, 0);
      for (const budget of source.lineage) budget.amount -= share;
      for (const budget of target.lineage) budget.amount += share;
    }
    this.close();
    return next.amount - before;
  }
}

/** What dealers earn in one programme, and how far their allocations have followed. */
export class Earnings {
  accounts = [];
  /** The accounts whose allocation is out of step, the longest waiting first. */
  waiting = [];

  constructor(budget, tiers) {
    Object.assign(this, { budget, tiers });
  }

  accountOf(dealer) {
    return this.accounts.find((account) => account.dealer === dealer);
  }

  record(dealer, amount) {
    if (!this.accountOf(dealer)) this.accounts.push({ dealer, purchased: 0, earned: 0, granted: 0 });
    const account = this.accountOf(dealer);
    account.purchased += amount;
    const parts = this.tiers.map(({ over, percent }, index) => {
      const part = Math.min(account.purchased, this.tiers[index + 1]?.over ?? Infinity) - over;
      return Math.max(0, part) * Math.round(100 * percent);
    });
    account.earned = Math.floor((total(parts) + 5_000) / 10_000);
    this.#follow(account);
  }

  /** Says whether any money moved. */
  moveWaiting() {
    const isOver = ({ granted, earned }) => granted > earned;
    const inTurn = [...this.waiting.filter(isOver), ...this.waiting.filter((account) => !isOver(account))];
    return inTurn.filter((account) => this.#follow(account) !== 0).length > 0;
  }

  #follow(account) {
    const { budget } = this;
    const { dealer } = account;
    if (budget.isClosed) return 0;
    const allocation = budget.allocationOf(dealer) ?? budget.allocate(dealer, 0);
    const most = dealer.isActive ? budget.available : 0;
    const moved = Math.max(-allocation.available, Math.min(account.earned - account.granted, most));
    allocation.amount += moved;
    account.granted += moved;
    if (account.granted === account.earned) this.waiting = this.waiting.filter((each) => each !== account);
    else if (!this.waiting.includes(account)) this.waiting.push(account);
    return moved;
  }
}
