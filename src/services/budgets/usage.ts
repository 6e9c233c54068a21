import type { Budget } from '../../domain/budgets/budget.ts';
import { Posting } from '../../domain/budgets/ledger.ts';
import {
  outlookOf,
  postUsageChange,
  type BudgetOutlook,
  type UsageChange,
} from '../../domain/budgets/usage.ts';
import { isDealer } from '../../domain/people/user.ts';
import { isClaim, type Request } from '../../domain/requests/request.ts';
import { budgetByCode, findAncestors, findBudget, savePosting } from '../../store/budgets/budgets.ts';
import type { Tx } from '../../store/db.ts';
import { today, type AppContext, type Call } from '../context.ts';

async function postingFor(
  context: AppContext,
  budget: Budget | null,
  change: UsageChange,
  session?: Tx,
): Promise<Posting> {
  if (!budget) throw new Error(`Budget ${change.budgetCode} is missing`);
  // A claim on an open budget touches no other, so claims under one root do not wait for each other.
  const ancestors = budget.isClosed ? await findAncestors(context.db, budget, session) : [];
  return postUsageChange(budget, ancestors, change, today(context));
}

/** Runs in the command's own transaction, so the budget changes together with the claim or not at all. */
export async function applyUsageChange(context: AppContext, change: UsageChange, session: Tx): Promise<void> {
  const budget = await findBudget(context.db, change.budgetCode, session);
  await savePosting(context.db, await postingFor(context, budget, change, session), session);
}

/** A command's answer is made before it is saved, so its own change to the budget is applied here first. */
export async function outlookFor(
  call: Call,
  request: Request,
  unsavedChange: UsageChange | null,
): Promise<BudgetOutlook | null> {
  const { db, actor } = call;
  if (!isClaim(request) || request.claim.budgetCode === null) return null;
  const stored = await budgetByCode(db, request.claim.budgetCode);
  if (!stored || (isDealer(actor) && stored.dealer?.userId !== actor.userId)) return null;
  const budget = unsavedChange
    ? (await postingFor(call, stored, unsavedChange)).get(stored.budgetCode)
    : stored;
  return outlookOf(budget, request, today(call));
}
