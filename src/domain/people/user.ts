import type {
  GstRegistration,
  MailPreference,
  MemberAccess,
  Role,
  UserKind,
} from '../../../models/vocabulary.ts';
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

/** Who did something, and when. */
export interface Signature {
  by: Person;
  at: Date;
}

/** Out-of-office cover. It is kept on the delegate, so one read tells what a caller may do. */
export interface Cover {
  delegationId: string;
  delegator: Person;
  from: Day;
  to: Day;
}

/** A member's place in one dealer. */
export interface Membership {
  dealerId: string;
  access: MemberAccess;
  /** The name that this dealer gave, if it is not the member's own. One dealer cannot read or change another's. */
  knownAs?: string;
}

/** What is known of a dealer as a business. Staff and members have none of it. */
export interface Business {
  dealerCode: string | null;
  region: string | null;
  state: string | null;
  city: string | null;
  phone: string | null;
  gstin: string | null;
  /** What the company's ERP calls the dealer. */
  vendorCode?: string | null;
  gstRegistration?: GstRegistration | null;
}

export interface User extends Person, Business {
  kind: UserKind;
  /** It counts only for staff. */
  role: Role;
  /** The regions to which a member of staff is limited. Empty means all. */
  regions: string[];
  /** It is empty for anyone but a member. */
  memberships: Membership[];
  isActive: boolean;
  designation: string | null;
  department: string | null;
  employeeId: string | null;
  managerEmail: string | null;
  oktaSub: string | null;
  covers: Cover[];
  /** Without one, mail goes out at once. */
  mailPreference?: MailPreference;
  /** How often the user has been signed out everywhere, and when last. It is absent until the first time. */
  signOuts?: { count: number; lastAt: Date };
  /** True once the user has had a session, by a link or by single sign-on. */
  hasSignedIn?: boolean;
}

export function newUser(fields: Person & Pick<User, 'kind'> & Partial<User>): User {
  return {
    role: 'USER',
    regions: [],
    memberships: [],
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

export const signatureOf = (actor: Person, at: Date): Signature => ({ by: personOf(actor), at });

export const isStaff = ({ kind }: Pick<User, 'kind'>): boolean => kind === 'STAFF';

/** True for the business itself. To keep dealers and their members out of something, ask `isStaff`. */
export const isDealer = ({ kind }: Pick<User, 'kind'>): boolean => kind === 'DEALER';

export const isMember = ({ kind }: Pick<User, 'kind'>): boolean => kind === 'MEMBER';

export const isActiveAdmin = (user: User): boolean => user.isActive && isStaff(user) && user.role === 'ADMIN';

export const checkIsStaff = (user: User): Refusal | null =>
  isStaff(user) ? null : forbidden('STAFF_ONLY', 'Only staff may do this.');

/** An employee id is a dealer code when it starts with `RE-`, or when its holder was seeded as a dealer. */
export function withEmployeeId(user: User, employeeId: string | null): User {
  const holdsCode = employeeId !== null && (isDealer(user) || /^RE-/i.test(employeeId));
  const dealerCode = holdsCode ? employeeId.toUpperCase() : null;
  const kind = user.kind === 'MEMBER' ? user.kind : holdsCode ? 'DEALER' : 'STAFF';
  return { ...user, kind, employeeId: dealerCode ?? employeeId, dealerCode };
}

/**
 * Says whether the dealer directory lists the user. That also takes in staff of a department like "Dealer
 * Management", so never base a right on it. Use the user's kind for that.
 */
export const isListedAsDealer = (user: User): boolean =>
  user.isActive &&
  (isDealer(user) || (isStaff(user) && /dealer/i.test(`${user.designation ?? ''} ${user.department ?? ''}`)));

export const placeholderSubject = (dealerCode: string): string => `dealer-${dealerCode}-pending-sso`;

export const hasLogin = ({ oktaSub }: User): boolean =>
  oktaSub !== null && !/^dealer-.+-pending-sso$/.test(oktaSub);
