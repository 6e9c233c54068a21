import type { Document, FindCursor, Sort } from 'mongodb';
import type { ClaimDocument } from '../../../models/dealer-claim.ts';
import type { WorkflowDocument } from '../../../models/workflow-request.ts';
import type { Claim } from '../../domain/claims/claim.ts';
import type { Paise } from '../../domain/money.ts';
import type { ClaimSort, Page, PageRequest } from '../../domain/queries.ts';
import type { Db } from '../db.ts';
import { cursorAt, cutPage, positionIn } from '../paging.ts';
import {
  amountCondition,
  categoryAmountCondition,
  idCondition,
  UTILIZED,
  type Condition,
} from './conditions.ts';
import { categoriesIn, conditionsOf, type ClaimQuery, type FilterContext } from './filters.ts';
import { LISTED_CLAIM_FIELDS } from './mapping.ts';
import { planFor } from './planner.ts';
import { sampleOf } from './sample.ts';

const CLAIM_FIELDS = {
  requestNumber: 1,
  activityType: 1,
  budgetCode: 1,
  programmeCode: 1,
  dealer: 1,
  budgetTracking: 1,
  settlementState: 1,
  status: 1,
} as const;
const EXPORT_FIELDS = { ...CLAIM_FIELDS, ...LISTED_CLAIM_FIELDS };
const WORKFLOW_FIELDS = { title: 1, currentLevel: 1, dueAt: 1, createdAt: 1 } as const;

export interface ClaimRow {
  claim: Pick<ClaimDocument, '_id' | Exclude<keyof typeof CLAIM_FIELDS, 'programmeCode'>> & Partial<Claim>;
  workflow: Pick<WorkflowDocument, keyof typeof WORKFLOW_FIELDS>;
}

export interface QueryStats {
  keysExamined: number;
  docsExamined: number;
}

export interface ClaimPage extends Page<ClaimRow> {
  explain?: QueryStats & { index: string; workflowLookup: QueryStats };
}

/**
 * Gives the conditions for the rows after a cursor. A sort by amount needs two queries: the rest of the tie,
 * then the further amounts.
 */
function rangesAfterCursor(
  cursor: string | undefined,
  sort: ClaimSort,
  categories: string[] | undefined,
): Condition[][] {
  if (cursor === undefined && !(categories && sort === 'utilizedBudget')) return [[]];
  const { key, number } = cursor === undefined ? { key: '', number: 0 } : positionIn(sort, cursor);
  const laterIds = idCondition(sort.startsWith('-') ? '$lt' : '$gt', key);
  if (sort.endsWith('createdAt')) return [[laterIds]];
  // Many claims utilize nothing, and few of those have expenses. Saying that their sums are 0 lets an index find them.
  const unspent = categories && number === 0 ? [categoryAmountCondition(categories, { lte: 0 })] : [];
  return [
    [...unspent, amountCondition('utilizedBudget', { gte: number, lte: number }), laterIds],
    [amountCondition('utilizedBudget', sort.startsWith('-') ? { lt: number } : { gt: number })],
  ];
}

async function statsOf(query: FindCursor): Promise<QueryStats> {
  const { executionStats } = (await query.explain('executionStats')) as {
    executionStats: { totalKeysExamined: number; totalDocsExamined: number };
  };
  return { keysExamined: executionStats.totalKeysExamined, docsExamined: executionStats.totalDocsExamined };
}

export async function plannedFind(
  db: Db,
  conditions: Condition[],
  sort: ClaimSort,
  limit: number,
  projection: Document,
): Promise<{ index: string; query: () => FindCursor<ClaimDocument> }> {
  const direction = sort.startsWith('-') ? -1 : 1;
  const byAmount = sort.endsWith('utilizedBudget');
  const order: Sort = byAmount ? { [UTILIZED]: direction, _id: direction } : { _id: direction };
  const { index, filter } = planFor(
    conditions,
    { order: byAmount ? 'amount' : 'id', isFalling: direction < 0, rows: limit },
    await sampleOf(db),
  );
  return {
    index,
    query: () =>
      db.driver.claims.find(filter, { hint: index, sort: order, limit, batchSize: limit + 1, projection }),
  };
}

export interface ClaimSearch extends PageRequest {
  sort: ClaimSort;
  explain?: boolean;
  withSettlement?: boolean;
}

/** Claim first: one indexed query gives a page of claims, and one lookup gives their workflows. */
export async function searchClaims(
  db: Db,
  search: ClaimQuery & ClaimSearch,
  context: FilterContext,
): Promise<ClaimPage> {
  const { sort, limit, cursor, total, explain, withSettlement } = search;
  const conditions = conditionsOf(search, context);
  const found: ClaimDocument[] = [];
  const stats = { index: '', keysExamined: 0, docsExamined: 0 };
  for (const range of rangesAfterCursor(cursor, sort, categoriesIn(search))) {
    if (found.length > limit) break;
    const { index, query } = await plannedFind(
      db,
      [...conditions, ...range],
      sort,
      limit + 1 - found.length,
      withSettlement ? EXPORT_FIELDS : CLAIM_FIELDS,
    );
    found.push(...(await query().toArray()));
    if (!explain) continue;
    const { keysExamined, docsExamined } = await statsOf(query());
    Object.assign(stats, {
      index,
      keysExamined: stats.keysExamined + keysExamined,
      docsExamined: stats.docsExamined + docsExamined,
    });
  }

  const page = cutPage(
    found,
    limit,
    (last) => cursorAt(sort, last._id, last.budgetTracking.utilizedBudget),
    total ? await countClaims(db, conditions) : undefined,
  );
  const ids = page.items.map(({ _id }) => _id);
  const lookup = (): FindCursor<WorkflowDocument> =>
    db.driver.workflows.find(
      { _id: { $in: ids } },
      { hint: '_id_', projection: WORKFLOW_FIELDS, batchSize: limit + 1 },
    );
  const workflows = new Map(
    (ids.length === 0 ? [] : await lookup().toArray()).map((workflow) => [workflow._id, workflow]),
  );
  const items = page.items.flatMap((claim) => {
    const workflow = workflows.get(claim._id);
    return workflow ? [{ claim, workflow }] : [];
  });
  return {
    ...page,
    items,
    explain: explain ? { ...stats, workflowLookup: await statsOf(lookup()) } : undefined,
  };
}

async function countClaims(db: Db, conditions: Condition[]): Promise<number> {
  const { index, filter } = planFor(conditions, null, await sampleOf(db));
  return db.driver.claims.countDocuments(filter, { hint: index });
}

export interface ClaimTotals {
  claims: number;
  approvedBudget: Paise;
  utilizedBudget: Paise;
}

export async function totalClaims(db: Db, conditions: Condition[]): Promise<ClaimTotals> {
  // This condition matches every claim. It lets the planner start from an index that holds both sums.
  const { index, filter } = planFor(
    [...conditions, amountCondition('utilizedBudget', { gte: 0 })],
    null,
    await sampleOf(db),
  );
  const sums = {
    _id: null,
    claims: { $sum: 1 },
    approvedBudget: { $sum: '$budgetTracking.approvedBudget' },
    utilizedBudget: { $sum: `$${UTILIZED}` },
  };
  const [totals] = await db.driver.claims
    .aggregate<ClaimTotals>([{ $match: filter }, { $group: sums }], { hint: index })
    .toArray();
  return totals ?? { claims: 0, approvedBudget: 0, utilizedBudget: 0 };
}
