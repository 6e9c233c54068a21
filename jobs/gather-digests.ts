import { gatherDigest, hasDigestsDue } from '../src/services/messages/mail.ts';
import { singleRunWhen, type RelayedJob } from './job.ts';

const RUN_MS = 2_000;

export const gatherDigestsJob: RelayedJob = {
  name: 'gather-digests',
  pollEveryMs: 2_000,
  waiting: singleRunWhen(hasDigestsDue),
  run: async (context) => {
    const endsAt = Date.now() + RUN_MS;
    while (Date.now() < endsAt && (await gatherDigest(context)));
  },
};
