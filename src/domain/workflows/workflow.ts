import type {
  LevelOrigin,
  LevelStatus,
  Priority,
  RequestStatus,
  Role,
  StepAction,
  StepPersona,
  TemplateType,
} from '../../../models/vocabulary.ts';
import type { Actor } from '../access/actor.ts';
import type { Day } from '../calendar/days.ts';
import { unique } from '../lists.ts';
import type { Person } from '../people/user.ts';
import { notFound, refuse } from '../refusal.ts';
import type { FieldValues } from './own-fields.ts';

export interface LevelClock {
  startedAt: Date;
  /** Time used before `runningSince`. */
  usedMs: number;
  /** This is null while the level is paused, and once it has finished. It lies ahead while the clock waits for a day. */
  runningSince: Date | null;
  /** When it last stopped. Data of format 1 lacks it. */
  stoppedAt?: Date | null;
  dueAt: Date | null;
  /** How many of the reminders and the breach have gone out in this round. */
  alertsSent: number;
  nextAlertAt: Date | null;
}

interface Vote {
  /** The approver for whom the vote counts. */
  approverId: string;
  /** The user who cast it: that approver, their delegate or their member. */
  castById: string;
  /** The name of the delegate who cast it. A vote from before data format 5 lacks it. */
  castByName?: string;
  /** Set if a dealer cast it at a level that is no form, as an added approver can be a dealer. */
  isByDealer?: boolean;
  /** Set if a member of the approver cast it. */
  isByMember?: boolean;
  at: Date;
}

export interface LevelDefinition {
  levelName: string;
  stepAction: StepAction;
  stepPersona: StepPersona | null;
  approvers: Person[];
  quorum: number;
  requiredRole: Role | null;
  /** The engine only stores the condition. `PayloadRules.applies` judges it. */
  condition: { totalOverPaise: number } | null;
  tatHours: number;
  escalate: boolean;
}

export interface Level extends LevelDefinition {
  levelId: string;
  origin: LevelOrigin;
  addedById: string | null;
  /** On a level that a rule added: the level with a threshold that it repeats. */
  sourceLevelId?: string | null;
  /** The approvers that the level was meant for. It is set when the first of them is replaced. */
  originalApproverIds?: string[];
  /** The approvers if the level opens again. It is set when one is handed over after their decision. */
  nextApprovers?: Person[];
  /** The person who skipped the level in this round. */
  skippedById?: string;
  /** Their name. It means nothing without `skippedById`, and a skip from before data format 5 lacks it. */
  skippedByName?: string;
  /** True if an approval in this round restored an amount that an earlier level had cut. */
  hasRaisedLines?: boolean;
  /** True if this round was over before the request was imported. Nobody is known to have decided it. */
  isImported?: boolean;
  /** Its clock does not run until this day is over, because the level cannot be done sooner. */
  clockWaitsFor?: Day;
  /** The latest remarks on a vote or skip of this round. Long ones are cut short, and the trail has the whole. */
  remarks?: string;
  /** True if the level is for the initiator's manager. In a draft, that is whoever it is today. */
  followsManager?: boolean;
  status: LevelStatus;
  /** How often the level has been opened. */
  round: number;
  votes: Vote[];
  clock: LevelClock | null;
}

/** Why a request was sent back to a form. */
interface Return {
  reason: string;
  by: Person;
  at: Date;
}

export interface TemplateRef {
  templateCode: string;
  version: number;
}

/** What a client needs to keep a request in step with its own records. */
export interface ClientFacts {
  /** The client's own id for the request. No other request has it. */
  externalId?: string | null;
  /** It is set, even if empty, on each request that was opened with a template that defines fields. */
  fields?: FieldValues | null;
  /** The time of the last trail entry. A staff-only note does not count, or a dealer could tell that there is one. */
  updatedAt: Date;
}

export interface Workflow extends ClientFacts {
  requestId: string;
  requestNumber: string;
  title: string;
  description: string | null;
  templateType: TemplateType;
  template: TemplateRef | null;
  /** The template that a draft followed until its levels were replaced. That one still defines its fields. */
  formerTemplate?: TemplateRef;
  priority: Priority;
  status: RequestStatus;
  initiator: Person;
  /** Whoever opened the request, if that is not its initiator. */
  openedBy?: Person;
  /** Those who were the initiator before a handover, beginning with the first. */
  formerInitiatorIds?: string[];
  /** The number counts from 1. It is null in a draft and once the request is decided. */
  currentLevel: number | null;
  approvalLevels: Level[];
  /** Is set from a send-back until the form is submitted again or the request ends. */
  returned?: Return | null;
  /** Added levels that someone other than their adder took off. The controls treat each as skipped by that person. */
  removedLevels?: Level[];
  spectators: Person[];
  /** The last few who commented. They are told of later comments, for as long as the request names them. */
  commenterIds?: string[];
  /** Replaced approvers, and delegates who acted, are kept here so that they go on seeing the request. */
  formerParticipantIds: string[];
  /** True until a draft is submitted, so a cancelled draft stays unseen too. */
  isPrivate: boolean;
  createdAt: Date;
  decidedAt: Date | null;
  closedAt: Date | null;
}

export const DEFAULT_TAT_HOURS = 18;

/** A request with one of these has a current level. */
export const RUNNING_STATUSES: RequestStatus[] = ['PENDING', 'PAUSED'];

