// Says what a file of staff or dealers would change, for whoever decides whether to load it.
import { HOLDER_NAMES } from '../access/permissions.ts';
import { groupBy } from '../lists.ts';
import { lastDigitsOf, type PayeeDetails } from '../payments/payee.ts';
import { aboutRows, firstFew } from '../warnings.ts';
import type { Named, RosterChange } from './roster.ts';
import { isStaff, newUser, personOf, type User } from './user.ts';

export interface FieldChange {
  field: string;
  before: string | null;
  after: string | null;
}

/** These follow from the dealer's code, which is shown. */
const DERIVED: (keyof User)[] = ['oktaSub', 'employeeId'];

function textOf(value: unknown): string | null {
  if (Array.isArray(value)) return value.join(', ') || null;
  return typeof value === 'string' || typeof value === 'boolean' ? String(value) : null;
}

/** Whoever loads a file may have no right to read a stored account or PAN, so only their ends are given. */
const payeeFacts = (
  payee: PayeeDetails | undefined,
): Record<string, [whole: unknown, shown: string | null]> => {
  const { account = null, pan = null } = payee ?? {};
  return {
    accountName: [account?.accountName, account?.accountName ?? null],
    accountNumber: [account?.accountNumber, account && `…${lastDigitsOf(account)}`],
    ifsc: [account?.ifsc, account?.ifsc ?? null],
    pan: [pan, pan && `…${pan.slice(-4)}`],
  };
};

function payeeChanges({ payee, earlierPayee }: RosterChange): FieldChange[] {
  if (!payee) return [];
  const earlier = payeeFacts(earlierPayee);
  return Object.entries(payeeFacts(payee.payee))
    .filter(([field, [whole]]) => whole !== earlier[field]?.[0])
    .map(([field, [, after]]) => ({ field, before: earlier[field]?.[1] ?? null, after }));
}

/** Of a new person it gives what they have beyond a name and an address. */
function fieldChangesOf(change: RosterChange): FieldChange[] {
  const { before, after } = change;
  const base = before ?? newUser({ ...personOf(after), kind: after.kind });
  const changed = (Object.keys(after) as (keyof User)[])
    .filter((field) => !DERIVED.includes(field) && textOf(base[field]) !== textOf(after[field]))
    .map((field) => ({ field, before: before && textOf(before[field]), after: textOf(after[field]) }));
  return [...changed, ...payeeChanges(change)];
}

/** One person's change, as a report shows it. */
export interface ShownChange {
  row: number | null;
  isNew: boolean;
  name: string;
  email: string;
  dealerCode: string | null;
  changedFields: string[];
  changes: FieldChange[];
}

export function shownChangeOf(change: RosterChange): ShownChange {
  const { row, before, after, changedFields, payee } = change;
  return {
    row,
    isNew: !before,
    name: after.displayName,
    email: after.email,
    dealerCode: after.dealerCode,
    changedFields: before ? [...(payee ? ['payee'] : []), ...changedFields] : [],
    changes: fieldChangesOf(change),
  };
}

/** A preview shows only the first rows, so these warnings look at all of them. */
export function gainedRoleWarnings(changes: RosterChange[]): string[] {
  const gains = changes.filter(
    ({ before, after }) => isStaff(after) && after.role !== 'USER' && after.role !== before?.role,
  );
  return [...groupBy(gains, ({ after }) => after.role)].map(([role, own]) =>
    aboutRows(
      own.flatMap(({ row }) => row ?? []),
      `This gives the role of ${HOLDER_NAMES[role]} to ${firstFew(own.map(({ after }) => after.email))}.`,
    ),
  );
}

/** A file cannot say that someone has a new address or code. It adds them again, and their history stays behind. */
export function namesakeWarnings(changes: RosterChange[], missing: Named[]): string[] {
  const byName = new Map(missing.map((user) => [user.displayName.toLowerCase(), user]));
  return changes.flatMap(({ row, before, after }) => {
    const namesake = before ? undefined : byName.get(after.displayName.toLowerCase());
    return row !== null && namesake
      ? aboutRows(
          [row],
          `This adds a second ${after.displayName}, while the file lacks ${namesake.dealerCode ?? namesake.email}. If they are the same, edit that one under People instead, so that their history stays together.`,
        )
      : [];
  });
}

/** Says where money goes from now on. A first account needs no warning, and nor does one that a closed dealer loses. */
export const accountWarnings = (changes: RosterChange[]): string[] =>
  changes.flatMap(({ after, payee, earlierPayee }) => {
    if (!payee?.replacesAccount) return [];
    const { account } = payee.payee;
    const dealer = after.dealerCode ?? after.email;
    if (!account) return after.isActive ? `The bank account of ${dealer} is removed.` : [];
    return earlierPayee?.account
      ? `The bank account of ${dealer} is replaced by one ending in ${lastDigitsOf(account)}.`
      : `${dealer} has a bank account again, ending in ${lastDigitsOf(account)}.`;
  });

export const newDealerWarnings = (changes: RosterChange[]): string[] =>
  changes.flatMap(({ row, before, after }) =>
    row !== null && before && isStaff(before) && !isStaff(after)
      ? aboutRows(
          [row],
          `${before.displayName} <${before.email}> is an employee, and stops being staff to become the dealer ${after.dealerCode ?? ''}.`,
        )
      : [],
  );
