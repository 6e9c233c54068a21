import { dispatchEvents, hasEventsWaiting } from '../src/services/messages/dispatch.ts';
import { singleRunWhen, type RelayedJob } from './job.ts';

const MAX_BATCHES = 20;

export const dispatchEventsJob: RelayedJob = {
  name: 'dispatch-events',
  pollEveryMs: 150,
  waiting: singleRunWhen(hasEventsWaiting),
  run: async (context) => {
    for (let batch = 0; batch < MAX_BATCHES && (await dispatchEvents(context)); batch++);
  },
};