export function defineLevel(
  fields: Pick<LevelDefinition, 'levelName' | 'approvers'> & Partial<LevelDefinition>,
): LevelDefinition {
  return {
    stepAction: 'NONE',
    stepPersona: null,
    quorum: 1,
    requiredRole: null,
    condition: null,
    tatHours: DEFAULT_TAT_HOURS,
    escalate: false,
    ...fields,
  };
}

export function newLevel(
  definition: LevelDefinition,
  levelId: string,
  origin: LevelOrigin,
  addedById: string | null = null,
): Level {
  return { levelId, ...definition, origin, addedById, status: 'WAITING', round: 0, votes: [], clock: null };
}

/** A form level is completed by submitting its form. A rejection returns the request to it. */
export const isFormLevel = ({ stepAction }: { stepAction: StepAction }): boolean =>
  stepAction === 'DEALER_PROPOSAL' || stepAction === 'EXPENSE_CAPTURE';

/** What people call the form of a form level. */
export const FORM_NAMES: Partial<Record<StepAction, string>> = {
  DEALER_PROPOSAL: 'proposal',
  EXPENSE_CAPTURE: 'expenses',
};

export const isLevelFinished = ({ status }: Level): boolean => status !== 'WAITING' && status !== 'PENDING';

export const isDecided = ({ status }: Pick<Workflow, 'status'>): boolean =>
  status === 'APPROVED' || status === 'REJECTED' || status === 'CANCELLED';

/** A claim that was decided before its import is the only request without levels. */
export const wasDecidedElsewhere = ({ approvalLevels }: Workflow): boolean => approvalLevels.length === 0;

/** Nothing of such a request is spent or owed. */
export const isCancelledOrRejected = (status: RequestStatus): boolean =>
  status === 'CANCELLED' || status === 'REJECTED';

export const currentLevelOf = ({ approvalLevels, currentLevel }: Workflow): Level | undefined =>
  currentLevel === null ? undefined : approvalLevels[currentLevel - 1];

export const levelById = (workflow: Workflow, levelId: string): Level =>
  workflow.approvalLevels.find((level) => level.levelId === levelId) ?? refuse(notFound('level'));

export const positionOf = (workflow: Workflow, { levelId }: Level): number =>
  workflow.approvalLevels.findIndex((level) => level.levelId === levelId);

/** Gives the nearest earlier form level. Its place is not fixed, because adding an approver shifts later levels. */
export const formLevelBefore = (workflow: Workflow, level: Level): Level | undefined =>
  workflow.approvalLevels.slice(0, positionOf(workflow, level)).findLast(isFormLevel);

export const withLevel = (workflow: Workflow, level: Level): Workflow => ({
  ...workflow,
  approvalLevels: workflow.approvalLevels.with(positionOf(workflow, level), level),
});

export const idsOf = (people: readonly Person[]): string[] => people.map(({ userId }) => userId);

export const futureApprovers = ({ approvers, nextApprovers }: Level): Person[] => nextApprovers ?? approvers;

export const intendedApproverIds = ({ approvers, originalApproverIds }: Level): string[] =>
  originalApproverIds ?? idsOf(approvers);

/** Gives the present initiator and all earlier ones, beginning with the first. */
export const initiatorIds = ({ initiator, formerInitiatorIds = [] }: Workflow): string[] => [
  ...formerInitiatorIds,
  initiator.userId,
];

export const approversYetToVote = ({ approvers, votes }: Level): Person[] =>
  approvers.filter(
    ({ userId }) => !votes.some((vote) => vote.approverId === userId || vote.castById === userId),
  );

/** Gives the users whose inbox holds the request now. */
export function pendingWithIds(workflow: Workflow): string[] {
  const level = currentLevelOf(workflow);
  return level && workflow.status === 'PENDING' ? idsOf(approversYetToVote(level)) : [];
}

export function viewerIds(workflow: Workflow): string[] {
  const { initiator, spectators, approvalLevels, formerParticipantIds } = workflow;
  if (workflow.isPrivate) return [initiator.userId];
  const approvers = approvalLevels.flatMap((level) => [...level.approvers, ...(level.nextApprovers ?? [])]);
  return unique([...idsOf([initiator, ...spectators, ...approvers]), ...formerParticipantIds]);
}

export const retainViewers = (workflow: Workflow, userIds: string[]): Workflow => ({
  ...workflow,
  formerParticipantIds: unique([...workflow.formerParticipantIds, ...userIds]),
});

/**
 * A delegate sees only the requests that wait for them. One who pauses a request, or adds a level to it, must go on
 * seeing it to be able to undo that.
 */
export const keepInSightOf = (workflow: Workflow, { userId, coveringFor }: Actor): Workflow =>
  pendingWithIds(workflow).some((approverId) => coveringFor.includes(approverId))
    ? retainViewers(workflow, [userId])
    : workflow;

export const withoutReturn = (workflow: Workflow): Workflow =>
  workflow.returned ? { ...workflow, returned: null } : workflow;

/** Gives null if the level is not decided, or if nobody decided it here: it did not apply, or was imported as passed. */
export const decidedAtOf = (level: Level): Date | null =>
  isLevelFinished(level) && !level.isImported
    ? (level.clock?.stoppedAt ?? level.votes.at(-1)?.at ?? null)
    : null;

export const dueAtOf = (workflow: Workflow): Date | null => currentLevelOf(workflow)?.clock?.dueAt ?? null;

/** Gives the names of those who acted at the level in its approvers' place: delegates, or whoever skipped it. */
export const standInNames = ({ votes, skippedById, skippedByName }: Level): string[] => [
  ...votes.flatMap(({ castByName }) => castByName ?? []),
  ...(skippedById && skippedByName ? [skippedByName] : []),
];
