import { existsSync } from 'node:fs';
import { batchesInBackup, inspectBackup, writeBackup } from '../../files/installation/backup-file.ts';
import { SetupError } from '../../platform/setup-error.ts';
import { dumpAll, isRestoring, isUnused, loadAll } from '../../store/installation/dump.ts';
import type { AppContext } from '../context.ts';
import { FORMAT_VERSION, prepare } from './installation.ts';

export function backUp({ db }: AppContext, path: string): Promise<number> {
  if (existsSync(path)) throw new SetupError(`${path} exists already. Name a new file.`);
  return writeBackup(path, { claimflowFormat: FORMAT_VERSION }, dumpAll(db));
}

export async function restore(context: AppContext, path: string): Promise<number> {
  const { db } = context;
  const inspection = await inspectBackup(path);
  const { claimflowFormat, records } = inspection;
  if (claimflowFormat > FORMAT_VERSION)
    throw new SetupError(
      `The backup has format ${claimflowFormat}, and this release reads up to ${FORMAT_VERSION}.`,
    );
  if (!(await isRestoring(db)) && !(await isUnused(db)))
    throw new SetupError(
      'This installation holds data, and nothing was changed. Restore into a new DATA_DIR or an empty database.',
    );
  await loadAll(db, batchesInBackup(path, inspection));
  await prepare(context);
  return records;
}
