import {
  collection,
  flag,
  instant,
  json,
  listOf,
  maybe,
  oneOf,
  part,
  person,
  text,
  whole,
} from './fields.ts';
import { ACTIVITY_TYPES, NOTIFICATION_TYPES, TEMPLATE_TYPES } from './vocabulary.ts';

/** The audit trail. Each entry is also an outbox row until the worker has dispatched it. */
export const activitySchema = collection('activities', {
  activityId: text,
  requestId: text,
  requestNumber: text,
  title: text,
  templateType: oneOf(TEMPLATE_TYPES),
  sequence: whole,
  at: instant,
  type: oneOf(ACTIVITY_TYPES),
  actor: maybe(person),
  onBehalfOf: maybe(person),
  level: maybe(part({ levelId: text, levelNumber: whole, levelName: text, round: whole })),
  remarks: maybe(text),
  details: json,
  staffOnly: flag,
  turnaround: maybe(part({ usedMs: whole, breached: flag })),
  /** Covers this entry and the hash of the one before it. */
  hash: text,
  viewerIds: listOf(text),
  isPrivate: flag,
  notices: listOf(part({ userId: text, type: oneOf(NOTIFICATION_TYPES) })),
  inOutbox: maybe(flag),
})
  // One request's trail.
  .index({ requestId: 1, sequence: 1 }, { name: 'trail', unique: true })
  // One user's recent activity.
  .index({ viewerIds: 1, _id: 1 }, { name: 'viewers' })
  // A day's decisions, for the turnaround KPIs.
  .index({ at: 1 }, { name: 'decisions', partialFilterExpression: { 'turnaround.usedMs': { $gte: 0 } } })
  // Holds only what the worker has yet to dispatch.
  .index({ inOutbox: 1, _id: 1 }, { name: 'outbox', partialFilterExpression: { inOutbox: true } });
