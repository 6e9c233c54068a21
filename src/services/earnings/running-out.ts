import { freePaise, runsOut } from '../../domain/earnings/grants.ts';
import type { Tx } from '../../store/database/db.ts';
import { hasEarningsNotGranted } from '../../store/earnings/earnings.ts';
import { managersOf } from '../budgets/managers.ts';
import { today, type AppContext } from '../context.ts';
import { notifyAll } from '../messages/notify.ts';
import type { GrantPlan } from './grants.ts';

/**
 * Purchases mostly come from an ERP, whose warnings nobody reads. So those who can raise the budget are told when it
 * runs out, but not again with every later purchase. Call this before the plan is saved.
 */
export async function tellIfRunningOut(context: AppContext, plan: GrantPlan, session: Tx): Promise<void> {
  const { db } = context;
  const { programme, parent, changes } = plan;
  const { budgetCode } = parent.budget;
  const day = today(context);
  if (!runsOut(parent, changes, day)) return;
  if (
    freePaise(parent.budget, day) === 0 &&
    (await hasEarningsNotGranted(db, programme.programmeCode, session))
  )
    return;
  const message = `Budget ${budgetCode} has run out, so dealers are not granted all that they earn. Raise it to grant the rest.`;
  const note = { type: 'EARNINGS_NOT_GRANTED', budgetCode, title: programme.name, message } as const;
  await notifyAll(context, await managersOf(db, parent.budget, session), note, session);
}
