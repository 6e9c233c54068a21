// Checks what the owner of a report asks for, so that a mistake shows on saving and not at the first sending.
import { Readable } from 'node:stream';
import { LIMITS } from '../../domain/limits.ts';
import {
  invalid,
  invalidFields,
  RefusalError,
  refuse,
  refuseIf,
  type Refusal,
} from '../../domain/refusal.ts';
import { parametersOf, type ReportTerms, type ScheduledReport } from '../../domain/reports/report.ts';
import { checkCron } from '../../domain/reports/schedule.ts';
import type { Call } from '../context.ts';
import { lookUpAll, namedStaff } from '../people/named.ts';
import { daysOfReport, whyCannotHave, type Source } from './sources.ts';

export type ReportInput = Pick<ReportTerms, 'name' | 'format' | 'cron'> &
  Partial<Pick<ReportTerms, 'query' | 'period'>> & { source: Source; recipients: string[] };

export const NO_MAIL =
  'Claimflow has no mail server, so it cannot send reports. An administrator must set SMTP_URL.';

function checkQuery(
  source: Source,
  { query, period, format }: Pick<ReportTerms, 'query' | 'period' | 'format'>,
): Refusal | null {
  if (!source.formats.includes(format))
    return invalid('format', `must be one of ${source.formats.join(', ')}`);
  if ('format' in query) return invalid('query.format', 'belongs beside the query, as format');
  if (period && !source.takesPeriod)
    return invalid('period', `cannot be used, because ${source.path} has no range of days`);
  if (period && ('from' in query || 'to' in query))
    return invalid('period', 'sets the days itself, so the query must have neither from nor to');
  return parametersOf(query).flat().join().length > LIMITS.reportQueryLength
    ? invalid('query', `must be at most ${LIMITS.reportQueryLength} characters long`)
    : null;
}

/** Turns an export's refusal into one that names the fields of the report. */
function asFaultOfReport(refusal: Refusal): Refusal {
  if (refusal.kind === 'NOT_FOUND') return invalid('source', refusal.message);
  const errors = refusal.errors?.map(({ path, message }) => ({ path: `query.${path}`, message }));
  return errors ? invalidFields(errors, refusal.code) : refusal;
}

/** Begins the export, which so checks the query by its own rules. A CSV is streamed, so little of it is ever made. */
async function tryExport(call: Call, source: Source, terms: ReportTerms): Promise<void> {
  const format = source.formats.includes('csv') ? 'csv' : terms.format;
  try {
    const { content } = await source.open(call, {
      ...terms.query,
      ...daysOfReport(call, terms, call.now()),
      format,
    });
    if (content instanceof Readable) content.destroy();
  } catch (error) {
    if (error instanceof RefusalError) refuse(asFaultOfReport(error.refusal));
    throw error;
  }
}

export async function checkedTerms(
  call: Call,
  { name, source, query = {}, period = null, format, cron, recipients }: ReportInput,
): Promise<{ terms: ReportTerms & Pick<ScheduledReport, 'keyPermissions'>; warnings: string[] }> {
  const { actor, config, now } = call;
  refuseIf(source.whyCannotRead(actor));
  refuseIf(checkCron(cron, now(), config.TIME_ZONE));
  refuseIf(checkQuery(source, { query, period, format }));
  const users = await lookUpAll(
    ...recipients.map((email, position) => namedStaff(call, email, `recipients.${position}`)),
  );
  const terms = {
    name,
    source: source.path,
    query,
    period,
    format,
    cron,
    recipientIds: users.map(({ userId }) => userId),
    keyPermissions: actor.keyPermissions ?? null,
  };
  await tryExport(call, source, terms);
  const warnings = [
    ...users.map((user) => {
      const why = whyCannotHave(user, source, terms);
      return why && `${user.displayName} will get nothing. ${why}`;
    }),
    'to' in query &&
      'This report ends on the same day every time. Choose a period if its days should move on.',
    !config.SMTP_URL && NO_MAIL,
  ];
  return { terms, warnings: warnings.filter((warning) => typeof warning === 'string') };
}
