// This runs in a thread of its own, which `readTableInThread` starts.
import { parentPort, workerData } from 'node:worker_threads';
import { SetupError } from '../platform/setup-error.ts';
import { readTable, type Headings } from './read-table.ts';

const { bytes, headings } = workerData as { bytes: Uint8Array; headings: Headings };

parentPort?.postMessage(
  await readTable(Buffer.from(bytes), headings).then(
    (rows) => ({ rows }),
    (error: unknown) => {
      if (error instanceof SetupError) return { problem: error.message };
      throw error;
    },
  ),
);
