import type { Config } from '../../platform/config.ts';
import { whileAbortingAbandoned } from '../database/abandoned.ts';
import { inTransaction, type Db } from '../database/db.ts';
import { markEverything } from '../kpis/marks.ts';

const UNLIMITED = { maxTimeMS: 0, readConcern: 'local' } as const;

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
  for (const [collection, index] of [
    [workflows, 'requestNumber'],
    [db.driver.deliveries, 'due'],
  ] as const)
    if (await collection.indexExists(index))
      await whileAbortingAbandoned(db.client, () => collection.dropIndex(index));
  // KPI marks from before format 4 name no month. They are replaced by marks on every day, which also makes a worker
  // pack the search blocks.
  await marks.deleteMany({});
  await inTransaction(db, (session) => markEverything(db, TIME_ZONE, session));
}
