import { isDeepStrictEqual } from 'node:util';
import type { MovementKind } from '../../../models/vocabulary.ts';
import type { Balances, Budget } from '../../domain/budgets/budget.ts';
import type { Movement } from '../../domain/budgets/ledger.ts';
import { budgetUsageOf, isSameUsage } from '../../domain/budgets/usage.ts';
import { groupBy } from '../../domain/lists.ts';
import { sum } from '../../domain/money.ts';
import { inTransaction, type Db, type Tx } from '../database/db.ts';
import { carryFaults } from './verify-carried.ts';

// Checks the budgets' ledgers for `claimflow verify`. It adds them up with tables of its own, and not with the code
// that posts movements, so that a mistake in that code shows.

const BALANCES = ['amountPaise', 'allocatedPaise', 'reservedPaise', 'spentPaise', 'lapsedPaise'] as const;

const RAISED_BY: Record<(typeof BALANCES)[number], MovementKind[]> = {
  amountPaise: ['INCREASE', 'TRANSFER_IN'],
  allocatedPaise: ['ALLOCATE'],
  reservedPaise: ['RESERVE'],
  spentPaise: ['SPEND'],
  lapsedPaise: ['LAPSE'],
};

const LOWERED_BY: typeof RAISED_BY = {
  amountPaise: ['DECREASE', 'TRANSFER_OUT'],
  allocatedPaise: ['DEALLOCATE'],
  reservedPaise: ['SPEND', 'RELEASE'],
  spentPaise: ['REFUND'],
  lapsedPaise: [],
};

const NOTHING: Balances = {
  amountPaise: 0,
  allocatedPaise: 0,
  reservedPaise: 0,
  spentPaise: 0,
  lapsedPaise: 0,
};

function moved(before: Balances, { kind, amountPaise }: Movement): Balances {
  const after = { ...before };
  for (const balance of BALANCES)
    after[balance] +=
      amountPaise * (Number(RAISED_BY[balance].includes(kind)) - Number(LOWERED_BY[balance].includes(kind)));
  return after;
}

const leftOf = ({ amountPaise, ...used }: Balances): number =>
  amountPaise - used.allocatedPaise - used.reservedPaise - used.spentPaise - used.lapsedPaise;

interface Replay {
  balances: Map<string, Balances & { movements: number }>;
  /** What each request has reserved and spent, and on which budget. */
  usage: Map<string, Balances & { budgetCode: string }>;
  transfersOut: Movement[];
  faults: string[];
}

async function replayLedgers(db: Db, budgets: Map<string, Budget>, session: Tx): Promise<Replay> {
  const replay: Replay = { balances: new Map(), usage: new Map(), transfersOut: [], faults: [] };
  const transferred = new Map<string, number>();
  for (const { budgetCode, openingPaise } of budgets.values())
    replay.balances.set(budgetCode, { ...NOTHING, amountPaise: openingPaise, movements: 0 });
  for await (const movement of db.driver.movements.find(
    {},
    { hint: 'ledger', sort: { budgetCode: 1, _id: 1 }, batchSize: 5_000, session },
  )) {
    const { budgetCode, sequence, kind, amountPaise, requestId, reason, otherBudgetCode } = movement;
    const fault = (what: string): number =>
      replay.faults.push(`Budget ${budgetCode}: movement ${sequence} ${what}`);
    const before = replay.balances.get(budgetCode) ?? { ...NOTHING, movements: NaN };
    const after = moved(before, movement);
    if (
      sequence !== before.movements + 1 ||
      !isSameUsage(after, movement) ||
      leftOf(after) !== movement.availablePaise
    )
      fault('does not follow from the one before');
    if (!requestId && !reason) fault('has no cause');
    replay.balances.set(budgetCode, { ...after, movements: sequence });
    // A request also causes movements on other budgets, when a closed budget passes money up to its ancestors. Those
    // leave the reserved and spent amounts alone, and do not count as the request's usage.
    if (requestId && !isSameUsage(before, after))
      replay.usage.set(requestId, { budgetCode, ...moved(replay.usage.get(requestId) ?? NOTHING, movement) });
    if (kind === 'TRANSFER_OUT') replay.transfersOut.push(movement);
    if (kind === 'TRANSFER_OUT' || kind === 'TRANSFER_IN') {
      const way = (
        kind === 'TRANSFER_OUT' ? [budgetCode, otherBudgetCode] : [otherBudgetCode, budgetCode]
      ).join(' to ');
      transferred.set(
        way,
        (transferred.get(way) ?? 0) + (kind === 'TRANSFER_OUT' ? amountPaise : -amountPaise),
      );
    }
  }
  for (const [way, difference] of transferred)
    if (difference !== 0) replay.faults.push(`Budget ${way}: what was sent is not what arrived`);
  return replay;
}

function treeFaults(budgets: Map<string, Budget>, { balances }: Replay): string[] {
  const children = groupBy(budgets.values(), ({ parentCode }) => parentCode);
  return [...budgets.values()].flatMap((budget) => {
    const { budgetCode, parentCode, ancestorCodes, isClosed } = budget;
    const parent = parentCode === null ? null : budgets.get(parentCode);
    const replayed = balances.get(budgetCode);
    const faults = [
      [...BALANCES, 'movements' as const].some((name) => replayed?.[name] !== budget[name]) &&
        'its balances disagree with its ledger',
      leftOf(budget) < 0 && 'it is overspent',
      budget.allocatedPaise !== sum(children.get(budgetCode)?.map(({ amountPaise }) => amountPaise) ?? []) &&
        'what it has allocated is not what its children hold',
      parent === undefined && 'its parent is missing',
      !isDeepStrictEqual(ancestorCodes, parent ? [...parent.ancestorCodes, parentCode] : []) &&
        'its ancestors disagree with its parent',
      isClosed && leftOf(budget) > 0 && 'it is closed, but has money available',
      !isClosed && parent?.isClosed === true && 'it is open under a closed budget',
    ];
    return faults.filter((fault) => fault !== false).map((fault) => `Budget ${budgetCode}: ${fault}`);
  });
}

async function claimFaults(db: Db, { usage }: Replay, session: Tx): Promise<string[]> {
  const faults: string[] = [];
  const projection = {
    requestNumber: 1,
    status: 1,
    budgetCode: 1,
    budgetTracking: 1,
    programme: 1,
    recoveries: 1,
  };
  for await (const claim of db.driver.claims.find({ budgetCode: { $ne: null } }, { projection, session })) {
    const posted = usage.get(claim._id) ?? { ...NOTHING, budgetCode: claim.budgetCode };
    if (posted.budgetCode !== claim.budgetCode || !isSameUsage(budgetUsageOf(claim, claim.status), posted))
      faults.push(`${claim.requestNumber}: its figures disagree with its budget's ledger`);
    usage.delete(claim._id);
  }
  return [
    ...faults,
    ...[...usage.keys()].map((requestId) => `${requestId}: a ledger names it, but it has no budget`),
  ];
}

/** Each ledger must add up to its budget's balances, each parent to its children, and each claim to its movements. */
export const verifyLedgers = (db: Db): Promise<string[]> =>
  inTransaction(db, async (session) => {
    const budgets = new Map(
      (await db.driver.budgets.find({}, { session }).toArray()).map((budget) => [budget._id, budget]),
    );
    const replay = await replayLedgers(db, budgets, session);
    return [
      ...replay.faults,
      ...treeFaults(budgets, replay),
      ...carryFaults(budgets, replay.transfersOut),
      ...(await claimFaults(db, replay, session)),
    ];
  });
