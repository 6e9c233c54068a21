import { spanOf, type Day } from '../../domain/calendar/days.ts';
import {
  countClaim,
  countDecision,
  type ClaimFacts,
  type Source,
  type Tallies,
} from '../../domain/kpi/cubes.ts';
import type { Db, Tx } from '../db.ts';
import type { ClaimDocument } from '../documents.ts';
import { allOf, idsIn } from '../paging.ts';

const CLAIM_FIELDS = {
  _id: 0,
  status: 1,
  activityType: 1,
  'dealer.code': 1,
  'dealer.name': 1,
  'dealer.region': 1,
  'dealer.state': 1,
  budgetTracking: 1,
  settlementState: 1,
  decidedAt: 1,
  revisionCount: 1,
  'completion.expenses.category': 1,
  'completion.expenses.categoryLabel': 1,
  'completion.expenses.categoryTotalPaise': 1,
};

const DECISION_FIELDS = {
  _id: 0,
  templateType: 1,
  'actor.email': 1,
  'actor.displayName': 1,
  'level.levelName': 1,
  turnaround: 1,
};

function categoriesOf({ completion }: ClaimDocument): ClaimFacts['categories'] {
  const categories = new Map<unknown, ClaimFacts['categories'][number]>();
  for (const { category, categoryLabel = '', categoryTotalPaise = 0 } of completion?.expenses ?? []) {
    if (categoryTotalPaise > 0 && !categories.has(category))
      categories.set(category, [categoryLabel, categoryTotalPaise]);
  }
  return [...categories.values()];
}

/** Counts one day afresh: the claims opened on it, or the decisions made on it. */
export async function tallyDay(
  db: Db,
  source: Source,
  day: Day,
  zone: string,
  session: Tx,
): Promise<Tallies> {
  const span = spanOf({ from: day, to: day }, zone);
  const tallies: Tallies = new Map();
  const options = { session, batchSize: 5_000 };
  if (source === 'claims') {
    for await (const claim of db.claims.find(allOf(idsIn(span)), {
      ...options,
      hint: '_id_',
      projection: CLAIM_FIELDS,
    })) {
      countClaim(tallies, Object.assign(claim, { categories: categoriesOf(claim) }), zone);
    }
  } else {
    const filter = { at: { $gte: span.since, $lt: span.before }, 'turnaround.usedMs': { $gte: 0 } };
    for await (const decision of db.activities.find(filter, {
      ...options,
      hint: 'decisions',
      projection: DECISION_FIELDS,
    }))
      countDecision(tallies, decision);
  }
  return tallies;
}
