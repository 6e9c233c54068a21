import { readsFor } from '../../domain/access/outlets.ts';
import {
  outlookOf,
  postUsageChange,
  type BudgetOutlook,
  type UsageChange,
} from '../../domain/budgets/usage.ts';
import { isStaff } from '../../domain/people/user.ts';
import { isClaim, type Request } from '../../domain/requests/request.ts';
import { budgetByCode, findAncestors } from '../../store/budgets/budgets.ts';
import type { BudgetCharge } from '../../store/budgets/charges.ts';
import { today, type AppContext, type Call } from '../context.ts';
import { budgetInReach } from './reach.ts';

/**
 * The charge is saved in the command's own transaction, so the budget changes together with the claim or not at all.
 */
export const chargeOf = (context: AppContext, change: UsageChange): BudgetCharge => ({
  budgetCode: change.budgetCode,
  post: (budget, ancestors) => postUsageChange(budget, ancestors, change, today(context)),
});

/**
 * Gives the state of a claim's budget, for an answer. A command's answer is made before the command is saved, so its
 * `unsavedChange` is applied here to a copy of the budget.
 */
export async function outlookFor(
  call: Call,
  request: Request,
  unsavedChange: UsageChange | null,
): Promise<BudgetOutlook | null> {
  const { db, actor } = call;
  if (!isClaim(request) || request.claim.budgetCode === null) return null;
  const stored = await budgetInReach(call, await budgetByCode(db, request.claim.budgetCode));
  if (!stored || (!isStaff(actor) && !readsFor(actor, stored.dealer?.userId))) return null;
  const ancestors = unsavedChange && stored.isClosed ? await findAncestors(db, stored) : [];
  const budget = unsavedChange
    ? chargeOf(call, unsavedChange).post(stored, ancestors).get(stored.budgetCode)
    : stored;
  return outlookOf(budget, request, today(call));
}
