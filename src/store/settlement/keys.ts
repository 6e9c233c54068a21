import { groupBy } from '../../domain/lists.ts';
import type { KeyHolder } from '../../domain/settlement/keys.ts';
import { VALIDATED, type Db, type Tx } from '../database/db.ts';

export async function findKeyHolders(db: Db, keys: string[], session: Tx): Promise<Map<string, KeyHolder[]>> {
  const found = await db.documentKeys.find({ _id: { $in: keys } }, null, { session }).lean();
  return new Map(found.map(({ _id, holders }) => [_id, holders]));
}

/**
 * The caller must have checked the key's holders in the same transaction. If two claims take one key at once, their
 * transactions then conflict on its document, and the second sees the first when it starts over.
 */
export async function addKeyHolder(db: Db, key: string, holder: KeyHolder, session: Tx): Promise<void> {
  await db.documentKeys.updateOne(
    { _id: key },
    { $push: { holders: holder } },
    { upsert: true, session, ...VALIDATED },
  );
}

/**
 * Adds keys without a check of their holders. Use it only for keys that no other claim can hold, such as the numbers
 * of a run's own credit notes.
 */
export async function addKeys(
  db: Db,
  keys: { key: string; holder: KeyHolder }[],
  session: Tx,
): Promise<void> {
  const writes = [...groupBy(keys, ({ key }) => key)].map(([_id, same]) => ({
    updateOne: {
      filter: { _id },
      update: { $push: { holders: { $each: same.map(({ holder }) => holder) } } },
      upsert: true,
    },
  }));
  if (writes.length > 0) await db.driver.documentKeys.bulkWrite(writes, { session });
}

export async function removeKeyHolder(db: Db, key: string, requestId: string, session: Tx): Promise<void> {
  await db.documentKeys.updateOne({ _id: key }, { $pull: { holders: { requestId } } }, { session });
  await db.documentKeys.deleteOne({ _id: key, holders: { $size: 0 } }, { session });
}
