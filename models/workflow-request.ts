import {
  collection,
  decimal,
  flag,
  instant,
  listOf,
  maybe,
  oneOf,
  paise,
  part,
  person,
  text,
  whole,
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

export const levelPlanFields = {
  levelName: text,
  stepAction: oneOf(STEP_ACTIONS),
  stepPersona: maybe(oneOf(STEP_PERSONAS)),
  quorum: whole,
  requiredRole: maybe(oneOf(ROLES)),
  condition: maybe(part({ totalOverPaise: paise })),
  tatHours: decimal,
  escalate: flag,
};

const level = part({
  levelId: text,
  ...levelPlanFields,
  approvers: listOf(person),
  origin: oneOf(LEVEL_ORIGINS),
  addedById: maybe(text),
  status: oneOf(LEVEL_STATUSES),
  round: whole,
  votes: listOf(part({ approverId: text, castById: text, at: instant })),
  clock: maybe(
    part({
      startedAt: instant,
      usedMs: whole,
      runningSince: maybe(instant),
      stoppedAt: maybe(instant),
      dueAt: maybe(instant),
      alertsSent: whole,
      nextAlertAt: maybe(instant),
    }),
  ),
});

/** The lean half of the hybrid index: no dealer, no money, no history. */
export const workflowRequestSchema = collection('workflow_requests', {
  requestId: text,
  requestNumber: text,
  title: text,
  description: maybe(text),
  templateType: oneOf(TEMPLATE_TYPES),
  template: maybe(part({ templateCode: text, version: whole })),
  priority: oneOf(PRIORITIES),
  status: oneOf(REQUEST_STATUSES),
  initiator: person,
  currentLevel: maybe(whole),
  approvalLevels: listOf(level),
  spectators: listOf(person),
  formerParticipantIds: listOf(text),
  isPrivate: flag,
  createdAt: instant,
  decidedAt: maybe(instant),
  closedAt: maybe(instant),
  /** The number of activities, which is also what a save checks. */
  version: whole,
  /** The hash of the last activity. */
  trailHash: text,
  /** Counts the changes that make an open page stale: the `ETag`. */
  edition: whole,
  dueAt: maybe(instant),
  nextAlertAt: maybe(instant),
  /** Every list that the request is on, such as `pending:<userId>`. */
  facets: listOf(text),
  searchText: text,
})
  .index({ requestNumber: 1 }, { name: 'requestNumber', unique: true })
  // Every inbox, newest first. The tail filters and counts without reading documents.
  .index({ facets: 1, _id: 1, status: 1, templateType: 1 }, { name: 'facets' })
  // Lets a search of all requests read titles alone.
  .index({ _id: 1, searchText: 1 }, { name: 'search' })
  // Holds only requests with a running clock, for the reminders.
  .index(
    { nextAlertAt: 1 },
    { name: 'alerts', partialFilterExpression: { nextAlertAt: { $gt: new Date(0) } } },
  );
