import { isListedAsDealer, isStaff, newUser, withEmployeeId, type User } from '../../domain/people/user.ts';
import type { Page, PageRequest } from '../../domain/queries.ts';
import { conflict, forbidden, invalid, notFound, refuse } from '../../domain/refusal.ts';
import { newId } from '../../platform/ids.ts';
import { listUsers } from '../../store/people/directory.ts';
import { activeAdmins, findUsersBy, userByEmail, userByEmployeeId } from '../../store/people/users.ts';
import { saveUserAudited } from '../audit-log/audit-log.ts';
import { commit, type Call } from '../context.ts';
import { assertUnchanged, EDITABLE } from '../editions.ts';
import { followAddressChange } from './address.ts';
import { editWarnings } from './edit-warnings.ts';
import { namedStaff } from './named.ts';

export type UserFields = Partial<
  Pick<
    User,
    | 'email'
    | 'displayName'
    | 'role'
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
  return after.managerEmail === after.email
    ? refuse(invalid('managerEmail', 'nobody can be their own manager'))
    : after;
}

async function assertManagerIsStaff(call: Call, { managerEmail }: UserFields): Promise<void> {
  if (managerEmail) await namedStaff(call, managerEmail, 'managerEmail');
}

export async function createUser(
  call: Call,
  fields: UserFields & Pick<User, 'email' | 'displayName'>,
): Promise<User> {
  await assertManagerIsStaff(call, fields);
  const user = edited(
    newUser({ kind: 'STAFF', userId: newId(), email: fields.email, displayName: fields.displayName }),
    fields,
  );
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
    const after = edited(before, fields);
    assertUnchanged(call, EDITABLE.user, before);
    await saveUserAudited(call, { before, after }, session);
    await followAddressChange(call, { before, after }, call.actor, session);
    if (before.role === 'ADMIN' && (await activeAdmins(db, session)).length === 0)
      refuse(conflict('LAST_ADMIN', 'This would leave no active administrator.'));
    return { ...after, warnings: await editWarnings(db, before, after, session) };
  });
}

export const findUsers = (
  { db }: Call,
  filter: { dealersOnly: boolean; search?: string },
  page: PageRequest,
): Promise<Page<User>> => listUsers(db, filter, page);

/** A dealer may look up only themselves, and cannot tell whether another exists. */
export async function findDealer(
  { db, actor }: Call,
  by: { dealerCode: string } | { email: string },
): Promise<User> {
  const found = await ('email' in by ? userByEmail(db, by.email) : userByEmployeeId(db, by.dealerCode));
  if (!isStaff(actor) && found?.userId !== actor.userId)
    refuse(forbidden('STAFF_ONLY', 'Only staff may look up other dealers.'));
  return found && isListedAsDealer(found) ? found : refuse(notFound('dealer'));
}
