import { fork } from 'node:child_process';
import { constants, setPriority } from 'node:os';
import { join } from 'node:path';
import type { Day } from '../../domain/calendar/days.ts';
import { LIMITS } from '../../domain/limits.ts';
import type { Findings } from '../../domain/receipts/reading.ts';
import { PACKAGE_ROOT } from '../../platform/package.ts';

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

/** Decoders are large and meet strangers' files. In a process of their own, a bad file can end nothing else. */
export function readInChildProcess(
  order: ReaderOrder,
  { receiptSeconds, receiptMegabytes }: Record<'receiptSeconds' | 'receiptMegabytes', number> = LIMITS,
): Promise<ReaderOutcome> {
  const child = fork(
    join(PACKAGE_ROOT, 'dist', 'receipt-process.js'),
    [String(receiptSeconds), String(receiptMegabytes)],
    {
      // It gets none of the service's settings, so a decoder that a file has taken over finds no secret there.
      env: {},
      execArgv: [],
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', 'ignore', 'pipe', 'ipc'],
      timeout: 2_000 * receiptSeconds,
      killSignal: 'SIGKILL',
    },
  );
  if (child.pid !== undefined) setPriority(child.pid, constants.priority.PRIORITY_BELOW_NORMAL);
  let limitMet = '';
  child.stdio[LIMIT_PIPE]?.on('data', (chunk: Buffer) => (limitMet += chunk.toString()));
  child.send(order, () => undefined);
  return new Promise<ReaderOutcome>((resolve, reject) => {
    child.on('message', resolve).on('error', reject);
    child.on('close', (code, signal) =>
      resolve({ problem: limitMet || `Its reader ended with ${String(signal ?? code)}`, preview: null }),
    );
  }).finally(() => child.kill('SIGKILL'));
}
