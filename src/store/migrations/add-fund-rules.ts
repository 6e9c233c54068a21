import { expiryOf } from '../../domain/budgets/expiry.ts';
import type { Db } from '../database/db.ts';

/** Format 5 lets a programme require an allocation, and reminds the fund managers before a budget expires. */
export async function addFundRules({ driver }: Db): Promise<void> {
  await driver.programmes.updateMany(
    { allocationRequired: { $exists: false } },
    { $set: { allocationRequired: false } },
  );
  // Of the budgets that belong to no dealer, only those that expire on their own day had a day to be checked on.
  for await (const budget of driver.budgets.find({ dealer: null, expiryCheckOn: { $gt: '' } })) {
    const { expiryCheckOn } = expiryOf(budget, null);
    await driver.budgets.updateOne({ _id: budget._id }, { $set: { expiryCheckOn } });
  }
}
