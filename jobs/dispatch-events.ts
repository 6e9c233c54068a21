import { dispatchEvents, hasEventsWaiting } from '../src/services/messages/dispatch.ts';
import { whenever, type RelayedJob } from './job.ts';

const MOST_BATCHES = 20;

export const dispatchEventsJob: RelayedJob = {
  name: 'dispatch-events',
  lookEveryMs: 150,
  waiting: whenever(hasEventsWaiting),
  run: async (context) => {
    for (let batch = 0; batch < MOST_BATCHES && (await dispatchEvents(context)); batch++);
  },
};
