import { ROLES, type MailPreference, type Role } from '../../../models/vocabulary.ts';
import type { Day } from '../calendar/days.ts';
import { forbidden, type Refusal } from '../refusal.ts';

/**
 * A copy of a user's name and address at the time of an event, so that a later rename does not rewrite
 * history.
 */
export interface Person {
  userId: string;
  displayName: string;
  email: string;
}

/** Out-of-office cover. It is kept on the delegate, so one read tells what a caller may do. */
export interface Cover {
  delegationId: string;
  delegator: Person;
  from: Day;
  to: Day;
}

export interface User extends Person {
  role: Role;
  isActive: boolean;
  designation: string | null;
  department: string | null;
  employeeId: string | null;
  managerEmail: string | null;
  oktaSub: string | null;
  /** A user with a dealer code is a dealer. Everyone else is staff. */
  dealerCode: string | null;
  region: string | null;
  state: string | null;
  city: string | null;
  phone: string | null;
  gstin: string | null;
  covers: Cover[];
  /** Without one, mail goes out at once. */
  mailPreference?: MailPreference;
  /** How often the user has been signed out everywhere, and when last. It is absent until the first time. */
  signOuts?: { count: number; lastAt: Date };
  /** True once the user has had a session, by a link or by single sign-on. */
  hasSignedIn?: boolean;
}

export interface Actor extends User {
  /** The users whose levels this one may decide today. */
  coveringFor: string[];
}

export function newUser(fields: Person & Partial<User>): User {
  return {
    role: 'USER',
    isActive: true,
    designation: null,
    department: null,
    employeeId: null,
    managerEmail: null,
    oktaSub: null,
    dealerCode: null,
    region: null,
    state: null,
    city: null,
    phone: null,
    gstin: null,
    covers: [],
    ...fields,
  };
}

export const personOf = ({ userId, displayName, email }: Person): Person => ({ userId, displayName, email });

export function actorOf(user: User, today: Day): Actor {
  const running = user.covers.filter(({ from, to }) => from <= today && today <= to);
  return { ...user, coveringFor: running.map(({ delegator }) => delegator.userId) };
}

export const isDealer = (user: Pick<User, 'dealerCode'>): boolean => user.dealerCode !== null;

export const hasRole = (user: Pick<User, 'role'>, role: Role): boolean =>
  ROLES.indexOf(user.role) >= ROLES.indexOf(role);

export const ROLE_NAMES: Record<Role, string> = {
  USER: 'user',
  MANAGEMENT: 'management',
  ADMIN: 'administrator',
};

/** An employee id is a dealer code when it starts with `RE-`, or when its holder was seeded as a dealer. */
export function withEmployeeId(user: User, employeeId: string | null): User {
  const holdsCode = employeeId !== null && (isDealer(user) || /^RE-/i.test(employeeId));
  const dealerCode = holdsCode ? employeeId.toUpperCase() : null;
  return { ...user, employeeId: dealerCode ?? employeeId, dealerCode };
}

/**
 * Says whether the dealer directory lists the user. That also takes in staff of a department like "Dealer
 * Management", so never base a right on it. Use `isDealer` for that.
 */
export const isListedAsDealer = (user: User): boolean =>
  user.isActive && (isDealer(user) || /dealer/i.test(`${user.designation ?? ''} ${user.department ?? ''}`));

export const placeholderSubject = (dealerCode: string): string => `dealer-${dealerCode}-pending-sso`;

export const hasLogin = ({ oktaSub }: User): boolean =>
  oktaSub !== null && !/^dealer-.+-pending-sso$/.test(oktaSub);

/** What a user must be to use a route at all, before any request is looked at. */
export type RequiredAccess = Role | 'STAFF';

export function checkAccess(user: User, needed: RequiredAccess): Refusal | null {
  if (needed === 'STAFF') return isDealer(user) ? forbidden('STAFF_ONLY', 'Only staff may do this.') : null;
  return hasRole(user, needed)
    ? null
    : forbidden(
        'ROLE_REQUIRED',
        `Only ${needed === 'ADMIN' ? 'an administrator' : 'management'} may do this.`,
      );
}
