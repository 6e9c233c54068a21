import type { ReportQuery, ScheduledReport } from '../src/domain/reports/report.ts';
import type { ReportMail, Sending } from '../src/domain/reports/sending.ts';
import {
  collection,
  instant,
  integer,
  listOf,
  nullable,
  oneOf,
  subdocument,
  text,
  unchecked,
  type WithId,
} from './fields.ts';
import { DELIVERY_STATUSES, REPORT_PERIODS } from './vocabulary.ts';

const mail = subdocument<ReportMail>({
  deliveryId: text,
  userId: text,
  displayName: text,
  status: oneOf(DELIVERY_STATUSES),
  failures: integer,
  error: nullable(text),
});

const sending = subdocument<Sending>({
  dueAt: instant,
  missedSince: nullable(instant),
  problem: nullable(text),
  mails: listOf(mail),
});

/** The schedule is kept here and not in Redis, so that losing Redis loses no report. */
export const scheduledReportSchema = collection<WithId<ScheduledReport>>('scheduled_reports', {
  reportId: text,
  ownerId: text,
  name: text,
  source: text,
  query: unchecked<ReportQuery>(),
  period: nullable(oneOf(REPORT_PERIODS)),
  format: text,
  cron: text,
  recipientIds: listOf(text),
  keyPermissions: nullable(listOf(text)),
  nextRunAt: instant,
  lastSending: nullable(sending),
  requestedAt: listOf(instant),
  createdAt: instant,
})
  .index({ ownerId: 1, _id: 1 }, { name: 'owner' })
  .index({ nextRunAt: 1 }, { name: 'due' });
