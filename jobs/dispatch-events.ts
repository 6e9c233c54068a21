import { dispatchEvents, partitionsToDispatch } from '../src/services/messages/dispatch.ts';
import type { RelayedJob } from './job.ts';

const MAX_BATCHES = 20;

export const dispatchEventsJob: RelayedJob = {
  name: 'dispatch-events',
  pollEveryMs: 100,
  waiting: partitionsToDispatch,
  work: async (context, partition) => {
    // The job for the whole outbox takes only one batch. If more is waiting, the relay then splits it into partitions.
    const batches = partition === 'all' ? 1 : MAX_BATCHES;
    for (let batch = 0; batch < batches && (await dispatchEvents(context, partition)); batch++);
  },
};
