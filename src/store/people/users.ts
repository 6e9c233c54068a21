import type { AnyBulkWriteOperation } from 'mongodb';
import type { WithId } from '../../../models/fields.ts';
import type { UserKind } from '../../../models/vocabulary.ts';
import { signOutCountOf } from '../../domain/access/credential.ts';
import { can, rolesWith, type Permission } from '../../domain/access/permissions.ts';
import type { NamedDealer } from '../../domain/earnings/named-dealers.ts';
import { LIMITS } from '../../domain/limits.ts';
import type { Named } from '../../domain/people/roster.ts';
import { hasLogin, type Cover, type Person, type User } from '../../domain/people/user.ts';
import { batchedLookup } from '../database/batching.ts';
import { VALIDATED, type Db, type Tx } from '../database/db.ts';
import { findByKeys } from '../database/many.ts';
import { renewUsersStamp } from '../installation/settings.ts';

type UniqueField = 'userId' | 'email' | 'employeeId' | 'oktaSub';

const documentOf = (user: User): WithId<User> => ({ ...user, _id: user.userId });

export const findUsersBy = (db: Db, field: UniqueField, values: string[], session?: Tx): Promise<User[]> =>
  findByKeys(db.driver.users, field === 'userId' ? '_id' : field, values, session);

/** Gives those of these users that exist, under their ids. */
export const usersByIds = async (db: Db, userIds: string[], session?: Tx): Promise<Map<string, User>> =>
  new Map((await findUsersBy(db, 'userId', userIds, session)).map((user) => [user.userId, user]));

export const findPeople = ({ driver }: Db, userIds: string[]): Promise<Person[]> =>
  driver.users
    .find({ _id: { $in: userIds } }, { projection: { _id: 0, userId: 1, displayName: 1, email: 1 } })
    .toArray();

const lookupBy = (field: UniqueField): ((db: Db, value: string) => Promise<User | null>) =>
  batchedLookup(
    (db, values) => findUsersBy(db, field, values),
    (user) => user[field],
  );

export const userById = lookupBy('userId');
export const userByEmail = lookupBy('email');
export const userByEmployeeId = lookupBy('employeeId');
export const userBySubject = lookupBy('oktaSub');

export const activeAdmins = (db: Db, session?: Tx): Promise<User[]> =>
  db.users.find({ role: 'ADMIN', kind: 'STAFF', isActive: true }, null, { session }).lean();

/** Gives the active staff who have any of these permissions. */
export async function activeHolders(db: Db, permissions: Permission[], session: Tx): Promise<User[]> {
  const filter = { role: { $in: permissions.flatMap(rolesWith) }, isActive: true };
  const users = await db.users.find(filter, null, { session }).lean();
  return users.filter((user) => permissions.some((permission) => can(user, permission)));
}

/** Gives the names of all active dealers, or of all active staff. */
export const activeUsersOf = (db: Db, kind: UserKind, session: Tx): AsyncIterable<Named> =>
  db.driver.users.find(
    { kind, isActive: true },
    { projection: { _id: 0, userId: 1, displayName: 1, email: 1, dealerCode: 1 }, batchSize: 2_000, session },
  );

/** Gives every dealer, also those that are closed. */
export const namedDealers = (db: Db): Promise<NamedDealer[]> =>
  db.driver.users
    .find({ kind: 'DEALER' })
    .project<NamedDealer>({ _id: 0, displayName: 1, dealerCode: 1, region: 1 })
    .toArray();

export const hasDealerOutside = async (db: Db, emails: string[]): Promise<boolean> =>
  (await db.users.exists({ dealerCode: { $ne: null }, email: { $nin: emails } })) !== null;

export const delegatesOf = (db: Db, userIds: string[], session?: Tx): Promise<User[]> =>
  db.users.find({ 'covers.delegator.userId': { $in: userIds } }, null, { session }).lean();

export const membersOf = (db: Db, dealerIds: string[], session?: Tx): Promise<User[]> =>
  db.driver.users.find({ 'memberships.dealerId': { $in: dealerIds } }, { session }).toArray();

