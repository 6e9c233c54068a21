import { claimVouchers } from '../../domain/journal/claim-vouchers.ts';
import { owedPaiseOf } from '../../domain/journal/ledger-entries.ts';
import type { Config } from '../../platform/config.ts';
import { claimOf } from '../claims/mapping.ts';
import { batchesOf } from '../database/batching.ts';
import type { Db } from '../database/db.ts';
import { NO_TIME_LIMIT } from '../database/time-limits.ts';
import { workflowOf } from '../requests/mapping.ts';
import { settlementFacetsOf } from '../settlement/facets.ts';
import { addBookingDays } from './add-booking-days.ts';

/** Format 3 books every invoice and credit note in the journal, and indexes claims for payment runs. */
export async function addJournal(db: Db, { TIME_ZONE }: Config): Promise<void> {
  const { driver } = db;
  // Vouchers are made by today's rules, which ask an invoice for the day on which it was booked.
  await addBookingDays(db);
  const invoiced = driver.claims.find(
    { $or: [{ invoice: { $ne: null } }, { 'voided.0': { $exists: true } }] },
    { projection: { proposal: 0, completion: 0, revisions: 0 }, hint: '_id_', ...NO_TIME_LIMIT },
  );
  for await (const claims of batchesOf(invoiced, 500)) {
    const byId = new Map(claims.map((claim) => [claim._id, claim]));
    const workflows = await driver.workflows.find({ _id: { $in: [...byId.keys()] } }).toArray();
    const vouchers = claims.flatMap((claim) => claimVouchers(claim, claim, TIME_ZONE));
    await driver.vouchers.bulkWrite(
      vouchers.map((voucher) => ({
        replaceOne: {
          filter: { _id: voucher.voucherId },
          replacement: { ...voucher, remoteId: voucher.voucherId, owedPaise: owedPaiseOf(voucher) },
          upsert: true,
        },
      })),
    );
    await driver.claims.bulkWrite(
      workflows.flatMap((workflow) => {
        const claim = byId.get(workflow._id);
        const facets = claim
          ? settlementFacetsOf({ workflow: workflowOf(workflow), claim: claimOf(claim) })
          : [];
        return {
          updateOne: { filter: { _id: workflow._id }, update: { $addToSet: { facets: { $each: facets } } } },
        };
      }),
    );
  }
}
