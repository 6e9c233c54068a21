import type { ClaimDocument } from '../../../models/dealer-claim.ts';
import { dayOf } from '../../domain/calendar/days.ts';
import { settledOnOf } from '../../domain/claims/dates.ts';
import type { Config } from '../../platform/config.ts';
import { deleteBlocks } from '../blocks/packing.ts';
import { waitingFields } from '../claims/mapping.ts';
import { batchesOf } from '../database/batching.ts';
import { inTransaction, type Db } from '../database/db.ts';
import { NO_TIME_LIMIT } from '../database/time-limits.ts';
import { markEverything } from '../kpis/marks.ts';

const EVERY = { hint: '_id_', ...NO_TIME_LIMIT };

async function setEach<T extends { _id: string }>(
  db: Db,
  documents: AsyncIterable<T>,
  fieldsOf: (document: T) => Partial<ClaimDocument>,
): Promise<void> {
  for await (const batch of batchesOf(documents, 1_000))
    await db.driver.claims.bulkWrite(
      batch.map((each) => ({ updateOne: { filter: { _id: each._id }, update: { $set: fieldsOf(each) } } })),
    );
}

/**
 * In format 5 a claim holds the day on which it was settled, and the level at which it waits. There are rollups by
 * both, and by the day of approval, and the search blocks hold what is payable.
 */
export async function addClaimDates(db: Db, { TIME_ZONE }: Config): Promise<void> {
  const { claims, workflows } = db.driver;
  const projection = { payment: 1, creditNote: 1, paidBeforeImport: 1, decidedAt: 1, createdAt: 1 };
  const settled = claims.find({ settlementState: 'SETTLED', settledOn: null }, { projection, ...EVERY });
  await setEach(db, settled, (claim) => {
    const paidBeforeImportOn = claim.paidBeforeImport
      ? dayOf(claim.decidedAt ?? claim.createdAt, TIME_ZONE)
      : null;
    return { paidBeforeImportOn, settledOn: settledOnOf({ ...claim, paidBeforeImportOn }) };
  });
  await setEach(
    db,
    workflows.find({ templateType: 'DEALER_CLAIM', currentLevel: { $gt: 0 } }, EVERY),
    waitingFields,
  );
  await inTransaction(db, async (session) => {
    await deleteBlocks(db, session);
    await markEverything(db, TIME_ZONE, session);
  });
}
