// Checks the tax for `claimflow verify`. It adds up the claims again, and shares no arithmetic with what keeps the sums.
import type { Document } from 'mongodb';
import type { ClaimDocument } from '../../../models/dealer-claim.ts';
import { chunksOf, groupBy, unique } from '../../domain/lists.ts';
import { sum } from '../../domain/money.ts';
import type { DealerTax, ImportedValue, Taxpayer } from '../../domain/tax/taxpayer.ts';
import { taxYearOf } from '../../domain/tax/tds.ts';
import { BULK_TIMEOUT_MS, inTransaction, type Db, type Tx } from '../database/db.ts';
import { facets } from '../requests/facets.ts';
import { taxpayersOf } from './taxpayers.ts';

/** Finds the claims of these dealers that count for their tax. */
export const taxedClaimsOf = (db: Db, dealerIds: string[], session: Tx): Promise<ClaimDocument[]> =>
  db.driver.claims
    .find(
      {
        facets: { $in: facets('viewer', dealerIds) },
        'dealer.userId': { $in: dealerIds },
        $or: [{ invoice: { $ne: null } }, { paidBeforeImport: true }],
      },
      {
        projection: {
          requestId: 1,
          requestNumber: 1,
          dealer: 1,
          invoice: 1,
          settlementState: 1,
          paidBeforeImportOn: 1,
          'budgetTracking.payableAmount': 1,
        },
        hint: 'facets',
        session,
      },
    )
    .toArray();

function sumFaults(
  stored: DealerTax | undefined,
  claims: ClaimDocument[],
  uncounted: ImportedValue[],
): string[] {
  const lots = stored?.lots ?? [];
  const faults: string[] = [];
  // Each stored sum is entered here and each claim is taken off, which must leave nothing.
  const left = new Map<string, number>();
  const add = (name: string, paise = 0): void => void left.set(name, (left.get(name) ?? 0) + paise);
  add('tax', stored?.tdsPaise);
  add('taxed value', stored?.taxedPaise);
  for (const [position, { kind, taxYear, valuePaise }] of lots.entries())
    add(
      kind === 'IMPORTED' ? `imported claims of ${taxYear}` : `invoices of ${taxYear} in lot ${position}`,
      valuePaise,
    );
  for (const { taxYear, valuePaise } of uncounted) add(`imported claims of ${taxYear}`, valuePaise);
  for (const { requestNumber, invoice, paidBeforeImportOn, budgetTracking } of claims) {
    if (paidBeforeImportOn)
      add(`imported claims of ${taxYearOf(paidBeforeImportOn)}`, -budgetTracking.payableAmount);
    if (!invoice) continue;
    const { tds, bookedOn, taxableValuePaise, totalPaise } = invoice;
    const portions = invoice.portions ?? [];
    add('tax', -(tds?.tdsPaise ?? 0));
    add('taxed value', -(tds?.taxedPaise ?? 0));
    for (const { lot, valuePaise } of portions)
      add(`invoices of ${taxYearOf(bookedOn)} in lot ${lot}`, -valuePaise);
    if (sum(portions.map(({ valuePaise }) => valuePaise)) !== taxableValuePaise)
      faults.push(`${requestNumber} is not counted for its tax`);
    if ((tds?.tdsPaise ?? 0) > totalPaise) faults.push(`the TDS on ${requestNumber} exceeds its invoice`);
  }
  for (const [name, paise] of left)
    if (paise !== 0) faults.push(`its sum of ${name} disagrees with its claims`);
  return faults;
}

async function dealerFaults(
  db: Db,
  dealers: { _id: string; dealerCode: string | null }[],
  session: Tx,
): Promise<string[]> {
  const ids = dealers.map(({ _id }) => _id);
  const taxpayers = await taxpayersOf(db, ids, session);
  const claims = groupBy(await taxedClaimsOf(db, ids, session), ({ dealer }) => dealer.userId);
  const batches = await db.driver.uncountedImports
    .find({ 'values.dealerId': { $in: ids } }, { session })
    .toArray();
  const uncounted = groupBy(
    batches.flatMap(({ values }) => values),
    ({ dealerId }) => dealerId,
  );
  return dealers.flatMap(({ _id, dealerCode }) =>
    sumFaults(
      taxpayers.get(_id)?.dealers.find(({ dealerId }) => dealerId === _id),
      claims.get(_id) ?? [],
      uncounted.get(_id) ?? [],
    ).map((fault) => `Dealer ${dealerCode ?? ''}: ${fault}`),
  );
}

/** Works out again what is due on a taxpayer's sums. Its invoices must carry that, apart from what it is said to be short. */
function taxpayerFaults({ taxpayerId, dealers, shortPaise }: Taxpayer): string[] {
  const lots = dealers.flatMap((dealer) => dealer.lots);
  const faults: string[] = [];
  let leftPaise = -shortPaise - sum(dealers.map(({ tdsPaise }) => tdsPaise));
  for (const [year, ofYear] of groupBy(lots, ({ taxYear }) => taxYear)) {
    const yearPaise = sum(ofYear.map(({ valuePaise }) => valuePaise));
    // A value in paise times a rate in hundredths of a percent is in millionths of a rupee.
    let millionths = 500_000n;
    for (const { kind, ratePercent, valuePaise, yearOverPaise } of ofYear) {
      const isBelow = kind === 'SMALL' && (yearOverPaise === null || yearPaise <= yearOverPaise);
      if (kind === 'IMPORTED' || isBelow) continue;
      if (ratePercent === null) faults.push(`invoices of ${year} are taxable and have no rate`);
      else millionths += BigInt(valuePaise) * BigInt(Math.round(100 * ratePercent));
    }
    leftPaise += 100 * Number(millionths / 1_000_000n);
  }
  if (leftPaise !== 0) faults.push('the TDS on its invoices is not what is due on them');
  return faults.map((fault) => `Taxpayer ${taxpayerId}: ${fault}`);
}

async function registerFaults({ driver }: Db, session: Tx): Promise<string[]> {
  type DaySum = { _id: string; paise: number };
  const byDay = (amount: string): Document => ({ $group: { _id: '$bookedOn', paise: { $sum: amount } } });
  const isTax = { $match: { 'lines.account': 'tds' } };
  const sums = [
    ...(await driver.vouchers
      .aggregate<DaySum>([isTax, { $unwind: '$lines' }, isTax, byDay('$lines.amountPaise')], { session })
      .toArray()),
    ...(await driver.tdsEntries.aggregate<DaySum>([byDay('$tdsPaise')], { session }).toArray()),
  ];
  // The journal credits the tax, so each day's two sums must cancel out.
  return [...groupBy(sums, ({ _id }) => _id)]
    .filter(([, ofDay]) => sum(ofDay.map(({ paise }) => paise)) !== 0)
    .map(([day]) => `The TDS register of ${day} disagrees with the journal`);
}

export async function verifyTax(db: Db): Promise<string[]> {
  const faults = await inTransaction(db, (session) => registerFaults(db, session), BULK_TIMEOUT_MS);
  for await (const taxpayer of db.driver.taxpayers.find()) faults.push(...taxpayerFaults(taxpayer));
  const dealers = await db.driver.users
    .find({ dealerCode: { $ne: null } }, { projection: { dealerCode: 1 } })
    .toArray();
  for (const some of chunksOf(dealers, 50))
    faults.push(...(await inTransaction(db, (session) => dealerFaults(db, some, session))));
  return unique(faults);
}
