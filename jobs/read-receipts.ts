import { readersWithWork, readNextFile } from '../src/services/receipts/readings.ts';
import type { RelayedJob } from './job.ts';

/** The key is a reader's number. A key has one job at a time, so RECEIPT_READERS holds over all workers. */
export const readReceiptsJob: RelayedJob = {
  name: 'read-receipts',
  pollEveryMs: 300,
  waiting: async (context) => (await readersWithWork(context)).map(String),
  work: (context, reader) => readNextFile(context, Number(reader)),
};
