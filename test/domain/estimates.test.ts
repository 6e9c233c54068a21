import { expect } from 'chai';
import fc from 'fast-check';
import { newId } from '../../src/platform/ids.ts';
import {
  amountCondition,
  categoryAmountCondition,
  categoryCondition,
  facetCondition,
  idCondition,
  textCondition,
} from '../../src/store/claims/conditions.ts';
import { sampleFrom, testerOf } from '../../src/store/claims/estimates.ts';

const paise = fc.integer({ min: 0, max: 9 });
const some = (...values) => fc.subarray(values, { minLength: 1 });
const claim = fc.record({
  _id: fc.integer({ min: 1, max: 9 }).map((second) => newId(new Date(second * 1_000))),
  dealer: fc.record({ region: fc.constantFrom('North', 'South', null) }),
  facets: fc.subarray(['viewer:a', 'viewer:b', 'pending:a', 'overspent']),
  budgetTracking: fc.record({ utilizedBudget: paise, approvedBudget: paise }),
  completion: fc.option(
    fc.record({
      expenses: fc.uniqueArray(
        fc.record({ category: fc.constantFrom('a', 'b'), categoryTotalPaise: paise }),
        {
          selector: ({ category }) => category,
        },
      ),
    }),
  ),
});
const expensesIn = ({ completion }, names) =>
  completion?.expenses.filter(({ category }) => names.includes(category)) ?? [];

/** Each is a condition with the rule that it stands for. */
const condition = fc.oneof(
  some('North', 'South').map((names) => [
    textCondition('dealer.region', { index: 'region' }, names),
    ({ dealer }) => names.includes(dealer.region),
  ]),
  some('viewer:a', 'viewer:b', 'pending:a', 'overspent').map((names) => [
    facetCondition(names, {}),
    ({ facets }) => facets.some((facet) => names.includes(facet)),
  ]),
  fc
    .tuple(fc.constantFrom('utilizedBudget', 'approvedBudget'), paise, paise)
    .map(([figure, gt, lte]) => [
      amountCondition(figure, { gt, lte }),
      ({ budgetTracking }) => budgetTracking[figure] > gt && budgetTracking[figure] <= lte,
    ]),
  some('a', 'b').map((names) => [categoryCondition(names), (row) => expensesIn(row, names).length > 0]),
  fc
    .tuple(some('a', 'b'), paise)
    .map(([names, lt]) => [
      categoryAmountCondition(names, { lt }),
      (row) => expensesIn(row, names).some(({ categoryTotalPaise }) => categoryTotalPaise < lt),
    ]),
  fc
    .tuple(
      fc.constantFrom('$gt', '$lt'),
      fc.oneof(
        fc.constant(''),
        paise.map((second) => newId(new Date(second * 1_000 + 500))),
      ),
    )
    .map(([operator, id]) => [
      idCondition(operator, id),
      ({ _id }) => (operator === '$gt' ? _id > id : _id < id),
    ]),
);

describe("the planner's sample", () => {
  it('gives each condition its own rows, whichever made the columns first', () => {
    fc.assert(
      fc.property(
        fc.array(claim),
        fc.array(condition, { minLength: 1, maxLength: 12 }),
        (claims, conditions) => {
          const sample = sampleFrom(claims, claims.length);
          for (const [{ estimate }, holds] of conditions)
            expect([...sample.rows.keys()].map(testerOf(estimate, sample))).to.deep.equal(
              sample.rows.map(holds),
            );
        },
      ),
      { seed: 1, numRuns: 300 },
    );
  });
});
