import type { BackupBatch } from '../../domain/installation/backup.ts';
import type { Db, Tx } from '../database/db.ts';
import { collectionNames } from './dump.ts';
import { readSetting, writeSetting } from './settings.ts';

/** True if the database holds nothing but what a first start creates. */
export const isUnused = async (db: Db): Promise<boolean> =>
  (await db.users.countDocuments({}, { limit: 2 })) + (await db.templates.countDocuments({}, { limit: 2 })) <=
    2 &&
  !(await db.workflows.exists({})) &&
  !(await db.budgets.exists({})) &&
  !(await db.webhooks.exists({}));

export const isRestoring = async (db: Db): Promise<boolean> => (await readSetting(db, 'restoring')) === true;

export async function finishRestoring(db: Db, session: Tx): Promise<void> {
  await db.settings.deleteOne({ _id: 'restoring' }, { session });
}

export async function deleteAllButSettings(db: Db): Promise<void> {
  for (const name of collectionNames(db))
    if (name !== db.settings.collection.name) await db.database.collection(name).deleteMany({});
}

/** Replaces all that the database holds. Nothing else opens it until `finishRestoring`. */
export async function loadAll(db: Db, batches: AsyncIterable<BackupBatch>): Promise<void> {
  await writeSetting(db, 'restoring', true);
  await db.settings.deleteMany({ _id: { $ne: 'restoring' } });
  await deleteAllButSettings(db);
  // The next batch is read while this one is written.
  let writing: Promise<unknown> = Promise.resolve();
  for await (const { collection, documents } of batches) {
    await writing;
    writing = db.database.collection(collection).insertMany(documents, { ordered: false });
    writing.catch(() => undefined);
  }
  await writing;
}
