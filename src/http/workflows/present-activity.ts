import { ACTIVITY_TYPES } from '../../../models/vocabulary.ts';
import { describe, detailsInRupees, type Activity } from '../../domain/request/activity.ts';
import { described, nullable, object, oneOf } from '../../platform/shapes/shape.ts';
import { anyObject, boolean, count, instant, person, string, view } from '../views.ts';

export const activityView = view(
  'Activity',
  object({
    activityId: string,
    requestId: string,
    requestNumber: string,
    title: string,
    type: oneOf(ACTIVITY_TYPES),
    message: string,
    actor: described(nullable(person), 'Null when a rule or a timer acted'),
    onBehalfOf: nullable(person),
    level: nullable(object({ levelId: string, levelNumber: count, levelName: string, round: count })),
    remarks: nullable(string),
    details: anyObject,
    staffOnly: boolean,
    timestamp: instant,
  }),
  (activity: Activity) => {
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
      details,
      staffOnly,
      at,
    } = activity;
    return {
      activityId,
      requestId,
      requestNumber,
      title,
      type,
      message: describe(activity),
      actor,
      onBehalfOf,
      level,
      remarks,
      details: detailsInRupees(details),
      staffOnly,
      timestamp: at,
    };
  },
);
