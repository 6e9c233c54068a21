import type { Document, FindCursor, Sort } from 'mongodb';
import type { Paise } from '../../domain/money.ts';
import type { ClaimFilter, ClaimSort, Page, PageRequest } from '../../domain/queries.ts';
import type { Db } from '../db.ts';
import type { ClaimDocument, WorkflowDocument } from '../documents.ts';
import { cursorAt, cutPage, positionIn } from '../paging.ts';
import { amount, categoryAmount, conditionsOf, UTILIZED, type Condition } from './conditions.ts';
import { planFor } from './planner.ts';
import { sampleOf } from './sample.ts';

const CLAIM_FIELDS = {
  requestNumber: 1,
  activityType: 1,
  dealer: 1,
  budgetTracking: 1,
  settlementState: 1,
  status: 1,
} as const;
const EXPORT_FIELDS = { ...CLAIM_FIELDS, budgetCode: 1, invoice: 1, creditNote: 1 } as const;
const WORKFLOW_FIELDS = { title: 1, currentLevel: 1, dueAt: 1, createdAt: 1 } as const;

export interface ClaimRow {
  claim: Pick<ClaimDocument, '_id' | keyof typeof CLAIM_FIELDS> &
    Partial<Pick<ClaimDocument, keyof typeof EXPORT_FIELDS>>;
  workflow: Pick<WorkflowDocument, keyof typeof WORKFLOW_FIELDS>;
}

export interface QueryStats {
  keysExamined: number;
  docsExamined: number;
}

export interface ClaimPage extends Page<ClaimRow> {
  explain?: QueryStats & { index: string; workflowLookup: QueryStats };
}

export function idsBeyond(id: string, operator: '$gt' | '$lt' | '$lte'): Condition {
  return {
    filter: { _id: { [operator]: id } },
    holdsFor: ({ _id }) => (operator === '$gt' ? _id > id : _id <= id),
    isInIndexSuffix: true,
    isIdRange: true,
  };
}

/** What lies past a cursor. By amount, that is the rest of its tie and then the further amounts. */
function rangesAfterCursor(
  cursor: string | undefined,
  sort: ClaimSort,
  categories: string[] | undefined,
): Condition[][] {
  if (cursor === undefined && !(categories && sort === 'utilizedBudget')) return [[]];
  const { key, number } = cursor === undefined ? { key: '', number: 0 } : positionIn(sort, cursor);
  const laterIds = idsBeyond(key, sort.startsWith('-') ? '$lt' : '$gt');
  if (sort.endsWith('createdAt')) return [[laterIds]];
  // Many claims utilize nothing, and few of those have expenses. Saying that their sums are 0 lets an index find them.
  const unspent = categories && number === 0 ? [categoryAmount(categories, { lte: 0 })] : [];
  return [
    [...unspent, amount('utilizedBudget', { gte: number, lte: number }), laterIds],
    [amount('utilizedBudget', sort.startsWith('-') ? { lt: number } : { gt: number })],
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
      db.claims.find(filter, { hint: index, sort: order, limit, batchSize: limit + 1, projection }),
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
  filter: ClaimFilter,
  { sort, limit, cursor, total, explain, withSettlement }: ClaimSearch,
): Promise<ClaimPage> {
  const conditions = conditionsOf(filter);
  const found: ClaimDocument[] = [];
  const stats = { index: '', keysExamined: 0, docsExamined: 0 };
  for (const range of rangesAfterCursor(cursor, sort, filter.categories)) {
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
    db.workflows.find(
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
  return db.claims.countDocuments(filter, { hint: index });
}

export interface ClaimTotals {
  claims: number;
  approvedBudget: Paise;
  utilizedBudget: Paise;
}

export async function totalClaims(db: Db, claimFilter: ClaimFilter): Promise<ClaimTotals> {
  // Any amount: this lets the planner start from an index that holds both sums.
  const { index, filter } = planFor(
    [...conditionsOf(claimFilter), amount('utilizedBudget', { gte: 0 })],
    null,
    await sampleOf(db),
  );
  const sums = {
    _id: null,
    claims: { $sum: 1 },
    approvedBudget: { $sum: '$budgetTracking.approvedBudget' },
    utilizedBudget: { $sum: `$${UTILIZED}` },
  };
  const [totals] = await db.claims
    .aggregate<ClaimTotals>([{ $match: filter }, { $group: sums }], { hint: index })
    .toArray();
  return totals ?? { claims: 0, approvedBudget: 0, utilizedBudget: 0 };
}
