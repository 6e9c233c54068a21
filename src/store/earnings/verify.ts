// Gathers what `claimflow verify` needs to work the earnings out again. It reads no sum that the rules have stored.
import { auditEarnings, type EarningsEvidence } from '../../domain/audit/earnings-controls.ts';
import { inTransaction, type Db, type Tx } from '../database/db.ts';
import { findByKeys } from '../database/many.ts';

interface PurchaseSums {
  _id: { programmeCode: string; dealerId: string };
  bought: number;
  returned: number;
  first: string;
  last: string;
}

const sumPurchases = ({ driver }: Db, session: Tx): Promise<PurchaseSums[]> =>
  driver.purchases
    .aggregate<PurchaseSums>(
      [
        { $match: { voided: null } },
        {
          $group: {
            _id: { programmeCode: '$programmeCode', dealerId: '$dealerId' },
            bought: { $sum: { $max: ['$amountPaise', 0] } },
            returned: { $sum: { $abs: { $min: ['$amountPaise', 0] } } },
            first: { $min: '$date' },
            last: { $max: '$date' },
          },
        },
      ],
      { session },
    )
    .toArray();

interface PostedSum {
  _id: { programmeCode: string; budgetCode: string };
  posted: number;
}

const sumMovements = ({ driver }: Db, session: Tx): Promise<PostedSum[]> =>
  driver.movements
    .aggregate<PostedSum>(
      [
        { $match: { programmeCode: { $gt: '' }, kind: { $in: ['INCREASE', 'DECREASE'] } } },
        {
          $group: {
            _id: { programmeCode: '$programmeCode', budgetCode: '$budgetCode' },
            posted: {
              $sum: { $multiply: ['$amountPaise', { $cond: [{ $eq: ['$kind', 'INCREASE'] }, 1, -1] }] },
            },
          },
        },
      ],
      { session },
    )
    .toArray();

export const verifyEarnings = (db: Db): Promise<string[]> =>
  inTransaction(db, async (session) => {
    const { driver } = db;
    const programmes = new Map(
      (await driver.programmes.find({}, { session }).toArray()).map((each) => [each._id, each]),
    );
    if (programmes.size === 0) return [];
    const projection = { dealerCode: 1 };
    const dealers = await driver.users.find({ dealerCode: { $gt: '' } }, { projection, session }).toArray();
    const dealerCodes = new Map(dealers.map(({ _id, dealerCode }) => [_id, dealerCode]));
    const all = new Map<string, EarningsEvidence>();
    function evidenceOf(programmeCode: string, dealerId: string): EarningsEvidence {
      const name = `${dealerCodes.get(dealerId) ?? dealerId} in ${programmeCode}`;
      const tiers = programmes.get(programmeCode)?.tiers ?? [];
      const evidence = all.get(name) ?? { name, tiers, bought: 0, returned: 0, posted: 0 };
      all.set(name, evidence);
      return evidence;
    }

    const faults: string[] = [];
    for (const { _id, bought, returned, first, last } of await sumPurchases(db, session)) {
      const { name } = Object.assign(evidenceOf(_id.programmeCode, _id.dealerId), { bought, returned });
      const programme = programmes.get(_id.programmeCode);
      if (!programme || first < programme.from || last > programme.to)
        faults.push(`Earnings of ${name}: a purchase is dated outside the programme`);
    }
    const sums = await sumMovements(db, session);
    const codes = sums.map(({ _id }) => _id.budgetCode);
    const allocations = await findByKeys(driver.budgets, '_id', codes, session);
    const owners = new Map(allocations.map(({ _id, dealer }) => [_id, dealer?.userId]));
    for (const { _id, posted } of sums)
      evidenceOf(_id.programmeCode, owners.get(_id.budgetCode) ?? _id.budgetCode).posted += posted;
    for await (const stored of driver.earnings.find({}, { session }))
      evidenceOf(stored.programmeCode, stored.dealerId).stored = stored;
    return [...faults, ...[...all.values()].flatMap(auditEarnings)];
  });
