import { once } from 'node:events';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { PACKAGE_ROOT } from '../../platform/package.ts';
import { hasCode, SetupError } from '../../platform/setup-error.ts';
import { takingTurns } from '../../platform/turns.ts';

/** These are functions that `file-thread.ts` loads. */
export type ThreadWork = 'loadWorkbook' | 'readUpload';

const MAX_HEAP_MB = 160;
const TIME_LIMIT_MS = 60_000;

const inTurn = takingTurns();

/** Reads a file in a thread with limits, one at a time. So a hard file neither delays other work nor ends the process. */
export const inThread = (name: ThreadWork, input: unknown): Promise<unknown> =>
  inTurn(name, async () => {
    const thread = new Worker(join(PACKAGE_ROOT, 'dist', 'file-thread.js'), {
      workerData: { name, input },
      execArgv: [],
      resourceLimits: { maxOldGenerationSizeMb: MAX_HEAP_MB },
      // A library's own complaints must not get into a command's result.
      stdout: true,
      stderr: true,
    });
    try {
      const [answer] = (await once(thread, 'message', { signal: AbortSignal.timeout(TIME_LIMIT_MS) })) as [
        { result: unknown } | { problem: string },
      ];
      if ('problem' in answer) throw new SetupError(answer.problem);
      return answer.result;
    } catch (error) {
      if (!hasCode(error, 'ERR_WORKER_OUT_OF_MEMORY') && !hasCode(error, 'ABORT_ERR')) throw error;
      throw new SetupError('The file takes too much memory or time to read. Save the sheet as .xlsx or CSV.');
    } finally {
      await thread.terminate();
    }
  });
