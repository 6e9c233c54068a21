import { dispatchEvents, partitionsToDispatch } from '../src/services/messages/dispatch.ts';
import type { RelayedJob } from './job.ts';

const MAX_BATCHES = 20;

export const dispatchEventsJob: RelayedJob = {
  name: 'dispatch-events',
  pollEveryMs: 200,
  waiting: partitionsToDispatch,
  run: async (context, partition) => {
    // A run on the whole outbox takes one batch, so that a backlog goes to the partitions.
    const batches = partition === 'all' ? 1 : MAX_BATCHES;
    for (let batch = 0; batch < batches && (await dispatchEvents(context, partition)); batch++);
  },
};
