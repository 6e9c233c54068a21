import { statfsSync } from 'node:fs';
import type { Config } from './config.ts';

/** With less free space than this, MongoDB refuses to build an index, and to sort or group on disk. */
const NEEDED_MB = 500;

export function diskWarning(disk: string, freeBytes: number): string | null {
  const freeMb = Math.floor(freeBytes / 2 ** 20);
  return freeMb < NEEDED_MB ? `${disk} has ${freeMb} MB free, and MongoDB needs ${NEEDED_MB} MB.` : null;
}

/** Looks at the embedded database's disk. It needs no answer from MongoDB, which stops when that disk is full. */
export function lowDiskWarning({ MONGODB_URI, DATA_DIR }: Config): string | null {
  if (MONGODB_URI) return null;
  try {
    const { bavail, bsize } = statfsSync(DATA_DIR);
    return diskWarning(`The disk of ${DATA_DIR}`, bavail * bsize);
  } catch {
    // The folder is made at the first start.
    return null;
  }
}
