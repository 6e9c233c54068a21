// Reading or drawing a file can take seconds. In a thread with limits it neither delays other calls nor ends the process.
import { once } from 'node:events';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { conflict, refuse } from '../../domain/refusal.ts';
import { PACKAGE_ROOT } from '../../platform/package.ts';
import { hasCode, SetupError } from '../../platform/setup-error.ts';
import { takingTurns } from '../../platform/turns.ts';
import type { writeWorkbook } from '../output/workbook.ts';
import type { advicePdf } from '../pdf/advice.ts';
import type { statementPdf } from '../pdf/statement.ts';
import type { summaryPdf } from '../pdf/summary.ts';

/** The inputs of each function that makes a file. They are imported as types alone, so only the thread loads them. */
interface FileMakers {
  writeWorkbook: Parameters<typeof writeWorkbook>;
  advicePdf: Parameters<typeof advicePdf>;
  statementPdf: Parameters<typeof statementPdf>;
  summaryPdf: Parameters<typeof summaryPdf>;
}

/** These are the functions that `file-thread.ts` loads. */
export type ThreadWork = 'loadWorkbook' | 'readUpload' | keyof FileMakers;

export type ThreadAnswer = { result: unknown } | { problem: string };

const MAX_HEAP_MB = 160;
const TIME_LIMIT_MS = 60_000;

/** Starting a thread takes longer than most files do, so a thread waits this long for another file of its kind. */
const IDLE_MS = 2_000;

const inTurn = takingTurns();
const idleThreads = new Map<ThreadWork, { thread: Worker; timer: NodeJS.Timeout }>();

function threadFor(name: ThreadWork): Worker {
  const idle = idleThreads.get(name);
  idleThreads.delete(name);
  clearTimeout(idle?.timer);
  return (
    idle?.thread ??
    new Worker(join(PACKAGE_ROOT, 'dist', 'file-thread.js'), {
      workerData: name,
      execArgv: [],
      resourceLimits: { maxOldGenerationSizeMb: MAX_HEAP_MB, maxYoungGenerationSizeMb: 8 },
      // A library's own complaints must not get into a command's result.
      stdout: true,
      stderr: true,
    })
      // Without a listener, an error in an idle thread would end the process.
      .on('error', () => idleThreads.delete(name))
  );
}

function keepIdle(name: ThreadWork, thread: Worker): void {
  const timer = setTimeout(() => {
    idleThreads.delete(name);
    void thread.terminate();
  }, IDLE_MS);
  idleThreads.set(name, { thread, timer: timer.unref() });
  thread.unref();
}

/** Calls one function at a time of each kind. Gives null if the call passes the thread's limits. */
const ask = (name: ThreadWork, inputs: unknown[]): Promise<ThreadAnswer | null> =>
  inTurn(name, async () => {
    const thread = threadFor(name);
    try {
      thread.ref();
      thread.postMessage(inputs);
      const [answer] = (await once(thread, 'message', { signal: AbortSignal.timeout(TIME_LIMIT_MS) })) as [
        ThreadAnswer,
      ];
      keepIdle(name, thread);
      return answer;
    } catch (error) {
      await thread.terminate();
      if (hasCode(error, 'ERR_WORKER_OUT_OF_MEMORY') || hasCode(error, 'ABORT_ERR')) return null;
      throw error;
    }
  });

function resultIn(answer: ThreadAnswer): unknown {
  if ('problem' in answer) throw new SetupError(answer.problem);
  return answer.result;
}

export async function readInThread(
  name: Exclude<ThreadWork, keyof FileMakers>,
  input: unknown,
): Promise<unknown> {
  const problem = 'The file takes too much memory or time to read. Save the sheet as .xlsx or CSV.';
  return resultIn((await ask(name, [input])) ?? { problem });
}

export async function fileFromThread<Name extends keyof FileMakers>(
  name: Name,
  ...inputs: FileMakers[Name]
): Promise<Buffer> {
  const answer =
    (await ask(name, inputs)) ??
    refuse(
      conflict(
        'LIMIT_REACHED',
        'This file takes too much memory or time to make. Ask for fewer rows, or for CSV.',
      ),
    );
  const { buffer, byteOffset, byteLength } = resultIn(answer) as Uint8Array;
  return Buffer.from(buffer, byteOffset, byteLength);
}
