// Reading or making a file can take seconds and much memory. A helper process with limits does that work, so that it
// delays no other call, and all of its memory is freed afterwards.
import { fork, type ChildProcess } from 'node:child_process';
import { join } from 'node:path';
import { conflict, refuse } from '../../domain/refusal.ts';
import { PACKAGE_ROOT } from '../../platform/package.ts';
import { lowerPriority } from '../../platform/priority.ts';
import { SetupError } from '../../platform/setup-error.ts';
import { takingTurns } from '../../platform/turns.ts';
import type { writeWorkbook } from '../output/workbook.ts';
import type { advicePdf } from '../pdf/advice.ts';
import type { statementPdf } from '../pdf/statement.ts';
import type { summaryPdf } from '../pdf/summary.ts';

/** The inputs of each function that makes a file. They are imported as types alone, so only the helper loads them. */
interface FileMakers {
  writeWorkbook: Parameters<typeof writeWorkbook>;
  advicePdf: Parameters<typeof advicePdf>;
  statementPdf: Parameters<typeof statementPdf>;
  summaryPdf: Parameters<typeof summaryPdf>;
}

/** These are the functions that `helper-process.ts` loads. */
export type HelperWork = 'loadWorkbook' | 'readUpload' | keyof FileMakers;

export type HelperAnswer = { result: unknown } | { problem: string } | { error: unknown };

const MAX_HEAP_MB = 160;
const TIME_LIMIT_MS = 60_000;

/** Starting a helper takes longer than most files do, so it waits this long for another file of its kind. */
const IDLE_MS = 2_000;

const inTurn = takingTurns();
const idleHelpers = new Map<HelperWork, { helper: ChildProcess; timer: NodeJS.Timeout }>();

function helperFor(name: HelperWork): ChildProcess {
  const idle = idleHelpers.get(name);
  idleHelpers.delete(name);
  clearTimeout(idle?.timer);
  if (idle?.helper.connected) return idle.helper;
  const helper = fork(join(PACKAGE_ROOT, 'dist', 'helper-process.js'), [name], {
    // It meets strangers' files, so it gets none of the service's settings.
    env: {},
    execArgv: [`--max-old-space-size=${MAX_HEAP_MB}`],
    serialization: 'advanced',
    // A library's own complaints must not get into a command's result.
    stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
  });
  lowerPriority(helper);
  // An idle helper must not keep this process alive. It ends by itself when this process has gone.
  helper.unref();
  helper.channel?.unref();
  return helper;
}

/** Gives null if the helper ended without an answer, which it does when it passes its limits. */
async function answerOf(helper: ChildProcess, inputs: unknown[]): Promise<HelperAnswer | null> {
  const timeLimit = setTimeout(() => helper.kill('SIGKILL'), TIME_LIMIT_MS);
  try {
    return await new Promise((resolve, reject) => {
      helper
        .on('message', resolve)
        .on('exit', () => resolve(null))
        .on('error', reject);
      helper.send(inputs, () => undefined);
    });
  } finally {
    clearTimeout(timeLimit);
    for (const event of ['message', 'exit', 'error']) helper.removeAllListeners(event);
  }
}

/** There is at most one helper for each kind of work, and its files take turns. */
const ask = (name: HelperWork, inputs: unknown[]): Promise<HelperAnswer | null> =>
  inTurn(name, async () => {
    const helper = helperFor(name);
    const answer = await answerOf(helper, inputs);
    const timer = setTimeout(() => {
      idleHelpers.delete(name);
      helper.kill('SIGKILL');
    }, IDLE_MS);
    idleHelpers.set(name, { helper, timer: timer.unref() });
    return answer;
  });

function resultIn(answer: HelperAnswer): unknown {
  if ('problem' in answer) throw new SetupError(answer.problem);
  if ('error' in answer) throw answer.error;
  return answer.result;
}

export async function readInHelper(
  name: Exclude<HelperWork, keyof FileMakers>,
  input: unknown,
): Promise<unknown> {
  const problem = 'The file takes too much memory or time to read. Save the sheet as .xlsx or CSV.';
  return resultIn((await ask(name, [input])) ?? { problem });
}

export async function fileFromHelper<Name extends keyof FileMakers>(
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
  return resultIn(answer) as Buffer;
}
