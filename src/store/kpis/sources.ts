import type { ClaimDocument } from '../../../models/dealer-claim.ts';
import type { Span } from '../../domain/calendar/days.ts';
import {
  countClaim,
  countDecision,
  type ClaimFacts,
  type KpiTables,
  type Source,
} from '../../domain/kpis/cubes.ts';
import { timeOfId } from '../../platform/ids.ts';
import type { Db, Tx } from '../database/db.ts';
import { allOf, idsIn } from '../database/paging.ts';

const CLAIM_FIELDS = {
  status: 1,
  activityType: 1,
  budgetCode: 1,
  programmeCode: 1,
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
  at: 1,
  templateType: 1,
  'actor.userId': 1,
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

export interface Recount {
  source: Source;
  span: Span;
  zone: string;
  /**
   * Gives the tables into which something that happened at this instant is counted. It is called in the order
   * of time.
   */
  tablesAt: (instant: Date) => KpiTables;
}

/** Counts afresh the claims that were opened in a span of time, or the decisions that were made in it. */
export async function recount(db: Db, { source, span, zone, tablesAt }: Recount, session: Tx): Promise<void> {
  const options = { session, batchSize: 5_000 };
  if (source === 'claims') {
    const claims = db.driver.claims.find(allOf(idsIn(span)), {
      ...options,
      hint: '_id_',
      sort: { _id: 1 },
      projection: CLAIM_FIELDS,
    });
    for await (const claim of claims)
      countClaim(
        tablesAt(timeOfId(claim._id)),
        Object.assign(claim, { categories: categoriesOf(claim) }),
        zone,
      );
  } else {
    const decisions = db.driver.trail.find(
      { at: { $gte: span.since, $lt: span.before }, 'turnaround.usedMs': { $gte: 0 } },
      { ...options, hint: 'decisions', sort: { at: 1 }, projection: DECISION_FIELDS },
    );
    for await (const decision of decisions) countDecision(tablesAt(decision.at), decision);
  }
}
