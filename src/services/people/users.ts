import { reachOf } from '../../domain/access/reach.ts';
import { regionName } from '../../domain/people/places.ts';
import { checkedRegions } from '../../domain/people/regions.ts';
import { isDealer, isMember, newUser, withEmployeeId, type User } from '../../domain/people/user.ts';
import type { Page, PageRequest } from '../../domain/queries.ts';
import { conflict, invalid, notFound, refuse } from '../../domain/refusal.ts';
import { newId } from '../../platform/ids.ts';
import { listUsers, type DirectoryFilter } from '../../store/people/directory.ts';
import { activeAdmins, dealerRegions, findUsersBy, membersOf } from '../../store/people/users.ts';
import { saveUserAudited } from '../audit-log/audit-log.ts';
import { commit, type Call } from '../context.ts';
import { assertUnchanged, EDITABLE } from '../editions.ts';
import { editWarnings } from './edit-warnings.ts';
import { followUserChanges } from './follow-changes.ts';
import { namedStaff } from './named.ts';

export type UserFields = Partial<
  Pick<
    User,
    | 'email'
    | 'displayName'
    | 'role'
    | 'regions'
    | 'designation'
    | 'department'
    | 'employeeId'
    | 'managerEmail'
    | 'isActive'
    | 'mailPreference'
  >
> & {
  /** Null unlinks the user from their login, so that their next one links again. */
  oktaSub?: null;
};

function edited(user: User, { employeeId = user.employeeId, ...fields }: UserFields): User {
  const after = withEmployeeId({ ...user, ...fields }, employeeId);
  if (isMember(after) && after.dealerCode !== null)
    refuse(invalid('employeeId', "would be a dealer code, and a dealer's member cannot become a dealer"));
  return after.managerEmail === after.email
    ? refuse(invalid('managerEmail', 'nobody can be their own manager'))
    : after;
}

/** Checks the regions that an edit leaves the user with, and spells them as the dealers do. */
async function withCheckedRegions({ db }: Call, before: User | null, after: User): Promise<User> {
  if (after.regions.length === 0) return after;
  const checked = checkedRegions(after, before, await dealerRegions(db));
  return 'message' in checked ? refuse(invalid('regions', checked.message)) : { ...after, ...checked };
}

async function assertManagerIsStaff(call: Call, { managerEmail }: UserFields): Promise<void> {
  if (managerEmail) await namedStaff(call, managerEmail, 'managerEmail');
}

export async function createUser(
  call: Call,
  fields: UserFields & Pick<User, 'email' | 'displayName'>,
): Promise<User> {
  await assertManagerIsStaff(call, fields);
  const blank = newUser({
    kind: 'STAFF',
    userId: newId(),
    email: fields.email,
    displayName: fields.displayName,
  });
  const user = await withCheckedRegions(call, null, edited(blank, fields));
  return commit(call, async (session) => {
    await saveUserAudited(call, { before: null, after: user }, session);
    return user;
  });
}

export async function updateUser(
  call: Call,
  userId: string,
  fields: UserFields,
): Promise<User & { warnings: string[] }> {
  const { db } = call;
  await assertManagerIsStaff(call, fields);
  return commit(call, async (session) => {
    const [before = refuse(notFound('user'))] = await findUsersBy(db, 'userId', [userId], session);
    const after = await withCheckedRegions(call, before, edited(before, fields));
    assertUnchanged(call, EDITABLE.user, before);
    if (isDealer(before) && !isDealer(after) && (await membersOf(db, [userId], session)).length > 0)
      refuse(conflict('HAS_MEMBERS', 'This dealer has members. Remove them before you take its code away.'));
    await saveUserAudited(call, { before, after }, session);
    await followUserChanges(call, [{ before, after }], call.actor, session);
    if (before.role === 'ADMIN' && (await activeAdmins(db, session)).length === 0)
      refuse(conflict('LAST_ADMIN', 'This would leave no active administrator.'));
    return { ...after, warnings: await editWarnings(db, before, after, session) };
  });
}

export const findUsers = (
  { db, actor }: Call,
  filter: DirectoryFilter,
  page: PageRequest,
): Promise<Page<User>> => listUsers(db, filter, reachOf(actor), page);

export const findDealers = (
  call: Call,
  {
    q,
    isActive,
    region,
    ...page
  }: PageRequest & { q?: string | null; isActive?: boolean; region?: string[] },
): Promise<Page<User>> =>
  findUsers(
    call,
    { dealersOnly: true, isActive, search: q ?? undefined, regions: region?.map(regionName) },
    page,
  );
