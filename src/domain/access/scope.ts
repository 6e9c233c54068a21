// Who may see a request is decided here alone. `isInScope` asks it of one request, and `scopeFilter` in the store
// asks the same of many.
import type { Actor } from './actor.ts';
import { isFormerMember } from './outlets.ts';
import { can } from './permissions.ts';
import { isInReach, reachOf, type Reach } from './reach.ts';

/** The requests that a caller may see. */
export interface Scope {
  /** They see each request that names them, and their own drafts. */
  userId: string;
  /** A member also sees each request that names one of these dealers. */
  dealerIds: string[];
  /** They also see each request that now waits for one of these people. */
  coveringFor: string[];
  /** They also see every claim of these regions. The list is empty if they see only claims that name them. */
  claimsIn: Reach;
  /** They also see other people's custom requests, apart from drafts. */
  seesCustom: boolean;
}

/** The facts about a request that decide who may see it. */
export interface Audience {
  viewerIds: string[];
  pendingWithIds: string[];
  /** A claim belongs to the region that its dealer had when it was opened. A custom request has no dealer. */
  dealer: { region: string | null } | null;
  /** Only a draft is private, and a claim is never a draft. */
  isPrivate?: boolean;
}

export const scopeOf = (actor: Actor): Scope => ({
  // Someone who belongs to no dealer any more also loses the requests that name them.
  userId: isFormerMember(actor) ? 'nobody' : actor.userId,
  dealerIds: actor.memberships.map(({ dealerId }) => dealerId),
  coveringFor: actor.coveringFor,
  claimsIn: can(actor, 'claims.read') ? reachOf(actor) : [],
  seesCustom: can(actor, 'requests.readAll'),
});

export const isInScope = (
  scope: Scope,
  { viewerIds, pendingWithIds, dealer, isPrivate }: Audience,
): boolean =>
  (dealer ? isInReach(scope.claimsIn, dealer.region) : scope.seesCustom && !isPrivate) ||
  [scope.userId, ...scope.dealerIds].some((userId) => viewerIds.includes(userId)) ||
  scope.coveringFor.some((userId) => pendingWithIds.includes(userId));

/** True if the scope holds many requests that do not name its owner. */
export const isBroad = ({ claimsIn, seesCustom }: Scope): boolean =>
  seesCustom || claimsIn === 'ALL' || claimsIn.length > 0;
