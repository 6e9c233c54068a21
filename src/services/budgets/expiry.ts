import { formatDay } from '../../domain/calendar/days.ts';
import { availablePaise, type Budget } from '../../domain/budgets/budget.ts';
import { closeBudget } from '../../domain/budgets/closing.ts';
import { expiryReminder, isDueToClose, nextCheckOn, unusedReminder } from '../../domain/budgets/expiry.ts';
import { Posting } from '../../domain/budgets/ledger.ts';
import {
  findAncestors,
  findBudgetsToCheck,
  findDescendants,
  savePosting,
  sumDescendants,
} from '../../store/budgets/budgets.ts';
import { inTransaction, type Tx } from '../../store/database/db.ts';
import { usersByIds } from '../../store/people/users.ts';
import { today, type AppContext } from '../context.ts';
import { notifyAll, notifyPlainly } from '../messages/notify.ts';
import { managersOf } from './managers.ts';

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

async function remindDealers(context: AppContext, budgets: Budget[], session: Tx): Promise<void> {
  const { db } = context;
  const day = today(context);
  const dealersById = await usersByIds(
    db,
    budgets.flatMap(({ dealer }) => dealer?.userId ?? []),
    session,
  );
  const notes = budgets.flatMap((budget) => {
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
  await notifyPlainly(context, notes, session);
}

async function remindFundManagers(context: AppContext, budget: Budget, session: Tx): Promise<void> {
  const { db } = context;
  const { budgetCode, name } = budget;
  const below = (await sumDescendants(db, [budgetCode], session)).get(budgetCode);
  const message = unusedReminder(budget, below ? availablePaise(below) : 0, today(context));
  if (message === null) return;
  const note = { type: 'BUDGET_UNUSED', budgetCode, title: name, message } as const;
  await notifyAll(context, await managersOf(db, budget, session), note, session);
}

/** The reminders and the day of the next check are saved together, so each reminder goes out once. */
async function remind(context: AppContext, budgets: Budget[], session: Tx): Promise<void> {
  const posting = new Posting(budgets, { at: context.now() });
  for (const budget of budgets)
    posting.update(budget.budgetCode, { expiryCheckOn: nextCheckOn(budget, today(context)) });
  await savePosting(context.db, posting, session);
  await remindDealers(context, budgets, session);
  for (const budget of budgets.filter(({ dealer }) => !dealer))
    await remindFundManagers(context, budget, session);
}

/** Closes one expired budget with all below it, or sends one batch of reminders. Gives false if nothing was due. */
export const checkExpiries = (context: AppContext): Promise<boolean> =>
  inTransaction(context.db, async (session) => {
    const day = today(context);
    const due = await findBudgetsToCheck(context.db, day, BATCH, session);
    const expired = due.find((budget) => isDueToClose(budget, day));
    if (expired) await closeExpired(context, expired, session);
    else await remind(context, due, session);
    return due.length > 0;
  });
