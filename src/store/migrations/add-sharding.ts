import type { Config } from '../../platform/config.ts';
import { inTransaction, type Db } from '../database/db.ts';
import { NO_TIME_LIMIT } from '../database/time-limits.ts';
import { markEverything } from '../kpis/marks.ts';
import { dropIndexIfPresent } from './indexes.ts';

const UNLIMITED = { ...NO_TIME_LIMIT, readConcern: 'local' } as const;

/**
 * Format 4 keeps request numbers in a collection of their own, copies the title and the current level to each claim,
 * and has search blocks.
 */
export async function addSharding(db: Db, { TIME_ZONE }: Config): Promise<void> {
  const { workflows, claims, requestNumbers, marks } = db.driver;
  await workflows
    .aggregate(
      [{ $project: { _id: '$requestNumber', requestId: '$_id' } }, { $merge: requestNumbers.collectionName }],
      UNLIMITED,
    )
    .toArray();
  await workflows
    .aggregate(
      [
        { $project: { title: 1, currentLevel: 1 } },
        { $merge: { into: claims.collectionName, whenNotMatched: 'discard' } },
      ],
      UNLIMITED,
    )
    .toArray();
  await dropIndexIfPresent(db, workflows, 'requestNumber');
  await dropIndexIfPresent(db, db.driver.deliveries, 'due');
  // KPI marks from before format 4 name no month. They are replaced by marks on every day, which also makes a worker
  // pack the search blocks.
  await marks.deleteMany({});
  await inTransaction(db, (session) => markEverything(db, TIME_ZONE, session));
}
