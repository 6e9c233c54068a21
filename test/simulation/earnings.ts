// Sends purchases and returns at random, while claims draw on what they earn and the budgets change around them.
import assert from 'node:assert/strict';
import { auditEarnings } from '../../src/domain/audit/earnings-controls.ts';
import { Earning, tiersOf } from '../support/earnings.ts';

const inventTiers = (random) =>
  tiersOf(
    [random.pick([0, 1_000]), random.pick([1, 2.5, 7.77])],
    [random.integer(2_000, 20_000), random.pick([0, 3.33, 12])],
  );

/** Two programmes share the allocations under `A`. The third makes its own under the small `B`, which soon runs out. */
export const inventEarnings = (funds, random) =>
  ['A', 'A', 'B'].map(
    (budgetCode, index) => new Earning(funds, `E${index}`, budgetCode, inventTiers(random)),
  );

const COMMANDS = {
  buy: (earning, dealers, random) =>
    earning.buy(...dealers.map((dealer) => [dealer, random.integer(1, 40_000)])),
  buyOrReturn: (earning, dealers, random) =>
    earning.buy(...[1, 2].map(() => [random.pick(dealers), random.integer(-40_000, 15_000)])),
  void: (earning, _dealers, random) => earning.void(random.integer(0, earning.purchases.length)),
  setTiers: (earning, _dealers, random) => earning.setTiers(inventTiers(random)),
};

/** None of these commands may be refused, whatever has happened to the budgets. */
export function stepOfEarnings({ earnings, people }, random, seen) {
  const [earning, name] = [random.pick(earnings), random.pick(Object.keys(COMMANDS))];
  const dealers = [people.dealer, people.rival];
  const noteMoves = (cause, { funds }) =>
    funds.posting.movements.forEach(({ kind }) => seen.add(`${cause} ${kind}`));
  // The worker may or may not have come by since money was freed.
  for (const each of earnings) if (random.next() < 0.5) noteMoves('moveWaiting', each.moveWaiting());
  noteMoves(name, COMMANDS[name](earning, dealers, random));
  for (const { earnedPaise, grantedPaise } of earning.stored.values())
    if (earnedPaise !== grantedPaise)
      seen.add(earnedPaise > grantedPaise ? 'earned, not granted' : 'granted, not earned');
  assert.deepEqual(
    dealers.flatMap((dealer) => auditEarnings(earning.evidenceOf(dealer))),
    [],
  );
}
