// This runs in a thread of its own, which `in-thread.ts` starts.
import { parentPort, workerData } from 'node:worker_threads';
import { SetupError } from '../../platform/setup-error.ts';
import type { ThreadAnswer, ThreadWork } from './in-thread.ts';

const LOADERS: Record<ThreadWork, () => Promise<(...inputs: never[]) => unknown>> = {
  loadWorkbook: async () => (await import('../sheets/other-workbooks.ts')).loadWorkbook,
  readUpload: async () => (await import('../tables/uploaded.ts')).readUpload,
  writeWorkbook: async () => (await import('../output/workbook.ts')).writeWorkbook,
  advicePdf: async () => (await import('../pdf/advice.ts')).advicePdf,
  statementPdf: async () => (await import('../pdf/statement.ts')).statementPdf,
  summaryPdf: async () => (await import('../pdf/summary.ts')).summaryPdf,
};

const work = await LOADERS[workerData as ThreadWork]();

async function answerTo(inputs: never[]): Promise<ThreadAnswer> {
  try {
    return { result: await work(...inputs) };
  } catch (error) {
    if (!(error instanceof SetupError)) throw error;
    return { problem: error.message };
  }
}

parentPort?.on(
  'message',
  (inputs: never[]) => void answerTo(inputs).then((answer) => parentPort?.postMessage(answer)),
);
