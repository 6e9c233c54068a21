import type { Collection, IndexDescription } from 'mongodb';
import { whileAbortingAbandoned } from '../database/abandoned.ts';
import { SCHEMAS, type CollectionName } from '../database/collections.ts';
import type { Db } from '../database/db.ts';

/** GridFS makes its indexes only before its first file, so files that a restore brought would have none. */
const FILE_INDEXES: Record<string, IndexDescription> = {
  'files.files': { key: { filename: 1, uploadDate: 1 } },
  'files.chunks': { key: { files_id: 1, n: 1 }, unique: true },
};

/**
 * Mongoose would build indexes in the background and ignore a failure, which could leave a unique index
 * missing.
 */
export async function buildIndexes({ driver, database, client }: Db): Promise<void> {
  const existing = new Set(
    (await database.listCollections({}, { nameOnly: true }).toArray()).map(({ name }) => name),
  );
  await whileAbortingAbandoned(client, () =>
    Promise.all(
      Object.entries(SCHEMAS).map(async ([key, schema]) => {
        const name = driver[key as CollectionName].collectionName;
        const indexes = schema.indexes().map(([key, options]) => ({ ...options, key }) as IndexDescription);
        if (indexes.length > 0) await database.collection(name).createIndexes(indexes);
        else if (!existing.has(name)) await database.createCollection(name);
      }),
    ),
  );
  for (const [name, index] of Object.entries(FILE_INDEXES))
    await whileAbortingAbandoned(client, () => database.collection(name).createIndexes([index]));
}

export async function dropIndexIfPresent(
  { client }: Db,
  collection: Pick<Collection, 'indexExists' | 'dropIndex'>,
  name: string,
): Promise<void> {
  if (await collection.indexExists(name))
    await whileAbortingAbandoned(client, () => collection.dropIndex(name));
}
