import type { CredentialKind } from '../../../models/vocabulary.ts';
import type { Credential } from '../../domain/access/credential.ts';
import type { Page, PageRequest } from '../../domain/queries.ts';
import { batchedLookup } from '../database/batching.ts';
import type { Db, Tx } from '../database/db.ts';
import { anyOf } from '../database/filters.ts';
import { pageOf } from '../database/paging.ts';

/** Every call with a session or a key begins with this read. */
export const credentialByHash = batchedLookup<Credential>(
  (db, hashes) =>
    db.driver.credentials.find({ secretHash: anyOf(hashes) }, { batchSize: hashes.length + 1 }).toArray(),
  ({ secretHash }) => secretHash,
);

export const findCredential = (db: Db, credentialId: string, session: Tx): Promise<Credential | null> =>
  db.credentials.findById(credentialId, null, { session }).lean();

/** Lists those that have not expired, newest first. */
export const credentialsOf = (
  db: Db,
  userId: string,
  kind: CredentialKind,
  now: Date,
  session?: Tx,
): Promise<Credential[]> =>
  db.credentials.find({ userId, kind, expiresAt: { $gt: now } }, null, { sort: { _id: -1 }, session }).lean();

export const pageOfCredentials = (
  db: Db,
  { userId, kind }: { userId: string | null; kind: CredentialKind },
  now: Date,
  page: PageRequest,
): Promise<Page<Credential>> =>
  pageOf(
    db.driver.credentials,
    {
      filters: [{ ...(userId && { userId }), kind, expiresAt: { $gt: now } }],
      index: userId ? 'holder' : '_id_',
    },
    page,
  );

export async function addCredential(db: Db, credential: Credential, session?: Tx): Promise<void> {
  await db.credentials.insertOne({ ...credential, _id: credential.credentialId }, { session });
}

export async function noteUse(
  db: Db,
  credentialId: string,
  use: Pick<Credential, 'lastUsedAt' | 'expiresAt'>,
): Promise<void> {
  await db.credentials.updateOne({ _id: credentialId }, { $set: use });
}

export async function deleteCredentials(db: Db, credentials: Credential[], session?: Tx): Promise<void> {
  if (credentials.length > 0)
    await db.credentials.deleteMany(
      { _id: { $in: credentials.map(({ credentialId }) => credentialId) } },
      { session },
    );
}

/** Deletes every session and key, and gives the number of keys. */
export async function deleteAllCredentials({ driver }: Db, session: Tx): Promise<number> {
  await driver.credentials.deleteMany({ kind: 'SESSION' }, { session });
  return (await driver.credentials.deleteMany({ kind: 'API_KEY' }, { session })).deletedCount;
}
