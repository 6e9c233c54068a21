import { SetupError } from '../../platform/setup-error.ts';
import { whileAbortingAbandoned } from '../database/abandoned.ts';
import type { CollectionName } from '../database/collections.ts';
import type { Db } from '../database/db.ts';

/**
 * Each collection that grows with the claims, and the field whose hash spreads it. A request's parts all go by
 * its id. Ids begin with their time, so without the hash all new writes would go to one shard.
 */
const SHARD_KEYS: Partial<Record<CollectionName, string>> = {
  workflows: '_id',
  claims: '_id',
  forms: '_id',
  conclusions: '_id',
  trail: 'requestId',
  attachments: 'requestId',
  readings: 'requestId',
  previews: '_id',
  summaries: 'requestId',
  requestNumbers: '_id',
  externalIds: '_id',
  documentKeys: '_id',
  notifications: 'userId',
  deliveries: '_id',
  idempotencyRecords: '_id',
  shares: 'summaryId',
  movements: 'budgetCode',
  payments: '_id',
  vouchers: '_id',
  accruals: '_id',
  filings: 'gstin',
  tdsEntries: '_id',
};
const FILE_SHARD_KEYS = { 'files.files': '_id', 'files.chunks': 'files_id' };

const FIRST_RELEASE = 8;

export interface ShardedCollection {
  name: string;
  key: string;
  wasSharded: boolean;
}

/** Shards what is not sharded yet. MongoDB's balancer then spreads the documents that are already there. */
export async function shardCollections({ client, database, driver }: Db): Promise<ShardedCollection[]> {
  const admin = client.db('admin');
  if ((await admin.command({ hello: 1 })).msg !== 'isdbgrid')
    throw new SetupError(
      'MONGODB_URI must name the mongos of a sharded cluster. This is a replica set, and nothing was changed.',
    );
  const { version } = (await admin.command({ buildInfo: 1 })) as { version: string };
  if (parseInt(version) < FIRST_RELEASE)
    throw new SetupError(`Sharding needs MongoDB ${FIRST_RELEASE}.0 or later, and this is ${version}.`);
  const keys = [
    ...Object.entries(SHARD_KEYS).map(
      ([name, key]) => [driver[name as CollectionName].collectionName, key] as const,
    ),
    ...Object.entries(FILE_SHARD_KEYS),
  ];
  const shard = async ([name, key]: readonly [string, string]): Promise<ShardedCollection> => {
    const namespace = `${database.databaseName}.${name}`;
    const wasSharded =
      (await client
        .db('config')
        .collection<{ _id: string }>('collections')
        .countDocuments({ _id: namespace, unsplittable: { $ne: true } })) > 0;
    if (!wasSharded) {
      await database.collection(name).createIndex({ [key]: 'hashed' });
      await admin.command({ shardCollection: namespace, key: { [key]: 'hashed' } });
    }
    return { name, key, wasSharded };
  };
  return whileAbortingAbandoned(client, () => Promise.all(keys.map(shard)));
}
