// MongoDB keeps a snapshot for five minutes, which is too short for a large installation. So a dump first
// copies everything while writes go on. It then reads again, at one instant, whatever changed meanwhile.
import { BSON, type Document, type Timestamp } from 'mongodb';
import type { BackupRecord } from '../../domain/installation/backup.ts';
import { chunksOf } from '../../domain/lists.ts';
import type { Db } from '../database/db.ts';
import { atOneInstant, openSnapshot, type Snapshot } from '../database/snapshot.ts';

export const collectionNames = ({ driver }: Db): string[] => [
  ...Object.values(driver).map(({ collectionName }) => collectionName),
  'files.files',
  'files.chunks',
];

/** Gives the time of the snapshot, which its first read fixes. */
async function beginSnapshot({ driver }: Db, snapshot: Snapshot): Promise<Timestamp> {
  await driver.settings.findOne({}, snapshot);
  const { snapshotTime } = snapshot.session as { snapshotTime?: Timestamp };
  if (!snapshotTime) throw new Error('MongoDB named no time for its snapshot');
  return snapshotTime;
}

/** A resume token begins with one byte for its type, and then the eight bytes of its time. */
const timeOfToken = (token: unknown): bigint =>
  BigInt(`0x${(token as { _data: string })._data.slice(2, 18)}`);

/** Gives the ids, by collection, of all that was written between two times. It may give later ones too. */
async function changesBetween(
  { database }: Db,
  start: Timestamp,
  end: Timestamp,
): Promise<Map<string, Map<string, unknown>>> {
  const changed = new Map<string, Map<string, unknown>>();
  if (start.equals(end)) return changed;
  const stream = database.watch<Document, Document>([{ $project: { ns: 1, documentKey: 1 } }], {
    startAtOperationTime: start,
    batchSize: 10_000,
    maxAwaitTimeMS: 200,
  });
  try {
    for (;;) {
      const change = (await stream.tryNext()) as {
        ns?: { coll: string };
        documentKey?: { _id: unknown };
      } | null;
      if (change?.ns && change.documentKey) {
        const ids = changed.get(change.ns.coll) ?? new Map<string, unknown>();
        changed.set(change.ns.coll, ids.set(String(change.documentKey._id), change.documentKey._id));
      }
      // Several changes can share the time `end`, so at that time only an empty batch shows that all have come.
      const reached = stream.resumeToken ? timeOfToken(stream.resumeToken) : 0n;
      if (reached > end.toBigInt() || (reached === end.toBigInt() && !change)) return changed;
    }
  } finally {
    await stream.close();
  }
}

const RAW = { raw: true, enableUtf8Validation: false } as const;

/**
 * Gives records that together are the database as it was when the first pass of the copy ended. It needs only the
 * right to read.
 */
export async function* dumpAll(db: Db): AsyncGenerator<BackupRecord> {
  const start = await atOneInstant(db, (snapshot) => beginSnapshot(db, snapshot));
  for (const collection of collectionNames(db))
    for await (const document of db.database
      .collection(collection)
      .find({}, { ...RAW, hint: '_id_', sort: { _id: 1 }, batchSize: 2_000 }))
      yield { collection, document };

  const snapshot = openSnapshot(db);
  try {
    const end = await beginSnapshot(db, snapshot);
    yield { instant: new Date() };
    const changed = await changesBetween(db, start, end);
    for (const collection of collectionNames(db))
      for (const ids of chunksOf([...(changed.get(collection)?.values() ?? [])], 1_000)) {
        yield { collection, outdatedIds: ids };
        for await (const document of db.database
          .collection(collection)
          .find({ _id: { $in: ids as BSON.ObjectId[] } }, { ...RAW, ...snapshot }))
          yield { collection, document, isFinal: true };
      }
  } finally {
    await snapshot.session.endSession();
  }
}
