// Carries a budget forward, and checks the outcome by the manual's rules.
import assert from 'node:assert/strict';
import { carryFaults } from '../../src/store/budgets/verify-carried.ts';

const total = (rows, valueOf) => rows.reduce((sum, row) => sum + valueOf(row), 0);

export function carryAndCheck(funds, code, toCode, percent, people) {
  const [available, length] = [funds.available, funds.ledger.length];
  const isRepeat = funds.get(code).carriedForward !== undefined;
  const isLive = ({ effectiveExpiresOn }) => (effectiveExpiresOn ?? funds.today) >= funds.today;
  const ownedBelow = (top, userId) => funds.below(top).filter(({ dealer }) => dealer?.userId === userId);
  const heldBy = (userId) => total(ownedBelow(toCode, userId), ({ amountPaise }) => amountPaise);
  const dueTo = (userId) =>
    total(ownedBelow(code, userId).filter(isLive), ({ budgetCode }) =>
      Math.floor((available[budgetCode] * Math.round(percent * 100) + 5_000) / 10_000),
    );
  const userIds = Object.values(people).map(({ userId }) => userId);
  const expected = userIds.map((userId) => heldBy(userId) + dueTo(userId));
  const newAmount = funds.get(toCode).amountPaise + total(userIds, dueTo);

  funds.carry(code, toCode, percent, people);
  assert.deepEqual(userIds.map(heldBy), expected);
  assert.deepEqual([funds.get(toCode).amountPaise, funds.available[toCode]], [newAmount, available[toCode]]);
  assert.ok(funds.get(code).isClosed);
  if (isRepeat) assert.equal(funds.ledger.length, length);
  const sent = funds.ledger.filter(({ kind }) => kind === 'TRANSFER_OUT');
  assert.deepEqual(carryFaults(funds.budgets, sent), []);
  return funds;
}
