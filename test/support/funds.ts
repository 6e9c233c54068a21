// Drives a set of budgets through the pure commands, and keeps their ledger.
import {
  checkedPlan,
  fundAllocations,
  planAllocation,
  postAllocations,
} from '../../src/domain/budgets/allocations.ts';
import { availablePaise } from '../../src/domain/budgets/budget.ts';
import { isRepeat, planCarry, postCarry } from '../../src/domain/budgets/carry-forward.ts';
import { closeBudget } from '../../src/domain/budgets/closing.ts';
import { adjustBudget, createBudget, editBudget, transferBudget } from '../../src/domain/budgets/tree.ts';
import { postUsageChange } from '../../src/domain/budgets/usage.ts';
import { PEOPLE } from './pure.ts';

export const CAUSE = { by: { userId: 'manager' }, reason: 'A reason.', at: new Date(0) };

const usageOf = ([reservedPaise, spentPaise = 0]) => ({ reservedPaise, spentPaise });

export class Funds {
  budgets = new Map();
  ledger = [];
  today = '2027-01-04';

  get(code) {
    return this.budgets.get(code);
  }

  above(code) {
    return this.get(code).ancestorCodes.map((ancestor) => this.get(ancestor));
  }

  below(code) {
    return [...this.budgets.values()].filter(({ ancestorCodes }) => ancestorCodes.includes(code));
  }

  lineage(code) {
    return code ? [...this.above(code), this.get(code)] : [];
  }

  get available() {
    return Object.fromEntries([...this.budgets].map(([code, budget]) => [code, availablePaise(budget)]));
  }

  /** Gives the last command's movements, each as budget, kind, amount and the other budget. */
  get moved() {
    return this.posting.movements.map(({ budgetCode, kind, amountPaise, otherBudgetCode }) =>
      [budgetCode, kind, amountPaise, otherBudgetCode ?? []].flat().join(' '),
    );
  }

  accept(posting) {
    this.posting = posting;
    for (const budget of posting.budgets) this.budgets.set(budget.budgetCode, budget);
    this.ledger.push(...posting.movements);
    return this;
  }

  create(budgetCode, amount, { under, dealer = null, ...fields } = {}) {
    const wanted = { budgetCode, name: `Fund ${budgetCode}`, amount, ...fields };
    return this.accept(createBudget(wanted, this.lineage(under), dealer, this.today, CAUSE));
  }

  adjust(code, amount) {
    return this.accept(adjustBudget(this.get(code), this.above(code), amount, this.today, CAUSE));
  }

  transfer(from, to, amount) {
    return this.accept(transferBudget(this.get(from), this.get(to), amount, this.today, CAUSE));
  }

  edit(code, fields, cause = CAUSE) {
    return this.accept(
      editBudget(this.get(code), this.above(code), this.below(code).reverse(), fields, cause),
    );
  }

  close(code) {
    return this.accept(closeBudget(this.get(code), this.above(code), this.below(code), CAUSE));
  }

  carry(code, toCode, percent, people = PEOPLE) {
    if (isRepeat(this.get(code), toCode, percent)) return this;
    const branchOf = (each) => ({
      budget: this.get(each),
      ancestors: this.above(each),
      descendants: this.below(each),
    });
    this.order = { from: branchOf(code), to: branchOf(toCode), percent };
    const sources = {
      dealers: Object.values(people),
      takenCodes: [...this.budgets.keys()],
      newId: () => 'an id that ends in abcd1234',
    };
    this.plan = planCarry(this.order, sources, this.today);
    return this.accept(postCarry(this.order, this.plan, CAUSE));
  }

  /** `amounts` maps dealer codes to amounts. */
  allocate(code, amounts, people = PEOPLE) {
    const wanted = Object.entries(amounts).map(([dealerCode, amount], index) => ({
      dealerCode,
      amount,
      path: `${index}`,
    }));
    const parent = { budget: this.get(code), ancestors: this.above(code) };
    const sources = {
      allocations: this.below(code).filter(({ parentCode }) => parentCode === code),
      dealers: Object.values(people).map((user) => ({ ...user, employeeId: user.dealerCode ?? user.userId })),
      takenCodes: [...this.budgets.keys()],
      newId: () => 'an id that ends in abcd1234',
    };
    const entries = wanted.map((entry) => planAllocation(parent, entry, sources));
    const plan = checkedPlan(parent, entries, this.today);
    const postings = [fundAllocations(parent, plan, CAUSE), postAllocations(parent, plan, CAUSE)];
    return this.accept({
      budgets: postings.flatMap(({ budgets }) => budgets),
      movements: postings.flatMap(({ movements }) => movements),
    });
  }

  post(change) {
    return this.accept(
      postUsageChange(this.get(change.budgetCode), this.above(change.budgetCode), change, this.today),
    );
  }

  /** Takes a claim's usage from one `[reserved, spent]` to another. */
  use(budgetCode, before, after) {
    return this.post({ budgetCode, before: usageOf(before), after: usageOf(after), cause: CAUSE });
  }
}
