import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import type { Binary } from './binaries.ts';
import type { RunningServer } from './processes.ts';

/**
 * Redis saves nothing to disk. All pending work is recorded in MongoDB, and is queued again from there if it is
 * lost.
 */
export async function startRedis({ path }: Binary, folder: string, port: number): Promise<RunningServer> {
  await mkdir(folder, { recursive: true });
  const options = {
    port: String(port),
    bind: '127.0.0.1',
    dir: folder,
    pidfile: join(folder, 'redis.pid'),
    save: '',
    'set-proc-title': 'no',
  };
  const child = spawn(
    path,
    Object.entries(options).flatMap(([name, value]) => [`--${name}`, value]),
    { stdio: ['ignore', 'pipe', 'ignore'] },
  );
  const ended = once(child, 'close');
  let output = '';
  await new Promise<void>((resolve, reject) => {
    child.stdout.on('data', (chunk: Buffer) => {
      output = (output + chunk.toString()).slice(-2000);
      if (output.includes('Ready to accept connections')) resolve();
    });
    ended.then(() => reject(new Error(`Redis did not start: ${output}`)), reject);
  });
  return {
    url: `redis://127.0.0.1:${port}`,
    ended,
    stop: () => {
      child.kill();
      return ended;
    },
  };
}
