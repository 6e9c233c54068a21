import { newReading } from '../../domain/receipts/reading.ts';
import { batchesOf } from '../database/batching.ts';
import type { Db } from '../database/db.ts';
import { NO_TIME_LIMIT } from '../database/time-limits.ts';

/** Format 4 has a reading for every attachment. A worker then reads the older files, after any new ones. */
export async function addReadings({ driver }: Db): Promise<void> {
  for await (const attachments of batchesOf(driver.attachments.find({}, NO_TIME_LIMIT), 500)) {
    const claims = await driver.claims
      .find({ _id: { $in: attachments.map(({ requestId }) => requestId) } }, { projection: { _id: 1 } })
      .toArray();
    await driver.readings.bulkWrite(
      attachments.map((attachment) => {
        const reading = newReading(
          attachment,
          claims.some(({ _id }) => _id === attachment.requestId),
        );
        return {
          updateOne: {
            filter: { _id: attachment._id, requestId: attachment.requestId },
            update: { $setOnInsert: reading },
            upsert: true,
          },
        };
      }),
    );
  }
}
