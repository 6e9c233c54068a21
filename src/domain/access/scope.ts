// Who may see a request is decided here alone. `isInScope` asks it of one request, and `scopeFilter` in the store
// asks the same of many.
import type { Actor } from './actor.ts';
import { isFormerMember } from './outlets.ts';
import { can } from './permissions.ts';

/** The requests that a caller may see. */
export interface Scope {
  /** They see each request that names them, and their own drafts. */
  userId: string;
  /** A member also sees each request that names one of these dealers. */
  dealerIds: string[];
  /** They also see each request that now waits for one of these people. */
  coveringFor: string[];
  /** They also see every other request, apart from other people's drafts. */
  seesAll: boolean;
}

/** The facts about a request that decide who may see it. */
export interface Audience {
  viewerIds: string[];
  pendingWithIds: string[];
  /** Only a draft is private, and a claim is never a draft. */
  isPrivate?: boolean;
}

export const scopeOf = (actor: Actor): Scope => ({
  // Someone who belongs to no dealer any more also loses the requests that name them.
  userId: isFormerMember(actor) ? 'nobody' : actor.userId,
  dealerIds: actor.memberships.map(({ dealerId }) => dealerId),
  coveringFor: actor.coveringFor,
  seesAll: can(actor, 'claims.read') && can(actor, 'requests.readAll'),
});

export const isInScope = (scope: Scope, { viewerIds, pendingWithIds, isPrivate }: Audience): boolean =>
  (scope.seesAll && !isPrivate) ||
  [scope.userId, ...scope.dealerIds].some((userId) => viewerIds.includes(userId)) ||
  scope.coveringFor.some((userId) => pendingWithIds.includes(userId));
