import type { AggregateOptions, Document } from 'mongodb';
import { UNPAID_STATES } from '../../domain/claims/claim.ts';
import { sum, type Paise } from '../../domain/money.ts';
import { idsWithinSpan } from '../blocks/spans.ts';
import { totalsFromBlocks, type ClaimTotals } from '../blocks/totals.ts';
import type { Db } from '../database/db.ts';
import { allOf } from '../database/filters.ts';
import { blockTestsOf, UTILIZED, type Condition } from './conditions.ts';
import { readInParts } from './in-parts.ts';
import { hasNarrowCondition, planFor } from './planner.ts';
import { sampleOf } from './sample.ts';

const PAYABLE = '$budgetTracking.payableAmount';

/** What one claim adds to each total. */
const TERMS: Record<keyof ClaimTotals, unknown> = {
  claims: 1,
  approvedBudget: '$budgetTracking.approvedBudget',
  utilizedBudget: `$${UTILIZED}`,
  payableAmount: PAYABLE,
  unpaidAmount: { $cond: [{ $in: ['$settlementState', UNPAID_STATES] }, PAYABLE, 0] },
  recoveredAmount: '$recoveries.recoveredPaise',
};

/** Each expense holds the total of its whole category, so one expense of each wanted category is enough. */
const utilizedIn = (categories: string[]): Document => ({
  $add: categories.map((category) => {
    const cond = { $eq: ['$$this.category', { $literal: category }] };
    const expenses = { $filter: { input: '$completion.expenses', cond } };
    return { $ifNull: [{ $max: { $map: { input: expenses, in: '$$this.categoryTotalPaise' } } }, 0] };
  }),
});

type Sums<Name extends string> = Record<Name, number>;

const addedUp = <Name extends string>(terms: Record<Name, unknown>, parts: Sums<Name>[]): Sums<Name> =>
  Object.fromEntries(
    (Object.keys(terms) as Name[]).map((name) => [name, sum(parts.map((part) => part[name]))]),
  ) as Sums<Name>;

async function sumMatches<Name extends string>(
  db: Db,
  terms: Record<Name, unknown>,
  filter: Document,
  options: AggregateOptions,
): Promise<Sums<Name>> {
  const sums = Object.fromEntries(Object.entries(terms).map(([name, term]) => [name, { $sum: term }]));
  const stages = [{ $match: filter }, { $group: { _id: null, ...sums } }];
  return addedUp(terms, await db.driver.claims.aggregate<Sums<Name>>(stages, options).toArray());
}

const sumOnIndex = async <Name extends string>(
  db: Db,
  terms: Record<Name, unknown>,
  conditions: Condition[],
): Promise<Sums<Name>> =>
  addedUp(
    terms,
    await readInParts(db, conditions, (filter, options) => sumMatches(db, terms, filter, options)),
  );

/** Gives null where an index is quicker, or the blocks cannot answer. */
async function sumOnBlocks(db: Db, conditions: Condition[]): Promise<ClaimTotals | null> {
  const tests = blockTestsOf(conditions);
  if (!tests || hasNarrowCondition(conditions, await sampleOf(db))) return null;
  const filters = conditions.map(({ filter }) => filter);
  return totalsFromBlocks(db, tests, (spans, snapshot) =>
    sumMatches(db, TERMS, allOf([{ $or: spans.map(idsWithinSpan) }, ...filters]), {
      hint: '_id_',
      ...snapshot,
    }),
  );
}

export const totalClaims = async (db: Db, conditions: Condition[]): Promise<ClaimTotals> =>
  (await sumOnBlocks(db, conditions)) ?? sumOnIndex(db, TERMS, conditions);

export interface DetailedTotals extends ClaimTotals {
  proposedBudget?: Paise;
  categoryAmount?: Paise;
}

/** The search blocks lack these further sums, so this always reads the claims. */
export const totalClaimsInDetail = (
  db: Db,
  conditions: Condition[],
  categories?: string[],
): Promise<DetailedTotals> => {
  const terms = { ...TERMS, proposedBudget: '$budgetTracking.proposedBudget' };
  return categories
    ? sumOnIndex(db, { ...terms, categoryAmount: utilizedIn(categories) }, conditions)
    : sumOnIndex(db, terms, conditions);
};

/** An index can often count the claims without reading them, which it cannot do for the sums. */
export async function countClaims(db: Db, conditions: Condition[]): Promise<number> {
  const totals = await sumOnBlocks(db, conditions);
  if (totals) return totals.claims;
  const { index, filter } = planFor(conditions, null, await sampleOf(db));
  return db.driver.claims.countDocuments(filter, { hint: index });
}
