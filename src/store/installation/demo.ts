import { whileAbortingAbandoned } from '../database/abandoned.ts';
import type { Db } from '../database/db.ts';
import { deleteAllButSettings } from './restore.ts';

/** Every invented address ends in `.example`, which no real one can. */
export const hasRealUsers = async (db: Db, adminEmail: string): Promise<boolean> =>
  (await db.driver.users.findOne({ email: { $ne: adminEmail, $not: /\.example$/ } })) !== null;

/** The settings go last, so that a start after a stop in here does not migrate what is half deleted. */
export const deleteAllButDemoState = (db: Db): Promise<void> =>
  whileAbortingAbandoned(db.client, async () => {
    await deleteAllButSettings(db);
    await db.settings.deleteMany({ _id: { $ne: 'demo' } });
  });
