// A change to a user is never refused for what it leaves behind, so its answer says what that is.
import { can } from '../../domain/access/permissions.ts';
import { LIMITS } from '../../domain/limits.ts';
import { isDealer, isStaff, type User } from '../../domain/people/user.ts';
import { firstFew } from '../../domain/warnings.ts';
import type { Db, Tx } from '../../store/database/db.ts';
import { requestsDependingOn } from '../../store/people/references.ts';
import { membersOf, type UserChange } from '../../store/people/users.ts';
import { programmesNaming } from '../../store/programmes/programmes.ts';
import { templatesNaming } from '../../store/workflows/templates.ts';

async function heldWorkWarnings(
  db: Db,
  { userId, email, displayName }: User,
  session: Tx,
): Promise<string[]> {
  const requests = await requestsDependingOn(db, userId, LIMITS.handoverRequests);
  const held = Object.entries({
    request: requests.map(({ requestNumber }) => requestNumber),
    programme: (await programmesNaming(db, email, session)).map(({ name }) => name),
    template: (await templatesNaming(db, email, session)).map(({ name }) => name),
  })
    .filter(([, names]) => names.length > 0)
    .map(([noun, names]) => `the ${noun}${names.length > 1 ? 's' : ''} ${firstFew(names)}`);
  return held.length === 0
    ? []
    : [
        `${displayName} still has work, which now waits: ${held.join('; ')}. Use “Hand over” to give it to someone else.`,
      ];
}

function kindWarnings(before: User, after: User): string[] {
  if (isStaff(before) && isDealer(after))
    return [
      `${after.displayName} is now a dealer and no longer staff, because their employee id starts with RE-.`,
    ];
  return isDealer(before) && isStaff(after)
    ? [`${after.displayName} is now staff and no longer a dealer, because their dealer code is removed.`]
    : [];
}

/** A dealership's former owner may have added herself as a member, so its members are named. */
export async function newAddressWarnings(db: Db, changes: UserChange[], session: Tx): Promise<string[]> {
  const moved = changes.flatMap(({ before, after }) => (before && before.email !== after.email ? after : []));
  if (moved.length === 0) return [];
  const dealerIds = moved.filter(isDealer).map(({ userId }) => userId);
  const members = (await membersOf(db, dealerIds, session)).map(({ email }) => email);
  const names = firstFew(moved.map(({ displayName }) => displayName));
  return [
    `A new address ends every session, API key and sign-in link of ${names}.`,
    ...(members.length > 0
      ? [`Members keep their access: ${firstFew(members)}. Remove those who belong to a former owner.`]
      : []),
  ];
}

export async function editWarnings(db: Db, before: User, after: User, session: Tx): Promise<string[]> {
  const worksHere = (user: User): boolean => user.isActive && isStaff(user) && can(user, 'requests.act');
  const hasLeft = worksHere(before) && !worksHere(after);
  return [
    ...kindWarnings(before, after),
    ...(await newAddressWarnings(db, [{ before, after }], session)),
    ...(hasLeft ? await heldWorkWarnings(db, after, session) : []),
  ];
}
