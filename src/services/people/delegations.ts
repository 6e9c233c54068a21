import type { Day } from '../../domain/calendar/days.ts';
import { LIMITS } from '../../domain/limits.ts';
import { isDealer, personOf, type Cover, type Person, type User } from '../../domain/people/user.ts';
import { conflict, forbidden, invalid, notFound, refuse } from '../../domain/refusal.ts';
import { newId } from '../../platform/ids.ts';
import { delegatesOf, saveCovers, findUsersBy } from '../../store/people/users.ts';
import { commit, today, type Call } from '../context.ts';
import { namedStaff } from './named.ts';

export interface Delegation extends Cover {
  delegate: Person;
}

const delegationsTo = (delegate: User): Delegation[] =>
  delegate.covers.map((cover) => ({ ...cover, delegate: personOf(delegate) }));

export async function delegate(
  call: Call,
  { delegateEmail, from, to }: { delegateEmail: string; from: Day; to: Day },
): Promise<Delegation> {
  const { db, actor } = call;
  if (to < from || to < today(call)) refuse(invalid('to', 'must not be before from, nor in the past'));
  if (delegateEmail === actor.email) refuse(invalid('delegateEmail', 'must be someone else'));
  const named = await namedStaff(call, delegateEmail, 'delegateEmail');
  // A dealer may not delegate, because staff who covered for it could propose its costs and then approve them.
  if (isDealer(actor)) refuse(forbidden('STAFF_ONLY', 'Only staff may delegate.'));

  const cover = { delegationId: newId(), delegator: personOf(actor), from, to };
  return commit(call, async (session) => {
    const [current = named] = await findUsersBy(db, 'userId', [named.userId], session);
    const covers = current.covers.filter((other) => other.to >= today(call));
    if (covers.length >= LIMITS.delegations)
      refuse(conflict('LIMIT_REACHED', `A user holds at most ${LIMITS.delegations} delegations.`));
    await saveCovers(db, named.userId, [...covers, cover], session);
    return { ...cover, delegate: personOf(named) };
  });
}

/** Lists the delegations that the caller has given or holds, and that have not ended. */
export async function listDelegations(call: Call): Promise<Delegation[]> {
  const { db, actor } = call;
  const given = (await delegatesOf(db, [actor.userId]))
    .flatMap(delegationsTo)
    .filter(({ delegator }) => delegator.userId === actor.userId);
  return [...given, ...delegationsTo(actor)]
    .filter(({ to }) => to >= today(call))
    .sort((one, other) => one.from.localeCompare(other.from));
}

export function endDelegation(call: Call, delegationId: string): Promise<Delegation> {
  const { db, actor } = call;
  const isIt = (cover: Cover): boolean =>
    cover.delegationId === delegationId && cover.delegator.userId === actor.userId;
  return commit(call, async (session) => {
    const holder = (await delegatesOf(db, [actor.userId], session)).find(({ covers }) => covers.some(isIt));
    const ended = (holder && delegationsTo(holder).find(isIt)) ?? refuse(notFound('delegation'));
    await saveCovers(
      db,
      ended.delegate.userId,
      holder?.covers.filter((cover) => !isIt(cover)) ?? [],
      session,
    );
    return ended;
  });
}
