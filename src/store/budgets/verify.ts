import type { BudgetUsage } from '../../domain/budgets/budget.ts';
import { budgetUsageOf, isSameUsage } from '../../domain/budgets/usage.ts';
import { inTransaction, type Db, type Tx } from '../db.ts';

const NOTHING: BudgetUsage = { reservedPaise: 0, spentPaise: 0 };

async function ledgerFaults(db: Db, session: Tx): Promise<string[]> {
  const faults: string[] = [];
  const held = new Map<string, BudgetUsage>();
  for (const budget of await db.driver.budgets.find({}, { session }).toArray()) {
    let balance = NOTHING;
    let entries = 0;
    for await (const movement of db.driver.movements.find(
      { budgetCode: budget._id },
      { sort: { _id: 1 }, session },
    )) {
      const { kind, amountPaise, requestId = '', sequence } = movement;
      const moved = ({ reservedPaise, spentPaise }: BudgetUsage): BudgetUsage => ({
        reservedPaise: reservedPaise + { RESERVE: 1, SPEND: -1, RELEASE: -1, REFUND: 0 }[kind] * amountPaise,
        spentPaise: spentPaise + { RESERVE: 0, SPEND: 1, RELEASE: 0, REFUND: -1 }[kind] * amountPaise,
      });
      if (sequence !== entries + 1 || !isSameUsage(moved(balance), movement))
        faults.push(`Budget ${budget._id}: movement ${sequence} does not follow from the one before`);
      balance = movement;
      entries = sequence;
      held.set(requestId, moved(held.get(requestId) ?? NOTHING));
    }
    if (entries !== budget.movements || !isSameUsage(balance, budget))
      faults.push(`Budget ${budget._id}: its balances disagree with its ledger`);
    if (budget.reservedPaise + budget.spentPaise > budget.amountPaise)
      faults.push(`Budget ${budget._id}: it is overspent`);
  }

  for await (const claim of db.driver.claims.find(
    { budgetCode: { $ne: null } },
    { projection: { requestNumber: 1, status: 1, budgetTracking: 1 }, session },
  )) {
    if (!isSameUsage(budgetUsageOf(claim, claim.status), held.get(claim._id) ?? NOTHING))
      faults.push(`${claim.requestNumber}: its figures disagree with its budget's ledger`);
    held.delete(claim._id);
  }
  return [
    ...faults,
    ...[...held.keys()].map((requestId) => `${requestId}: a ledger names it, but it has no budget`),
  ];
}

/** Each ledger must add up, to its budget's balances and to what each claim holds. */
export const verifyLedgers = (db: Db): Promise<string[]> =>
  inTransaction(db, (session) => ledgerFaults(db, session));
