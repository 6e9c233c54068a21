import { existsSync } from 'node:fs';
import type { Writable } from 'node:stream';
import { auditInstallation } from '../../domain/audit-log/audit-entry.ts';
import { monthOf } from '../../domain/calendar/days.ts';
import {
  batchesInBackup,
  inspectBackup,
  writeBackup,
  type Inspection,
} from '../../files/installation/backup-file.ts';
import { SetupError } from '../../platform/setup-error.ts';
import { renewFeedId } from '../../store/changes/feed.ts';
import { inTransaction } from '../../store/database/db.ts';
import { skipNumbers } from '../../store/installation/counters.ts';
import { dumpAll } from '../../store/installation/dump.ts';
import { finishRestoring, isRestoring, isUnused, loadAll } from '../../store/installation/restore.ts';
import { audit } from '../audit-log/audit-log.ts';
import { today, type AppContext } from '../context.ts';
import { skipMissedReports } from '../reports/sendings.ts';
import { bringUpToDate, FORMAT_VERSION } from './installation.ts';

export function backUp({ db }: AppContext, target: string | Writable): Promise<number> {
  if (typeof target === 'string' && existsSync(target))
    throw new SetupError(`${target} exists already. Name a new file.`);
  return writeBackup(target, { claimflowFormat: FORMAT_VERSION }, dumpAll(db));
}

/**
 * Nobody knows which numbers were given out after the backup, so far more are left out than can have been. The skip
 * grows with the backup's age, so that a second restore of it also passes the numbers given after the first.
 */
function skipsAfter(instant: Date | null, now: Date): Record<'requests' | 'runs', number> {
  const minutes = Math.max(0, Math.ceil((now.getTime() - (instant ?? now).getTime()) / 60_000));
  return {
    requests: 10_000 + 10 * minutes,
    runs: 100 + Math.ceil(minutes / 60),
  };
}

export async function restore(
  context: AppContext,
  path: string,
): Promise<Pick<Inspection, 'records' | 'instant'>> {
  const { db } = context;
  const inspection = await inspectBackup(path);
  const { claimflowFormat, records, instant } = inspection;
  if (claimflowFormat > FORMAT_VERSION)
    throw new SetupError(
      `The backup has format ${claimflowFormat}, and this release reads up to ${FORMAT_VERSION}.`,
    );
  if (!(await isRestoring(db)) && !(await isUnused(db)))
    throw new SetupError(
      'This installation holds data, and nothing was changed. Restore into a new DATA_DIR or an empty database.',
    );
  await loadAll(db, batchesInBackup(path, inspection));
  await bringUpToDate(context);
  await skipMissedReports(context);
  const facts = { backupOf: instant?.toISOString() ?? null, documents: records };
  await inTransaction(db, async (session) => {
    await skipNumbers(db, monthOf(today(context)), skipsAfter(instant, context.now()), session);
    await renewFeedId(db, session);
    await audit(context, auditInstallation('RESTORED', facts), session);
    await finishRestoring(db, session);
  });
  return { records, instant };
}
