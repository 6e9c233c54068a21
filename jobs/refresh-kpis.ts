import { setTimeout as sleep } from 'node:timers/promises';
import { hasStaleKpis, refreshKpis } from '../src/services/kpis/refresh.ts';
import { whenever, type RelayedJob } from './job.ts';

const TURN_MS = 2_000;
const MOST_REST_MS = 500;

export const refreshKpisJob: RelayedJob = {
  name: 'refresh-kpis',
  lookEveryMs: 100,
  waiting: whenever(hasStaleKpis),
  run: async (context) => {
    const startedAt = Date.now();
    let kind = await refreshKpis(context);
    while (kind === 'bulk' && Date.now() - startedAt < TURN_MS) kind = await refreshKpis(context);
    // Under steady writes today would be counted without pause. Resting leaves the database to them.
    if (kind === 'live') await sleep(Math.min(MOST_REST_MS, 3 * (Date.now() - startedAt)));
  },
};
