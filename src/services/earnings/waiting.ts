// Earnings wait when there is no money to grant, or none to take back. They move as soon as there is.
import { isOpenOn } from '../../domain/budgets/budget.ts';
import { freePaise, grantOf } from '../../domain/earnings/grants.ts';
import type { Programme } from '../../domain/programmes/programme.ts';
import { inTransaction, type Tx } from '../../store/database/db.ts';
import { programmesWithWaitingEarnings, waitingEarnings } from '../../store/earnings/earnings.ts';
import { earningProgrammesOn, findProgramme } from '../../store/programmes/programmes.ts';
import type { ActingContext } from '../audit-log/audit-log.ts';
import { today, type AppContext } from '../context.ts';
import { planGrants, saveGrants, withBudget, type GrantPlan } from './grants.ts';

/** Gives null if no money can move. */
async function planWaiting(
  context: AppContext,
  programme: Programme | null,
  session: Tx,
): Promise<GrantPlan | null> {
  const { db } = context;
  if (!programme) return null;
  const { programmeCode } = programme;
  const { parent } = await withBudget(db, programme, session);
  if (!isOpenOn(parent.budget, today(context))) return null;
  const waiting = [
    ...(await waitingEarnings(db, programmeCode, 'OVER_GRANTED', session)),
    ...(freePaise(parent.budget, today(context)) > 0
      ? await waitingEarnings(db, programmeCode, 'NOT_GRANTED', session)
      : []),
  ];
  const unchanged = waiting.map((earnings) => ({ before: earnings, after: earnings }));
  const plan = await planGrants(context, { programme, parent }, unchanged, session);
  const changes = plan.changes.filter((change) => grantOf(change) !== 0);
  return changes.length > 0 ? { ...plan, changes } : null;
}

async function moveWaiting(context: ActingContext, programme: Programme | null, session: Tx): Promise<void> {
  const plan = await planWaiting(context, programme, session);
  if (plan)
    await saveGrants(
      context,
      plan,
      `Earnings under ${plan.programme.programmeCode} had waited for money.`,
      session,
    );
}

/** A command that may have given money to these budgets calls this, so that its answer shows the grants. */
export async function moveWaitingOn(
  context: ActingContext,
  budgetCodes: string[],
  session: Tx,
): Promise<void> {
  for (const programme of await earningProgrammesOn(context.db, budgetCodes, session))
    await moveWaiting(context, programme, session);
}

/** Money also comes free in other ways, as when a claim is cancelled. The worker looks for that. */
export async function programmesWithMoneyToMove(context: AppContext): Promise<string[]> {
  const { db } = context;
  const due: string[] = [];
  for (const programmeCode of await programmesWithWaitingEarnings(db)) {
    const plan = await inTransaction(db, async (session) =>
      planWaiting(context, await findProgramme(db, programmeCode, session), session),
    );
    if (plan) due.push(programmeCode);
  }
  return due;
}

export const moveWaitingIn = (context: AppContext, programmeCode: string): Promise<void> =>
  inTransaction(context.db, async (session) =>
    moveWaiting(context, await findProgramme(context.db, programmeCode, session), session),
  );
