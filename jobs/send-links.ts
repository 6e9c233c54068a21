import { hasLinksToSend, sendEmailLinks } from '../src/services/access/links.ts';
import { oneJobWhen, type RelayedJob } from './job.ts';

/** Sign-in links have a job of their own, so that they never wait behind other mail. */
export const sendLinksJob: RelayedJob = {
  name: 'send-links',
  pollEveryMs: 500,
  waiting: oneJobWhen(hasLinksToSend),
  work: (context, _key, stopping) => sendEmailLinks(context, stopping),
};
