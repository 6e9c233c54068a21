import type { Role } from '../../../models/vocabulary.ts';
import { groupBy } from '../lists.ts';
import type { Payee } from '../payments/payee.ts';
import { isSameValue } from '../values.ts';
import { aboutRows } from '../warnings.ts';
import { changeDealer, type DealerChange, type DealerFields, type Making } from './dealer.ts';
import { checkedRegions } from './regions.ts';
import { hasLogin, isActiveAdmin, isDealer, isMember, isStaff, newUser, type User } from './user.ts';

/** A cell that was empty is absent here, so it never erases a stored value. A cell that asks for that is null. */
export type DealerRow = Omit<DealerFields, 'isActive'> & { status?: 'ACTIVE' | 'CLOSED' };

export interface StaffRow {
  email: string;
  displayName: string;
  role?: Role;
  /** An empty list lifts the limit. */
  regions?: string[];
  designation?: string | null;
  department?: string | null;
  managerEmail?: string | null;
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

/** A problem that belongs to no one row has this number. */
export const WHOLE_FILE = 0;

export interface RosterChange extends DealerChange {
  /** Null if no row asks for the change, as when a dealer is closed because the file lacks it. */
  row: number | null;
  changedFields: (keyof User)[];
}

export type Named = Pick<User, 'userId' | 'displayName' | 'email' | 'dealerCode'>;

export interface RosterDiff {
  changes: RosterChange[];
  problems: RowProblem[];
  warnings: string[];
}

export const changedFieldsOf = ({ before, after }: DealerChange): (keyof User)[] =>
  before
    ? (Object.keys(after) as (keyof User)[]).filter((field) => !isSameValue(before[field], after[field]))
    : [];

export const deactivates = ({ before, after }: DealerChange): boolean =>
  Boolean(before?.isActive) && !after.isActive;

function diffRows<Row extends object>(
  rows: Numbered<Row>[],
  judge: (values: Row) => DealerChange | Omit<RowProblem, 'row'>,
  howToReactivate: string,
): RosterDiff {
  const diff: RosterDiff = { changes: [], problems: [], warnings: [] };
  const inactiveRows: number[] = [];
  for (const { row, values } of rows) {
    const outcome = judge(values);
    if ('message' in outcome) {
      diff.problems.push({ row, ...outcome });
      continue;
    }
    const changedFields = changedFieldsOf(outcome);
    if (!outcome.before || changedFields.length > 0 || outcome.payee)
      diff.changes.push({ row, ...outcome, changedFields });
    if (!outcome.after.isActive && !('status' in values)) inactiveRows.push(row);
  }
  if (inactiveRows.length > 0)
    diff.warnings.push(aboutRows(inactiveRows, `This user is deactivated, and stays so. ${howToReactivate}`));
  return diff;
}

const NO_ADMIN = 'this would leave no active administrator';

/** `known` holds every stored user who has one of the rows' e-mails or codes, and every `ADMIN`. `payees` holds their payees. */
export function diffDealers(
  rows: Numbered<DealerRow>[],
  known: User[],
  payees: Map<string, Payee>,
  making: Making,
): RosterDiff {
  const byEmail = new Map(known.map((user) => [user.email, user]));
  const byCode = new Map(known.map((user) => [user.employeeId, user]));
  const admins = new Set(known.filter(isActiveAdmin).map(({ email }) => email));

  const judge = ({ status, ...values }: DealerRow): DealerChange | Omit<RowProblem, 'row'> => {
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
      return {
        column: 'email',
        message: `${email} already belongs to dealer ${sameEmail.dealerCode}. If that is the same business, first make ${dealerCode} its employee id under People`,
      };
    }
    if (sameEmail && isMember(sameEmail))
      return { column: 'email', message: `${email} belongs to a member of a dealer` };
    if (admins.delete(email) && admins.size === 0) return { column: 'email', message: NO_ADMIN };
    const before = sameEmail ?? holder ?? null;
    const fields = status ? { ...values, isActive: status === 'ACTIVE' } : values;
    return changeDealer(before, fields, payees.get(before?.userId ?? ''), making);
  };
  return diffRows(rows, judge, 'To reopen a dealer, give its row the status Active.');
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

  const judge = (values: StaffRow): DealerChange | Omit<RowProblem, 'row'> => {
    const { email, managerEmail } = values;
    const before = byEmail.get(email) ?? null;
    if (before && isDealer(before))
      return {
        column: 'email',
        message: `${email} belongs to a dealer, ${before.dealerCode ?? ''}. If a load made that by mistake, undo the load, or clear the employee id under People`,
      };
    if (!isStaffAddress(email)) return { column: 'email', message: `${email} belongs to a dealer's member` };
    if (managerEmail === email) return { column: 'managerEmail', message: 'nobody can be their own manager' };
    if (managerEmail && !isStaffAddress(managerEmail)) {
      return {
        column: 'managerEmail',
        message: `${managerEmail} is neither in this file nor known as staff`,
      };
    }
    if (before?.role === 'ADMIN' && !anAdminRemains) return { column: 'role', message: NO_ADMIN };
    const after = before ? { ...before, ...values } : newUser({ kind: 'STAFF', userId: newId(), ...values });
    const checked = checkedRegions(after, before, dealerRegions);
    return 'message' in checked
      ? { column: 'regions', ...checked }
      : { before, after: { ...after, ...checked } };
  };
  const diff = diffRows(rows, judge, 'An administrator can reactivate them under People.');
  const underLeavers = groupBy(
    rows.filter(({ values }) => byEmail.get(values.managerEmail ?? '')?.isActive === false),
    ({ values }) => values.managerEmail,
  );
  const warnings = [...underLeavers].map(([email, own]) =>
    aboutRows(
      own.map(({ row }) => row),
      `The manager ${email ?? ''} has been deactivated, so nothing can be sent or escalated to them. Name another.`,
    ),
  );
  return { ...diff, warnings: [...diff.warnings, ...warnings] };
}

/** A file that lacks many dealers is more likely to be a part, or the wrong file, than the news that they closed. */
export const massClosingProblem = (missing: number, active: number): RowProblem | null =>
  missing * 10 > active
    ? {
        row: WHOLE_FILE,
        column: '*',
        message: `The file lacks ${missing} of the ${active} active dealers, which is over a tenth. Check that it is the whole list. To close them all the same, use "force".`,
      }
    : null;

export const closingOf = (before: User): RosterChange => ({
  row: null,
  before,
  after: { ...before, isActive: false },
  changedFields: ['isActive'],
});
