// For whom a caller reads and acts. A dealer's own login stands for itself, and a member for each of its dealers.
import { isDealer, isMember, type User } from '../people/user.ts';
import { forbidden, invalid, refuse } from '../refusal.ts';
import type { Actor } from './actor.ts';

/** Gives the dealers whose business the caller may read. Staff have none. */
export const outletsOf = (actor: Actor): User[] => (isDealer(actor) ? [actor] : (actor.outlets ?? []));

export const outletCoded = (actor: Actor, dealerCode: string): User | undefined =>
  outletsOf(actor).find((outlet) => outlet.dealerCode === dealerCode);

export const outletOrRefuse = (actor: Actor, dealerCode: string): User =>
  outletCoded(actor, dealerCode) ??
  refuse(forbidden('NOT_YOUR_DEALER', `You do not belong to the dealer ${dealerCode}.`));

/** Gives the user and every dealer that they belong to, with either access. */
export const ownIds = ({ userId, memberships }: User): string[] => [
  userId,
  ...memberships.map(({ dealerId }) => dealerId),
];

/** Gives the user and every dealer for which they may act. */
export const actingIds = ({ userId, memberships }: User): string[] => [
  userId,
  ...memberships.filter(({ access }) => access === 'FULL').map(({ dealerId }) => dealerId),
];

export const readsFor = (user: User, dealerId: string | undefined): boolean =>
  ownIds(user).some((userId) => userId === dealerId);

export const actsFor = (user: User, dealerId: string | undefined): boolean =>
  actingIds(user).some((userId) => userId === dealerId);

export const isFormerMember = (user: User): boolean => isMember(user) && user.memberships.length === 0;

/** Cuts a member down to those of these dealers that are still active. */
export function withOutlets(member: Actor, dealers: User[]): Actor {
  const outlets = dealers
    .filter((dealer) => dealer.isActive && isDealer(dealer))
    .sort((one, other) => ((one.dealerCode ?? '') < (other.dealerCode ?? '') ? -1 : 1));
  const memberships = member.memberships.filter(({ dealerId }) =>
    outlets.some(({ userId }) => userId === dealerId),
  );
  return { ...member, memberships, outlets };
}

/** Gives the caller as if they belonged to this one of their dealers alone. Without a code, nothing changes. */
export function atOutlet(actor: Actor, dealerCode: string | undefined): Actor {
  if (dealerCode === undefined) return actor;
  const outlet = outletOrRefuse(actor, dealerCode);
  return isMember(actor) ? withOutlets(actor, [outlet]) : actor;
}

export const READ_ONLY = forbidden(
  'READ_ONLY_MEMBER',
  'You may only read for this dealer. Ask the dealer for full access.',
);

/** Gives the dealer for which a dealer or a member opens something. A member of several must name it. */
export function outletToActFor(actor: Actor, dealerCode: string | undefined): User {
  const [only, ...others] = outletsOf(actor);
  if (dealerCode === undefined && others.length > 0)
    refuse(invalid('dealerCode', 'is required, because you belong to several dealers'));
  const outlet =
    (dealerCode === undefined ? only : outletCoded(actor, dealerCode)) ??
    refuse(forbidden('STAFF_ONLY', 'A dealer can open a claim only for itself.'));
  return actsFor(actor, outlet.userId) ? outlet : refuse(READ_ONLY);
}
