import type { NotificationType } from '../../../models/vocabulary.ts';
import type { Actor } from '../access/actor.ts';
import { reaches } from '../access/reach.ts';
import type { Claim } from '../claims/claim.ts';
import type { User } from '../people/user.ts';
import { awaitedOf, type Recovery } from '../recoveries/recovery.ts';
import { whyNotPayable } from '../settlement/rights.ts';
import { whyCannotAct } from '../workflows/rights.ts';
import { isFitFor, taskOf } from '../workflows/separation.ts';
import { currentLevelOf, type Level, type Workflow } from '../workflows/workflow.ts';
import type { Notification } from './notification.ts';

// A notification is stored as it was written. Whether its task still waits is worked out whenever it is shown, so no
// command has to find and change the notifications of others.

export interface CurrentNotification extends Notification {
  /** True if it is about a task that still waits for its reader. */
  isWaiting: boolean;
}

/** How things stand now with what some notifications are about. */
export interface TaskStates {
  workflows: Map<string, Workflow>;
  /** Only the claims that were announced as due for settlement. */
  claims: Map<string, Claim>;
  /** Only the approvers of the tasks that were announced as stranded. */
  approvers: User[];
  draftRunIds: string[];
  /** Only the dealers of those claims. */
  heldDealerIds: string[];
  /** Only those that were announced as waiting for approval. */
  recoveries: Recovery[];
}

type Test = (notification: Notification, reader: Actor, states: TaskStates) => boolean;

/** Makes a test of the current level. A notification from before that level opened was about an earlier task. */
const atSameLevel =
  (test: (workflow: Workflow, level: Level, reader: Actor, states: TaskStates) => boolean): Test =>
  ({ requestId, createdAt }, reader, states) => {
    const workflow = states.workflows.get(requestId ?? '');
    const level = workflow && currentLevelOf(workflow);
    return (
      !!level?.clock &&
      level.clock.startedAt <= createdAt &&
      !!workflow &&
      test(workflow, level, reader, states)
    );
  };

const mayStillAct = atSameLevel((workflow, level, reader) => !whyCannotAct(workflow, level, reader));

const TESTS: Partial<Record<NotificationType, Test>> = {
  TASK_ASSIGNED: mayStillAct,
  TAT_REMINDER: mayStillAct,
  TAT_BREACHED: mayStillAct,
  TASK_STRANDED: atSameLevel((workflow, _level, _reader, { approvers }) => {
    const task = taskOf(workflow);
    const fit = approvers.filter((user) => task?.approverIds.includes(user.userId) && isFitFor(task, user));
    return fit.length < (task?.votesNeeded ?? 0);
  }),
  SETTLEMENT_DUE: ({ requestId, createdAt }, reader, { claims, heldDealerIds }) => {
    const claim = claims.get(requestId ?? '');
    return (
      !!claim?.invoice &&
      claim.invoice.recordedAt <= createdAt &&
      !whyNotPayable(claim) &&
      !heldDealerIds.includes(claim.dealer.userId) &&
      reaches(reader, claim.dealer.region)
    );
  },
  RECOVERY_AWAITS_APPROVAL: ({ recoveryId, createdAt }, _reader, { recoveries }) => {
    const recovery = recoveries.find((each) => each.recoveryId === recoveryId);
    const awaited = recovery && awaitedOf(recovery);
    return !!awaited && awaited.at <= createdAt;
  },
  RUN_AWAITS_APPROVAL: ({ runId }, _reader, { draftRunIds }) => draftRunIds.includes(runId ?? ''),
};

export const isAboutTask = ({ type }: Notification): boolean => type in TESTS;

/** The last sentence of a task's notification says what it waits for. */
const WAITING_SENTENCE = / It now waits [^.]*\.$/;

/** An earlier release wrote "rejected" for a send-back. A final rejection is never told under one of these types. */
const withSendBackNamed = ({ type, message }: Notification): string =>
  type === 'TASK_ASSIGNED' || type === 'LEVEL_REJECTED' || type === 'TASK_STRANDED'
    ? message.replace(/^([^“]*) rejected “/, '$1 sent it back at “')
    : message;

export function asItStands(
  notification: Notification,
  reader: Actor,
  states: TaskStates,
): CurrentNotification {
  const isWaiting = TESTS[notification.type]?.(notification, reader, states) ?? false;
  const message = withSendBackNamed(notification);
  const isOver = isAboutTask(notification) && !isWaiting;
  return { ...notification, isWaiting, message: isOver ? message.replace(WAITING_SENTENCE, '') : message };
}
