import type { Day } from '../calendar/days.ts';
import type { User } from '../people/user.ts';

/** A user as they stand for one call. */
export interface Actor extends User {
  /** The users whose levels this one may decide today. */
  coveringFor: string[];
  /** A member's dealers that are active. Their `memberships` are cut down to these. Read it through `outletsOf`. */
  outlets?: User[];
  /** Set if the call is made with an API key that is limited to these. */
  keyPermissions?: string[];
}

export function actorOf(user: User, today: Day): Actor {
  const running = user.covers.filter(({ from, to }) => from <= today && today <= to);
  return { ...user, coveringFor: running.map(({ delegator }) => delegator.userId) };
}
