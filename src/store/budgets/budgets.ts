import type { Document } from 'mongodb';
import type { WithId } from '../../../models/fields.ts';
import type { Balances, Budget } from '../../domain/budgets/budget.ts';
import type { Movement, Posting } from '../../domain/budgets/ledger.ts';
import type { Day } from '../../domain/calendar/days.ts';
import type { Page, PageRequest } from '../../domain/queries.ts';
import { inPieces } from '../../platform/pieces.ts';
import { batchedLookup } from '../database/batching.ts';
import type { Db, Tx } from '../database/db.ts';
import { anyOf, containing } from '../database/filters.ts';
import { findByKeys } from '../database/many.ts';
import { pageOf } from '../database/paging.ts';
import { insertsInto, writeTogether, type Write } from '../database/write-together.ts';

export const findBudget = (db: Db, budgetCode: string, session?: Tx): Promise<Budget | null> =>
  db.budgets.findById(budgetCode, null, { session }).lean();

export const findBudgets = (db: Db, codes: string[], session?: Tx): Promise<Budget[]> =>
  findByKeys(db.driver.budgets, '_id', codes, session);

export const budgetByCode = batchedLookup<Budget>(findBudgets, ({ budgetCode }) => budgetCode);

/** Gives the root first, and the parent last. */
export async function findAncestors(db: Db, { ancestorCodes }: Budget, session?: Tx): Promise<Budget[]> {
  const found = await findBudgets(db, ancestorCodes, session);
  return found.sort((one, other) => one.ancestorCodes.length - other.ancestorCodes.length);
}

/** They are fetched in parts, so that decoding thousands holds up no other call. */
export const findDescendants = (db: Db, budgetCode: string, session: Tx): Promise<Budget[]> =>
  db.budgets.find({ ancestorCodes: budgetCode }, null, { session, hint: 'tree', batchSize: 100 }).lean();

export const countDescendants = (db: Db, budgetCode: string, session: Tx): Promise<number> =>
  db.budgets.countDocuments({ ancestorCodes: budgetCode }, { session, hint: 'tree' });

export const findAllocations = (
  db: Db,
  dealerIds: string[],
  parentCode?: string,
  session?: Tx,
): Promise<Budget[]> =>
  db.budgets
    .find({ 'dealer.userId': anyOf(dealerIds), ...(parentCode && { parentCode }) }, null, {
      session,
      hint: 'dealer',
      sort: { _id: 1 },
    })
    .lean();

export const findBudgetsToCheck = (db: Db, today: Day, limit: number, session?: Tx): Promise<Budget[]> =>
  db.budgets
    .find({ expiryCheckOn: { $gt: '', $lte: today } }, null, { session, hint: 'expiry', limit })
    .lean();

/** Adds up the balances of all budgets below each of these. */
export async function sumDescendants(db: Db, codes: string[], session: Tx): Promise<Map<string, Balances>> {
  const balances = [
    'amountPaise',
    'allocatedPaise',
    'reservedPaise',
    'spentPaise',
    'lapsedPaise',
  ] satisfies (keyof Balances)[];
  const isWanted = { $match: { ancestorCodes: { $in: codes } } };
  const sums = await db.budgets
    .aggregate<WithId<Balances>>([
      isWanted,
      { $unwind: '$ancestorCodes' },
      isWanted,
      {
        $group: {
          _id: '$ancestorCodes',
          ...Object.fromEntries(balances.map((name) => [name, { $sum: `$${name}` }])),
        },
      },
    ])
    .session(session);
  return new Map(sums.map((row) => [row._id, row]));
}

export const regionalBudgets = (db: Db): Promise<Pick<Budget, 'budgetCode' | 'region'>[]> =>
  db.budgets.find({ region: { $gt: '' } }, { budgetCode: 1, region: 1 }, { hint: 'region' }).lean();

/** The budgets that are for the caller's regions and those for others, and the dealers in the caller's regions. */
export interface BudgetReach {
  ownCodes: string[];
  foreignCodes: string[];
  dealerIds: string[];
}

/** This is the rule of `regionsOfBudget`, as a filter. */
export const reachFilter = ({ ownCodes, foreignCodes, dealerIds }: BudgetReach): Document => ({
  budgetCode: { $nin: foreignCodes },
  ancestorCodes: { $nin: foreignCodes },
  $or: [
    { budgetCode: { $in: ownCodes } },
    { ancestorCodes: { $in: ownCodes } },
    { 'dealer.userId': { $in: dealerIds } },
  ],
});

interface BudgetFilter {
  reach?: BudgetReach;
  /** Null asks for the roots. Within a reach, those are the budgets whose parent lies outside it. */
  parentCode?: string | null;
  dealerIds?: string[];
  /** Matches the budgets with this text in their code or name, and the allocations of these dealers. */
  search?: { text: string; dealerIds: string[] };
}

function searchFilter({ text, dealerIds }: Required<BudgetFilter>['search']): Document {
  const part = containing(text);
  return { $or: [{ _id: part }, { name: part }, { 'dealer.userId': { $in: dealerIds } }] };
}

export function listBudgets(
  db: Db,
  { reach, parentCode, dealerIds, search }: BudgetFilter,
  page: PageRequest,
): Promise<Page<Budget>> {
  const wantsTops = reach !== undefined && parentCode === null;
  const isByParent = parentCode !== undefined && !wantsTops;
  const filters = [
    ...(reach ? [reachFilter(reach)] : []),
    ...(wantsTops ? [{ ancestorCodes: { $nin: reach.ownCodes } }] : []),
    ...(isByParent ? [{ parentCode }] : []),
    ...(dealerIds ? [{ 'dealer.userId': { $in: dealerIds } }] : []),
    ...(search ? [searchFilter(search)] : []),
  ];
  return pageOf(
    db.driver.budgets,
    { filters, index: dealerIds ? 'dealer' : isByParent ? 'children' : '_id_', rising: '_id' },
    page,
  );
}

export const listMovements = (db: Db, budgetCode: string, page: PageRequest): Promise<Page<Movement>> =>
  pageOf(db.driver.movements, { filters: [{ budgetCode }], index: 'ledger', rising: '_id' }, page);

type Posted = Pick<Posting, 'budgets' | 'movements'>;

/**
 * The budgets must have been read in the transaction that makes these writes. Two transactions that read one
 * balance then conflict on its document, so they cannot both spend what is left.
 */
export function postingWrites(db: Db, { budgets, movements }: Posted): Write[] {
  const { namespace } = db.driver.budgets;
  return [
    ...budgets.map((budget): Write =>
      budget.version === 1
        ? { namespace, name: 'insertOne', document: { ...budget, _id: budget.budgetCode } }
        : { namespace, name: 'replaceOne', filter: { _id: budget.budgetCode }, replacement: budget },
    ),
    ...insertsInto(
      db.driver.movements,
      movements.map((movement) => ({
        ...movement,
        _id: `${movement.budgetCode}/${String(movement.sequence).padStart(12, '0')}`,
      })),
    ),
  ];
}

export async function savePosting(db: Db, posting: Posted, session: Tx): Promise<void> {
  for await (const writes of inPieces([postingWrites(db, posting)]))
    if (!(await writeTogether(db, writes, session)))
      throw new Error('A budget was saved that had not been read in its transaction');
}
