import { Binary } from 'mongodb';
import { chunksOf, groupBy, unique } from '../../domain/lists.ts';
import type { OtherReceipt } from '../../domain/receipts/flags.ts';
import type { Reading } from '../../domain/receipts/reading.ts';
import { isCancelledOrRejected } from '../../domain/workflows/workflow.ts';
import { addToFeed } from '../changes/queue.ts';
import { batchedLookup } from '../database/batching.ts';
import { inTransaction, VALIDATED, type Db, type Tx } from '../database/db.ts';
import { anyOf } from '../database/filters.ts';
import { takeFirst } from '../database/take-first.ts';

export type ReadingKey = Pick<Reading, 'attachmentId' | 'requestId'>;

const withKey = ({ attachmentId, requestId }: ReadingKey): { _id: string; requestId: string } => ({
  _id: attachmentId,
  requestId,
});

export async function addReading(db: Db, reading: Reading, session: Tx): Promise<void> {
  await db.readings.insertOne({ ...reading, _id: reading.attachmentId }, { session });
}

export const findReading = (db: Db, key: ReadingKey): Promise<Reading | null> =>
  db.readings.findOne(withKey(key)).lean();

export const hasPendingReading = async (db: Db): Promise<boolean> =>
  (await db.readings.exists({ status: 'PENDING' }).hint('pending')) !== null;

/**
 * Gives a reader the newest file that no other reader has taken, because a dealer is waiting for the newest. The
 * attempt is counted before it is made, so that a file which kills its worker is not tried for ever.
 */
export function beginReading(db: Db, reader: number, otherReaders: number[]): Promise<Reading | null> {
  const isFree = { status: 'PENDING', reader: { $nin: otherReaders } } as const;
  const taking = { $set: { reader }, $inc: { attempts: 1 } };
  return takeFirst(db.driver.readings, { isFree, hint: 'pending', sort: { _id: -1 } }, withKey, taking);
}

export async function endReading(
  db: Db,
  key: ReadingKey & Pick<Reading, 'isEvidence'>,
  fields: Partial<Reading>,
  jpeg: Uint8Array | null,
): Promise<void> {
  if (jpeg)
    await db.driver.previews.replaceOne(
      { _id: key.attachmentId },
      { jpeg: new Binary(jpeg) },
      { upsert: true },
    );
  await inTransaction(db, async (session) => {
    const { matchedCount } = await db.readings.updateOne(
      withKey(key),
      { $set: fields },
      { ...VALIDATED, session },
    );
    // The file may have been taken back while it was read.
    if (matchedCount === 0) await db.previews.deleteOne({ _id: key.attachmentId }, { session });
    // What was read can raise a flag on the claim.
    else if (key.isEvidence && fields.status === 'READ')
      await addToFeed(db, 'RECEIPT_READ', [key.requestId], session);
  });
}

export async function findPreview(db: Db, attachmentId: string): Promise<Buffer | null> {
  const preview = await db.driver.previews.findOne({ _id: attachmentId });
  return preview && Buffer.from(preview.jpeg.value());
}

/** A payment run asks for the readings of many claims at once, so those lookups share one query. */
const evidenceByRequest = batchedLookup<[string, Reading[]]>(
  async (db, requestIds) => [
    ...groupBy(
      await db.readings
        .find({ requestId: anyOf(requestIds), isEvidence: true, status: 'READ' }, null, { sort: { _id: 1 } })
        .lean<Reading[]>(),
      ({ requestId }) => requestId,
    ),
  ],
  ([requestId]) => requestId,
);

export const evidenceOf = async (db: Db, requestId: string): Promise<Reading[]> =>
  (await evidenceByRequest(db, requestId))?.[1] ?? [];

/**
 * Finds the files of other live claims that share a fingerprint with these readings, and so may show the same bill.
 * It looks at the newest 100 files for each hundred fingerprints.
 */
export async function findOtherReceipts(
  db: Db,
  requestId: string,
  readings: Reading[],
): Promise<OtherReceipt[]> {
  const found: Reading[] = [];
  for (const chunk of chunksOf(unique(readings.flatMap(({ fingerprints }) => fingerprints)), 100))
    found.push(
      ...(await db.readings
        .find({ fingerprints: anyOf(chunk), requestId: { $ne: requestId } }, null, {
          hint: 'fingerprints',
          sort: { _id: -1 },
          limit: 100,
        })
        .lean()),
    );
  if (found.length === 0) return [];
  const claims = await db.claims
    .find(
      { _id: { $in: found.map((reading) => reading.requestId) } },
      {
        requestNumber: 1,
        status: 1,
        'dealer.userId': 1,
        'dealer.region': 1,
        viewerIds: 1,
        pendingWithIds: 1,
      },
    )
    .lean();
  return claims
    .filter(({ status }) => !isCancelledOrRejected(status))
    .flatMap(({ _id, requestNumber, dealer, viewerIds, pendingWithIds }) =>
      found
        .filter((reading) => reading.requestId === _id)
        .map((reading) => ({
          reading,
          requestNumber,
          dealerId: dealer.userId,
          dealer,
          viewerIds,
          pendingWithIds,
        })),
    );
}
