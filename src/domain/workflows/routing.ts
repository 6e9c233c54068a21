import type { Person } from '../people/user.ts';
import { pauseClock, runClock, stopClock } from './clock.ts';
import {
  definitionDetails,
  levelRef,
  newEvent,
  prependEvents,
  timingOf,
  type PayloadRules,
  type RuleContext,
  type WorkflowResult,
} from './event.ts';
import {
  approversYetToVote,
  currentLevelOf,
  futureApprovers,
  idsOf,
  isFormLevel,
  newLevel,
  positionOf,
  retainViewers,
  withLevel,
  withoutReturn,
  type Level,
  type Workflow,
} from './workflow.ts';

/**
 * Resets a level so that it can be decided afresh. If an approver was handed over after voting, their successor
 * takes their place now.
 */
const backToWaiting = ({
  nextApprovers,
  skippedById,
  hasRaisedLines,
  isImported,
  remarks,
  ...level
}: Level): Level => ({
  ...level,
  approvers: nextApprovers ?? level.approvers,
  status: 'WAITING',
  votes: [],
  clock: null,
});

/**
 * Suspends a level because an added one takes its place. It keeps its votes and the time that it has used.
 */
export const suspendLevel = (workflow: Workflow, level: Level, context: RuleContext): Level => ({
  ...pauseClock(level, timingOf(workflow, context)),
  status: 'WAITING',
});

export function openLevel(workflow: Workflow, level: Level, context: RuleContext): Workflow {
  const wasSuspended = level.status === 'WAITING' && level.clock !== null;
  const opened: Level = {
    ...(wasSuspended ? level : { ...backToWaiting(level), round: level.round + 1 }),
    status: 'PENDING',
  };
  return {
    ...withLevel(workflow, runClock(opened, timingOf(workflow, context))),
    status: 'PENDING',
    currentLevel: positionOf(workflow, level) + 1,
  };
}

/** Opens the next level that applies, or approves the request when none is left. */
export function advance(workflow: Workflow, context: RuleContext, rules: PayloadRules): WorkflowResult {
  const next = workflow.approvalLevels.find(({ status }) => status === 'WAITING');
  if (next) {
    if (rules.applies(next)) {
      const clockWaitsFor = rules.clockWaitsFor?.(next);
      return {
        workflow: openLevel(workflow, clockWaitsFor ? { ...next, clockWaitsFor } : next, context),
        events: [],
      };
    }
    const skipped: Level = { ...next, status: 'SKIPPED', round: next.round + 1 };
    const entry = newEvent('LEVEL_SKIPPED', null, {
      level: levelRef(workflow, skipped),
      remarks: 'Its condition is not met.',
    });
    return prependEvents([entry], advance(withLevel(workflow, skipped), context, rules));
  }

  const extra = rules.extraLevel(workflow);
  if (!extra) return finishWorkflow(workflow, 'APPROVED', null, null, context);
  const { definition, reason, ...origin } = extra;
  const level = { ...newLevel(definition, context.newId(), 'RULE'), ...origin };
  const longer = { ...workflow, approvalLevels: [...workflow.approvalLevels, level] };
  return {
    workflow: openLevel(longer, level, context),
    events: [
      newEvent('LEVEL_ADDED', null, {
        level: levelRef(longer, level),
        remarks: reason,
        details: { definition: definitionDetails(level) },
      }),
    ],
  };
}

/**
 * Reopens a form level. Later levels wait again under the same ids, and those that a rule added are removed.
 */
export function returnTo(workflow: Workflow, formLevel: Level, context: RuleContext): Workflow {
  const position = positionOf(workflow, formLevel);
  const dropped = workflow.approvalLevels.filter(({ origin }) => origin === 'RULE');
  const approvalLevels = workflow.approvalLevels
    .map((level, index) => (index > position ? backToWaiting(level) : level))
    .filter(({ origin }) => origin !== 'RULE');
  const shorter = retainViewers(
    { ...workflow, approvalLevels },
    idsOf(dropped.flatMap((level) => [...level.approvers, ...futureApprovers(level)])),
  );
  return openLevel(shorter, formLevel, context);
}

/**
 * Gives those who follow a request from start to end: its initiator, its spectators and whoever fills in its
 * forms.
 */
export function followerIds(workflow: Workflow): string[] {
  if (workflow.isPrivate) return [];
  const formHolders = workflow.approvalLevels.filter(isFormLevel).flatMap(futureApprovers);
  return idsOf([workflow.initiator, ...workflow.spectators, ...formHolders]);
}

export function finishWorkflow(
  workflow: Workflow,
  status: 'APPROVED' | 'REJECTED' | 'CANCELLED',
  by: Person | null,
  remarks: string | null,
  context: RuleContext,
): WorkflowResult {
  const level = currentLevelOf(workflow);
  const interrupted = level?.status === 'PENDING';
  const stopped = interrupted
    ? withLevel(workflow, { ...stopClock(level, timingOf(workflow, context)), status: 'WAITING' })
    : workflow;
  const informIds = [...followerIds(workflow), ...idsOf(level ? approversYetToVote(level) : [])];
  return {
    workflow: { ...withoutReturn(stopped), status, currentLevel: null, decidedAt: context.now },
    events: [newEvent(`REQUEST_${status}`, by, { remarks, informIds })],
  };
}
