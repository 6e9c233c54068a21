import type { TrailEntry } from '../../domain/requests/trail.ts';
import { onlyPaging } from '../../platform/shapes/query.ts';
import { object, optional } from '../../platform/shapes/shape.ts';
import { findSetAside, retrySetAside } from '../../services/messages/dispatch.ts';
import { json, paged } from '../routing/replies.ts';
import { route } from '../routing/route.ts';
import { count, instant, string, view } from '../routing/views.ts';

const setAsideView = view(
  'SetAsideEvent',
  object({
    activityId: string,
    requestId: string,
    requestNumber: string,
    type: string,
    setAsideAt: optional(instant),
    error: optional(string),
  }),
  ({
    activityId,
    requestId,
    requestNumber,
    type,
    setAside,
  }: TrailEntry & { setAside?: { at: Date; error: string } }) => ({
    activityId,
    requestId,
    requestNumber,
    type,
    setAsideAt: setAside?.at,
    error: setAside?.error,
  }),
);

export const outboxRoutes = [
  route({
    method: 'get',
    path: '/outbox/set-aside',
    summary: 'List the events whose notifications and webhook calls could not be made',
    needs: 'system.read',
    query: onlyPaging,
    returns: paged(setAsideView),
    handle: (call, { query }) => findSetAside(call, query),
  }),
  route({
    method: 'post',
    path: '/outbox/retry',
    summary: 'Try all of those events again',
    needs: 'system.write',
    returns: json(object({ data: object({ retried: count }) }), (retried: number) => ({ data: { retried } })),
    handle: retrySetAside,
  }),
];
