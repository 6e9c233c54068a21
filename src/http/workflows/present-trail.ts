import { EVENT_TYPES } from '../../../models/vocabulary.ts';
import { describeEntry } from '../../domain/requests/sentences.ts';
import { detailsFor, shownDetails, type TrailEntry } from '../../domain/requests/trail.ts';
import { boolean } from '../../platform/shapes/fields.ts';
import { described, named, nullable, object, oneOf } from '../../platform/shapes/shape.ts';
import { count, instant, person, string, view } from '../routing/views.ts';
import { activityDetails } from './activity-details.ts';

/** What an activity and a webhook's call both say of an event. */
const eventFields = {
  activityId: string,
  requestId: string,
  requestNumber: string,
  title: string,
  actor: described(nullable(person), 'Null when a rule or a timer acted'),
  onBehalfOf: nullable(person),
  level: nullable(object({ levelId: string, levelNumber: count, levelName: string, round: count })),
  remarks: nullable(string),
  details: activityDetails,
};

export const webhookEventShape = named(
  'WebhookEvent',
  object({ type: oneOf(EVENT_TYPES), timestamp: instant, data: object(eventFields) }),
);

export const trailEntryView = view(
  'Activity',
  object({
    ...eventFields,
    type: oneOf(EVENT_TYPES),
    message: string,
    staffOnly: boolean,
    timestamp: instant,
  }),
  (entry: TrailEntry, { actor: reader }) => ({
    activityId: entry.activityId,
    requestId: entry.requestId,
    requestNumber: entry.requestNumber,
    title: entry.title,
    type: entry.type,
    message: describeEntry(entry, reader.userId),
    actor: entry.actor,
    onBehalfOf: entry.onBehalfOf,
    level: entry.level,
    remarks: entry.remarks,
    details: shownDetails(detailsFor(entry, reader.userId)),
    staffOnly: entry.staffOnly,
    timestamp: entry.at,
  }),
);
