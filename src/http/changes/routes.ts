import { CHANGE_TYPES, TEMPLATE_TYPES } from '../../../models/vocabulary.ts';
import { LATEST } from '../../domain/changes/change.ts';
import { LIMITS } from '../../domain/limits.ts';
import { boolean, text } from '../../platform/shapes/fields.ts';
import { pageQuery } from '../../platform/shapes/query.ts';
import { described, list, named, object, oneOf, optional } from '../../platform/shapes/shape.ts';
import { listChanges, type ChangePage } from '../../services/changes/changes.ts';
import { json } from '../routing/replies.ts';
import { route } from '../routing/route.ts';
import { instant, string } from '../routing/views.ts';

const changeShape = named(
  'Change',
  object({
    changeId: described(string, 'For an activity, this is its `activityId`'),
    type: oneOf(CHANGE_TYPES),
    requestId: string,
    templateType: oneOf(TEMPLATE_TYPES),
    timestamp: instant,
  }),
);

const pageShape = object({
  nextCursor: described(string, 'Never null. Keep it, and ask with it again later'),
  hasMore: described(boolean, 'Whether further changes can be read at once'),
});

export const changeRoutes = [
  route({
    method: 'get',
    path: '/changes',
    summary: "Follow the changes of all requests: each change once, and one request's in order",
    needs: 'changes.read',
    query: object({
      limit: pageQuery.limit,
      cursor: described(
        optional(text(LIMITS.textLength)),
        `The last \`nextCursor\`, or \`${LATEST}\` to start from now. Without it, the feed starts with the oldest change of the last ${LIMITS.changeDays} days`,
      ),
    }),
    returns: json(
      object({ data: list(changeShape), page: pageShape }),
      ({ changes, nextCursor, hasMore }: ChangePage) => ({
        data: changes.map(({ at, ...change }) => ({ ...change, timestamp: at })),
        page: { nextCursor, hasMore },
      }),
    ),
    handle: (call, { query }) => listChanges(call, query),
  }),
];
