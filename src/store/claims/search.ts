import type { Document, FindCursor } from 'mongodb';
import { claimDetailFields, type ClaimDocument } from '../../../models/dealer-claim.ts';
import type { Claim } from '../../domain/claims/claim.ts';
import { sum, type Paise } from '../../domain/money.ts';
import type { ClaimSort, Page, PageRequest } from '../../domain/queries.ts';
import type { RowOrder } from '../blocks/matching.ts';
import type { Db } from '../database/db.ts';
import { cursorAt, cutPage, positionIn } from '../database/paging.ts';
import { amountCondition, categoryAmountCondition, idCondition, type Condition } from './conditions.ts';
import { categoriesIn, conditionsOf, type ClaimQuery, type FilterContext } from './filters.ts';
import { LISTED_CLAIM_FIELDS } from './mapping.ts';
import { planFor } from './planner.ts';
import { sampleOf } from './sample.ts';
import { findThroughBlocks, sortOf } from './through-blocks.ts';
import { countClaims } from './totals.ts';
import { findWaiting, waitingQuery, type Waiting } from './waiting.ts';

const CLAIM_FIELDS = {
  requestNumber: 1,
  ...Object.fromEntries(Object.keys(claimDetailFields).map((name) => [name, 1])),
  dealer: 1,
  budgetTracking: 1,
  settlementState: 1,
  payment: 1,
  status: 1,
  title: 1,
  currentLevel: 1,
  dueAt: 1,
  createdAt: 1,
  updatedAt: 1,
  externalId: 1,
  fields: 1,
} as const;
const EXPORT_FIELDS = { ...CLAIM_FIELDS, ...LISTED_CLAIM_FIELDS };
const CATEGORY_FIELDS = { 'completion.expenses.category': 1, 'completion.expenses.categoryTotalPaise': 1 };

export interface ClaimRow {
  claim: Pick<ClaimDocument, '_id' | keyof typeof CLAIM_FIELDS> & Partial<Claim>;
  waiting?: Waiting;
  /** What the claim utilizes in the categories that were asked for. */
  categoryPaise?: Paise;
}

interface QueryStats {
  keysExamined: number;
  docsExamined: number;
}

export interface ClaimPage extends Page<ClaimRow> {
  explain?: QueryStats & { index: string; workflowLookup: QueryStats };
}

/**
 * Gives the conditions for the rows after a cursor, as one list for each query. A sort by amount needs two queries:
 * first for the remaining claims with the cursor's own amount, and then for those with further amounts.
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
  // Many claims utilize nothing, and few of those have expenses in any category. Their category totals must be 0 too,
  // and adding that condition lets the index on category totals find those few.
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

const wantedRows = (sort: ClaimSort, rows: number): RowOrder => ({
  order: sort.endsWith('utilizedBudget') ? 'amount' : 'id',
  isFalling: sort.startsWith('-'),
  rows,
});

export async function plannedFind(
  db: Db,
  conditions: Condition[],
  sort: ClaimSort,
  limit: number,
  projection: Document,
): Promise<{ index: string; cost: number; query: () => FindCursor<ClaimDocument> }> {
  const wanted = wantedRows(sort, limit);
  const order = sortOf(wanted);
  const { index, filter, cost } = planFor(conditions, wanted, await sampleOf(db));
  return {
    index,
    cost,
    query: () =>
      db.driver.claims.find(filter, { hint: index, sort: order, limit, batchSize: limit + 1, projection }),
  };
}

export interface ClaimSearch extends PageRequest {
  sort: ClaimSort;
  explain?: boolean;
  withSettlement?: boolean;
  withWaiting?: boolean;
}

/** Going through the search blocks costs about as much as reading this many index keys. */
const costOfBlocks = (claims: number, rows: number): number => 4_000 + claims / 250 + 5 * rows;

/** Each expense holds the total of its whole category. */
const utilizedIn = ({ completion }: ClaimDocument, categories: string[]): Paise =>
  sum(
    categories.map(
      (wanted) => completion?.expenses.find(({ category }) => category === wanted)?.categoryTotalPaise ?? 0,
    ),
  );

/**
 * Gives a page of claims. Each claim holds a copy of the workflow facts in a list, so only `withWaiting` reads
 * workflows, and only those of the page's claims that are in progress.
 */
export async function searchClaims(
  db: Db,
  search: ClaimQuery & ClaimSearch,
  context: FilterContext,
): Promise<ClaimPage> {
  const { sort, limit, cursor, total, explain, withSettlement, withWaiting } = search;
  const categories = categoriesIn(search);
  const conditions = conditionsOf(search, context);
  const found: ClaimDocument[] = [];
  const stats = { index: '', keysExamined: 0, docsExamined: 0 };
  for (const range of rangesAfterCursor(cursor, sort, categories)) {
    if (found.length > limit) break;
    const all = [...conditions, ...range];
    const rows = limit + 1 - found.length;
    const fields = withSettlement ? EXPORT_FIELDS : { ...CLAIM_FIELDS, ...(categories && CATEGORY_FIELDS) };
    const { index, cost, query } = await plannedFind(db, all, sort, rows, fields);
    const isCostly = cost > costOfBlocks((await sampleOf(db)).claims, rows);
    const packed = isCostly ? await findThroughBlocks(db, all, wantedRows(sort, rows), fields) : null;
    found.push(...(packed ?? (await query().toArray())));
    if (!explain) continue;
    const { keysExamined, docsExamined } = packed
      ? { keysExamined: packed.length, docsExamined: packed.length }
      : await statsOf(query());
    Object.assign(stats, {
      index: packed ? 'search_blocks' : index,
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
  const runningIds = withWaiting
    ? page.items.filter(({ currentLevel }) => currentLevel !== null).map(({ _id }) => _id)
    : [];
  const waiting = await findWaiting(db, runningIds);
  const items = page.items.map((claim) => ({
    claim,
    waiting: waiting.get(claim._id),
    categoryPaise: categories && !withSettlement ? utilizedIn(claim, categories) : undefined,
  }));
  if (!explain) return { ...page, items };
  const workflowLookup =
    runningIds.length > 0
      ? await statsOf(waitingQuery(db, runningIds))
      : { keysExamined: 0, docsExamined: 0 };
  return { ...page, items, explain: { ...stats, workflowLookup } };
}
