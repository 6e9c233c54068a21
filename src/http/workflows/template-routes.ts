import { TEMPLATE_TYPES, WEEKDAYS } from '../../../models/vocabulary.ts';
import { LIMITS } from '../../domain/limits.ts';
import { code, day, matching, optionalText, text, integer } from '../../platform/shapes/fields.ts';
import { onlyPaging } from '../../platform/shapes/query.ts';
import { described, list, object, oneOf, optional } from '../../platform/shapes/shape.ts';
import { readCalendar, saveCalendar } from '../../services/workflows/calendar.ts';
import {
  createTemplate,
  findTemplate,
  listTemplates,
  listTemplatesToFillIn,
  reviseTemplate,
} from '../../services/workflows/templates.ts';
import { definitionsInput } from '../requests/own-fields.ts';
import { one, oneWithWarnings, paged } from '../routing/replies.ts';
import { route } from '../routing/route.ts';
import { assertSameCode, sentBack } from '../routing/sent-back.ts';
import { calendarView, templateFieldsView, templateView } from './present-templates.ts';
import { levels } from './schemas.ts';

const content = {
  name: text(LIMITS.nameLength),
  templateType: optional(oneOf(TEMPLATE_TYPES)),
  levels,
  fields: described(optional(definitionsInput), 'Left out of a new version, they stay as they are'),
};
const params = object({ templateCode: code });
const returns = oneWithWarnings(templateView);

const time = matching(/^(([01]\d|2[0-3]):[0-5]\d|24:00)$/, 'a time such as 09:00');

const workingHours = object({
  workingDays: list(oneOf(WEEKDAYS), { min: 1, unique: true }),
  timeZone: described(
    optional(text(LIMITS.nameLength)),
    'As it was read; only the TIME_ZONE setting changes it',
  ),
  start: time,
  end: time,
  holidays: list(object({ date: day, name: optionalText(LIMITS.nameLength) }), { max: LIMITS.holidays }),
});

export const templateRoutes = [
  route({
    method: 'get',
    path: '/templates',
    summary: 'List the latest version of each template',
    needs: 'directory.read',
    query: onlyPaging,
    returns: paged(templateView),
    handle: (call, { query }) => listTemplates(call, query),
  }),
  route({
    method: 'post',
    path: '/templates',
    summary: 'Create a template',
    needs: 'templates.write',
    body: object({ templateCode: code, ...content }),
    status: 201,
    returns,
    handle: (call, { body }) => createTemplate(call, body),
  }),
  route({
    method: 'get',
    path: '/templates/:templateCode',
    summary: 'Read a template',
    needs: 'directory.read',
    params,
    query: object({ version: optional(integer(1, 1e9)) }),
    returns: one(templateView),
    handle: (call, { params, query }) => findTemplate(call, params.templateCode, query.version),
  }),
  route({
    method: 'put',
    path: '/templates/:templateCode',
    summary: 'Save a new version; running requests keep their levels and fields',
    needs: 'templates.write',
    ifMatch: 'the template',
    params,
    body: sentBack(templateView.shape, { templateCode: optional(code), ...content }),
    returns,
    handle: (call, { params, body }) => {
      assertSameCode('templateCode', params, body);
      return reviseTemplate(call, { ...body, ...params });
    },
  }),
  route({
    method: 'get',
    path: '/template-fields',
    summary: 'List the own fields of each template; for a dealer, of those of its programmes',
    needs: ['requests.read', 'claims.read'],
    query: onlyPaging,
    returns: paged(templateFieldsView),
    handle: (call, { query }) => listTemplatesToFillIn(call, query),
  }),
  route({
    method: 'get',
    path: '/calendar',
    summary: 'Read the working hours and holidays',
    needs: 'anyone',
    returns: one(calendarView),
    handle: (call) => readCalendar(call),
  }),
  route({
    method: 'put',
    path: '/calendar',
    summary: 'Replace the working hours and holidays',
    needs: 'settings.write',
    ifMatch: 'the calendar',
    body: workingHours,
    returns: one(calendarView),
    handle: (call, { body }) =>
      saveCalendar(call, {
        ...body,
        holidays: body.holidays.map(({ date, name = null }) => ({ date, name })),
      }),
  }),
];
