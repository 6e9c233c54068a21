import { once } from 'node:events';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { invalid, refuse } from '../domain/refusal.ts';
import { keyedMutex } from '../platform/keyed-mutex.ts';
import { PACKAGE_ROOT } from '../platform/package.ts';
import { hasCode } from '../platform/setup-error.ts';
import type { Headings, RawRow } from './read-table.ts';

const MAX_HEAP_MB = 128;
const TIME_LIMIT_MS = 20_000;

const withLock = keyedMutex();

async function read(bytes: Buffer, headings: Headings): Promise<RawRow[]> {
  const thread = new Worker(join(PACKAGE_ROOT, 'dist', 'table-thread.js'), {
    workerData: { bytes, headings },
    execArgv: [],
    resourceLimits: { maxOldGenerationSizeMb: MAX_HEAP_MB },
  });
  try {
    const [answer] = (await once(thread, 'message', { signal: AbortSignal.timeout(TIME_LIMIT_MS) })) as [
      { rows: RawRow[] } | { problem: string },
    ];
    return 'rows' in answer ? answer.rows : refuse(invalid('file', answer.problem));
  } catch (error) {
    if (!hasCode(error, 'ERR_WORKER_OUT_OF_MEMORY') && !hasCode(error, 'ABORT_ERR')) throw error;
    return refuse(invalid('file', 'takes too much memory or time to read. Save the sheet as CSV'));
  } finally {
    await thread.terminate();
  }
}

/** Reads an uploaded table apart from the API, one at a time, so that a hard file delays no other request. */
export function readTableInThread(bytes: Buffer, headings: Headings): Promise<RawRow[]> {
  const plain = Object.entries(headings).map(([field, { spellings, isRequired }]) => [
    field,
    { spellings, isRequired },
  ]);
  return withLock('reading', () => read(bytes, Object.fromEntries(plain) as Headings));
}
