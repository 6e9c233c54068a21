import { gatherDigest, hasDigestsDue } from '../src/services/messages/mail.ts';
import { oneJobWhen, stepByStep, type RelayedJob } from './job.ts';

export const gatherDigestsJob: RelayedJob = {
  name: 'gather-digests',
  pollEveryMs: 2_000,
  waiting: oneJobWhen(hasDigestsDue),
  work: stepByStep(gatherDigest),
};
