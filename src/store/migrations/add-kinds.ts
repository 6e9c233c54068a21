import type { Db } from '../database/db.ts';

/** Before format 5, a user with a dealer code was a dealer and everyone else was staff, in all regions. */
export async function addKinds({ driver }: Db): Promise<void> {
  const kind = { $cond: [{ $gt: ['$dealerCode', null] }, 'DEALER', 'STAFF'] };
  await driver.users.updateMany({ kind: { $exists: false } }, [
    { $set: { kind, regions: [], memberships: [] } },
  ]);
}
