import { DELIVERY_STATUSES, REPORT_PERIODS, SENDING_STATUSES } from '../../../models/vocabulary.ts';
import { statusOf } from '../../domain/reports/sending.ts';
import { boolean } from '../../platform/shapes/fields.ts';
import { described, list, nullable, object, oneOf } from '../../platform/shapes/shape.ts';
import { EDITABLE } from '../../services/editions.ts';
import type { ShownReport } from '../../services/reports/reports.ts';
import type { Source } from '../../services/reports/sources.ts';
import { etagField, etagOf } from '../routing/replies.ts';
import { instant, person, pickFields, string, view } from '../routing/views.ts';
import { reportQuery } from './schemas.ts';

const fields = {
  reportId: string,
  name: string,
  source: string,
  query: reportQuery,
  period: nullable(oneOf(REPORT_PERIODS)),
  format: string,
  cron: string,
  recipients: described(list(string), 'Their present addresses'),
  owner: person,
  keyPermissions: described(
    nullable(list(string)),
    'Those of the limited API key that saved it. Its files hold no more than they allow',
  ),
  nextRunAt: instant,
  createdAt: instant,
};

const mailFields = {
  userId: string,
  displayName: string,
  status: oneOf(DELIVERY_STATUSES),
  error: described(nullable(string), 'Why the last try failed'),
};

const sending = object({
  status: oneOf(SENDING_STATUSES),
  dueAt: instant,
  missedSince: described(nullable(instant), 'Set if it made up for several times. This is the first of them'),
  problem: described(nullable(string), 'Why it went to nobody'),
  mails: list(object(mailFields)),
});

export const reportView = view(
  'Report',
  object({ ...fields, lastSending: nullable(sending), etag: etagField }),
  (report: ShownReport) => ({
    ...pickFields(fields, report),
    lastSending: report.lastSending && {
      ...report.lastSending,
      status: statusOf(report.lastSending),
      mails: report.lastSending.mails.map((mail) => pickFields(mailFields, mail)),
    },
    etag: etagOf(EDITABLE.report.editionOf(report)),
  }),
  EDITABLE.report.editionOf,
);

export const sourceView = view(
  'ReportSource',
  object({ source: string, formats: list(string), takesPeriod: boolean }),
  ({ path, formats, takesPeriod }: Source) => ({ source: path, formats, takesPeriod }),
);
