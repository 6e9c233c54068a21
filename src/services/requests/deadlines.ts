import type { User } from '../../domain/people/user.ts';
import { messageOf, Refusal } from '../../domain/refusal.ts';
import { applying } from '../../domain/request/request.ts';
import { raiseAlerts } from '../../domain/workflow/alerts.ts';
import { currentLevelOf, pendingWithIds, type Workflow } from '../../domain/workflow/workflow.ts';
import { newId } from '../../platform/ids.ts';
import { changeOf } from '../../store/requests/change.ts';
import { commitChange } from '../../store/requests/commit.ts';
import { requestsWithAlertDue } from '../../store/requests/inbox.ts';
import { loadRequest } from '../../store/requests/load.ts';
import { usersWith } from '../../store/users.ts';
import { currentCalendar } from '../calendar.ts';
import type { Context } from '../context.ts';

async function managersAbove({ db }: Context, workflow: Workflow): Promise<User[]> {
  const approvers = currentLevelOf(workflow)?.escalate
    ? await usersWith(db, 'userId', pendingWithIds(workflow))
    : [];
  const managers = await usersWith(
    db,
    'email',
    approvers.flatMap(({ managerEmail }) => managerEmail ?? []),
  );
  return managers.filter(({ isActive }) => isActive);
}

async function alert(context: Context, requestId: string): Promise<void> {
  const request = await loadRequest(context.db, requestId);
  if (!request) return;
  const occasion = { now: context.now(), calendar: await currentCalendar(context), newId };
  const outcome = raiseAlerts(request.workflow, await managersAbove(context, request.workflow), occasion);
  // If a command wins the race, the alert is either moot or still due at the next look.
  if (outcome.events.length > 0)
    await commitChange(context.db, {
      change: changeOf(request, applying(request, outcome), occasion.now),
      receipt: null,
    });
}

export const hasAlertsDue = async ({ db, now }: Context): Promise<boolean> =>
  (await requestsWithAlertDue(db, now(), 1)).length > 0;

/** Deadlines are fields of the requests, not timers in Redis, so none is lost with Redis or a stopped worker. */
export async function raiseDueAlerts(context: Context): Promise<void> {
  const due = await requestsWithAlertDue(context.db, context.now(), 500);
  await Promise.all(
    due.map((requestId) =>
      alert(context, requestId).catch((error: unknown) => {
        if (!(error instanceof Refusal)) throw error;
        context.log.warn(`No reminder was sent for ${requestId}: ${messageOf(error)}`);
      }),
    ),
  );
}
