// The figures of docs/claims.md, and what a claim does to its budget.
import { percentOf, total } from './basics.ts';

export const LEVELS = [
  'Dealer Proposal',
  'Initiator Review',
  'Lead Approval',
  'Dealer Completion',
  'Claim Approval',
  'Overrun Approval',
];

export class Claim {
  status = 'PENDING';
  level = 1;
  /** The lines of the two forms. Each has what was `asked`, and its `amount` after cuts. */
  proposal = [];
  expenses = [];
  isResubmitted = false;
  reserved = 0;
  /** What it pays once it is approved. It stays after a withdrawal, because earlier accruals had it. */
  payable = 0;
  invoice = null;
  /** The payment that holds it or has paid it, or its credit note by hand. */
  payment = null;
  recovered = 0;

  constructor(facts) {
    Object.assign(this, facts, { region: facts.dealer.region, waitsSince: facts.openedOn });
  }

  get isLive() {
    return this.status === 'PENDING' || this.status === 'APPROVED';
  }

  get utilizedLines() {
    return this.isLive && this.level > 4 ? this.expenses : [];
  }

  get figures() {
    const approvedBudget = this.isLive && this.level > 3 ? total(this.proposal, ({ amount }) => amount) : 0;
    const utilizedBudget = total(this.utilizedLines, ({ amount }) => amount);
    return {
      proposedBudget: total(this.proposal, ({ asked }) => asked),
      approvedBudget,
      utilizedBudget,
      payableAmount: this.status === 'APPROVED' ? this.payable : 0,
      variance: approvedBudget - utilizedBudget,
    };
  }

  get settledOn() {
    return this.payment?.status === 'PAID' ? this.payment.date : null;
  }

  get settlementState() {
    if (this.status !== 'APPROVED') return 'NOT_DUE';
    if (!this.invoice) return 'AWAITING_INVOICE';
    return this.settledOn ? 'SETTLED' : 'AWAITING_CREDIT_NOTE';
  }

  /** Gives what the company bears of a form. */
  shareOf(lines) {
    const { percent = 100, cap = Infinity, fixed = Infinity } = this.activity;
    const cost = total(lines, ({ amount }) => amount);
    return Math.min(percentOf(cost, percent), cap, fixed);
  }

  get isLastLevel() {
    return this.level === 6 || (this.level === 5 && this.figures.variance >= 0);
  }

  /** Says whether the budget refuses the approval of the current level. */
  get lacksMoney() {
    if (!this.budget || !(this.level === 3 || this.isLastLevel)) return false;
    return this.budget.refuses(
      this.shareOf(this.level === 3 ? this.proposal : this.expenses) - this.reserved,
    );
  }

  moveTo(level, day) {
    Object.assign(this, { level, waitsSince: day });
  }

  submit(lines, day) {
    const form = this.level === 1 ? 'proposal' : 'expenses';
    this.isResubmitted ||= this[form].length > 0;
    this[form] = lines;
    this.moveTo(this.level + 1, day);
  }

  sendBack(day) {
    this.moveTo(this.level > 4 ? 4 : 1, day);
  }

  approve(day) {
    if (this.level === 3) this.#reserve(this.shareOf(this.proposal));
    if (!this.isLastLevel) return this.moveTo(this.level + 1, day);
    Object.assign(this, { status: 'APPROVED', approvedOn: day, payable: this.shareOf(this.expenses) });
    this.#reserve(0, this.payable);
  }

  end(status) {
    this.status = status;
    this.#reserve(0);
  }

  withdraw(day) {
    Object.assign(this, { status: 'CANCELLED', withdrawnOn: day });
    this.budget?.use({ spent: -this.payable });
  }

  #reserve(amount, spent = 0) {
    this.budget?.use({ reserved: amount - this.reserved, spent });
    this.reserved = amount;
  }
}
