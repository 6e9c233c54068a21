// A report's file is made when its mail is sent, as its reader, so that it holds what they may see by then.
import { LIMITS } from '../../domain/limits.ts';
import { REPORT_LANE, type Delivery, type SendFailure } from '../../domain/messages/delivery.ts';
import type { User } from '../../domain/people/user.ts';
import { refuse, RefusalError } from '../../domain/refusal.ts';
import { reportMailOf } from '../../domain/reports/mail.ts';
import type { ReportQuery, ScheduledReport } from '../../domain/reports/report.ts';
import { afterDelivery, newsForOwner, type Sending } from '../../domain/reports/sending.ts';
import { mailBodyOf } from '../../files/output/mail-body.ts';
import { sendMail } from '../../platform/mailer.ts';
import { takingTurns } from '../../platform/turns.ts';
import { inTransaction } from '../../store/database/db.ts';
import { saveAttempt, takeDueDelivery } from '../../store/messages/deliveries.ts';
import { userById } from '../../store/people/users.ts';
import { findReport, saveReport } from '../../store/reports/reports.ts';
import { actorFor } from '../access/callers.ts';
import type { AppContext } from '../context.ts';
import { attempt } from '../messages/deliver.ts';
import { sendWhatIsDue } from '../messages/send-due.ts';
import { tellOwner } from './sendings.ts';
import { daysOfReport, whyCannotHave, type ExportedFile, type FindSource, type Source } from './sources.ts';

/** Each mail holds its file in memory until the mail server answers, so only a few may be under way. */
const MAILS_AT_ONCE = 3;

/** Making a file keeps the process busy, so files are made one at a time. */
const inTurn = takingTurns();

/** Stops reading at the limit, so that an export of any size takes little memory and time. */
export async function bytesToMail(content: ExportedFile['content']): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of Buffer.isBuffer(content)
    ? [content]
    : (content as AsyncIterable<Buffer | string>)) {
    const bytes = typeof chunk === 'string' ? Buffer.from(chunk) : chunk;
    if ((size += bytes.length) > LIMITS.reportBytes)
      refuse({
        kind: 'TOO_LARGE',
        code: 'REPORT_TOO_LARGE',
        message: `The file is too large to mail: it is over ${LIMITS.reportBytes / 1_000_000} MB. Narrow its filters or its period, or download it.`,
      });
    chunks.push(bytes);
  }
  return Buffer.concat(chunks);
}

async function fileFor(
  context: AppContext,
  reader: User,
  { keyPermissions }: ScheduledReport,
  source: Source,
  query: ReportQuery,
): Promise<ExportedFile & { content: Buffer }> {
  const actor = { ...(await actorFor(context, reader)), keyPermissions: keyPermissions ?? undefined };
  const assertSamePrimary = await context.db.primary.untilCaughtUp();
  const file = await source.open(
    { ...context, actor, assertSamePrimary, idempotencyRecordFor: () => null },
    query,
  );
  const content = await bytesToMail(file.content);
  assertSamePrimary();
  return { ...file, content };
}

/** Gives null if the report has since been deleted or sent anew, or no longer goes to this reader. */
const sendingOf = (report: ScheduledReport | null, { deliveryId }: Delivery): Sending | null =>
  report?.lastSending?.mails.some((mail) => mail.deliveryId === deliveryId) ? report.lastSending : null;

async function mailReport(
  context: AppContext,
  delivery: Delivery,
  findSource: FindSource,
): Promise<SendFailure | null> {
  const { db, config, now } = context;
  const report = await findReport(db, delivery.reportId ?? '');
  const sending = sendingOf(report, delivery);
  if (!report || !sending) return { message: 'It is no longer wanted', isFinal: true };
  const [owner, reader] = await Promise.all([
    userById(db, report.ownerId),
    userById(db, delivery.userId ?? ''),
  ]);
  const source = findSource(report.source);
  if (!source || !owner || !reader)
    return { message: 'Its export or its people no longer exist', isFinal: true };
  const why = whyCannotHave(reader, source, report);
  if (why) return { message: why, isFinal: true };

  const days = daysOfReport(context, report, sending.dueAt);
  const query = { ...report.query, ...days, format: report.format };
  const {
    fileName,
    contentType,
    content,
    warnings = [],
  } = await inTurn('file', () => fileFor(context, reader, report, source, query));
  const mail = reportMailOf(report, sending, {
    owner,
    reader,
    days,
    fileWarnings: warnings,
    now: now(),
    zone: config.TIME_ZONE,
    publicUrl: config.PUBLIC_URL,
  });
  return sendMail(config, {
    mailId: delivery.deliveryId,
    to: reader.email,
    subject: mail.heading,
    ...mailBodyOf(mail),
    attachments: [{ filename: fileName, contentType, content }],
  });
}

/** An export that refuses would refuse again, unless it only cannot be had just now. */
function failureFrom(error: unknown): SendFailure {
  if (!(error instanceof RefusalError)) throw error;
  return { message: error.message, isFinal: error.refusal.kind !== 'UNAVAILABLE' };
}

/** The delivery, the report and the owner's notification are saved together, so that no failure goes untold. */
const saveOutcome = (context: AppContext, tried: Delivery): Promise<void> =>
  inTransaction(context.db, async (session) => {
    const { db } = context;
    await saveAttempt(db, tried, session);
    const report = await findReport(db, tried.reportId ?? '', session);
    const before = sendingOf(report, tried);
    if (!report || !before) return;
    const lastSending = afterDelivery(before, tried);
    await saveReport(db, { ...report, lastSending }, session);
    const news = newsForOwner(before, lastSending);
    if (news) await tellOwner(context, report, news, session);
  });

export const sendDueReportMail = (
  context: AppContext,
  findSource: FindSource,
  stopping: AbortSignal,
): Promise<void> =>
  sendWhatIsDue(
    async () => (stopping.aborted ? null : takeDueDelivery(context.db, REPORT_LANE, context.now())),
    async (delivery) =>
      saveOutcome(
        context,
        await attempt(context, delivery, () => mailReport(context, delivery, findSource).catch(failureFrom)),
      ),
    MAILS_AT_ONCE,
  );
