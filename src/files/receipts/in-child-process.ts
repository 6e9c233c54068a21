import { fork, type ChildProcess } from 'node:child_process';
import type { Socket } from 'node:net';
import { join } from 'node:path';
import type { Day } from '../../domain/calendar/days.ts';
import { LIMITS } from '../../domain/limits.ts';
import type { Findings } from '../../domain/receipts/reading.ts';
import { idleChildren } from '../../platform/idle-children.ts';
import { PACKAGE_ROOT } from '../../platform/package.ts';
import { lowerPriority } from '../../platform/priority.ts';

export interface ReaderOrder {
  bytes: Uint8Array;
  contentType: string;
  today: Day;
  /** The public keys of the e-invoice portals, in PEM. */
  portalKeys: string[];
}

export type ReaderOutcome = ({ findings: Findings } | { problem: string }) & { preview: Uint8Array | null };

/** The child ends itself at its limits, and names the one that it met on this file descriptor. */
export const LIMIT_PIPE = 3;

/** A child that holds much of its memory after a file must not get another. */
export type ReaderAnswer = ReaderOutcome & { isWorn: boolean };

type ReaderLimits = Record<'receiptSeconds' | 'receiptMegabytes', number>;

interface Reader {
  child: ChildProcess;
  /** Gives why the process has ended, once it has. */
  ended: Promise<string>;
}

const LAST_RESORT_SECONDS = 60;

/** Bills come in batches, so a reader waits ten seconds for another. */
const idleReaders = idleChildren<ReaderLimits, Reader>(10_000);

function startReader(limits: ReaderLimits): Reader {
  const child = fork(
    join(PACKAGE_ROOT, 'dist', 'receipt-process.js'),
    [String(limits.receiptSeconds), String(limits.receiptMegabytes)],
    {
      // It gets none of the service's settings, so a decoder that a file has taken over finds no secret there.
      env: {},
      execArgv: [],
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', 'ignore', 'pipe', 'ipc'],
    },
  );
  lowerPriority(child);
  let limitMet = '';
  const pipe = child.stdio[LIMIT_PIPE] as Socket | undefined;
  pipe?.on('data', (chunk: Buffer) => (limitMet += chunk.toString()));
  // An idle reader must not keep this process alive. It ends by itself when this process has gone.
  for (const handle of [child, child.channel, pipe]) handle?.unref();
  const ended = new Promise<string>((resolve, reject) => {
    child.on('error', reject);
    child.on('close', (code, signal) =>
      resolve(limitMet || `Its reader ended with ${String(signal ?? code)}`),
    );
  });
  return { child, ended };
}

/** Decoders are large and meet strangers' files. In a process of their own, a bad file can end nothing else. */
export async function readInChildProcess(
  order: ReaderOrder,
  limits: ReaderLimits = LIMITS,
): Promise<ReaderOutcome> {
  const reader = idleReaders.take(limits) ?? startReader(limits);
  const { child, ended } = reader;
  // This ends a child whose own watch has failed.
  const lastResort = setTimeout(
    () => child.kill('SIGKILL'),
    1_000 * (limits.receiptSeconds + LAST_RESORT_SECONDS),
  );
  try {
    child.send(order, () => undefined);
    const { isWorn, ...outcome } = await Promise.race([
      new Promise<ReaderAnswer>((resolve) => child.once('message', resolve)),
      ended.then((problem) => ({ problem, preview: null, isWorn: true })),
    ]);
    if (!isWorn && 'findings' in outcome) idleReaders.keep(limits, reader);
    else child.kill('SIGKILL');
    return outcome;
  } finally {
    clearTimeout(lastResort);
  }
}
