// Reading or making a file can take seconds and much memory. A helper process with limits does that work, so that it
// delays no other call, and all of its memory is freed afterwards.
import { fork, type ChildProcess } from 'node:child_process';
import { join } from 'node:path';
import { conflict, refuse } from '../../domain/refusal.ts';
import { idleChildren } from '../../platform/idle-children.ts';
import { PACKAGE_ROOT } from '../../platform/package.ts';
import { lowerPriority } from '../../platform/priority.ts';
import { takingTurns } from '../../platform/turns.ts';
import type { writeWorkbook } from '../output/workbook.ts';
import type { advicePdf } from '../pdf/advice.ts';
import type { ledgerPdf } from '../pdf/ledger.ts';
import type { statementPdf } from '../pdf/statement.ts';
import type { summaryPdf } from '../pdf/summary.ts';
import { errorOf, type Unreadable } from '../tables/table-error.ts';

/** The inputs of each function that makes a file. They are imported as types alone, so only the helper loads them. */
interface FileMakers {
  writeWorkbook: Parameters<typeof writeWorkbook>;
  advicePdf: Parameters<typeof advicePdf>;
  ledgerPdf: Parameters<typeof ledgerPdf>;
  statementPdf: Parameters<typeof statementPdf>;
  summaryPdf: Parameters<typeof summaryPdf>;
}

/** These are the functions that `helper-process.ts` loads. */
export type HelperWork = 'loadWorkbook' | 'readUpload' | 'readResults' | 'readGstReturn' | keyof FileMakers;

export type HelperAnswer = { result: unknown } | Unreadable | { error: unknown };

const MAX_HEAP_MB = 160;
const TIME_LIMIT_MS = 60_000;

/** The exit code of an aborted process on Windows, which has no signals. */
const ABORTED = 134;

const inTurn = takingTurns();
const idleHelpers = idleChildren<HelperWork, { child: ChildProcess }>(2_000);

function startHelper(name: HelperWork): ChildProcess {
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

/** Gives null if the helper passed its limits. Node aborts a process whose heap is full. */
async function answerOf(helper: ChildProcess, inputs: unknown[]): Promise<HelperAnswer | null> {
  const timeLimit = setTimeout(() => helper.kill('SIGKILL'), TIME_LIMIT_MS);
  try {
    return await new Promise((resolve, reject) => {
      const onExit = (code: number | null, signal: string | null): void => {
        if (helper.killed || signal === 'SIGABRT' || code === ABORTED) resolve(null);
        else reject(new Error(`A file's helper process ended with ${String(signal ?? code)}`));
      };
      helper.on('message', resolve).on('exit', onExit).on('error', reject);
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
    const child = idleHelpers.take(name)?.child ?? startHelper(name);
    return answerOf(child, inputs).finally(() => idleHelpers.keep(name, { child }));
  });

function resultIn(answer: HelperAnswer): unknown {
  if ('problem' in answer) throw errorOf(answer);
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
        'This file takes too much memory or time to make. Ask for less, such as a shorter period.',
      ),
    );
  return resultIn(answer) as Buffer;
}
