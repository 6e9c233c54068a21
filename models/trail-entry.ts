import type { ApprovalDates } from '../src/domain/claims/dates.ts';
import type { TrailEntry } from '../src/domain/requests/trail.ts';
import type { Announcement, Notice } from '../src/domain/workflows/notices.ts';
import {
  boolean,
  collection,
  instant,
  integer,
  listOf,
  nullable,
  oneOf,
  person,
  subdocument,
  text,
  unchecked,
  type WithId,
} from './fields.ts';
import {
  EVENT_TYPES,
  NOTIFICATION_TYPES,
  STEP_ACTIONS,
  TEMPLATE_TYPES,
  type TemplateType,
} from './vocabulary.ts';
import { task } from './workflow-request.ts';

export interface TrailEntryDocument extends WithId<TrailEntry> {
  templateType: TemplateType;
  /** A hash of this entry and of the previous entry's hash, so that a later edit of the trail can be detected. */
  hash: string;
  /** Those whom the request names, and a key such as `region:South` for a claim's region. */
  viewerIds: string[];
  /** Whether the request is a draft now. */
  isPrivate: boolean;
  /** Set if the request was a draft when the entry was made. Unlike `isPrivate`, it stays when the draft is submitted. */
  madeInDraft?: boolean;
  notices: Notice[];
  /** Set on an entry that announces a task or reminds of it. The worker finds the delegates from it. */
  announcement?: Announcement;
  /**
   * Set on an entry after which a claim waits to be settled. The worker tells every manager except these, who may not
   * settle it.
   */
  barredSettlerIds?: string[];
  /** Set if the claim was approved before or after this entry. The worker counts the KPIs of these dates again. */
  kpiDates?: ApprovalDates[];
  /** The data format under whose rules the entry was made. Entries from before format 3 lack it. */
  format?: number;
  /** Set until a worker has dispatched the entry. */
  inOutbox?: boolean;
  /** Set if it went into the change feed before it was dispatched, so that it does not go there again. */
  inFeed?: boolean;
  /** Set if dispatching it kept failing. It then waits for an ADMIN, outside the outbox. */
  setAside?: { at: Date; error: string };
}

/**
 * Holds every request's history. It is also the outbox: a worker turns each entry that has `inOutbox` into
 * notifications, webhook calls, KPI marks and a row of the change feed.
 */
export const trailEntrySchema = collection<TrailEntryDocument>('activities', {
  activityId: text,
  requestId: text,
  requestNumber: text,
  title: text,
  templateType: oneOf(TEMPLATE_TYPES),
  sequence: integer,
  at: instant,
  type: oneOf(EVENT_TYPES),
  actor: nullable(person),
  onBehalfOf: nullable(person),
  level: nullable(subdocument({ levelId: text, levelNumber: integer, levelName: text, round: integer })),
  remarks: nullable(text),
  details: unchecked(),
  staffOnly: boolean,
  turnaround: nullable(subdocument({ usedMs: integer, breached: boolean })),
  hash: text,
  viewerIds: listOf(text),
  isPrivate: boolean,
  madeInDraft: nullable(boolean),
  notices: listOf(subdocument({ userId: text, type: oneOf(NOTIFICATION_TYPES) })),
  announcement: nullable(
    subdocument({ task, recipientIds: listOf(text), stepAction: nullable(oneOf(STEP_ACTIONS)) }),
  ),
  barredSettlerIds: nullable(listOf(text)),
  kpiDates: nullable(listOf(subdocument({ approvedAt: instant, settledOn: nullable(text) }))),
  format: nullable(integer),
  inOutbox: nullable(boolean),
  inFeed: nullable(boolean),
  setAside: nullable(subdocument({ at: instant, error: text })),
})
  // One request's trail.
  .index({ requestId: 1, sequence: 1 }, { name: 'trail', unique: true })
  // The recent entries of the requests that one user can see.
  .index({ viewerIds: 1, _id: 1 }, { name: 'viewers' })
  // A day's decisions, for the turnaround KPIs.
  .index({ at: 1 }, { name: 'decisions', partialFilterExpression: { 'turnaround.usedMs': { $gte: 0 } } })
  // Holds only what was set aside.
  .index({ 'setAside.at': 1 }, { name: 'setAside', sparse: true })
  // Holds only what the worker has yet to dispatch.
  .index({ inOutbox: 1, _id: 1 }, { name: 'outbox', partialFilterExpression: { inOutbox: true } });
