import { MAIL_LANE } from '../src/domain/messages/delivery.ts';
import { callWebhook, lanesWithWork, sendDueMail } from '../src/services/messages/deliver.ts';
import type { RelayedJob } from './job.ts';

export const deliverMessagesJob: RelayedJob = {
  name: 'deliver-messages',
  pollEveryMs: 500,
  waiting: lanesWithWork,
  work: (context, lane, stopping) =>
    lane === MAIL_LANE ? sendDueMail(context, stopping) : callWebhook(context, lane, stopping),
};
