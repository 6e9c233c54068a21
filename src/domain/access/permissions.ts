// Who may do what. Routes, rules and the console ask for a permission, and only this file knows which roles have it.
import { ROLES, type Role } from '../../../models/vocabulary.ts';
import type { User } from '../people/user.ts';
import { forbidden, type Refusal } from '../refusal.ts';
import { needsAllRegions } from './reach.ts';

/** Staff hold permissions by their role. Dealers and members have no role that counts, so each stands for itself. */
export const HOLDERS = [...ROLES, 'DEALER', 'FULL_MEMBER', 'READ_MEMBER'] as const;
export type Holder = (typeof HOLDERS)[number];

export const HOLDER_NAMES: Record<Holder, string> = {
  USER: 'user',
  MANAGEMENT: 'management',
  ADMIN: 'administrator',
  FUND_MANAGER: 'fund manager',
  FINANCE: 'finance',
  AUDITOR: 'auditor',
  DEALER: 'dealer',
  FULL_MEMBER: 'member with full access',
  READ_MEMBER: 'member who only reads',
};

interface Grant {
  /** It is worded to follow "may". */
  what: string;
  holders: readonly Holder[];
  /** It reaches into every region, so a user who is limited to some does not have it. */
  spansRegions?: true;
}

const ADMIN: Holder[] = ['ADMIN'];
const OVERSEERS: Holder[] = ['ADMIN', 'AUDITOR'];
const MANAGERS: Holder[] = ['MANAGEMENT', 'ADMIN'];
const FUNDERS: Holder[] = [...MANAGERS, 'FUND_MANAGER'];
const PAYERS: Holder[] = [...MANAGERS, 'FINANCE'];
const ANALYSTS: Holder[] = [...MANAGERS, 'FUND_MANAGER', 'FINANCE', 'AUDITOR'];
const WORKING_STAFF: Holder[] = ['USER', ...MANAGERS, 'FUND_MANAGER', 'FINANCE'];

const grant = (what: string, holders: readonly Holder[]): Grant => ({ what, holders });
const spanning = (what: string, holders: readonly Holder[]): Grant => ({ what, holders, spansRegions: true });

export const GRANTS = {
  'account.manage': grant('look after their own sessions, keys, notifications and mail', HOLDERS),
  'requests.read': grant('read the requests, tasks and summaries that name them', HOLDERS),
  'requests.act': grant('open requests and take part in them', [...WORKING_STAFF, 'DEALER', 'FULL_MEMBER']),
  'requests.readAll': spanning("read other people's custom requests", [...MANAGERS, 'AUDITOR']),
  'requests.steer': spanning("skip, reassign, pause and cancel on other people's requests", ADMIN),
  'cover.write': grant('ask for cover', WORKING_STAFF),
  'reports.manage': grant('keep their own scheduled reports', ROLES),
  'directory.read': grant('look up people, dealers and templates', ROLES),
  'business.read': grant("read their own business's allocations, payments, bank account and members", [
    'DEALER',
    'FULL_MEMBER',
    'READ_MEMBER',
  ]),
  'members.write': grant("add and remove their own business's members", ['DEALER']),
  'claims.read': grant('read all claims', ANALYSTS),
  'changes.read': spanning('follow the change feed', ANALYSTS),
  'claims.withdraw': grant('withdraw an approved claim', MANAGERS),
  'budgets.read': grant('read budgets', ANALYSTS),
  'budgets.write': grant('change budgets and allocations', FUNDERS),
  'programmes.read': grant('read programmes', HOLDERS),
  'programmes.write': grant('change programmes', FUNDERS),
  'purchases.write': grant("record and void dealers' purchases", FUNDERS),
  'kpis.read': grant('read the KPIs about money', ANALYSTS),
  'turnaround.read': spanning('read the turnaround KPI', ANALYSTS),
  'invoices.write': grant("record and void any dealer's invoices", PAYERS),
  'creditNotes.write': grant('record and void credit notes', PAYERS),
  'payees.read': grant("read dealers' bank accounts", [...PAYERS, 'AUDITOR']),
  'payees.write': grant("change dealers' bank accounts", PAYERS),
  'holds.write': grant('put dealers on hold, and release them', PAYERS),
  'recoveries.write': grant('ask for recoveries and waivers, and record repayments', PAYERS),
  'recoveries.approve': grant('approve recoveries and waivers', PAYERS),
  'payments.read': grant("read dealers' payments and statements, and the settings for tax and accounts", [
    ...PAYERS,
    'AUDITOR',
  ]),
  'runs.read': spanning('read payment runs and their bank files', [...PAYERS, 'AUDITOR']),
  'payments.prepare': spanning('make and cancel payment runs, and record their results', PAYERS),
  'payments.approve': spanning('approve payment runs', PAYERS),
  'journal.read': spanning('export the journal', [...PAYERS, 'AUDITOR']),
  'periods.close': spanning('close a period', PAYERS),
  'periods.reopen': spanning('reopen a period', ADMIN),
  'gstReturns.read': spanning('read GST returns and their matches', [...PAYERS, 'AUDITOR']),
  'gstReturns.write': spanning('load and remove GST returns', PAYERS),
  'users.write': spanning('change users, load staff and hand work over', ADMIN),
  'dealers.write': spanning('change and load dealers, and their members', ADMIN),
  'claims.import': spanning('load earlier claims', ADMIN),
  'templates.write': spanning('change templates', ADMIN),
  'settings.write': spanning('change the calendar, tax and accounts', ADMIN),
  'access.read': spanning("see everyone's keys, sessions, logins and reports", OVERSEERS),
  'access.write': spanning("end other people's keys, sessions and reports", ADMIN),
  'webhooks.read': spanning('read webhooks and their deliveries', OVERSEERS),
  'webhooks.write': spanning('change webhooks', ADMIN),
  'auditLog.read': spanning('read the audit log', OVERSEERS),
  'system.read': spanning('read metrics, the progress of imports and events that were set aside', OVERSEERS),
  'system.write': spanning('count the KPIs again and retry events', ADMIN),
} satisfies Record<string, Grant>;

