import type { EventType } from '../../../models/vocabulary.ts';
import type { Actor } from '../access/actor.ts';
import type { Day } from '../calendar/days.ts';
import type { Calendar } from '../calendar/working-time.ts';
import { personOf, type Person } from '../people/user.ts';
import type { Timing } from './clock.ts';
import { idsOf, positionOf, type Level, type LevelDefinition, type Workflow } from './workflow.ts';

export type Json = string | number | boolean | null | Json[] | { [key: string]: Json };

/** Something that happened to a request. It is saved as one entry of the request's audit trail. */
export interface WorkflowEvent {
  type: EventType;
  /** Null when a rule or a timer acted. */
  actor: Person | null;
  onBehalfOf: Person | null;
  level: { levelId: string; levelNumber: number; levelName: string; round: number } | null;
  remarks: string | null;
  /** Keys that hold money end in `Paise`. */
  details: Record<string, Json>;
  staffOnly: boolean;
  /** How long a decision took, for the turnaround KPIs. */
  turnaround: { usedMs: number; breached: boolean } | null;
  /** These users are notified of the event. Those who get a task from it are notified anyway. */
  informIds: string[];
}

export interface WorkflowResult {
  workflow: Workflow;
  events: WorkflowEvent[];
}

/** What a pure rule needs from the outside world. */
export interface RuleContext {
  now: Date;
  calendar: Calendar;
  newId: () => string;
}

export interface ExtraLevel extends Pick<Level, 'sourceLevelId' | 'originalApproverIds'> {
  definition: LevelDefinition;
  reason: string;
}

/** The engine knows nothing of a request's payload. It asks these functions where the payload matters. */
export interface PayloadRules {
  applies: (level: Level) => boolean;
  /** Gives one more level that must approve once all others have. It is asked again after that one. */
  extraLevel: (workflow: Workflow) => ExtraLevel | null;
  /** Gives the day that must be over before the level's time starts to count, if there is one. */
  clockWaitsFor?: (level: Level) => Day | null;
}

export interface CommandContext extends RuleContext {
  actor: Actor;
}

export const timingOf = (
  { priority }: Pick<Workflow, 'priority'>,
  { now, calendar }: Omit<RuleContext, 'newId'>,
): Timing => ({ now, calendar, priority });

export function newEvent(
  type: EventType,
  by: Person | null,
  fields: Partial<WorkflowEvent> = {},
): WorkflowEvent {
  return {
    type,
    actor: by && personOf(by),
    onBehalfOf: null,
    level: null,
    remarks: null,
    details: {},
    staffOnly: false,
    turnaround: null,
    informIds: [],
    ...fields,
  };
}

export function levelRef(workflow: Workflow, level: Level): WorkflowEvent['level'] {
  const { levelId, levelName, round } = level;
  return { levelId, levelNumber: positionOf(workflow, level) + 1, levelName, round };
}

/** The trail records what each level demands, so that it can be audited without the request. */
export const definitionDetails = (level: Level): Json => ({
  levelId: level.levelId,
  stepAction: level.stepAction,
  stepPersona: level.stepPersona,
  quorum: level.quorum,
  approverIds: idsOf(level.approvers),
  totalOverPaise: level.condition?.totalOverPaise ?? null,
  sourceLevelId: level.sourceLevelId ?? null,
});

export const prependEvents = (
  earlier: WorkflowEvent[],
  { workflow, events }: WorkflowResult,
): WorkflowResult => ({
  workflow,
  events: [...earlier, ...events],
});
