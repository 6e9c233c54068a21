import { isStaff, newUser } from '../../domain/people/user.ts';
import type { Config } from '../../platform/config.ts';
import { newId } from '../../platform/ids.ts';
import type { Logger } from '../../platform/logger.ts';
import { SetupError } from '../../platform/setup-error.ts';
import { loadTokenKey } from '../../platform/tokens.ts';
import { deleteBlocks } from '../../store/blocks/packing.ts';
import { BULK_TIMEOUT_MS, connectDb, inTransaction } from '../../store/database/db.ts';
import { isRestoring } from '../../store/installation/restore.ts';
import { readSetting, writeSetting } from '../../store/installation/settings.ts';
import { shardCollections, type ShardedCollection } from '../../store/installation/sharding.ts';
import { markEverything } from '../../store/kpis/marks.ts';
import { convertCostBreakups, type Conversion } from '../../store/migrations/cost-breakups.ts';
import { FORMAT_VERSION } from '../../store/migrations/format.ts';
import { isCurrent, migrate } from '../../store/migrations/migrate.ts';
import { activeAdmins, findUsersBy } from '../../store/people/users.ts';
import { saveUserAudited } from '../audit-log/audit-log.ts';
import type { AppContext } from '../context.ts';

export { FORMAT_VERSION };

async function ensureAdmin(context: AppContext): Promise<void> {
  const { db, config } = context;
  await inTransaction(db, async (session) => {
    if ((await activeAdmins(db, session)).length > 0) return;
    const [before = null] = await findUsersBy(db, 'email', [config.ADMIN_EMAIL], session);
    if (before && !isStaff(before))
      throw new SetupError(
        `There is no active administrator, and ADMIN_EMAIL names ${before.email}, who is not staff. Name another address.`,
      );
    const user =
      before ??
      newUser({ kind: 'STAFF', userId: newId(), email: config.ADMIN_EMAIL, displayName: 'Administrator' });
    await saveUserAudited(
      context,
      { before, after: { ...user, role: 'ADMIN', regions: [], isActive: true } },
      session,
    );
  });
}

/** If TIME_ZONE has changed, days begin at other instants, so all KPI totals and search blocks must be made again. */
export async function recountKpisIfZoneChanged({ db, config, now }: AppContext): Promise<void> {
  await inTransaction(db, async (session) => {
    if ((await readSetting(db, 'kpiZone', session)) === config.TIME_ZONE) return;
    await writeSetting(db, 'kpiZone', config.TIME_ZONE, session);
    await writeSetting(db, 'kpiComputedAt', now(), session);
    await deleteBlocks(db, session);
    await markEverything(db, config.TIME_ZONE, session);
  });
}

/**
 * A connection for `requests` has the short limit of QUERY_TIMEOUT_MS. The worker and scripts connect for
 * `bulk`.
 */
export async function connect(
  config: Config,
  mongodbUri: string,
  log: Logger,
  work: 'requests' | 'bulk',
): Promise<AppContext> {
  const tokenKey = await loadTokenKey(config);
  const db = await connectDb(mongodbUri, work === 'bulk' ? BULK_TIMEOUT_MS : config.QUERY_TIMEOUT_MS);
  return { db, config, log, tokenKey, now: () => new Date() };
}

export const disconnect = ({ db }: AppContext): Promise<void> => db.client.close();

async function assertNotRestoring({ db }: AppContext): Promise<void> {
  if (await isRestoring(db))
    throw new SetupError('A restore into this database has not finished. Run claimflow restore again.');
}

/** Migrates the data, and makes an ADMIN if there is no active one. Several processes may do this at once. */
export async function bringUpToDate(context: AppContext): Promise<void> {
  await migrate(context.db, context.config);
  await ensureAdmin(context);
}

export async function prepare(context: AppContext): Promise<void> {
  await assertNotRestoring(context);
  await bringUpToDate(context);
}

/** Changes nothing if the data has this release's format, so a MongoDB user who may only read can go on. */
export async function prepareForReading(context: AppContext): Promise<void> {
  await assertNotRestoring(context);
  if (!(await isCurrent(context.db))) await bringUpToDate(context);
}

export const convertOlderProposals = ({ db }: AppContext): Promise<Conversion> => convertCostBreakups(db);

export { copyServer } from '../../store/installation/copy.ts';

export const shard = ({ db }: AppContext): Promise<ShardedCollection[]> => shardCollections(db);
