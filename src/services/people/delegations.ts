import type { Day } from '../../domain/calendar/days.ts';
import { LIMITS } from '../../domain/limits.ts';
import { isStaff, personOf, type Cover, type Person, type User } from '../../domain/people/user.ts';
import { conflict, forbidden, invalid, notFound, refuse } from '../../domain/refusal.ts';
import { coverEndedMessage, coverSetMessage, coverThatIncludes } from '../../domain/workflows/cover.ts';
import { newId } from '../../platform/ids.ts';
import { delegatesOf, saveCovers, findUsersBy } from '../../store/people/users.ts';
import { backlogOf } from '../../store/workflows/inbox.ts';
import { commit, today, type Call } from '../context.ts';
import { notifyPlainly } from '../messages/notify.ts';
import { namedWorker } from './named.ts';

export interface Delegation extends Cover {
  delegate: Person;
}

const delegationsTo = (delegate: User): Delegation[] =>
  delegate.covers.map((cover) => ({ ...cover, delegate: personOf(delegate) }));

const titleOf = ({ delegator }: Cover): string => `Cover for ${delegator.displayName}`;

export async function delegate(
  call: Call,
  { delegateEmail, from, to }: { delegateEmail: string; from: Day; to: Day },
): Promise<Delegation> {
  const { db, actor } = call;
  if (to < from) refuse(invalid('to', 'must not be before the first day'));
  if (to < today(call)) refuse(invalid('to', 'must not be in the past'));
  if (delegateEmail === actor.email) refuse(invalid('delegateEmail', 'must be someone else'));
  const named = await namedWorker(call, delegateEmail, 'delegateEmail');
  // A dealer may not delegate, because staff who covered for it could propose its costs and then approve them.
  if (!isStaff(actor)) refuse(forbidden('STAFF_ONLY', 'Only staff may ask for cover.'));

  const cover = { delegationId: newId(), delegator: personOf(actor), from, to };
  const message = coverSetMessage(cover, await backlogOf(db, actor.userId, named), today(call));
  return commit(call, async (session) => {
    const [current = named] = await findUsersBy(db, 'userId', [named.userId], session);
    const covers = current.covers.filter((other) => other.to >= today(call));
    const known = coverThatIncludes(covers, cover, today(call));
    if (known) return { ...known, delegate: personOf(named) };
    if (covers.length >= LIMITS.delegations)
      refuse(
        conflict(
          'LIMIT_REACHED',
          `One person can be asked for cover at most ${LIMITS.delegations} times at once.`,
        ),
      );
    await saveCovers(db, named.userId, [...covers, cover], session);
    await notifyPlainly(
      call,
      [{ user: current, type: 'COVER_SET', title: titleOf(cover), message }],
      session,
    );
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
    const ended = holder && delegationsTo(holder).find(isIt);
    if (!ended) refuse(notFound('cover'));
    await saveCovers(
      db,
      holder.userId,
      holder.covers.filter((cover) => !isIt(cover)),
      session,
    );
    const note = { type: 'COVER_ENDED', title: titleOf(ended), message: coverEndedMessage(ended) } as const;
    if (ended.to >= today(call)) await notifyPlainly(call, [{ ...note, user: holder }], session);
    return ended;
  });
}
