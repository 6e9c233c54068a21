import type { Budget } from '../../domain/budgets/budget.ts';
import { closeBudget } from '../../domain/budgets/closing.ts';
import { isDueToClose } from '../../domain/budgets/expiry.ts';
import { Posting, type Cause } from '../../domain/budgets/ledger.ts';
import * as tree from '../../domain/budgets/tree.ts';
import type { Paise } from '../../domain/money.ts';
import { personOf } from '../../domain/people/user.ts';
import { conflict, invalid, notFound, refuse } from '../../domain/refusal.ts';
import {
  findAllocations,
  findAncestors,
  findBudget,
  findDescendants,
  savePosting,
} from '../../store/budgets/budgets.ts';
import { BULK_TIMEOUT_MS, type Tx } from '../../store/database/db.ts';
import { commit, today, type Call } from '../context.ts';
import { closedEarningsWarnings } from '../earnings/closing.ts';
import { moveWaitingOn } from '../earnings/waiting.ts';
import { assertUnchanged, EDITABLE } from '../editions.ts';
import { namedDealer, regionWarnings } from '../people/named.ts';
import { budgetViews, namedLineage, type BudgetView } from './budgets.ts';
import { assertReaches, budgetInReach } from './reach.ts';
import { assertTreeHasRoom } from './room.ts';

interface Loaded {
  budget: Budget;
  ancestors: Budget[];
  session: Tx;
}

export const causeOf = ({ actor, now }: Call, reason?: string | null): Cause => ({
  by: personOf(actor),
  ...(reason && { reason }),
  at: now(),
});

export async function viewAfterChange(call: Call, budgetCode: string, session: Tx): Promise<BudgetView> {
  const [view = refuse(notFound('budget'))] = await budgetViews(call, [budgetCode], session);
  const warnings = await regionWarnings(call, [view.region], session);
  if (isDueToClose(view, today(call))) warnings.push('Its expiry is in the past, so it will now be closed.');
  return { ...view, warnings };
}

async function saveAndView(
  call: Call,
  budgetCode: string,
  posting: Posting,
  session: Tx,
): Promise<BudgetView> {
  await assertReaches(call, posting.get(budgetCode), 'have a budget for other regions, or for all', session);
  await savePosting(call.db, posting, session);
  const parents = posting.budgets.filter(({ dealer }) => !dealer).map((budget) => budget.budgetCode);
  await moveWaitingOn(call, parents, session);
  return viewAfterChange(call, budgetCode, session);
}

export async function loadBudget(call: Call, budgetCode: string, session: Tx): Promise<Loaded> {
  const { db } = call;
  const budget =
    (await budgetInReach(call, await findBudget(db, budgetCode, session), session)) ??
    refuse(notFound('budget'));
  return { budget, ancestors: await findAncestors(db, budget, session), session };
}

/** Gives the budget that a body names as `toCode`. */
export const namedReceiver = async (call: Call, toCode: string, session: Tx): Promise<Budget> =>
  (await budgetInReach(call, await findBudget(call.db, toCode, session), session)) ??
  refuse(invalid('toCode', `${toCode} is not a known budget`, 'UNKNOWN_BUDGET'));

export const assertReachesParent = (
  call: Call,
  { ancestors, session }: Omit<Loaded, 'budget'>,
): Promise<void> =>
  assertReaches(call, ancestors.at(-1), 'move money to or from a budget that is for all regions', session);

/**
 * Loads, decides and saves in one transaction. That may write a whole tree, so it has the long time limit. `decide` may
 * add to the answer's warnings.
 */
const changeBudget = (
  call: Call,
  budgetCode: string,
  decide: (loaded: Loaded, warnings: string[]) => Posting | Promise<Posting>,
): Promise<BudgetView> =>
  commit(
    call,
    async (session) => {
      const loaded = await loadBudget(call, budgetCode, session);
      assertUnchanged(call, EDITABLE.budget, loaded.budget);
      const warnings: string[] = [];
      const view = await saveAndView(call, budgetCode, await decide(loaded, warnings), session);
      return { ...view, warnings: [...warnings, ...(view.warnings ?? [])] };
    },
    BULK_TIMEOUT_MS,
  );

export interface BudgetInput extends tree.NewBudget {
  parentCode?: string | null;
  dealerCode?: string | null;
}

export async function createBudget(
  call: Call,
  { parentCode, dealerCode, ...fields }: BudgetInput,
): Promise<BudgetView> {
  const { db } = call;
  const dealer = dealerCode ? await namedDealer(call, dealerCode, 'dealerCode') : null;
  return commit(call, async (session) => {
    const ancestors = parentCode ? await namedLineage(call, parentCode, 'parentCode', session) : [];
    await assertReachesParent(call, { ancestors, session });
    if (await findBudget(db, fields.budgetCode, session))
      refuse(conflict('DUPLICATE_BUDGET', 'A budget with this code exists.'));
    const [other] =
      dealer && parentCode ? await findAllocations(db, [dealer.userId], parentCode, session) : [];
    if (other)
      refuse(
        conflict(
          'DUPLICATE_ALLOCATION',
          `This dealer already has the allocation ${other.budgetCode} there. Adjust that one.`,
        ),
      );
    const posting = tree.createBudget(
      fields,
      ancestors,
      dealer,
      today(call),
      causeOf(call, `Created ${fields.budgetCode}.`),
    );
    if (ancestors[0]) await assertTreeHasRoom(db, ancestors[0], 1, session);
    return saveAndView(call, fields.budgetCode, posting, session);
  });
}

export const editBudget = (
  call: Call,
  budgetCode: string,
  { reason, ...edit }: tree.BudgetEdit & { reason?: string | null },
): Promise<BudgetView> =>
  changeBudget(call, budgetCode, async ({ budget, ancestors, session }) => {
    // At its expiry a budget gives its money back.
    if ((edit.expiresOn === undefined ? budget.expiresOn : edit.expiresOn) !== budget.expiresOn)
      await assertReachesParent(call, { ancestors, session });
    const descendants = 'expiresOn' in edit ? await findDescendants(call.db, budgetCode, session) : [];
    return tree.editBudget(budget, ancestors, descendants, edit, causeOf(call, reason));
  });

export const adjustBudget = (
  call: Call,
  budgetCode: string,
  { amount, reason }: { amount: Paise; reason: string },
): Promise<BudgetView> =>
  changeBudget(call, budgetCode, async ({ budget, ancestors, session }) => {
    await assertReachesParent(call, { ancestors, session });
    return tree.adjustBudget(budget, ancestors, amount, today(call), causeOf(call, reason));
  });

export const transferBudget = (
  call: Call,
  budgetCode: string,
  { toCode, amount, reason }: { toCode: string; amount: Paise; reason: string },
): Promise<BudgetView> =>
  changeBudget(call, budgetCode, async ({ budget, session }) => {
    const to = await namedReceiver(call, toCode, session);
    return tree.transferBudget(budget, to, amount, today(call), causeOf(call, reason));
  });

export const closeBudgetTree = (call: Call, budgetCode: string, reason: string): Promise<BudgetView> =>
  changeBudget(call, budgetCode, async ({ budget, ancestors, session }, warnings) => {
    await assertReachesParent(call, { ancestors, session });
    const descendants = await findDescendants(call.db, budgetCode, session);
    warnings.push(...(await closedEarningsWarnings(call.db, [budget, ...descendants], session)));
    return closeBudget(budget, ancestors, descendants, causeOf(call, reason));
  });
