import type { Db } from '../database/db.ts';

/** No programme of an earlier release lets dealers earn from their purchases. */
export async function addTiers({ driver }: Db): Promise<void> {
  await driver.programmes.updateMany({ tiers: { $exists: false } }, { $set: { tiers: [] } });
}
