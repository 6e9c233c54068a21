import { setTimeout as sleep } from 'node:timers/promises';
import { monthOf } from '../src/domain/calendar/days.ts';
import type { Source } from '../src/domain/kpis/cubes.ts';
import { today } from '../src/services/context.ts';
import { refreshKpis, stalePartitions, type KpiPartition } from '../src/services/kpis/refresh.ts';
import type { RelayedJob } from './job.ts';

/** Only so many refreshes are queued at a time, so that a rebuild leaves room for live changes and for other jobs. */
const JOBS_AT_ONCE = { live: 6, bulk: 2 };

/** Every approval changes these rollups too, and few look at them by the second, so their job rests at least this long. */
const LEAST_REST_MS: Partial<Record<string, number>> = { approved: 700, settled: 700 };

const keyOf = ({ isBulk, source, month }: KpiPartition): string =>
  `${isBulk ? 'bulk' : 'live'}_${source}_${month}`;

export const refreshKpisJob: RelayedJob = {
  name: 'refresh-kpis',
  pollEveryMs: 100,
  waiting: async (context) => {
    const partitions = await stalePartitions(context);
    const bulk = partitions.filter(({ isBulk }) => isBulk).slice(0, JOBS_AT_ONCE.bulk);
    return [...partitions.filter(({ isBulk }) => !isBulk).slice(0, JOBS_AT_ONCE.live), ...bulk].map(keyOf);
  },
  work: async (context, key, stopping) => {
    const [kind, source = '', month = ''] = key.split('_');
    await refreshKpis(context, { isBulk: kind === 'bulk', source: source as Source, month });
    // Under steady writes this job would recount today without a pause. Resting leaves the database to the writers.
    const restMs = Math.max(context.config.KPI_REST_MS, LEAST_REST_MS[source] ?? 0);
    if (kind === 'live' && month === monthOf(today(context)))
      await sleep(restMs, null, { signal: stopping }).catch(() => null);
  },
};
