import type { Role } from '../../../models/vocabulary.ts';
import { hasLogin, isDealer, newUser, placeholderSubject, withEmployeeId, type User } from './user.ts';

/** A cell that was empty is absent here, so it never erases a stored value. */
export interface DealerRow {
  dealerCode: string;
  dealerName: string;
  email: string;
  region?: string;
  state?: string;
  city?: string;
  phone?: string;
  gstin?: string;
}

export interface StaffRow {
  email: string;
  displayName: string;
  role?: Role;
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
}

export interface RosterDiff {
  changes: RosterChange[];
  problems: RowProblem[];
}

type RowOutcome = { before: User | null; after: User } | Omit<RowProblem, 'row'>;

function diffRows<Row>(rows: Numbered<Row>[], judge: (values: Row) => RowOutcome): RosterDiff {
  const diff: RosterDiff = { changes: [], problems: [] };
  for (const { row, values } of rows) {
    const outcome = judge(values);
    if ('message' in outcome) {
      diff.problems.push({ row, ...outcome });
      continue;
    }
    const { before, after } = outcome;
    const changedFields = before
      ? (Object.keys(after) as (keyof User)[]).filter((field) => before[field] !== after[field])
      : [];
    if (!before || changedFields.length > 0) diff.changes.push({ row, before, after, changedFields });
  }
  return diff;
}

/** `known` holds every stored user who has one of the rows' e-mails or codes. */
export function diffDealers(rows: Numbered<DealerRow>[], known: User[], newId: () => string): RosterDiff {
  const byEmail = new Map(known.map((user) => [user.email, user]));
  const byCode = new Map(known.map((user) => [user.employeeId, user]));

  return diffRows(rows, ({ dealerCode, dealerName, email, ...details }) => {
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
    const before = sameEmail ?? holder ?? null;
    const base =
      before ??
      newUser({ userId: newId(), email, displayName: dealerName, oktaSub: placeholderSubject(dealerCode) });
    const dealer = {
      ...base,
      ...details,
      email,
      displayName: dealerName,
      dealerCode,
      designation: 'Dealer',
      department: 'Dealer Operations',
    };
    return { before, after: withEmployeeId(dealer, dealerCode) };
  });
}

/** `known` holds every stored user whom the rows name, as staff or as a manager, and every `ADMIN`. */
export function diffStaff(rows: Numbered<StaffRow>[], known: User[], newId: () => string): RosterDiff {
  const byEmail = new Map(known.map((user) => [user.email, user]));
  const listed = new Map(rows.map(({ values }) => [values.email, values]));
  const isStaff = (email: string): boolean => {
    const user = byEmail.get(email);
    return user ? !isDealer(user) : listed.has(email);
  };
  const anAdminRemains =
    known.some((user) => user.isActive && (listed.get(user.email)?.role ?? user.role) === 'ADMIN') ||
    rows.some(({ values }) => values.role === 'ADMIN' && !byEmail.has(values.email));

  return diffRows(rows, (values) => {
    const { email, managerEmail } = values;
    const before = byEmail.get(email) ?? null;
    if (!isStaff(email)) return { column: 'email', message: `${email} belongs to a dealer` };
    if (managerEmail === email) return { column: 'managerEmail', message: 'nobody can be their own manager' };
    if (managerEmail !== undefined && !isStaff(managerEmail)) {
      return {
        column: 'managerEmail',
        message: `${managerEmail} is neither in this file nor known as staff`,
      };
    }
    if (before?.role === 'ADMIN' && !anAdminRemains)
      return { column: 'role', message: 'this would leave no active ADMIN' };
    return { before, after: before ? { ...before, ...values } : newUser({ userId: newId(), ...values }) };
  });
}
