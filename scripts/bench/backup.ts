import { rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { sum } from '../../src/domain/money.ts';
import { seeded } from '../samples/random.ts';
import type { Installation } from './installation.ts';
import { runCommand } from './processes.ts';
import { measured, type Result } from './results.ts';
import { runClaim } from './writes.ts';

/** Backs up while four clients keep writing, and restores into a new data folder. */
export async function measureBackup(installation: Installation): Promise<Result[]> {
  const { folder, env } = installation;
  const file = join(folder, 'backup');
  const restored = join(folder, 'restored');
  let isOver = false;
  async function keepWriting(_client: unknown, index: number): Promise<number> {
    const random = seeded(200 + index);
    let claims = 0;
    for (; !isOver; claims++) await runClaim(installation, random, 5).then(() => sleep(200));
    return claims;
  }
  try {
    const [backup, ...written] = await Promise.all([
      runCommand(['backup', file], env).finally(() => (isOver = true)),
      ...Array.from({ length: 4 }, keepWriting),
    ]);
    const { size } = await stat(file);
    const restore = await runCommand(['restore', file], { DATA_DIR: restored });
    return [
      measured(`Backup, beside ${sum(written)} new claims`, backup.seconds, 's'),
      measured('Its file', size / 1e6, 'MB'),
      measured('Its peak memory', backup.peakMegabytes, 'MB', 300),
      measured('Restore, with all indexes', restore.seconds, 's'),
    ];
  } finally {
    await Promise.all(
      [file, restored].map((path) => rm(path, { recursive: true, force: true, maxRetries: 10 })),
    );
  }
}
