import type { Role } from '../../../models/vocabulary.ts';
import { groupBy } from '../lists.ts';
import type { Payee, PayeeChange, PayeeDetails } from '../payments/payee.ts';
import { aboutRows } from '../warnings.ts';
import { changeDealer, type DealerFields, type Making } from './dealer.ts';
import { checkedRegions } from './regions.ts';
import { hasLogin, isDealer, isMember, isStaff, newUser, type User } from './user.ts';

/** A cell that was empty is absent here, so it never erases a stored value. */
export type DealerRow = { [Field in keyof DealerFields]: NonNullable<DealerFields[Field]> };

export interface StaffRow {
  email: string;
  displayName: string;
  role?: Role;
  /** An empty list lifts the limit. */
  regions?: string[];
  designation?: string;
  department?: string;
  managerEmail?: string;
}

export interface Numbered<Row> {
  row: number;
  values: Row;
}

export interface RowProblem {
  row: number;
  column: string;
  message: string;
}

export interface RosterChange {
  row: number;
  before: User | null;
  after: User;
  changedFields: (keyof User)[];
  /** Set if a dealer's row changes its bank account or PAN. */
  payee?: PayeeChange;
  earlierPayee?: PayeeDetails;
}

export interface RosterDiff {
  changes: RosterChange[];
  problems: RowProblem[];
  warnings: string[];
  /** These tell what saving the changes does, so they do not apply to a file that is refused. */
  consequences?: string[];
}

type RowOutcome = Pick<RosterChange, 'before' | 'after' | 'payee' | 'earlierPayee'> | Omit<RowProblem, 'row'>;

function diffRows<Row>(rows: Numbered<Row>[], judge: (values: Row) => RowOutcome): RosterDiff {
  const diff: RosterDiff = { changes: [], problems: [], warnings: [] };
  for (const { row, values } of rows) {
    const outcome = judge(values);
    if ('message' in outcome) {
      diff.problems.push({ row, ...outcome });
      continue;
    }
    const { before, after, payee } = outcome;
    const changedFields = before
      ? (Object.keys(after) as (keyof User)[]).filter(
          (field) =>
            before[field] !== after[field] && JSON.stringify(before[field]) !== JSON.stringify(after[field]),
        )
      : [];
    if (!before || changedFields.length > 0 || payee) diff.changes.push({ row, ...outcome, changedFields });
  }
  return diff;
}

/** `known` holds every stored user who has one of the rows' e-mails or codes, and `payees` holds their payees. */
export function diffDealers(
  rows: Numbered<DealerRow>[],
  known: User[],
  payees: Map<string, Payee>,
  making: Making,
): RosterDiff {
  const byEmail = new Map(known.map((user) => [user.email, user]));
  const byCode = new Map(known.map((user) => [user.employeeId, user]));

  return diffRows(rows, (values) => {
    const { dealerCode, email } = values;
    const sameEmail = byEmail.get(email);
    const holder = byCode.get(dealerCode);
    if (holder && holder !== sameEmail && (sameEmail || hasLogin(holder) || !isDealer(holder))) {
      const linked = hasLogin(holder) ? ', who is linked to a login' : '';
      return {
        column: 'dealerCode',
        message: `${dealerCode} is held by another user, ${holder.email}${linked}`,
      };
    }
    if (sameEmail?.dealerCode && sameEmail.dealerCode !== dealerCode) {
      return { column: 'email', message: `${email} already belongs to dealer ${sameEmail.dealerCode}` };
    }
    if (sameEmail && isMember(sameEmail))
      return { column: 'email', message: `${email} belongs to a member of a dealer` };
    const before = sameEmail ?? holder ?? null;
    return changeDealer(before, values, payees.get(before?.userId ?? ''), making);
  });
}

/** `known` holds every stored user whom the rows name, as staff or as a manager, and every `ADMIN`. */
export function diffStaff(
  rows: Numbered<StaffRow>[],
  known: User[],
  newId: () => string,
  dealerRegions: string[] = [],
): RosterDiff {
  const byEmail = new Map(known.map((user) => [user.email, user]));
  const listed = new Map(rows.map(({ values }) => [values.email, values]));
  const isStaffAddress = (email: string): boolean => {
    const user = byEmail.get(email);
    return user ? isStaff(user) : listed.has(email);
  };
  const anAdminRemains =
    known.some((user) => user.isActive && (listed.get(user.email)?.role ?? user.role) === 'ADMIN') ||
    rows.some(({ values }) => values.role === 'ADMIN' && !byEmail.has(values.email));

  const diff = diffRows(rows, (values) => {
    const { email, managerEmail } = values;
    const before = byEmail.get(email) ?? null;
    if (!isStaffAddress(email))
      return {
        column: 'email',
        message: `${email} belongs to a dealer${before && isMember(before) ? "'s member" : ''}`,
      };
    if (managerEmail === email) return { column: 'managerEmail', message: 'nobody can be their own manager' };
    if (managerEmail !== undefined && !isStaffAddress(managerEmail)) {
      return {
        column: 'managerEmail',
        message: `${managerEmail} is neither in this file nor known as staff`,
      };
    }
    if (before?.role === 'ADMIN' && !anAdminRemains)
      return { column: 'role', message: 'this would leave no active administrator' };
    const after = before ? { ...before, ...values } : newUser({ kind: 'STAFF', userId: newId(), ...values });
    const checked = checkedRegions(after, before, dealerRegions);
    return 'message' in checked
      ? { column: 'regions', ...checked }
      : { before, after: { ...after, ...checked } };
  });
  const underLeavers = groupBy(
    rows.filter(({ values }) => byEmail.get(values.managerEmail ?? '')?.isActive === false),
    ({ values }) => values.managerEmail,
  );
  const warnings = [...underLeavers].map(([email = '', own]) =>
    aboutRows(
      own.map(({ row }) => row),
      `The manager ${email} has been deactivated, so nothing can be sent or escalated to them. Name another.`,
    ),
  );
  return { ...diff, warnings };
}
