import { checkExpiries, hasBudgetsToCheck } from '../src/services/budgets/expiry.ts';
import { oneJobWhen, stepByStep, type RelayedJob } from './job.ts';

export const expireBudgetsJob: RelayedJob = {
  name: 'expire-budgets',
  pollEveryMs: 1_000,
  waiting: oneJobWhen(hasBudgetsToCheck),
  work: stepByStep(checkExpiries),
};
