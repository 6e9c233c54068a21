import { whileAbortingAbandoned } from '../database/abandoned.ts';
import type { Db } from '../database/db.ts';
import { collectionNames } from './dump.ts';

/** Every invented address ends in `.example`, which no real one can. */
export const hasRealUsers = async (db: Db, adminEmail: string): Promise<boolean> =>
  (await db.driver.users.findOne({ email: { $ne: adminEmail, $not: /\.example$/ } })) !== null;

/** The settings go last, so that a start after a stop in here does not migrate what is half deleted. */
export const deleteAllButDemoState = (db: Db): Promise<void> =>
  whileAbortingAbandoned(db.client, async () => {
    for (const name of collectionNames(db))
      if (name !== db.settings.collection.name) await db.database.collection(name).deleteMany({});
    await db.settings.deleteMany({ _id: { $ne: 'demo' } });
  });
