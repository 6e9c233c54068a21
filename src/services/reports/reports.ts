import { can, checkPermission } from '../../domain/access/permissions.ts';
import { auditChange } from '../../domain/audit-log/audit-entry.ts';
import { LIMITS } from '../../domain/limits.ts';
import { unique } from '../../domain/lists.ts';
import { personOf, type Person, type User } from '../../domain/people/user.ts';
import type { Page, PageRequest } from '../../domain/queries.ts';
import { conflict, forbidden, notFound, refuse, refuseIf } from '../../domain/refusal.ts';
import { duplicateWarnings, type ScheduledReport } from '../../domain/reports/report.ts';
import { nextTimeAfter } from '../../domain/reports/schedule.ts';
import { firstFew } from '../../domain/warnings.ts';
import { newId } from '../../platform/ids.ts';
import type { Db, Tx } from '../../store/database/db.ts';
import { findUsersBy } from '../../store/people/users.ts';
import * as store from '../../store/reports/reports.ts';
import { audit } from '../audit-log/audit-log.ts';
import { commit, type Call } from '../context.ts';
import { assertUnchanged, EDITABLE } from '../editions.ts';
import { checkedTerms, type ReportInput } from './terms.ts';

/** A report with its people as they are now. */
export interface ShownReport extends ScheduledReport {
  owner: Person;
  recipients: string[];
  warnings?: string[];
}

export async function withPeople(db: Db, report: ScheduledReport, session?: Tx): Promise<ShownReport> {
  const users = await findUsersBy(db, 'userId', unique([report.ownerId, ...report.recipientIds]), session);
  const named = (id: string): User => users.find(({ userId }) => userId === id) ?? refuse(notFound('user'));
  return {
    ...report,
    owner: personOf(named(report.ownerId)),
    recipients: report.recipientIds.map((id) => named(id).email),
  };
}

async function auditReport(
  call: Call,
  before: ScheduledReport | null,
  after: ScheduledReport | null,
  session: Tx,
): Promise<void> {
  const factsOf = async (report: ScheduledReport): Promise<object> => {
    const { name, source, query, period, format, cron, recipients, owner } = await withPeople(
      call.db,
      report,
      session,
    );
    return { name, source, query, period, format, cron, recipients, owner: owner.email };
  };
  const { reportId = '', name = '' } = after ?? before ?? {};
  const named = { subject: 'REPORT', subjectId: reportId, label: name } as const;
  await audit(
    call,
    auditChange(named, before && (await factsOf(before)), after && (await factsOf(after))),
    session,
  );
}

/** Only its owner, and whoever sees everyone's, can tell that a report exists. */
async function visibleReport({ db, actor }: Call, reportId: string, session?: Tx): Promise<ScheduledReport> {
  const report = await store.findReport(db, reportId, session);
  return report && (report.ownerId === actor.userId || can(actor, 'access.read'))
    ? report
    : refuse(notFound('report'));
}

export async function ownReport(call: Call, reportId: string, session?: Tx): Promise<ScheduledReport> {
  const report = await visibleReport(call, reportId, session);
  return report.ownerId === call.actor.userId
    ? report
    : refuse(forbidden('NOT_YOUR_REPORT', 'Only its owner may change or send a report.'));
}

export const readReport = async (call: Call, reportId: string): Promise<ShownReport> =>
  withPeople(call.db, await visibleReport(call, reportId));

export async function listReports(
  { db, actor }: Call,
  query: PageRequest & { all?: boolean },
): Promise<Page<ShownReport>> {
  if (query.all) refuseIf(checkPermission(actor, 'access.read'));
  const page = await store.pageOfReports(db, query.all ? null : actor.userId, query);
  return { ...page, items: await Promise.all(page.items.map((report) => withPeople(db, report))) };
}

export async function createReport(call: Call, input: ReportInput): Promise<ShownReport> {
  const { db, actor, config, now } = call;
  const { terms, warnings } = await checkedTerms(call, input);
  const report = {
    ...terms,
    reportId: newId(),
    ownerId: actor.userId,
    nextRunAt: nextTimeAfter(terms.cron, now(), config.TIME_ZONE),
    lastSending: null,
    requestedAt: [],
    createdAt: now(),
  };
  return commit(call, async (session) => {
    const own = await store.reportsOf(db, actor.userId, session);
    if (own.length >= LIMITS.reportsOfUser)
      refuse(
        conflict('LIMIT_REACHED', `A user keeps at most ${LIMITS.reportsOfUser} reports. Delete one first.`),
      );
    await store.saveReport(db, report, session);
    await auditReport(call, null, report, session);
    return {
      ...(await withPeople(db, report, session)),
      warnings: [...warnings, ...duplicateWarnings(report, own)],
    };
  });
}

/** Someone who is taken off a report also loses the mail that still waits for them. */
const withoutMailToFormer = ({ lastSending, ...report }: ScheduledReport): ScheduledReport => ({
  ...report,
  lastSending: lastSending && {
    ...lastSending,
    mails: lastSending.mails.filter(
      ({ userId, status }) => status !== 'PENDING' || report.recipientIds.includes(userId),
    ),
  },
});

export async function changeReport(call: Call, reportId: string, input: ReportInput): Promise<ShownReport> {
  const { db, config, now } = call;
  await ownReport(call, reportId);
  const { terms, warnings } = await checkedTerms(call, input);
  return commit(call, async (session) => {
    const before = await ownReport(call, reportId, session);
    assertUnchanged(call, EDITABLE.report, before);
    // An edit that keeps the schedule must not skip a sending that is due.
    const nextRunAt =
      terms.cron === before.cron ? before.nextRunAt : nextTimeAfter(terms.cron, now(), config.TIME_ZONE);
    const after = withoutMailToFormer({ ...before, ...terms, nextRunAt });
    await store.saveReport(db, after, session);
    await auditReport(call, before, after, session);
    const own = await store.reportsOf(db, after.ownerId, session);
    return {
      ...(await withPeople(db, after, session)),
      warnings: [...warnings, ...duplicateWarnings(after, own)],
    };
  });
}

export const removeReport = (call: Call, reportId: string): Promise<ShownReport> =>
  commit(call, async (session) => {
    const report = await visibleReport(call, reportId, session);
    if (report.ownerId !== call.actor.userId) refuseIf(checkPermission(call.actor, 'access.write'));
    assertUnchanged(call, EDITABLE.report, report);
    await store.deleteReport(call.db, reportId, session);
    await auditReport(call, report, null, session);
    return withPeople(call.db, report, session);
  });

/** The successor owns the leaver's reports from now on, and gets those of them that the leaver got. Gives warnings. */
export async function handOverScheduledReports(
  call: Call,
  leaver: User,
  successor: User,
  session: Tx,
): Promise<string[]> {
  const reports = await store.reportsOf(call.db, leaver.userId, session);
  for (const before of reports) {
    const recipientIds = unique(
      before.recipientIds.map((id) => (id === leaver.userId ? successor.userId : id)),
    );
    const after = withoutMailToFormer({ ...before, ownerId: successor.userId, recipientIds });
    await store.saveReport(call.db, after, session);
    await auditReport(call, before, after, session);
  }
  const names = firstFew(reports.map(({ name }) => name));
  return reports.length === 0 ? [] : [`${successor.displayName} now owns these scheduled reports: ${names}.`];
}
