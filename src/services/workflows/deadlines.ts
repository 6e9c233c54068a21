import type { User } from '../../domain/people/user.ts';
import { messageOf, RefusalError } from '../../domain/refusal.ts';
import { applyWorkflowResult } from '../../domain/requests/request.ts';
import { raiseAlerts } from '../../domain/workflows/alerts.ts';
import { currentLevelOf, pendingWithIds, type Workflow } from '../../domain/workflows/workflow.ts';
import { newId } from '../../platform/ids.ts';
import { findUsersBy } from '../../store/people/users.ts';
import { commitCommand } from '../../store/requests/commit.ts';
import { loadRequest } from '../../store/requests/load.ts';
import { pendingWriteOf } from '../../store/requests/pending-write.ts';
import { requestsWithAlertDue } from '../../store/workflows/inbox.ts';
import type { AppContext } from '../context.ts';
import { currentCalendar } from './calendar.ts';

async function managersAbove({ db }: AppContext, workflow: Workflow): Promise<User[]> {
  const approvers = currentLevelOf(workflow)?.escalate
    ? await findUsersBy(db, 'userId', pendingWithIds(workflow))
    : [];
  const managers = await findUsersBy(
    db,
    'email',
    approvers.flatMap(({ managerEmail }) => managerEmail ?? []),
  );
  return managers.filter(({ isActive }) => isActive);
}

async function alert(context: AppContext, requestId: string): Promise<void> {
  const request = await loadRequest(context.db, requestId);
  if (!request) return;
  const ruleContext = { now: context.now(), calendar: await currentCalendar(context), newId };
  const outcome = raiseAlerts(request.workflow, await managersAbove(context, request.workflow), ruleContext);
  // If a command has changed the request meanwhile, nothing is saved. That needs no retry here: the alert either no
  // longer applies, or is still due at the next poll.
  if (outcome.events.length > 0)
    await commitCommand(context.db, {
      write: pendingWriteOf(request, applyWorkflowResult(request, outcome), ruleContext.now),
      idempotencyRecord: null,
    });
}

export const hasAlertsDue = async ({ db, now }: AppContext): Promise<boolean> =>
  (await requestsWithAlertDue(db, now(), 1)).length > 0;

/** Deadlines are fields of the requests, not timers in Redis, so none is lost with Redis or a stopped worker. */
export async function raiseDueAlerts(context: AppContext): Promise<void> {
  const due = await requestsWithAlertDue(context.db, context.now(), 500);
  await Promise.all(
    due.map((requestId) =>
      alert(context, requestId).catch((error: unknown) => {
        if (!(error instanceof RefusalError)) throw error;
        context.log.warn(`No reminder was sent for ${requestId}: ${messageOf(error)}`);
      }),
    ),
  );
}
