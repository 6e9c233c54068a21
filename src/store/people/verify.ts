import { inTransaction, type Db } from '../database/db.ts';
import { findUsersBy } from './users.ts';

/** Finds memberships that no command can make, and members who hold what only a dealer or staff may. */
export const verifyMemberships = (db: Db): Promise<string[]> =>
  inTransaction(db, async (session) => {
    const users = await db.driver.users
      .find({ $or: [{ kind: 'MEMBER' }, { 'memberships.0': { $exists: true } }] }, { session })
      .toArray();
    const namedIds = new Set(users.flatMap(({ memberships }) => memberships.map(({ dealerId }) => dealerId)));
    const named = await findUsersBy(db, 'userId', [...namedIds], session);
    const dealerIds = new Set(named.filter(({ kind }) => kind === 'DEALER').map(({ userId }) => userId));
    return users.flatMap(({ email, kind, dealerCode, memberships }) => {
      const ids = memberships.map(({ dealerId }) => dealerId);
      return [
        kind !== 'MEMBER' && 'belongs to a dealer, but is not stored as a member',
        kind === 'MEMBER' && dealerCode !== null && 'is a member, but has a dealer code',
        ids.some((id) => !dealerIds.has(id)) && 'is a member of something that is not a dealer',
        new Set(ids).size < ids.length && 'is a member of one dealer twice',
      ].flatMap((fault) => (fault ? `${email} ${fault}` : []));
    });
  });
