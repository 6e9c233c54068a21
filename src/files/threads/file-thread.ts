// This runs in a thread of its own, which `inThread` starts.
import { parentPort, workerData } from 'node:worker_threads';
import { SetupError } from '../../platform/setup-error.ts';
import type { ThreadWork } from './in-thread.ts';

const LOADERS: Record<ThreadWork, () => Promise<(input: never) => unknown>> = {
  loadWorkbook: async () => (await import('../sheets/other-workbooks.ts')).loadWorkbook,
  readUpload: async () => (await import('../tables/uploaded.ts')).readUpload,
};

const { name, input } = workerData as { name: ThreadWork; input: never };

try {
  parentPort?.postMessage({ result: await (await LOADERS[name]())(input) });
} catch (error) {
  if (!(error instanceof SetupError)) throw error;
  parentPort?.postMessage({ problem: error.message });
}
