// Begins a sending: one transaction moves the schedule on and stores a delivery for each recipient. So a time of the
// schedule is taken once, however many workers look.
import { HOUR_MS } from '../../domain/calendar/days.ts';
import { LIMITS } from '../../domain/limits.ts';
import { pendingSince, REPORT_LANE } from '../../domain/messages/delivery.ts';
import { isStaff } from '../../domain/people/user.ts';
import { conflict, refuse } from '../../domain/refusal.ts';
import type { ScheduledReport } from '../../domain/reports/report.ts';
import { lastTimeUpTo, nextTimeAfter } from '../../domain/reports/schedule.ts';
import { failedSending, isUnderWay, statusOf, type Sending } from '../../domain/reports/sending.ts';
import { newId } from '../../platform/ids.ts';
import { inTransaction, type Tx } from '../../store/database/db.ts';
import { addDeliveries } from '../../store/messages/deliveries.ts';
import { activeAdmins, findUsersBy } from '../../store/people/users.ts';
import { everyReport, firstDueReport, saveReport } from '../../store/reports/reports.ts';
import { audit } from '../audit-log/audit-log.ts';
import { commit, type AppContext, type Call } from '../context.ts';
import { notifyAll } from '../messages/notify.ts';
import { ownReport, withPeople, type ShownReport } from './reports.ts';
import { whyCannotHave, type FindSource } from './sources.ts';
import { NO_MAIL } from './terms.ts';

/** If the owner has left, the administrators are told in their place. */
export async function tellOwner(
  context: AppContext,
  { ownerId, name }: ScheduledReport,
  message: string,
  session: Tx,
): Promise<void> {
  const [owner] = await findUsersBy(context.db, 'userId', [ownerId], session);
  const readers = owner?.isActive && isStaff(owner) ? [owner] : await activeAdmins(context.db, session);
  const note = { type: 'REPORT_FAILED', title: `A report was not sent: ${name}`, message } as const;
  await notifyAll(context, readers, note, session);
}

/** Says why the report can go to nobody now. */
async function problemOf(
  { db, config }: AppContext,
  report: ScheduledReport,
  findSource: FindSource,
  session: Tx,
): Promise<string | null> {
  const source = findSource(report.source);
  if (!source) return `${report.source} can no longer be exported.`;
  const [owner] = await findUsersBy(db, 'userId', [report.ownerId], session);
  const why = whyCannotHave(owner, source, report);
  if (why)
    return `Its owner, ${owner?.displayName ?? report.ownerId}, may no longer read it, so it goes to nobody. ${why} Delete it, or have an administrator hand the owner's work over.`;
  return config.SMTP_URL ? null : NO_MAIL;
}

async function beginSending(
  { db, now }: AppContext,
  { reportId, name, recipientIds }: ScheduledReport,
  times: Pick<Sending, 'dueAt' | 'missedSince'>,
  session: Tx,
): Promise<Sending> {
  const users = await findUsersBy(db, 'userId', recipientIds, session);
  const mails = users.map(({ userId, displayName }) => ({
    deliveryId: newId(),
    userId,
    displayName,
    status: 'PENDING' as const,
    failures: 0,
    error: null,
  }));
  const shared = {
    lane: REPORT_LANE,
    type: 'REPORT',
    reportId,
    to: null,
    subject: null,
    body: name,
  } as const;
  await addDeliveries(
    db,
    mails.map(({ deliveryId, userId }) => ({ ...shared, deliveryId, userId, ...pendingSince(now()) })),
    session,
  );
  return { ...times, problem: null, mails };
}

export const hasReportsDue = async ({ db, now }: AppContext): Promise<boolean> =>
  (await firstDueReport(db, now())) !== null;

/** Gives false if no report is due. If several times of a schedule have passed, only the last of them is sent. */
export const startDueReport = (context: AppContext, findSource: FindSource): Promise<boolean> =>
  inTransaction(context.db, async (session) => {
    const { db, config } = context;
    const now = context.now();
    const report = await firstDueReport(db, now, session);
    if (!report) return false;
    const lastTime = lastTimeUpTo(report.cron, now, config.TIME_ZONE);
    const times =
      lastTime > report.nextRunAt
        ? { dueAt: lastTime, missedSince: report.nextRunAt }
        : { dueAt: report.nextRunAt, missedSince: null };
    const problem = await problemOf(context, report, findSource, session);
    // A problem that lasts is told once, and stays on the report.
    if (problem && problem !== report.lastSending?.problem)
      await tellOwner(context, report, problem, session);
    const lastSending = problem
      ? failedSending(times.dueAt, problem)
      : await beginSending(context, report, times, session);
    await saveReport(
      db,
      { ...report, lastSending, nextRunAt: nextTimeAfter(report.cron, now, config.TIME_ZONE) },
      session,
    );
    return true;
  });

/** The schedule stays as it is. Asking again while the mails are on their way sends no more. */
export const sendReportNow = (call: Call, reportId: string, findSource: FindSource): Promise<ShownReport> =>
  commit(call, async (session) => {
    const { db, actor } = call;
    const now = call.now();
    const report = await ownReport(call, reportId, session);
    const refusal = findSource(report.source)?.whyCannotRead(actor);
    if (refusal) refuse(refusal);
    const problem = await problemOf(call, report, findSource, session);
    if (problem) refuse(conflict('REPORT_CANNOT_BE_SENT', problem));
    if (report.lastSending && isUnderWay(report.lastSending))
      return {
        ...(await withPeople(db, report, session)),
        warnings: ['It is on its way already, and is not sent twice.'],
      };
    const recent = report.requestedAt.filter((at) => now.getTime() - at.getTime() < HOUR_MS);
    if (recent.length >= LIMITS.reportRequestsInHour)
      refuse(
        conflict(
          'LIMIT_REACHED',
          `A report is sent on request at most ${LIMITS.reportRequestsInHour} times an hour.`,
        ),
      );
    const lastSending = await beginSending(call, report, { dueAt: now, missedSince: null }, session);
    const after = { ...report, lastSending, requestedAt: [...recent, now] };
    await saveReport(db, after, session);
    const started = {
      subject: 'REPORT',
      subjectId: reportId,
      label: report.name,
      action: 'STARTED',
    } as const;
    await audit(call, [{ ...started, before: null, after: null }], session);
    return withPeople(db, after, session);
  });

const RESTORED =
  'The data was restored from a backup, and this may have been sent before that. So it was not sent again. Send it now if it is missing.';

/** What fell due since a backup has most likely been sent, so after a restore each report waits for its next time. */
export async function skipMissedReports({ db, config, now }: AppContext): Promise<void> {
  for await (const report of everyReport(db)) {
    const { lastSending, nextRunAt, cron } = report;
    const unsentSince =
      nextRunAt <= now()
        ? nextRunAt
        : lastSending && statusOf(lastSending) === 'SENDING' && lastSending.dueAt;
    if (!unsentSince) continue;
    const skipped = {
      ...report,
      lastSending: failedSending(unsentSince, RESTORED),
      nextRunAt: nextTimeAfter(cron, now(), config.TIME_ZONE),
    };
    await inTransaction(db, (session) => saveReport(db, skipped, session));
  }
}
