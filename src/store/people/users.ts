import type { AnyBulkWriteOperation } from 'mongodb';
import type { Cover, User } from '../../domain/people/user.ts';
import { newId } from '../../platform/ids.ts';
import { anyOf, batchedLookup, chunksOf } from '../batching.ts';
import type { Db, Tx } from '../db.ts';
import type { Documents } from '../documents.ts';
import { writeSetting } from '../settings.ts';

type UniqueField = 'userId' | 'email' | 'employeeId' | 'oktaSub';

const documentOf = (user: User): Documents['users'] => ({ ...user, _id: user.userId });

export async function usersWith(db: Db, field: UniqueField, values: string[], session?: Tx): Promise<User[]> {
  const users: User[] = [];
  for (const chunk of chunksOf(values, 10_000)) {
    users.push(
      ...(await db.users.find({ [field === 'userId' ? '_id' : field]: anyOf(chunk) }, { session }).toArray()),
    );
  }
  return users;
}

const lookupBy = (field: UniqueField): ((db: Db, value: string) => Promise<User | null>) =>
  batchedLookup(
    (db, values) => usersWith(db, field, values),
    (user) => user[field],
  );

export const userById = lookupBy('userId');
export const userByEmail = lookupBy('email');
export const userByEmployeeId = lookupBy('employeeId');
export const userBySubject = lookupBy('oktaSub');

export const activeAdmins = (db: Db, session?: Tx): Promise<User[]> =>
  db.users.find({ role: 'ADMIN', isActive: true }, { session }).toArray();

export const hasDealerOutside = async (db: Db, emails: string[]): Promise<boolean> =>
  (await db.users.findOne({ dealerCode: { $ne: null }, email: { $nin: emails } })) !== null;

export const delegatesOf = (db: Db, userIds: string[], session?: Tx): Promise<User[]> =>
  db.users.find({ 'covers.delegator.userId': { $in: userIds } }, { session }).toArray();

/** Read the users in the same transaction, so that a change made meanwhile is not overwritten. */
export async function saveUsers(
  db: Db,
  changes: { before: User | null; after: User }[],
  session: Tx,
): Promise<void> {
  const writes = changes.map(({ before, after }): AnyBulkWriteOperation<Documents['users']> =>
    before
      ? { replaceOne: { filter: { _id: after.userId }, replacement: documentOf(after) } }
      : { insertOne: { document: documentOf(after) } },
  );
  await writeSetting(db, 'usersEdition', newId(), session);
  await db.users.bulkWrite(writes, { session });
}

export async function saveCovers(db: Db, userId: string, covers: Cover[], session: Tx): Promise<void> {
  await db.users.updateOne({ _id: userId }, { $set: { covers } }, { session });
}

/** Managers are named by e-mail, so their reports follow a change of address. */
export async function updateManagerEmail(
  db: Db,
  oldEmail: string,
  managerEmail: string,
  session: Tx,
): Promise<void> {
  await db.users.updateMany({ managerEmail: oldEmail }, { $set: { managerEmail } }, { session });
}
