import type { AggregateOptions, Document } from 'mongodb';
import { idsWithinSpan } from '../blocks/spans.ts';
import { totalsFromBlocks, type ClaimTotals } from '../blocks/totals.ts';
import type { Db } from '../database/db.ts';
import { allOf } from '../database/paging.ts';
import { amountCondition, blockTestsOf, UTILIZED, type Condition } from './conditions.ts';
import { hasNarrowCondition, planFor } from './planner.ts';
import { sampleOf } from './sample.ts';

async function sumMatches(db: Db, filter: Document, options: AggregateOptions): Promise<ClaimTotals> {
  const sums = {
    _id: null,
    claims: { $sum: 1 },
    approvedBudget: { $sum: '$budgetTracking.approvedBudget' },
    utilizedBudget: { $sum: `$${UTILIZED}` },
  };
  const [totals] = await db.driver.claims
    .aggregate<ClaimTotals>([{ $match: filter }, { $group: sums }], options)
    .toArray();
  return totals ?? { claims: 0, approvedBudget: 0, utilizedBudget: 0 };
}

export async function totalClaims(db: Db, conditions: Condition[]): Promise<ClaimTotals> {
  const sample = await sampleOf(db);
  const tests = blockTestsOf(conditions);
  const filters = conditions.map(({ filter }) => filter);
  if (tests && !hasNarrowCondition(conditions, sample)) {
    const totals = await totalsFromBlocks(db, tests, (spans, snapshot) =>
      sumMatches(db, allOf([{ $or: spans.map(idsWithinSpan) }, ...filters]), { hint: '_id_', ...snapshot }),
    );
    if (totals) return totals;
  }
  // This condition matches every claim. It lets the planner start from an index that holds both sums.
  const { index, filter } = planFor(
    [...conditions, amountCondition('utilizedBudget', { gte: 0 })],
    null,
    sample,
  );
  return sumMatches(db, filter, { hint: index });
}
