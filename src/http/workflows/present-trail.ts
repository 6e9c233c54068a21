import { EVENT_TYPES } from '../../../models/vocabulary.ts';
import { describeEntry } from '../../domain/requests/sentences.ts';
import { detailsFor, shownDetails, type TrailEntry } from '../../domain/requests/trail.ts';
import { boolean } from '../../platform/shapes/fields.ts';
import { described, nullable, object, oneOf } from '../../platform/shapes/shape.ts';
import { anyObject, count, instant, person, string, view } from '../routing/views.ts';

export const trailEntryView = view(
  'Activity',
  object({
    activityId: string,
    requestId: string,
    requestNumber: string,
    title: string,
    type: oneOf(EVENT_TYPES),
    message: string,
    actor: described(nullable(person), 'Null when a rule or a timer acted'),
    onBehalfOf: nullable(person),
    level: nullable(object({ levelId: string, levelNumber: count, levelName: string, round: count })),
    remarks: nullable(string),
    details: anyObject,
    staffOnly: boolean,
    timestamp: instant,
  }),
  (entry: TrailEntry, { actor: reader }) => {
    const {
      activityId,
      requestId,
      requestNumber,
      title,
      type,
      actor,
      onBehalfOf,
      level,
      remarks,
      staffOnly,
      at,
    } = entry;
    return {
      activityId,
      requestId,
      requestNumber,
      title,
      type,
      message: describeEntry(entry, reader.userId),
      actor,
      onBehalfOf,
      level,
      remarks,
      details: shownDetails(detailsFor(entry, reader.userId)),
      staffOnly,
      timestamp: at,
    };
  },
);
