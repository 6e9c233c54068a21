import type { Document } from 'mongodb';
import type { Db } from './db.ts';
import { readSetting, writeSetting } from './settings.ts';

export interface DumpedDocument {
  collection: string;
  document: Document;
}

const collectionNames = ({ driver }: Db): string[] => [
  ...Object.values(driver).map(({ collectionName }) => collectionName),
  'files.files',
  'files.chunks',
];

/** True if the database holds nothing but what a first start creates. */
export const isUnused = async (db: Db): Promise<boolean> =>
  (await db.users.countDocuments({}, { limit: 2 })) + (await db.templates.countDocuments({}, { limit: 2 })) <=
    2 &&
  !(await db.workflows.exists({})) &&
  !(await db.budgets.exists({})) &&
  !(await db.webhooks.exists({}));

/**
 * Gives every document as it was at one instant, while writes go on. MongoDB keeps such a snapshot for five
 * minutes.
 */
export async function* dumpAll(db: Db): AsyncGenerator<DumpedDocument> {
  const session = db.client.startSession({ snapshot: true });
  try {
    for (const collection of collectionNames(db)) {
      for await (const document of db.database
        .collection(collection)
        .find({}, { session, readConcern: 'snapshot' }))
        yield { collection, document };
    }
  } finally {
    await session.endSession();
  }
}

export const isRestoring = async (db: Db): Promise<boolean> => (await readSetting(db, 'restoring')) === true;

/** Replaces all that the database holds. Each batch is of one collection. */
export async function loadAll(db: Db, batches: AsyncIterable<DumpedDocument[]>): Promise<void> {
  await writeSetting(db, 'restoring', true);
  await db.settings.deleteMany({ _id: { $ne: 'restoring' } });
  for (const name of collectionNames(db))
    if (name !== db.settings.collection.name) await db.database.collection(name).deleteMany({});
  for await (const batch of batches)
    await db.database
      .collection(batch[0]?.collection ?? '')
      .insertMany(batch.map(({ document }) => document));
  await db.settings.deleteOne({ _id: 'restoring' });
}
