import type { Person } from '../people/user.ts';
import { pauseClock, runClock, stopClock } from './clock.ts';
import { after, event, levelRef, timingOf, type Occasion, type Outcome, type PayloadRules } from './event.ts';
import {
  currentLevelOf,
  idsOf,
  isAnchor,
  keepInSight,
  newLevel,
  positionOf,
  withLevel,
  yetToVote,
  type Level,
  type Workflow,
} from './workflow.ts';

const backToWaiting = (level: Level): Level => ({
  ...level,
  status: 'WAITING',
  votes: [],
  clock: null,
});

/** For a level whose place an added one takes. It keeps its votes and the time that it has used. */
export const setAside = (workflow: Workflow, level: Level, occasion: Occasion): Level => ({
  ...pauseClock(level, timingOf(workflow, occasion)),
  status: 'WAITING',
});

export function openLevel(workflow: Workflow, level: Level, occasion: Occasion): Workflow {
  const wasSetAside = level.status === 'WAITING' && level.clock !== null;
  const opened: Level = {
    ...(wasSetAside ? level : { ...backToWaiting(level), round: level.round + 1 }),
    status: 'PENDING',
  };
  return {
    ...withLevel(workflow, runClock(opened, timingOf(workflow, occasion))),
    status: 'PENDING',
    currentLevel: positionOf(workflow, level) + 1,
  };
}

/** Opens the next level that applies, or approves the request when none is left. */
export function advance(workflow: Workflow, occasion: Occasion, rules: PayloadRules): Outcome {
  const next = workflow.approvalLevels.find(({ status }) => status === 'WAITING');
  if (next) {
    if (rules.applies(next)) return { workflow: openLevel(workflow, next, occasion), events: [] };
    const skipped: Level = { ...next, status: 'SKIPPED', round: next.round + 1 };
    const entry = event('LEVEL_SKIPPED', null, {
      level: levelRef(workflow, skipped),
      remarks: 'Its condition is not met.',
    });
    return after([entry], advance(withLevel(workflow, skipped), occasion, rules));
  }

  const extra = workflow.approvalLevels.some(({ origin }) => origin === 'RULE')
    ? null
    : rules.extraLevel(workflow);
  if (!extra) return finish(workflow, 'APPROVED', null, null, occasion);
  const level = newLevel(extra.plan, occasion.newId(), 'RULE');
  const longer = { ...workflow, approvalLevels: [...workflow.approvalLevels, level] };
  return {
    workflow: openLevel(longer, level, occasion),
    events: [event('LEVEL_ADDED', null, { level: levelRef(longer, level), remarks: extra.reason })],
  };
}

/** Reopens the anchor. Later levels wait again under the same ids; one that a rule added goes. */
export function returnTo(workflow: Workflow, anchor: Level, occasion: Occasion): Workflow {
  const position = positionOf(workflow, anchor);
  const dropped = workflow.approvalLevels.filter(({ origin }) => origin === 'RULE');
  const approvalLevels = workflow.approvalLevels
    .map((level, index) => (index > position ? backToWaiting(level) : level))
    .filter(({ origin }) => origin !== 'RULE');
  const shorter = keepInSight(
    { ...workflow, approvalLevels },
    idsOf(dropped.flatMap((level) => level.approvers)),
  );
  return openLevel(shorter, anchor, occasion);
}

/** Those who follow a request from start to end: its initiator, spectators and form fillers. */
export function followerIds(workflow: Workflow): string[] {
  if (workflow.isPrivate) return [];
  const fillers = workflow.approvalLevels.filter(isAnchor).flatMap((level) => level.approvers);
  return idsOf([workflow.initiator, ...workflow.spectators, ...fillers]);
}

export function finish(
  workflow: Workflow,
  status: 'APPROVED' | 'REJECTED' | 'CANCELLED',
  by: Person | null,
  remarks: string | null,
  occasion: Occasion,
): Outcome {
  const level = currentLevelOf(workflow);
  const interrupted = level?.status === 'PENDING';
  const stopped = interrupted
    ? withLevel(workflow, { ...stopClock(level, timingOf(workflow, occasion)), status: 'WAITING' })
    : workflow;
  const informIds = [...followerIds(workflow), ...idsOf(level ? yetToVote(level) : [])];
  return {
    workflow: { ...stopped, status, currentLevel: null, decidedAt: occasion.now },
    events: [event(`REQUEST_${status}`, by, { remarks, informIds })],
  };
}