/** `before` must have been read in this transaction, or a change made meanwhile would be overwritten. */
export interface UserChange {
  before: User | null;
  after: User;
}

export async function saveUser(db: Db, { before, after }: UserChange, session: Tx): Promise<void> {
  await renewUsersStamp(db, session);
  if (before) await db.users.replaceOne({ _id: after.userId }, documentOf(after), { session, ...VALIDATED });
  else await db.users.insertOne(documentOf(after), { session });
}

/** Saves the many users of a file in one bulk write. */
export async function saveUsers(db: Db, changes: UserChange[], session: Tx): Promise<void> {
  const writes = changes.map(({ before, after }): AnyBulkWriteOperation<WithId<User>> =>
    before
      ? { replaceOne: { filter: { _id: after.userId }, replacement: documentOf(after) } }
      : { insertOne: { document: documentOf(after) } },
  );
  await renewUsersStamp(db, session);
  await db.driver.users.bulkWrite(writes, { session });
}

export async function noteSignIn(db: Db, userId: string): Promise<void> {
  await db.users.updateOne({ _id: userId }, { $set: { hasSignedIn: true } });
}

export async function noteSignOut(db: Db, user: User, now: Date, session: Tx): Promise<void> {
  const signOuts = { count: signOutCountOf(user) + 1, lastAt: now };
  await db.users.updateOne({ _id: user.userId }, { $set: { signOuts } }, { session });
}

/** The user's next single sign-on then links the login that has their address. */
export async function unlinkLogin(db: Db, user: User, session: Tx): Promise<void> {
  if (hasLogin(user))
    await db.users.updateOne({ _id: user.userId }, { $set: { oktaSub: null } }, { session });
}

export async function saveCovers(db: Db, userId: string, covers: Cover[], session: Tx): Promise<void> {
  await db.users.updateOne({ _id: userId }, { $set: { covers } }, { session, ...VALIDATED });
}

const outletsWith = batchedLookup<{ _id: string; dealerIds: string[] }>(
  (db, gstins) =>
    db.users.aggregate([
      { $match: { gstin: { $in: gstins, $gt: '' } } },
      { $group: { _id: '$gstin', dealerIds: { $firstN: { input: '$_id', n: LIMITS.outlets } } } },
    ]),
  ({ _id }) => _id,
);

/** Gives the ids of all dealers with this GSTIN, which are outlets of one business. */
export const dealerIdsWithGstin = async (db: Db, gstin: string): Promise<string[]> =>
  (await outletsWith(db, gstin))?.dealerIds ?? [];

export const hasDealerIn = async (db: Db, region: string, session: Tx): Promise<boolean> =>
  (await db.users.exists({ region, dealerCode: { $ne: null } }).session(session)) !== null;

export const dealerRegions = async (db: Db): Promise<string[]> =>
  (await db.driver.users.distinct('region', { dealerCode: { $ne: null } })).filter(
    (region) => region !== null,
  );

type Place = Pick<User, 'region' | 'state'>;

/** Gives each pair of region and state that an active dealer has. */
export const dealerPlaces = (db: Db): Promise<Place[]> =>
  db.driver.users
    .aggregate<Place>([
      { $match: { dealerCode: { $ne: null }, isActive: true } },
      { $group: { _id: { region: '$region', state: '$state' } } },
      { $replaceWith: '$_id' },
    ])
    .toArray();

/**
 * Gives the number of users. A restore sets their counts of sign-outs back, so adding one could reach a count that a
 * token already carries. The counts therefore jump to the time in seconds, which none has had.
 */
export async function noteSignOutOfAll({ driver }: Db, now: Date, session: Tx): Promise<number> {
  const count = { $max: [{ $add: ['$signOuts.count', 1] }, Math.floor(now.getTime() / 1000)] };
  const signOuts = { $mergeObjects: [{ count, lastAt: now }] };
  return (await driver.users.updateMany({}, [{ $set: { signOuts } }], { session })).matchedCount;
}
