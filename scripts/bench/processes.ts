import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { PACKAGE_ROOT } from '../../src/platform/package.ts';
import { send } from './client.ts';

/** Gives the built `claimflow` command of a checkout, which is this one unless another is named. */
export const programOf = (checkout = PACKAGE_ROOT): string => join(checkout, 'dist', 'claimflow.js');

export interface Child {
  /** The most resident memory that it has held so far. */
  peakMegabytes: () => number;
  /** The same for the largest of the processes that it has started. It is known only on Linux. */
  peakOfHelpers: () => number;
  ended: Promise<unknown>;
  stop: () => Promise<unknown>;
}

function residentKilobytes(pid: number): number {
  try {
    if (process.platform !== 'linux') return Number(execFileSync('ps', ['-o', 'rss=', '-p', String(pid)]));
    return Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1] ?? 0);
  } catch {
    return 0;
  }
}

function childrenOf(pid: number): number[] {
  try {
    return readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').split(' ').filter(Boolean).map(Number);
  } catch {
    return [];
  }
}

export function startNode(args: string[], env: Record<string, string>): Child {
  const child = spawn(process.execPath, args, {
    env: { PATH: process.env.PATH, HOME: process.env.HOME, ...env },
    stdio: ['ignore', 'ignore', 'inherit'],
  });
  let peak = 0;
  const peakMegabytes = (): number => (peak = Math.max(peak, residentKilobytes(child.pid ?? 0) / 1024));
  let helpersPeak = 0;
  const peakOfHelpers = (): number =>
    (helpersPeak = Math.max(
      helpersPeak,
      ...childrenOf(child.pid ?? 0).map((pid) => residentKilobytes(pid) / 1024),
    ));
  const watching = setInterval(() => [peakMegabytes(), peakOfHelpers()], 250);
  const ended = once(child, 'exit').then(([code]: unknown[]) => {
    clearInterval(watching);
    return code;
  });
  const stop = (): Promise<unknown> => {
    child.kill();
    return ended;
  };
  return { peakMegabytes, peakOfHelpers, ended, stop };
}

export async function runCommand(
  args: string[],
  env: Record<string, string>,
  program = programOf(),
): Promise<{ seconds: number; peakMegabytes: number }> {
  const startedAt = performance.now();
  const child = startNode([program, ...args], env);
  if ((await child.ended) !== 0) throw new Error(`claimflow ${args.join(' ')} failed`);
  return { seconds: (performance.now() - startedAt) / 1000, peakMegabytes: child.peakMegabytes() };
}

export async function untilReady(url: string): Promise<void> {
  for (let tries = 0; (await send(`${url}/readyz`, '').catch(() => null))?.status !== 200; tries++) {
    if (tries > 1_200) throw new Error(`${url} did not start`);
    await sleep(100);
  }
}
