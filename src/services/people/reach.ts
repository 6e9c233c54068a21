import { isLimited, reachOf } from '../../domain/access/reach.ts';
import { isStaff, type User } from '../../domain/people/user.ts';
import { dealerAndMemberIdsIn } from '../../store/people/directory.ts';
import type { Call } from '../context.ts';

/** Leaves out the dealers and members of regions that the caller lacks. To the caller they do not exist. */
export async function peopleInReach({ db, actor }: Call, users: User[]): Promise<User[]> {
  if (!isLimited(actor) || users.every(isStaff)) return users;
  const reachedIds = new Set(await dealerAndMemberIdsIn(db, reachOf(actor)));
  return users.filter((user) => isStaff(user) || reachedIds.has(user.userId));
}

export const personInReach = async (call: Call, user: User | null): Promise<User | null> =>
  user && ((await peopleInReach(call, [user]))[0] ?? null);
