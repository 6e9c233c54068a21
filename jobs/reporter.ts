import { Gauge, Histogram, Registry } from 'prom-client';
import type { Outcome } from '../src/domain/jobs/job-record.ts';
import { newId } from '../src/platform/ids.ts';
import { takingTurns } from '../src/platform/turns.ts';
import type { AppContext } from '../src/services/context.ts';
import { recordHeartbeat } from '../src/services/jobs/workers.ts';

/** Tells how one worker's jobs end: to MongoDB, for all to read, and to its own metrics. */
export interface Reporter {
  note: (outcome: Outcome, seconds: number) => void;
  /** Stores a heartbeat, with what has been noted since the last one. */
  report: (isAlive?: boolean) => Promise<void>;
  metrics: Registry;
}

export function createReporter(context: AppContext): Reporter {
  const workerId = newId();
  const inTurn = takingTurns();
  const metrics = new Registry();
  const durations = new Histogram({
    name: 'claimflow_job_duration_seconds',
    help: 'Time that this worker took for a job',
    labelNames: ['name', 'outcome'],
    buckets: [0.01, 0.1, 1, 10, 60],
    registers: [metrics],
  });
  const residentBytes: Gauge = new Gauge({
    name: 'process_resident_memory_bytes',
    help: 'Resident memory',
    registers: [metrics],
    collect: () => residentBytes.set(process.memoryUsage.rss()),
  });
  // Only the latest success and failure of each piece of work are kept, in the order in which they happened.
  const unreported = new Map<string, Outcome>();
  const idOf = ({ name, key, failure }: Outcome): string =>
    `${name} ${key} ${failure ? 'failure' : 'success'}`;

  return {
    metrics,
    note: (outcome, seconds) => {
      durations.observe({ name: outcome.name, outcome: outcome.failure ? 'failure' : 'success' }, seconds);
      unreported.delete(idOf(outcome));
      unreported.set(idOf(outcome), outcome);
    },
    report: (isAlive = true) =>
      inTurn(workerId, async () => {
        const outcomes = [...unreported.values()];
        await recordHeartbeat(context, { workerId, isAlive, outcomes });
        for (const outcome of outcomes)
          if (unreported.get(idOf(outcome)) === outcome) unreported.delete(idOf(outcome));
      }),
  };
}
