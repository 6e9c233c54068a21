import { inTransaction, type Db } from '../database/db.ts';

/** Finds the loads that are offered for undoing, although their record is not whole. */
export const verifyLoads = (db: Db): Promise<string[]> =>
  inTransaction(db, async (session) => {
    const loads = await db.driver.loads
      .find({ undoneAt: null, undoableUntil: { $gt: new Date() } }, { session })
      .toArray();
    const sums = await db.driver.undoParts
      .aggregate<{ _id: string; entries: number }>(
        [{ $group: { _id: '$loadId', entries: { $sum: { $size: '$entries' } } } }],
        { session },
      )
      .toArray();
    const recorded = new Map(sums.map(({ _id, entries }) => [_id, entries]));
    return loads
      .filter(({ loadId, created, updated }) => (recorded.get(loadId) ?? 0) !== created + updated)
      .map(({ loadId }) => `Load ${loadId}: its undo record does not hold every user that it changed`);
  });
