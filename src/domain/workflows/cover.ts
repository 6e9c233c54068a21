import type { Actor } from '../access/actor.ts';
import { formatDay, type Day } from '../calendar/days.ts';
import { personOf, type Cover, type Person } from '../people/user.ts';
import { firstFew } from '../warnings.ts';
import { representedApprover, whyCannotAct } from './rights.ts';
import { currentLevelOf, type Workflow } from './workflow.ts';

export interface StandIn extends Person {
  /** The approver for whom their vote would count. */
  forId: string;
}

/** Gives those of the delegates who may decide the current level now, in an approver's place. */
export function standInsAmong(workflow: Workflow, delegates: Actor[]): StandIn[] {
  const level = currentLevelOf(workflow);
  if (!level) return [];
  return delegates.flatMap((delegate) => {
    const approver = representedApprover(level, delegate);
    return approver && approver.userId !== delegate.userId && !whyCannotAct(workflow, level, delegate)
      ? { ...personOf(delegate), forId: approver.userId }
      : [];
  });
}

/** Finds a cover by the same person that already has all of this one's days that are not past. */
export const coverThatIncludes = (covers: Cover[], wanted: Cover, today: Day): Cover | undefined =>
  covers.find(
    ({ delegator, from, to }) =>
      delegator.userId === wanted.delegator.userId &&
      (from <= wanted.from || from <= today) &&
      to >= wanted.to,
  );

const daysOf = ({ from, to }: Cover): string =>
  from === to ? `on ${formatDay(from)}` : `from ${formatDay(from)} to ${formatDay(to)}`;

/** The requests that wait for the delegator, and that the delegate may decide. `count` may be more than are named. */
export interface Backlog {
  requestNumbers: string[];
  count: number;
}

/** A delegate cannot open a request before the first day, so until then the message gives only the count. */
export function coverSetMessage(cover: Cover, { requestNumbers, count }: Backlog, today: Day): string {
  const asked = `${cover.delegator.displayName} asked you to decide their requests ${daysOf(cover)}.`;
  if (count === 0) return asked;
  const waiting = count === 1 ? '1 request was already waiting' : `${count} requests were already waiting`;
  return `${asked} ${waiting}${cover.from <= today ? `: ${firstFew(requestNumbers, count)}` : ''}.`;
}

export const coverEndedMessage = (cover: Cover): string =>
  `${cover.delegator.displayName} ended the cover that you had for them ${daysOf(cover)}.`;
