import { hasChangesToNumber, numberChanges } from '../src/services/changes/changes.ts';
import { oneJobWhen, stepByStep, type RelayedJob } from './job.ts';

export const numberChangesJob: RelayedJob = {
  name: 'number-changes',
  pollEveryMs: 300,
  waiting: oneJobWhen(hasChangesToNumber),
  work: stepByStep(numberChanges),
};
