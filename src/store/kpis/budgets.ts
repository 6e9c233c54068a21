// A budget holds its own running totals, so the KPIs about budgets read them and need no rollups.
import type { Budget } from '../../domain/budgets/budget.ts';
import type { Day } from '../../domain/calendar/days.ts';
import type { Paise } from '../../domain/money.ts';
import { reachFilter, type BudgetReach } from '../budgets/budgets.ts';
import type { Db } from '../database/db.ts';

type TopBudgets = Pick<Budget, 'ancestorCodes' | 'from' | 'to' | 'expiresOn' | 'amountPaise' | 'createdAt'>;

/**
 * Gives the roots, or within a reach the budgets whose parent lies outside it. So no money is in two of them. Those
 * with one parent and one period are added up, because a region may have thousands of allocations.
 */
export function sumTopBudgets(db: Db, reach?: BudgetReach): Promise<TopBudgets[]> {
  const isTop = reach
    ? { $and: [reachFilter(reach), { ancestorCodes: { $nin: reach.ownCodes } }] }
    : { parentCode: null };
  const alike = {
    ancestorCodes: '$ancestorCodes',
    from: '$from',
    to: '$to',
    expiresOn: '$expiresOn',
    // Each root stays alone, because the day on which it was made may decide its period.
    createdAt: { $cond: ['$parentCode', null, '$createdAt'] },
  };
  return db.driver.budgets
    .aggregate<TopBudgets>([
      { $match: isTop },
      { $group: { _id: alike, amountPaise: { $sum: '$amountPaise' }, createdAt: { $min: '$createdAt' } } },
      { $replaceWith: { $mergeObjects: ['$_id', { amountPaise: '$amountPaise', createdAt: '$createdAt' }] } },
    ])
    .toArray();
}

export const EXPIRY_GROUPS = ['allocation', 'day'] as const;

export interface ExpiryQuery {
  groupBy: (typeof EXPIRY_GROUPS)[number];
  limit?: number;
}

export interface ExpiringRow {
  /** The allocation's code, or the day. */
  key: string;
  dealerId?: string;
  expiresOn: Day;
  allocations: number;
  amountPaise: Paise;
  availablePaise: Paise;
}

/** This is `availablePaise` for an open allocation, which has no children and of which nothing has lapsed. */
const AVAILABLE = { $subtract: ['$amountPaise', { $add: ['$reservedPaise', '$spentPaise'] }] };

const BY_DAY = [
  {
    $group: {
      _id: '$effectiveExpiresOn',
      allocations: { $sum: 1 },
      amountPaise: { $sum: '$amountPaise' },
      availablePaise: { $sum: '$availablePaise' },
    },
  },
  { $set: { effectiveExpiresOn: '$_id' } },
];

/** Gives the open allocations that have an expiry and money left: the soonest first, and of those the largest. */
export function findExpiring(
  db: Db,
  { groupBy, limit }: ExpiryQuery,
  today: Day,
  reach?: BudgetReach,
): Promise<ExpiringRow[]> {
  const isExpiring = { effectiveExpiresOn: { $gte: today }, isClosed: false, 'dealer.userId': { $gt: '' } };
  const stages = [
    { $match: { ...isExpiring, ...(reach && reachFilter(reach)) } },
    {
      $project: {
        effectiveExpiresOn: 1,
        dealerId: '$dealer.userId',
        amountPaise: 1,
        availablePaise: AVAILABLE,
      },
    },
    { $match: { availablePaise: { $gt: 0 } } },
    ...(groupBy === 'day' ? BY_DAY : []),
    { $sort: { effectiveExpiresOn: 1, availablePaise: -1, _id: 1 } },
    ...(limit ? [{ $limit: limit }] : []),
    {
      $set: { key: '$_id', expiresOn: '$effectiveExpiresOn', allocations: { $ifNull: ['$allocations', 1] } },
    },
  ];
  return db.driver.budgets.aggregate<ExpiringRow>(stages, { hint: 'expiresOn', batchSize: 1_000 }).toArray();
}
