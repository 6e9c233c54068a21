import type { Context as KoaContext } from 'koa';
import { Counter, Gauge, Histogram, Registry } from 'prom-client';
import { isSameSecret } from '../../platform/secrets.ts';
import type { AppContext } from '../../services/context.ts';
import { backlog } from '../../services/installation/health.ts';
import { stateOfWorkers } from '../../services/jobs/workers.ts';
import { stateOfLanes } from '../../services/messages/lanes.ts';
import { bearerOf } from './authenticate.ts';

export interface Metrics {
  observe: (labels: Record<'method' | 'route' | 'status', string>, seconds: number) => void;
  countOverload: () => void;
  hasScrapeToken: (ctx: KoaContext) => boolean;
  send: (ctx: KoaContext) => Promise<void>;
}

/** The workers' figures are read from MongoDB, so any API process reports them for all. */
export function createMetrics(context: AppContext): Metrics {
  const { METRICS_TOKEN } = context.config;
  const registry = new Registry();
  const metric = (name: string, help: string): { name: string; help: string; registers: Registry[] } => ({
    name: `claimflow_${name}`,
    help,
    registers: [registry],
  });
  const latency = new Histogram({
    ...metric('http_request_duration_seconds', 'Time to answer, by route'),
    labelNames: ['method', 'route', 'status'],
    buckets: [0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 1, 5],
  });
  const overloads = new Counter(
    metric('overloaded_total', 'Calls that this process refused because too many were open'),
  );
  const databaseUp = new Gauge(metric('database_up', '1 if MongoDB answered this scrape'));
  const outboxLag = new Gauge(
    metric('outbox_lag_seconds', 'Age of the oldest event that no worker has dispatched'),
  );
  const setAside = new Gauge(
    metric('outbox_set_aside', 'Events that could not be dispatched, and wait for a retry'),
  );
  const kpiAge = new Gauge(metric('kpi_age_seconds', 'Age of the oldest change that the KPIs lack, else 0'));
  const feedLag = new Gauge(
    metric('feed_lag_seconds', 'Age of the oldest change that the change feed lacks, else 0'),
  );
  const failedJobs = new Counter({
    ...metric('failed_jobs_total', 'Jobs that ended in an error'),
    labelNames: ['name'],
  });
  const workers = new Gauge(metric('workers', 'Workers that have a heartbeat'));
  const failingJobs = new Gauge({
    ...metric('job_failing', '1 while a kind of job keeps failing'),
    labelNames: ['name'],
  });
  const byLane = (name: string, help: string): Gauge =>
    new Gauge({ ...metric(name, help), labelNames: ['lane'] });
  const deliveryWait = byLane(
    'delivery_wait_seconds',
    'Longest wait of a due mail or webhook call for its turn or its answer',
  );
  const failingDeliveries = byLane(
    'deliveries_failing',
    'Mails or webhook calls that have failed and will be tried again',
  );
  const residentBytes = new Gauge({
    ...metric('', 'Resident memory'),
    name: 'process_resident_memory_bytes',
  });

  return {
    observe: (labels, seconds) => latency.observe(labels, seconds),
    countOverload: () => overloads.inc(),
    hasScrapeToken: (ctx) => METRICS_TOKEN !== undefined && isSameSecret(bearerOf(ctx) ?? '', METRICS_TOKEN),
    send: async (ctx) => {
      const state = await Promise.all([
        backlog(context),
        stateOfLanes(context),
        stateOfWorkers(context),
      ]).catch(() => null);
      databaseUp.set(state ? 1 : 0);
      residentBytes.set(process.memoryUsage.rss());
      if (state) {
        const [waiting, lanes, { workersAlive, jobs }] = state;
        workers.set(workersAlive);
        for (const { name, isFailing } of jobs) failingJobs.set({ name }, Number(isFailing));
        outboxLag.set(waiting.outboxLagSeconds);
        setAside.set(waiting.setAsideEvents);
        feedLag.set(waiting.feedLagSeconds);
        kpiAge.set(waiting.kpiAgeSeconds);
        for (const each of [failedJobs, deliveryWait, failingDeliveries]) each.reset();
        for (const { lane, dueSeconds, unansweredSeconds, failing } of lanes) {
          deliveryWait.set({ lane }, Math.max(dueSeconds, unansweredSeconds));
          failingDeliveries.set({ lane }, failing);
        }
        for (const [name, count] of waiting.failedJobs) failedJobs.inc({ name }, count);
      }
      ctx.set('content-type', registry.contentType);
      ctx.body = await registry.metrics();
    },
  };
}
