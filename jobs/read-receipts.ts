import { readersWithWork, readNextFile } from '../src/services/receipts/readings.ts';
import type { RelayedJob } from './job.ts';

/**
 * Each job reads one file, and its key is a number below RECEIPT_READERS. The queue allows one job for each key at a
 * time, so no more files than that are read at once, however many workers there are.
 */
export const readReceiptsJob: RelayedJob = {
  name: 'read-receipts',
  pollEveryMs: 300,
  waiting: async (context) => (await readersWithWork(context)).map(String),
  work: (context, reader) => readNextFile(context, Number(reader)),
};
