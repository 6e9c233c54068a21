import { invalid, refuse } from '../../domain/refusal.ts';
import { boolean, id } from '../../platform/shapes/fields.ts';
import { pageQuery } from '../../platform/shapes/query.ts';
import { described, object, optional } from '../../platform/shapes/shape.ts';
import {
  changeReport,
  createReport,
  listReports,
  readReport,
  removeReport,
} from '../../services/reports/reports.ts';
import { sendReportNow } from '../../services/reports/sendings.ts';
import type { Source } from '../../services/reports/sources.ts';
import { all, one, oneWithWarnings, paged } from '../routing/replies.ts';
import { route, type Route } from '../routing/route.ts';
import { sentBack } from '../routing/sent-back.ts';
import { reportView, sourceView } from './present.ts';
import { reportFields, sourcePath } from './schemas.ts';
import { allSources, sourceFinder } from './sources.ts';

const params = object({ reportId: id });
const needs = 'reports.manage';

/** These routes are part of the table in which they look for exports, so they get it only when they are called. */
// eslint-disable-next-line @typescript-eslint/explicit-module-boundary-types -- The console's calls are typed from what is inferred.
export function reportRoutes(table: () => Route[]) {
  function sourceAt(path: string): Source {
    const choices = (): string =>
      allSources(table())
        .map((source) => source.path)
        .join(', ');
    return (
      sourceFinder(table())(path) ??
      refuse(invalid('source', `has no export. These have one: ${choices()}`, 'UNKNOWN_SOURCE'))
    );
  }

  return [
    route({
      method: 'post',
      path: '/reports',
      summary: 'Have an export mailed on a schedule',
      needs,
      isHeavy: true,
      body: object(reportFields),
      status: 201,
      returns: oneWithWarnings(reportView),
      handle: (call, { body }) => createReport(call, { ...body, source: sourceAt(body.source) }),
    }),
    route({
      method: 'get',
      path: '/reports',
      summary: 'List your scheduled reports',
      needs,
      query: object({ ...pageQuery, all: described(optional(boolean), "Everyone's. Needs access.read") }),
      returns: paged(reportView),
      handle: (call, { query }) => listReports(call, query),
    }),
    route({
      method: 'get',
      path: '/report-sources',
      summary: 'List the exports that you can have mailed, or describe one',
      needs,
      query: object({ source: optional(sourcePath) }),
      returns: all(sourceView),
      handle: ({ actor }, { query }) => {
        const sources = query.source === undefined ? allSources(table()) : [sourceAt(query.source)];
        return Promise.resolve(sources.filter((source) => source.whyCannotRead(actor) === null));
      },
    }),
    route({
      method: 'get',
      path: '/reports/:reportId',
      summary: 'Read a scheduled report, and how its last sending went',
      needs,
      params,
      returns: one(reportView),
      handle: (call, { params }) => readReport(call, params.reportId),
    }),
    route({
      method: 'put',
      path: '/reports/:reportId',
      summary: 'Change your scheduled report',
      needs,
      isHeavy: true,
      ifMatch: 'the report',
      params,
      body: sentBack(reportView.shape, reportFields),
      returns: oneWithWarnings(reportView),
      handle: (call, { params, body }) =>
        changeReport(call, params.reportId, { ...body, source: sourceAt(body.source) }),
    }),
    route({
      method: 'delete',
      path: '/reports/:reportId',
      summary: "Delete your scheduled report. With access.write, anyone's",
      needs,
      ifMatch: 'the report',
      params,
      returns: one(reportView),
      handle: (call, { params }) => removeReport(call, params.reportId),
    }),
    route({
      method: 'post',
      path: '/reports/:reportId/send',
      summary: 'Send your scheduled report now',
      needs,
      params,
      status: 202,
      returns: oneWithWarnings(reportView),
      handle: (call, { params }) => sendReportNow(call, params.reportId, sourceFinder(table())),
    }),
  ];
}
