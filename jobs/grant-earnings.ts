import { moveWaitingIn, programmesWithMoneyToMove } from '../src/services/earnings/waiting.ts';
import type { RelayedJob } from './job.ts';

/** Its key is a programme's code. */
export const grantEarningsJob: RelayedJob = {
  name: 'grant-earnings',
  pollEveryMs: 2_000,
  waiting: programmesWithMoneyToMove,
  work: moveWaitingIn,
};
