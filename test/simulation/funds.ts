// Manages a budget tree at random while claims draw on it. The check knows the rules from the manual.
import assert from 'node:assert/strict';
import { isDueToClose } from '../../src/domain/budgets/expiry.ts';
import { addDays } from '../../src/domain/calendar/days.ts';
import { Funds } from '../support/funds.ts';
import { carryAndCheck } from './carry.ts';
import { fundedOf } from './state.ts';

const total = (rows, valueOf) => rows.reduce((sum, row) => sum + valueOf(row), 0);
const leftOf = (budget) =>
  budget.amountPaise - budget.allocatedPaise - budget.reservedPaise - budget.spentPaise - budget.lapsedPaise;

/** Two roots, one with two children, of which `A` has an allocation for each dealer. */
export function inventFunds({ dealer, rival }, random) {
  const amount = () => random.integer(500, 2_000);
  return new Funds()
    .create('R', 12_000)
    .create('Q', amount())
    .create('A', 4_000 + amount(), { under: 'R' })
    .create('B', amount(), { under: 'R' })
    .allocate('A', { [dealer.dealerCode]: amount(), [rival.dealerCode]: amount() });
}

export const inventRules = (random) => ({
  ...(random.next() < 0.25
    ? { sharePercent: null, fixedAmountPaise: random.integer(1, 900), capPaise: null }
    : { sharePercent: random.pick([100, 50, 33.33]), capPaise: random.pick([null, 300]) }),
  needsReceipts: false,
  categories: null,
  claimWithinDays: null,
  firstReportedAt: null,
});

const COMMANDS = {
  adjust: (funds, code, random) =>
    funds.adjust(code, Math.max(0, funds.get(code).amountPaise + random.integer(-2_000, 2_000))),
  transfer: (funds, code, random) =>
    funds.transfer(code, random.pick([...funds.budgets.keys()]), random.integer(1, 1_500)),
  allocate: (funds, code, random, people) =>
    funds.allocate(
      code,
      { [people[random.pick(['dealer', 'rival'])].dealerCode]: random.integer(0, 2_000) },
      people,
    ),
  edit: (funds, code, random) =>
    funds.edit(code, { expiresOn: random.pick([null, addDays(funds.today, random.integer(0, 3))]) }),
  carry: (funds, code, random, people) =>
    carryAndCheck(funds, code, random.pick([...funds.budgets.keys()]), random.pick([100, 33.33]), people),
  passADay: (funds) => (funds.today = addDays(funds.today, 1)),
  expire: (funds, code) => isDueToClose(funds.get(code), funds.today) && funds.close(code),
  close: (funds, code, random) => random.next() < 0.3 && funds.close(code),
};

/** Gives a random command's name, and a function that runs it. */
export function nextFundsCommand({ funds, people }, random) {
  const name = random.pick(Object.keys(COMMANDS));
  return [name, () => COMMANDS[name](funds, random.pick([...funds.budgets.keys()]), random, people)];
}

/** Only adjusting a root may change the money that there is. Every paisa of it must be in exactly one place. */
export function checkFunds(funds, stories) {
  const budgets = [...funds.budgets.values()];
  const roots = budgets.filter(({ parentCode }) => parentCode === null);
  const putIn = total(funds.ledger, ({ budgetCode, kind, amountPaise }) =>
    funds.get(budgetCode).parentCode === null
      ? ({ INCREASE: amountPaise, DECREASE: -amountPaise }[kind] ?? 0)
      : 0,
  );
  assert.equal(
    total(
      budgets,
      (budget) => leftOf(budget) + budget.reservedPaise + budget.spentPaise + budget.lapsedPaise,
    ),
    total(roots, ({ openingPaise }) => openingPaise) + putIn,
  );
  for (const budget of budgets) {
    const children = budgets.filter(({ parentCode }) => parentCode === budget.budgetCode);
    const own = stories
      .map(({ request }) => request)
      .filter(({ claim }) => claim?.budgetCode === budget.budgetCode);
    const usedBy = (isApproved, figure) =>
      total(own, ({ workflow, claim }) =>
        (workflow.status === 'APPROVED') === isApproved ? fundedOf(claim, figure) : 0,
      );
    assert.deepEqual(
      [budget.allocatedPaise, budget.reservedPaise, budget.spentPaise],
      [
        total(children, ({ amountPaise }) => amountPaise),
        usedBy(false, 'approvedBudget'),
        usedBy(true, 'utilizedBudget') - total(own, ({ claim }) => claim.recoveries?.recoveredPaise ?? 0),
      ],
    );
    assert.ok(budget.isClosed ? leftOf(budget) === 0 : leftOf(budget) >= 0 && budget.lapsedPaise === 0);
    assert.ok(!budget.isClosed || children.every(({ isClosed }) => isClosed));
    const kinds = funds.ledger
      .filter(({ budgetCode }) => budgetCode === budget.budgetCode)
      .map(({ kind }) => kind);
    assert.doesNotMatch(kinds.join(' '), /CLOSE.* (RESERVE|INCREASE|ALLOCATE|TRANSFER)/);
  }
}
