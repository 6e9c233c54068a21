import { formatDay } from '../../domain/calendar/days.ts';
import type { Budget } from '../../domain/budgets/budget.ts';
import { closeBudget } from '../../domain/budgets/closing.ts';
import { expiryReminder, isDueToClose, nextCheckOn } from '../../domain/budgets/expiry.ts';
import { Posting } from '../../domain/budgets/ledger.ts';
import {
  findAncestors,
  findBudgetsToCheck,
  findDescendants,
  savePosting,
} from '../../store/budgets/budgets.ts';
import { inTransaction, type Tx } from '../../store/database/db.ts';
import { findUsersBy } from '../../store/people/users.ts';
import { today, type AppContext } from '../context.ts';
import { notifyPlainly } from '../messages/notify.ts';

const BATCH = 500;

export const hasBudgetsToCheck = async (context: AppContext): Promise<boolean> =>
  (await findBudgetsToCheck(context.db, today(context), 1)).length > 0;

async function closeExpired({ db, now }: AppContext, budget: Budget, session: Tx): Promise<void> {
  const ancestors = await findAncestors(db, budget, session);
  const descendants = await findDescendants(db, budget.budgetCode, session);
  const cause = {
    reason: `${budget.budgetCode} expired${budget.expiresOn ? ` after ${formatDay(budget.expiresOn)}` : ''}.`,
    at: now(),
  };
  await savePosting(db, closeBudget(budget, ancestors, descendants, cause), session);
}

/** The reminders and the day of the next check are saved together, so each reminder goes out once. */
async function remindDealers(context: AppContext, budgets: Budget[], session: Tx): Promise<void> {
  const { db } = context;

  const day = today(context);
  const dealers = await findUsersBy(
    db,
    'userId',
    budgets.flatMap(({ dealer }) => dealer?.userId ?? []),
    session,
  );
  const dealersById = new Map(dealers.map((user) => [user.userId, user]));
  const posting = new Posting(budgets, { at: context.now() });
  const notes = budgets.flatMap((budget) => {
    posting.update(budget.budgetCode, { expiryCheckOn: nextCheckOn(budget, day) });
    const user = dealersById.get(budget.dealer?.userId ?? '');
    const message = expiryReminder(budget, day);
    if (!user || message === null) return [];
    return {
      user,
      type: 'BUDGET_EXPIRING' as const,
      budgetCode: budget.budgetCode,
      title: budget.name,
      message,
    };
  });
  await savePosting(db, posting, session);
  await notifyPlainly(context, notes, session);
}

/** Closes one expired budget with all below it, or sends one batch of reminders. Gives false if nothing was due. */
export const checkExpiries = (context: AppContext): Promise<boolean> =>
  inTransaction(context.db, async (session) => {
    const day = today(context);
    const due = await findBudgetsToCheck(context.db, day, BATCH, session);
    const expired = due.find((budget) => isDueToClose(budget, day));
    if (expired) await closeExpired(context, expired, session);
    else await remindDealers(context, due, session);
    return due.length > 0;
  });
