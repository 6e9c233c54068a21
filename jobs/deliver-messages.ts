import { MAIL_LANE, REPORT_LANE } from '../src/domain/messages/delivery.ts';
import { sourceFinder } from '../src/http/reports/sources.ts';
import { ROUTES } from '../src/http/routes.ts';
import { callWebhook, lanesWithWork, sendDueMail } from '../src/services/messages/deliver.ts';
import { sendDueReportMail } from '../src/services/reports/mail.ts';
import type { RelayedJob } from './job.ts';

export const deliverMessagesJob: RelayedJob = {
  name: 'deliver-messages',
  pollEveryMs: 500,
  waiting: lanesWithWork,
  work: (context, lane, stopping) => {
    if (lane === MAIL_LANE) return sendDueMail(context, stopping);
    if (lane === REPORT_LANE) return sendDueReportMail(context, sourceFinder(ROUTES), stopping);
    return callWebhook(context, lane, stopping);
  },
};
