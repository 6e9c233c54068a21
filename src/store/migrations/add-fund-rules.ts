import type { Db } from '../database/db.ts';

/** Format 5 lets a programme require an allocation. No earlier programme did. */
export async function addFundRules({ driver }: Db): Promise<void> {
  await driver.programmes.updateMany(
    { allocationRequired: { $exists: false } },
    { $set: { allocationRequired: false } },
  );
}
