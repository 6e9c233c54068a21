import { advanceClose, isCloseUnderWay } from '../src/services/periods/steps.ts';
import { oneJobWhen, stepByStep, type RelayedJob } from './job.ts';

export const closePeriodsJob: RelayedJob = {
  name: 'close-periods',
  pollEveryMs: 250,
  waiting: oneJobWhen(isCloseUnderWay),
  work: stepByStep(advanceClose),
};
