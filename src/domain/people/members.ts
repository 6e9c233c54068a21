import type { MemberAccess } from '../../../models/vocabulary.ts';
import { LIMITS } from '../limits.ts';
import { conflict, invalid, refuse } from '../refusal.ts';
import { domainOf } from './login.ts';
import { isMember, newUser, type Membership, type Person, type User } from './user.ts';

export interface MemberInput {
  email: string;
  displayName: string;
  access: MemberAccess;
}

/** A person as one dealer knows them. */
export interface Member extends Person {
  access: MemberAccess;
  isActive: boolean;
}

const membershipIn = (user: User, dealer: User): Membership | undefined =>
  user.memberships.find(({ dealerId }) => dealerId === dealer.userId);

export function memberOf(user: User, dealer: User): Member | null {
  const membership = membershipIn(user, dealer);
  const { userId, email, displayName, isActive } = user;
  return membership
    ? { userId, email, displayName: membership.knownAs ?? displayName, access: membership.access, isActive }
    : null;
}

export const withoutMembership = (user: User, dealer: User): User => ({
  ...user,
  memberships: user.memberships.filter(({ dealerId }) => dealerId !== dealer.userId),
});

interface Circumstances {
  memberCount: number;
  /** The company's own mail domains. A member with such an address would keep a future employee from signing in. */
  staffDomains: string[];
  newId: () => string;
}

/**
 * Makes `known`, or a new user, a member of the dealer, or changes their access. Every unfit address gets the same
 * refusal, so that a dealer cannot tell whose it is. A dealer renames only someone who belongs to no other.
 */
export function withMembership(
  known: User | null,
  dealer: User,
  { email, displayName, access }: MemberInput,
  { memberCount, staffDomains, newId }: Circumstances,
): User {
  if (known ? !isMember(known) || !known.isActive : staffDomains.includes(domainOf(email)))
    refuse(invalid('email', "cannot be used for a member. Give the person's own address", 'UNFIT_MEMBER'));
  if (!dealer.isActive)
    refuse(
      conflict('DEALER_INACTIVE', `${dealer.displayName} is deactivated, so its members cannot be changed.`),
    );
  const user = known ?? newUser({ kind: 'MEMBER', userId: newId(), email, displayName });
  const others = withoutMembership(user, dealer).memberships;
  const isNew = !membershipIn(user, dealer);
  if (isNew && memberCount >= LIMITS.membersOfDealer)
    refuse(conflict('LIMIT_REACHED', `A dealer has at most ${LIMITS.membersOfDealer} members.`));
  if (others.length >= LIMITS.outletsOfMember)
    refuse(conflict('LIMIT_REACHED', `One person belongs to at most ${LIMITS.outletsOfMember} dealers.`));
  const ownName = !isNew && others.length === 0 ? displayName : user.displayName;
  const membership = {
    dealerId: dealer.userId,
    access,
    ...(displayName !== ownName && { knownAs: displayName }),
  };
  return {
    ...user,
    displayName: ownName,
    memberships: isNew
      ? [...others, membership]
      : user.memberships.map((each) => (each.dealerId === dealer.userId ? membership : each)),
  };
}

const ACCESS_WORDS: Record<MemberAccess, string> = {
  FULL: 'You can see its claims and payments, open claims, and send its expenses and invoices.',
  READ: 'You can see its claims and payments, but not change them.',
};

/** Tells a person of their access to a dealer. With null they have lost it. */
export const membershipMessage = (
  by: Person,
  dealer: User,
  { email }: Person,
  access: MemberAccess | null,
): string =>
  access === null
    ? `${by.displayName} ended your access to ${dealer.displayName}.`
    : `${by.displayName} gave you access to ${dealer.displayName}. ${ACCESS_WORDS[access]} Sign in with ${email}.`;