export type Permission = keyof typeof GRANTS;

export const PERMISSIONS = Object.keys(GRANTS) as Permission[];

/** The values of a level's `requiredRole` that each role meets. A level without one asks for `USER`. */
const MEETS: Record<Role, readonly Role[]> = {
  USER: ['USER'],
  MANAGEMENT: ROLES.filter((role) => role !== 'ADMIN'),
  ADMIN: ROLES,
  FUND_MANAGER: ['FUND_MANAGER', 'USER'],
  FINANCE: ['FINANCE', 'USER'],
  AUDITOR: [],
};

type Holding = Pick<User, 'kind' | 'role' | 'regions' | 'memberships'> & {
  /** Set while the call is made with an API key that is limited to these. */
  keyPermissions?: readonly string[];
};

function holderOf({ kind, role, memberships }: Holding): Holder {
  if (kind === 'MEMBER')
    return memberships.some(({ access }) => access === 'FULL') ? 'FULL_MEMBER' : 'READ_MEMBER';
  return kind === 'STAFF' ? role : 'DEALER';
}

const isHeld = (user: Holding, permission: Permission): boolean =>
  GRANTS[permission].holders.includes(holderOf(user));
const regionsAllow = ({ regions }: Holding, permission: Permission): boolean =>
  regions.length === 0 || !GRANTS[permission].spansRegions;

export const can = (user: Holding, permission: Permission): boolean =>
  isHeld(user, permission) &&
  regionsAllow(user, permission) &&
  (user.keyPermissions?.includes(permission) ?? true);

export const permissionsOf = (user: Holding): Permission[] =>
  PERMISSIONS.filter((permission) => can(user, permission));

export const rolesWith = (permission: Permission): Role[] =>
  ROLES.filter((role) => GRANTS[permission].holders.includes(role));

export const rolesMetBy = ({ kind, role }: Pick<User, 'kind' | 'role'>): readonly Role[] =>
  MEETS[kind === 'STAFF' ? role : 'USER'];

export const meetsRole = (user: Pick<User, 'kind' | 'role'>, required: Role | null): boolean =>
  rolesMetBy(user).includes(required ?? 'USER');

/** Gives null if the user has any one of these permissions. The refusal is worded after the first. */
export function checkPermission(user: Holding, ...anyOf: [Permission, ...Permission[]]): Refusal | null {
  if (anyOf.some((permission) => can(user, permission))) return null;
  const held = anyOf.find((permission) => isHeld(user, permission));
  if (held)
    return regionsAllow(user, held)
      ? forbidden('KEY_LIMITED', `This API key lacks the permission ${held}.`)
      : needsAllRegions(GRANTS[held].what);
  const { what, holders } = GRANTS[anyOf[0]];
  if (user.kind !== 'STAFF' && holders.includes(user.role) && !holders.includes('DEALER'))
    return forbidden('STAFF_ONLY', `Only staff may ${what}.`);
  return forbidden(
    'ROLE_REQUIRED',
    `Only these may ${what}: ${holders.map((holder) => HOLDER_NAMES[holder]).join(', ')}.`,
  );
}
