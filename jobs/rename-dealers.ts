import { advanceRenames, hasRenamesDue } from '../src/services/people/renames.ts';
import { oneJobWhen, stepByStep, type RelayedJob } from './job.ts';

export const renameDealersJob: RelayedJob = {
  name: 'rename-dealers',
  pollEveryMs: 1_000,
  waiting: oneJobWhen(hasRenamesDue),
  work: stepByStep(advanceRenames),
};
