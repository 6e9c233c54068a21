import { personOf, type User } from '../people/user.ts';
import { ALERT_PERCENTS, withNextAlert } from './clock.ts';
import {
  prependEvents,
  newEvent,
  levelRef,
  timingOf,
  type RuleContext,
  type WorkflowResult,
} from './event.ts';
import { currentLevelOf, idsOf, pendingWithIds, viewerIds, withLevel, type Workflow } from './workflow.ts';

/**
 * Raises every reminder and breach alert that has fallen due. The level's clock counts the alerts already sent, so
 * calling this late or twice neither loses nor repeats one. `managers` are the managers of the level's approvers.
 */
export function raiseAlerts(workflow: Workflow, managers: User[], context: RuleContext): WorkflowResult {
  const level = currentLevelOf(workflow);
  const clock = level?.clock;
  if (!level || !clock?.nextAlertAt || clock.nextAlertAt > context.now) return { workflow, events: [] };

  const percent = ALERT_PERCENTS[clock.alertsSent] ?? 100;
  const breached = percent === 100;
  const escalatedTo = breached && level.escalate ? managers : [];
  const entry = newEvent(breached ? 'TAT_BREACHED' : 'TAT_REMINDER', null, {
    level: levelRef(workflow, level),
    details: {
      percent,
      dueAt: clock.dueAt?.toISOString() ?? null,
      escalatedTo: escalatedTo.map(({ email }) => email),
    },
    informIds: [
      ...pendingWithIds(workflow),
      ...(breached ? [workflow.initiator.userId] : []),
      ...idsOf(escalatedTo),
    ],
  });

  // A manager who is told of a breach must be able to open the request.
  const newcomers = escalatedTo.filter(({ userId }) => !viewerIds(workflow).includes(userId));
  const next = withNextAlert(
    level,
    { ...clock, alertsSent: clock.alertsSent + 1 },
    timingOf(workflow, context),
  );
  const alerted = {
    ...withLevel(workflow, { ...level, clock: next }),
    spectators: [...workflow.spectators, ...newcomers.map(personOf)],
  };
  return prependEvents([entry], raiseAlerts(alerted, managers, context));
}
