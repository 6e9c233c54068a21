// This runs as a process of its own for one file. `readInChildProcess` starts it.
import { once } from 'node:events';
import { writeSync } from 'node:fs';
import { isMainThread, Worker, workerData } from 'node:worker_threads';
import { messageOf } from '../../domain/refusal.ts';
import { normalizeSpaces } from '../../domain/text.ts';
import { hasCode } from '../../platform/setup-error.ts';
import { LIMIT_PIPE, type ReaderOrder, type ReaderOutcome } from './in-child-process.ts';

/** A decoder can keep the main thread busy for good, and its memory is outside the heap. So another thread watches. */
function watch([seconds = 0, megabytes = 0]: number[]): void {
  setInterval(() => {
    const excess =
      process.uptime() > seconds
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

if (isMainThread) {
  new Worker(new URL(import.meta.url), { workerData: process.argv.slice(2).map(Number) });
  process.on('disconnect', () => process.exit());
  const [order] = (await once(process, 'message')) as [ReaderOrder];
  process.send?.(await outcomeOf(order));
} else watch(workerData as number[]);
