// What a member may do on a request follows from their access to the dealer through which they see it.
import type { Actor } from '../access/actor.ts';
import { actsFor, outletsOf, READ_ONLY } from '../access/outlets.ts';
import { isMember, personOf, type User } from '../people/user.ts';
import type { Refusal } from '../refusal.ts';
import type { WorkflowEvent } from '../workflows/event.ts';
import { viewerIds } from '../workflows/workflow.ts';
import type { Request } from './request.ts';

type Named = Pick<Request, 'workflow' | 'claim'>;

/** Gives the dealer through which a member takes part: the claim's own, or else one that the request names. */
function outletOn({ workflow, claim }: Named, actor: Actor): User | undefined {
  if (!isMember(actor) || workflow.initiator.userId === actor.userId) return undefined;
  const namedIds = viewerIds(workflow);
  const named = outletsOf(actor).filter(({ userId }) => namedIds.includes(userId));
  return (
    outletsOf(actor).find(({ userId }) => userId === claim?.dealer.userId) ??
    named.find(({ userId }) => actsFor(actor, userId)) ??
    named[0]
  );
}

/** Every command on a request asks this first. */
export function checkMemberMayAct(request: Named, actor: Actor): Refusal | null {
  const outlet = outletOn(request, actor);
  return outlet && !actsFor(actor, outlet.userId) ? READ_ONLY : null;
}

/** Adds to what a member did the dealer for which they did it, so that the trail names both. */
export function signedForOutlet(events: WorkflowEvent[], request: Named, actor: Actor): WorkflowEvent[] {
  const outlet = outletOn(request, actor);
  return events.map((event) =>
    outlet && event.actor?.userId === actor.userId
      ? {
          ...event,
          onBehalfOf: event.onBehalfOf ?? personOf(outlet),
          details: { ...event.details, isByMember: true },
        }
      : event,
  );
}
