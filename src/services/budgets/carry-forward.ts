import { allocationCodeOf } from '../../domain/budgets/allocations.ts';
import {
  carriedPaise,
  isRepeat,
  openAllocationsIn,
  planCarry,
  postCarry,
  type Branch,
  type Carry,
  type CarryOrder,
} from '../../domain/budgets/carry-forward.ts';
import { carryNotice, carryWarnings, type Dependants } from '../../domain/budgets/carry-wording.ts';
import type { Posting } from '../../domain/budgets/ledger.ts';
import { unique } from '../../domain/lists.ts';
import { toRupees } from '../../domain/money.ts';
import type { User } from '../../domain/people/user.ts';
import { newId } from '../../platform/ids.ts';
import { inPieces } from '../../platform/pieces.ts';
import { findBudgets, findDescendants, savePosting } from '../../store/budgets/budgets.ts';
import { countUnreservedUnder } from '../../store/claims/undecided.ts';
import { BULK_TIMEOUT_MS, type Tx } from '../../store/database/db.ts';
import { findUsersBy } from '../../store/people/users.ts';
import { findProgrammesRunningOn } from '../../store/programmes/programmes.ts';
import { audit } from '../audit-log/audit-log.ts';
import { commit, rehearse, today, type Call } from '../context.ts';
import { closedEarningsWarnings } from '../earnings/closing.ts';
import { assertSamePlanOrUnchanged, EDITABLE, hashedEdition } from '../editions.ts';
import { previewOf, type PlanNotes } from '../imports/uploads.ts';
import { notifyPlainly } from '../messages/notify.ts';
import { programmesInReach } from '../programmes/reach.ts';
import type { BudgetView } from './budgets.ts';
import { assertReachesParent, causeOf, loadBudget, namedReceiver, viewAfterChange } from './manage.ts';
import { assertTreeHasRoom } from './room.ts';

export interface CarryInput {
  toCode: string;
  percent: number;
  reason: string;
  dryRun?: boolean;
}

export type CarryReport = BudgetView & Partial<PlanNotes<Carry>>;

/** Looks the dealers up in pieces, so that thousands of them hold up no other call. */
async function planFor(call: Call, order: CarryOrder, session: Tx): Promise<Carry[]> {
  const { db } = call;
  const day = today(call);
  const dealerIds = unique(openAllocationsIn(order.from, day).flatMap(({ dealer }) => dealer?.userId ?? []));
  const served = new Set(
    order.to.descendants
      .filter(({ parentCode }) => parentCode === order.to.budget.budgetCode)
      .map(({ dealer }) => dealer?.userId),
  );
  const dealers: User[] = [];
  const takenCodes: string[] = [];
  for await (const piece of inPieces([dealerIds])) {
    const found = await findUsersBy(db, 'userId', piece, session);
    const newCodes = found
      .filter(({ userId }) => !served.has(userId))
      .map(({ dealerCode }) => allocationCodeOf(order.to.budget.budgetCode, dealerCode ?? ''));
    dealers.push(...found);
    takenCodes.push(...(await findBudgets(db, newCodes, session)).map(({ budgetCode }) => budgetCode));
  }
  return planCarry(order, { dealers, takenCodes, newId }, day);
}

async function dependantsOf(call: Call, { budget, descendants }: Branch, session: Tx): Promise<Dependants> {
  const day = today(call);
  const codes = new Set([budget, ...descendants].map(({ budgetCode }) => budgetCode));
  const running = await findProgrammesRunningOn(call.db, day);
  return {
    unreservedClaims: await countUnreservedUnder(call.db, budget.budgetCode, session),
    runningProgrammes: await programmesInReach(
      call,
      running.filter(({ budgetCode }) => codes.has(budgetCode)),
    ),
  };
}

const editionOfPlan = ({ from, to, percent }: CarryOrder, plan: Carry[]): number =>
  hashedEdition([
    [from.budget.budgetCode, EDITABLE.budget.editionOf(from.budget), to.budget.budgetCode, percent],
    ...plan.map(({ source, target, amountPaise }) => [source.budgetCode, target?.budgetCode, amountPaise]),
  ]);

async function tellDealers(call: Call, plan: Carry[], posting: Posting, session: Tx): Promise<void> {
  for await (const piece of inPieces([plan])) {
    const notes = piece.map((carry) => {
      const target = posting.get(carry.targetCode);
      return {
        user: carry.dealer,
        type: 'BUDGET_CARRIED_FORWARD' as const,
        budgetCode: target.budgetCode,
        title: target.name,
        message: carryNotice(carry, target),
      };
    });
    await notifyPlainly(call, notes, session);
  }
}

function auditCarry(
  call: Call,
  { from, to, percent }: CarryOrder,
  plan: Carry[],
  reason: string,
  session: Tx,
): Promise<void> {
  const { budgetCode, name } = from.budget;
  const amount = toRupees(carriedPaise(plan));
  const after = { toCode: to.budget.budgetCode, percent, allocations: plan.length, amount, reason };
  return audit(
    call,
    [
      {
        subject: 'BUDGET',
        subjectId: budgetCode,
        label: name,
        action: 'CARRIED_FORWARD',
        before: null,
        after,
      },
    ],
    session,
  );
}

/** It is one transaction, so a failure at any point leaves both budgets as they were, and no dealer has been told. */
export const carryForward = (
  call: Call,
  budgetCode: string,
  { toCode, percent, reason, dryRun = false }: CarryInput,
): Promise<CarryReport> =>
  (dryRun ? rehearse : commit)(
    call,
    async (session) => {
      const { db } = call;
      const { budget, ancestors } = await loadBudget(call, budgetCode, session);
      await assertReachesParent(call, { ancestors, session });
      if (isRepeat(budget, toCode, percent)) {
        const warnings = [`${budgetCode} had already been carried forward, so nothing was changed.`];
        return { ...(await viewAfterChange(call, budgetCode, session)), warnings, dryRun };
      }
      const receiver = await namedReceiver(call, toCode, session);
      const order = {
        from: { budget, ancestors, descendants: await findDescendants(db, budgetCode, session) },
        // The plan refuses two budgets that do not have the same ancestors.
        to: { budget: receiver, ancestors, descendants: await findDescendants(db, toCode, session) },
        percent,
      };
      const plan = await planFor(call, order, session);
      const planEdition = editionOfPlan(order, plan);
      // What claims reserve leaves the budget's edition as it is. Only the plan's shows it.
      assertSamePlanOrUnchanged(call, planEdition, EDITABLE.budget, budget);
      const warnings = [
        ...carryWarnings(order, plan, await dependantsOf(call, order.from, session)),
        ...(await closedEarningsWarnings(db, [budget, ...order.from.descendants], session)),
      ];

      const posting = postCarry(
        order,
        plan,
        causeOf(call, `Carried ${percent}% forward to ${toCode}. ${reason}`),
      );
      const added = posting.budgets.filter(({ version }) => version === 1).length;
      await assertTreeHasRoom(db, receiver, added, session);
      await savePosting(db, posting, session);
      if (!dryRun) {
        await tellDealers(call, plan, posting, session);
        await auditCarry(call, order, plan, reason, session);
      }
      const view = await viewAfterChange(call, budgetCode, session);
      const allocations = openAllocationsIn(order.from, today(call)).length;
      return { ...view, warnings, dryRun, planEdition, ...previewOf(plan, allocations) };
    },
    BULK_TIMEOUT_MS,
  );
