import { outletCoded } from '../../domain/access/outlets.ts';
import { can, checkPermission, type Permission } from '../../domain/access/permissions.ts';
import { reaches } from '../../domain/access/reach.ts';
import { isDealer, isStaff, type User } from '../../domain/people/user.ts';
import { invalid, invalidFields, notFound, RefusalError, refuse, refuseIf } from '../../domain/refusal.ts';
import type { Tx } from '../../store/database/db.ts';
import { hasDealerIn, userByEmail, userByEmployeeId } from '../../store/people/users.ts';
import type { AppContext, Call } from '../context.ts';
import { personInReach } from './reach.ts';

// These functions look up people whom a request body names. `path` is the field that named them.

export const knownOrRefuse = (user: User | null | undefined, name: string, path: string): User =>
  user ?? refuse(invalid(path, `${name} is not a known user`, 'UNKNOWN_USER'));

export function activeOrRefuse(found: User | null | undefined, name: string, path: string): User {
  const user = knownOrRefuse(found, name, path);
  return user.isActive
    ? user
    : refuse(invalid(path, `${name} (${user.displayName}) is no longer active`, 'INACTIVE_USER'));
}

/** Works like `Promise.all`, but if several lookups refuse a field, the refusal names all of those fields. */
export async function lookUpAll<T extends unknown[]>(
  ...lookups: { [K in keyof T]: Promise<T[K]> }
): Promise<T> {
  const errors = (await Promise.allSettled(lookups)).flatMap((result) =>
    result.status === 'rejected' && result.reason instanceof RefusalError
      ? (result.reason.refusal.errors ?? [])
      : [],
  );
  return errors.length > 1 ? refuse(invalidFields(errors)) : Promise.all(lookups);
}

/** A dealer cannot find another dealer, or tell whether one exists. */
export const isKnownTo = (actor: User, user: User): boolean =>
  isStaff(actor) || isStaff(user) || user.userId === actor.userId;

export async function namedUser(call: Call, email: string, path: string): Promise<User> {
  const user = await personInReach(call, await userByEmail(call.db, email));
  return activeOrRefuse(user && isKnownTo(call.actor, user) ? user : null, email, path);
}

export async function namedStaff(call: Call, email: string, path: string): Promise<User> {
  const user = await namedUser(call, email, path);
  return !isStaff(user)
    ? refuse(invalid(path, `${email} is a dealer, and this needs staff`, 'NOT_STAFF'))
    : user;
}

/** An auditor only reads, so work that is given to one would wait for ever. */
export const workerOrRefuse = (user: User, path: string): User =>
  can(user, 'requests.act')
    ? user
    : refuse(invalid(path, `${user.email} may only read, so cannot take this on`, 'UNFIT_APPROVER'));

export const namedWorker = async (call: Call, email: string, path: string): Promise<User> =>
  workerOrRefuse(await namedStaff(call, email, path), path);

export async function namedDealer({ db, actor }: Call, dealerCode: string, path: string): Promise<User> {
  const user = await userByEmployeeId(db, dealerCode);
  if (!user || !isDealer(user) || !reaches(actor, user.region))
    refuse(invalid(path, `${dealerCode} is not a known dealer`, 'UNKNOWN_DEALER'));
  return activeOrRefuse(user, dealerCode, path);
}

/** A region that no dealer has is probably mistyped. It is only a warning, since its dealers may come later. */
export async function regionWarnings(
  { db }: AppContext,
  regions: (string | null)[],
  session: Tx,
): Promise<string[]> {
  const warnings: string[] = [];
  for (const region of regions)
    if (region !== null && !(await hasDealerIn(db, region, session)))
      warnings.push(`No dealer is in the region ${region}.`);
  return warnings;
}

/** Gives the dealer with this code, active or not. A dealer and its members may read it; anyone else needs the permission. */
export async function dealerToRead(
  { db, actor }: Call,
  dealerCode: string,
  needs: Permission,
): Promise<User | null> {
  const own = outletCoded(actor, dealerCode);
  if (own) return own;
  refuseIf(checkPermission(actor, needs));
  const user = await userByEmployeeId(db, dealerCode);
  return user && isDealer(user) && reaches(actor, user.region) ? user : null;
}

export const dealerOrRefuse = async (call: Call, dealerCode: string, needs: Permission): Promise<User> =>
  (await dealerToRead(call, dealerCode, needs)) ?? refuse(notFound('dealer'));
