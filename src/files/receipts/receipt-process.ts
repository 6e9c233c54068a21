// This runs as a process of its own, and reads one file at a time. `readInChildProcess` starts it.
import { writeSync } from 'node:fs';
import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads';
import { messageOf } from '../../domain/refusal.ts';
import { normalizeSpaces } from '../../domain/text.ts';
import { hasCode } from '../../platform/setup-error.ts';
import { LIMIT_PIPE, type ReaderAnswer, type ReaderOrder, type ReaderOutcome } from './in-child-process.ts';

/**
 * Kills this process if a file takes too much time or memory. It runs in a second thread, because a decoder can
 * block the main one for ever, and it measures the whole process, because decoders allocate outside the heap.
 */
function watch([seconds = 0, megabytes = 0]: number[]): void {
  // The main thread says when it began a file, or null when it has finished.
  let beganAt: number | null = null;
  parentPort?.on('message', (time: number | null) => (beganAt = time));
  setInterval(() => {
    const excess =
      beganAt !== null && process.uptime() - beganAt > seconds
        ? `${seconds} seconds`
        : process.memoryUsage.rss() > megabytes * 1e6
          ? `${megabytes} MB of memory`
          : null;
    if (excess === null) return;
    try {
      writeSync(LIMIT_PIPE, `Reading it takes more than ${excess}`);
    } finally {
      process.kill(process.pid, 'SIGKILL');
    }
  }, 25);
}

async function outcomeOf(order: ReaderOrder): Promise<ReaderOutcome> {
  try {
    return await (await import('./read-receipt.ts')).readReceipt(order);
  } catch (error) {
    const isMissing = hasCode(error, 'ERR_MODULE_NOT_FOUND') || hasCode(error, 'MODULE_NOT_FOUND');
    const cause = normalizeSpaces(messageOf(error)).slice(0, 200).toWellFormed().replace(/\.$/, '');
    return {
      problem: isMissing ? 'The libraries that read receipts are not installed' : cause,
      preview: null,
    };
  }
}

function serve(limits: number[]): void {
  const [, megabytes = 0] = limits;
  const watcher = new Worker(new URL(import.meta.url), { workerData: limits });
  async function answer(order: ReaderOrder): Promise<void> {
    watcher.postMessage(process.uptime());
    const outcome = await outcomeOf(order);
    watcher.postMessage(null);
    const isWorn = process.memoryUsage.rss() > (megabytes * 1e6) / 2;
    process.send?.({ ...outcome, isWorn } satisfies ReaderAnswer);
  }
  process.on('disconnect', () => process.exit());
  process.on('message', (order: ReaderOrder) => void answer(order));
}

if (isMainThread) serve(process.argv.slice(2).map(Number));
else watch(workerData as number[]);
