import type { Claim } from '../../domain/claims/claim.ts';
import { unique } from '../../domain/lists.ts';
import {
  withImported,
  withRatesFixed,
  type ImportedValue,
  type Taxpayer,
} from '../../domain/tax/taxpayer.ts';
import { taxYearOf } from '../../domain/tax/tds.ts';
import { newId } from '../../platform/ids.ts';
import { takingTurns } from '../../platform/turns.ts';
import { inTransaction, type Db, type Tx } from '../database/db.ts';
import { readSetting } from '../installation/settings.ts';
import { saveTaxpayers, taxpayersOf } from './taxpayers.ts';

type ImportedClaim = Pick<Claim, 'dealer' | 'paidBeforeImportOn' | 'budgetTracking'>;

export const importedValuesOf = (claims: ImportedClaim[]): ImportedValue[] =>
  claims.flatMap(({ dealer, paidBeforeImportOn: day, budgetTracking }) =>
    day ? { dealerId: dealer.userId, taxYear: taxYearOf(day), valuePaise: budgetTracking.payableAmount } : [],
  );

/** Notes the paid ones among these claims, in the transaction that imports them. */
export async function noteImported(db: Db, claims: ImportedClaim[], session: Tx): Promise<void> {
  const values = importedValuesOf(claims);
  if (values.length > 0) await db.driver.uncountedImports.insertOne({ _id: newId(), values }, { session });
}

const BATCHES_AT_ONCE = 50;

async function countSome(db: Db, session: Tx): Promise<void> {
  const batches = await db.driver.uncountedImports.find({}, { limit: BATCHES_AT_ONCE, session }).toArray();
  const values = batches.flatMap((batch) => batch.values);
  const stored = await taxpayersOf(db, unique(values.map(({ dealerId }) => dealerId)), session);
  const changed = new Map<Taxpayer, Taxpayer>();
  for (const value of values) {
    const before = stored.get(value.dealerId);
    if (before) changed.set(before, withImported(changed.get(before) ?? before, value));
  }
  const rules = (await readSetting(db, 'tds', session)) ?? null;
  await saveTaxpayers(
    db,
    [...changed.values()].map((taxpayer) => withRatesFixed(taxpayer, rules)),
    session,
  );
  await db.driver.uncountedImports.deleteMany({ _id: { $in: batches.map(({ _id }) => _id) } }, { session });
}

const inTurn = takingTurns();

/**
 * Adds the imported paid claims to their taxpayers. An import ends with this. An invoice begins with it too, in case an
 * import is under way or was cut off.
 */
export async function countImports(db: Db): Promise<void> {
  const { uncountedImports } = db.driver;
  const newest = await uncountedImports.findOne({}, { projection: { _id: 1 }, sort: { _id: -1 } });
  if (!newest) return;
  await inTurn(db.database.databaseName, async () => {
    while (await uncountedImports.findOne({ _id: { $lte: newest._id } }, { projection: { _id: 1 } }))
      await inTransaction(db, (session) => countSome(db, session));
  });
}
