import { checkExpiries, hasBudgetsToCheck } from '../src/services/budgets/expiry.ts';
import { singleRunWhen, type RelayedJob } from './job.ts';

const RUN_MS = 2_000;

export const expireBudgetsJob: RelayedJob = {
  name: 'expire-budgets',
  pollEveryMs: 1_000,
  waiting: singleRunWhen(hasBudgetsToCheck),
  run: async (context) => {
    const endsAt = Date.now() + RUN_MS;
    while (Date.now() < endsAt && (await checkExpiries(context)));
  },
};
