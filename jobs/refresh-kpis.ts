import { setTimeout as sleep } from 'node:timers/promises';
import { hasStaleKpis, refreshKpis } from '../src/services/kpis/refresh.ts';
import { singleRunWhen, type RelayedJob } from './job.ts';

const RUN_MS = 2_000;
const MAX_REST_MS = 500;

export const refreshKpisJob: RelayedJob = {
  name: 'refresh-kpis',
  pollEveryMs: 100,
  waiting: singleRunWhen(hasStaleKpis),
  run: async (context) => {
    // Live changes and bulk work take turns, so that neither can hold the other up for long.
    for (const endsAt = Date.now() + RUN_MS; Date.now() < endsAt;) {
      const startedAt = Date.now();
      const hadLive = await refreshKpis(context, 'live');
      if (await refreshKpis(context, 'bulk')) continue;
      // Under steady writes this job would recount today without a pause. Resting leaves the database to the
      // writers.
      if (hadLive) await sleep(Math.min(MAX_REST_MS, 6 * (Date.now() - startedAt)));
      return;
    }
  },
};
