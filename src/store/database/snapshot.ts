import type { Db, Tx } from './db.ts';

/**
 * The options that make a read use a snapshot. They must name the read concern as well as the session, or the
 * client's default of `majority` would apply.
 */
export interface Snapshot {
  session: Tx;
  readConcern: 'snapshot';
}

export const openSnapshot = ({ client }: Db): Snapshot => ({
  session: client.startSession({ snapshot: true }),
  readConcern: 'snapshot',
});

/** Every read with these options sees the database as it was at the first of them. */
export async function atOneInstant<T>(db: Db, read: (snapshot: Snapshot) => Promise<T>): Promise<T> {
  const snapshot = openSnapshot(db);
  try {
    return await read(snapshot);
  } finally {
    await snapshot.session.endSession();
  }
}

/** Makes a stage that adds what another collection gives, so that several reads cost one round trip. */
export const alsoFrom = ({ collectionName }: { collectionName: string }, ...pipeline: object[]): object => ({
  $unionWith: { coll: collectionName, pipeline },
});
