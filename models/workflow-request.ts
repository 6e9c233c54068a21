import type { Task } from '../src/domain/workflows/separation.ts';
import type {
  ClientFacts,
  Level,
  LevelDefinition,
  TemplateRef,
  Workflow,
} from '../src/domain/workflows/workflow.ts';
import {
  boolean,
  collection,
  decimal,
  instant,
  integer,
  listOf,
  nullable,
  oneOf,
  paise,
  person,
  subdocument,
  text,
  unchecked,
  type Fields,
  type WithId,
} from './fields.ts';
import {
  LEVEL_ORIGINS,
  LEVEL_STATUSES,
  PRIORITIES,
  REQUEST_STATUSES,
  ROLES,
  STEP_ACTIONS,
  STEP_PERSONAS,
  TEMPLATE_TYPES,
} from './vocabulary.ts';

export interface WorkflowDocument extends WithId<Workflow> {
  /** The number of entries in the trail. */
  version: number;
  /** The hash of the last trail entry. A save checks it, to detect a change made meanwhile. */
  trailHash: string;
  /** The number in the request's `ETag`. It rises with each change that someone must see before they decide. */
  edition: number;
  dueAt: Date | null;
  nextAlertAt: Date | null;
  /** Lets an inbox leave out what its owner may not decide. It is null unless a level is open. */
  task: Task | null;
  /** Every list that the request is on, such as `pending:<userId>`. */
  facets: string[];
  searchText: string;
}

export const levelDefinitionFields: Fields<Omit<LevelDefinition, 'approvers'>> = {
  levelName: text,
  stepAction: oneOf(STEP_ACTIONS),
  stepPersona: nullable(oneOf(STEP_PERSONAS)),
  quorum: integer,
  requiredRole: nullable(oneOf(ROLES)),
  condition: nullable(subdocument({ totalOverPaise: paise })),
  tatHours: decimal,
  escalate: boolean,
};

export const clientFactFields: Fields<ClientFacts> = {
  externalId: nullable(text),
  fields: unchecked(),
  updatedAt: instant,
};

const templateRef = subdocument<TemplateRef>({ templateCode: text, version: integer });

export const task = subdocument<Task>({
  approverIds: listOf(text),
  votesNeeded: integer,
  barredIds: listOf(text),
  requiredRole: nullable(oneOf(ROLES)),
  needsStaff: boolean,
});

const level = subdocument<Level>({
  levelId: text,
  ...levelDefinitionFields,
  approvers: listOf(person),
  origin: oneOf(LEVEL_ORIGINS),
  addedById: nullable(text),
  sourceLevelId: nullable(text),
  originalApproverIds: nullable(listOf(text)),
  nextApprovers: nullable(listOf(person)),
  skippedById: nullable(text),
  skippedByName: nullable(text),
  hasRaisedLines: nullable(boolean),
  isImported: nullable(boolean),
  clockWaitsFor: nullable(text),
  remarks: nullable(text),
  followsManager: nullable(boolean),
  status: oneOf(LEVEL_STATUSES),
  round: integer,
  votes: listOf(
    subdocument({
      approverId: text,
      castById: text,
      castByName: nullable(text),
      isByDealer: nullable(boolean),
      isByMember: nullable(boolean),
      at: instant,
    }),
  ),
  clock: nullable(
    subdocument({
      startedAt: instant,
      usedMs: integer,
      runningSince: nullable(instant),
      stoppedAt: nullable(instant),
      dueAt: nullable(instant),
      alertsSent: integer,
      nextAlertAt: nullable(instant),
    }),
  ),
});

/**
 * Holds the title, status, people, levels and own fields of every request. A claim's dealer and money are in `dealer_claims`, so
 * that these documents stay small for the inboxes.
 */
export const workflowRequestSchema = collection<WorkflowDocument>('workflow_requests', {
  requestId: text,
  requestNumber: text,
  title: text,
  description: nullable(text),
  templateType: oneOf(TEMPLATE_TYPES),
  template: nullable(templateRef),
  formerTemplate: nullable(templateRef),
  ...clientFactFields,
  priority: oneOf(PRIORITIES),
  status: oneOf(REQUEST_STATUSES),
  initiator: person,
  openedBy: nullable(person),
  formerInitiatorIds: nullable(listOf(text)),
  currentLevel: nullable(integer),
  approvalLevels: listOf(level),
  returned: nullable(subdocument({ reason: text, by: person, at: instant })),
  removedLevels: nullable(listOf(level)),
  spectators: listOf(person),
  commenterIds: nullable(listOf(text)),
  formerParticipantIds: listOf(text),
  isPrivate: boolean,
  createdAt: instant,
  decidedAt: nullable(instant),
  closedAt: nullable(instant),
  version: integer,
  trailHash: text,
  edition: integer,
  dueAt: nullable(instant),
  nextAlertAt: nullable(instant),
  task: nullable(task),
  facets: listOf(text),
  searchText: text,
})
  // Serves every inbox, newest first. With the last two fields, MongoDB can filter and count from the index alone.
  .index({ facets: 1, _id: 1, status: 1, templateType: 1 }, { name: 'facets' })
  // Lets a search of all requests read titles alone.
  .index({ _id: 1, searchText: 1 }, { name: 'search' })
  // Holds only requests with a running clock, for the reminders.
  .index(
    { nextAlertAt: 1 },
    { name: 'alerts', partialFilterExpression: { nextAlertAt: { $gt: new Date(0) } } },
  );
