import { outletsOf, readsFor } from '../../domain/access/outlets.ts';
import { can, checkPermission } from '../../domain/access/permissions.ts';
import type { Balances, Budget } from '../../domain/budgets/budget.ts';
import type { Movement } from '../../domain/budgets/ledger.ts';
import type { Page, PageRequest } from '../../domain/queries.ts';
import { invalid, notFound, refuse, refuseIf } from '../../domain/refusal.ts';
import * as store from '../../store/budgets/budgets.ts';
import { inTransaction, type Tx } from '../../store/database/db.ts';
import { userIdsCalled } from '../../store/people/directory.ts';
import { usersByIds } from '../../store/people/users.ts';
import type { Call } from '../context.ts';
import { dealerToRead } from '../people/named.ts';
import { budgetInReach, budgetReachOf, isForeign, withoutForeignNames, withParentsMarked } from './reach.ts';

/** A budget, and in `tree` the sum of its own balances and those of all budgets below it. */
export interface BudgetView extends Budget {
  tree: Balances;
  hasParentOutOfReach?: boolean;
  warnings?: string[];
}

/** Reads the budgets in the same transaction as the sums below them, so that all figures are of one instant. */
export async function budgetViews(call: Call, codes: string[], session: Tx): Promise<BudgetView[]> {
  const { db } = call;
  const budgets = await store.findBudgets(db, codes, session);
  const sums = await store.sumDescendants(
    db,
    budgets.filter(({ dealer }) => !dealer).map(({ budgetCode }) => budgetCode),
    session,
  );
  const views = new Map(
    budgets.map((budget) => {
      const total = (balance: keyof Balances): number =>
        budget[balance] + (sums.get(budget.budgetCode)?.[balance] ?? 0);
      const tree = {
        amountPaise: total('amountPaise'),
        allocatedPaise: total('allocatedPaise'),
        reservedPaise: total('reservedPaise'),
        spentPaise: total('spentPaise'),
        lapsedPaise: total('lapsedPaise'),
      };
      return [budget.budgetCode, { ...budget, tree }];
    }),
  );
  return withParentsMarked(
    call,
    codes.flatMap((code) => views.get(code) ?? []),
    session,
  );
}

export async function readBudget(call: Call, budgetCode: string): Promise<BudgetView> {
  const { db, actor } = call;
  const [view] = await inTransaction(db, (session) => budgetViews(call, [budgetCode], session));
  if (!readsFor(actor, view?.dealer?.userId)) refuseIf(checkPermission(actor, 'budgets.read'));
  return (await budgetInReach(call, view)) ?? refuse(notFound('budget'));
}

export interface BudgetQuery {
  parentCode?: string;
  dealerCode?: string;
  rootsOnly?: boolean;
  q?: string | null;
}

/** A dealer lists only its own allocations, and a member those of their dealers. */
export async function listBudgets(call: Call, query: PageRequest & BudgetQuery): Promise<Page<BudgetView>> {
  const { db, actor } = call;
  const ownIds = can(actor, 'budgets.read') ? undefined : outletsOf(actor).map(({ userId }) => userId);
  const dealerIds =
    query.dealerCode === undefined
      ? ownIds
      : [(await dealerToRead(call, query.dealerCode, 'budgets.read'))?.userId ?? 'nobody'];
  const search = query.q ? { text: query.q, dealerIds: await userIdsCalled(db, query.q) } : undefined;
  const page = await store.listBudgets(
    db,
    {
      parentCode: query.parentCode ?? (query.rootsOnly ? null : undefined),
      dealerIds,
      search,
      reach: await budgetReachOf(call),
    },
    query,
  );
  const codes = page.items.map(({ budgetCode }) => budgetCode);
  return { ...page, items: await inTransaction(db, (session) => budgetViews(call, codes, session)) };
}

export type BudgetRow = BudgetView & { dealerName: string | undefined };

export async function listBudgetRows(call: Call, query: PageRequest & BudgetQuery): Promise<Page<BudgetRow>> {
  const page = await listBudgets(call, query);
  const dealerIds = page.items.flatMap(({ dealer }) => dealer?.userId ?? []);
  const dealers = await usersByIds(call.db, dealerIds);
  const items = page.items.map((budget) => ({
    ...budget,
    dealerName: dealers.get(budget.dealer?.userId ?? '')?.displayName,
  }));
  return { ...page, items };
}

export async function listMovements(
  call: Call,
  budgetCode: string,
  page: PageRequest,
): Promise<Page<Movement>> {
  if (!(await budgetInReach(call, await store.findBudget(call.db, budgetCode)))) refuse(notFound('budget'));
  const found = await store.listMovements(call.db, budgetCode, page);
  return { ...found, items: await withoutForeignNames(call, found.items) };
}

/** Gives the budget that a request body names together with its ancestors: the root first, and that budget last. */
export async function namedLineage(
  call: Call,
  budgetCode: string,
  path: string,
  session?: Tx,
): Promise<Budget[]> {
  const { db } = call;
  const budget = await (session
    ? store.findBudget(db, budgetCode, session)
    : store.budgetByCode(db, budgetCode));
  if (!budget || (await isForeign(call, budget, session)))
    refuse(invalid(path, `${budgetCode} is not a known budget`, 'UNKNOWN_BUDGET'));
  return [...(await store.findAncestors(db, budget, session)), budget];
}
