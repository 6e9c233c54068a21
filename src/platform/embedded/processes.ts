import { execFile } from 'node:child_process';
import { readFile } from 'node:fs/promises';
import { createServer, type AddressInfo } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { hasCode } from '../setup-error.ts';

export interface RunningServer {
  url: string;
  /** Resolves when the process ends, for whatever reason. */
  ended: Promise<unknown>;
  stop: () => Promise<unknown>;
}

/** The preferred loopback port if it is free, else any free one. */
export function freePort(preferred = 0): Promise<number> {
  return new Promise((resolve, reject) => {
    const probe = createServer();
    probe.once('error', (error) => (preferred === 0 ? reject(error) : resolve(freePort())));
    probe.listen(preferred, '127.0.0.1', () => {
      const { port } = probe.address() as AddressInfo;
      probe.close(() => resolve(port));
    });
  });
}

async function commandLineOf(pid: number): Promise<string> {
  try {
    if (process.platform === 'linux') return await readFile(`/proc/${pid}/cmdline`, 'utf8');
    return (await promisify(execFile)('ps', ['-ww', '-o', 'command=', '-p', String(pid)])).stdout;
  } catch {
    return '';
  }
}

/**
 * Stops a server that a killed supervisor left behind. Process ids are reused, so its command line must name
 * our folder.
 */
export async function stopOrphan(pidFile: string, folder: string): Promise<void> {
  const pid = parseInt(await readFile(pidFile, 'utf8').catch(() => ''));
  const isRunning = async (): Promise<boolean> => pid > 0 && (await commandLineOf(pid)).includes(folder);
  if (!(await isRunning())) return;
  try {
    // After SIGTERM, mongod in a replica set takes 15 s to stop. SIGKILL is safe, because it recovers from its journal.
    process.kill(pid, 'SIGKILL');
  } catch (error) {
    // It may have ended by itself in the meantime.
    if (!hasCode(error, 'ESRCH')) throw error;
  }
  while (await isRunning()) await sleep(100);
}
