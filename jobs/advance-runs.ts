import { setTimeout as sleep } from 'node:timers/promises';
import { runsWithSteps, takeStep } from '../src/services/payments/steps.ts';
import { oneJobWhen, type RelayedJob } from './job.ts';

const JOB_MS = 5_000;

/** After each step the job rests for this share of the time that the step took, so that commands get their turn. */
const REST = 0.1;

export const advanceRunsJob: RelayedJob = {
  name: 'advance-runs',
  pollEveryMs: 250,
  waiting: oneJobWhen(async (context) => (await runsWithSteps(context)).length > 0),
  work: async (context) => {
    const failures: unknown[] = [];
    const endsAt = Date.now() + JOB_MS;
    // The runs take turns, and one that fails holds up no other.
    for (const queue = await runsWithSteps(context); queue.length > 0 && Date.now() < endsAt;) {
      const runId = queue.shift() ?? '';
      const startedAt = performance.now();
      if (await takeStep(context, runId).catch((error: unknown) => void failures.push(error)))
        queue.push(runId);
      await sleep(REST * (performance.now() - startedAt));
    }
    if (failures.length > 0) throw failures[0];
  },
};
