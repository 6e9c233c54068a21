import { isDealer, type User } from '../../domain/people/user.ts';
import { invalid, refuse } from '../../domain/refusal.ts';
import { userByEmail, userByEmployeeId } from '../../store/users.ts';
import type { Context } from '../context.ts';

// People whom a request body names. `path` is the field that named them.

export function activeOrRefuse(user: User | null | undefined, name: string, path: string): User {
  if (!user) refuse(invalid(path, `${name} is not a known user`, 'UNKNOWN_USER'));
  return user.isActive
    ? user
    : refuse(invalid(path, `${name} (${user.displayName}) is no longer active`, 'INACTIVE_USER'));
}

export const namedUser = async ({ db }: Context, email: string, path: string): Promise<User> =>
  activeOrRefuse(await userByEmail(db, email), email, path);

export async function namedStaff(context: Context, email: string, path: string): Promise<User> {
  const user = await namedUser(context, email, path);
  return isDealer(user)
    ? refuse(invalid(path, `${email} is a dealer, and this needs staff`, 'NOT_STAFF'))
    : user;
}

export async function namedDealer({ db }: Context, dealerCode: string, path: string): Promise<User> {
  const user = await userByEmployeeId(db, dealerCode);
  if (!user || !isDealer(user))
    refuse(invalid(path, `${dealerCode} is not a known dealer`, 'UNKNOWN_DEALER'));
  return activeOrRefuse(user, dealerCode, path);
}
