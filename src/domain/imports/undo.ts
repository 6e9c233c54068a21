// Works out what undoing a load does to one user.
import { changePayee, type Entering, type Payee } from '../payments/payee.ts';
import { changedFieldsOf, type RosterChange } from '../people/roster.ts';
import { isStaff, type User } from '../people/user.ts';
import { isSameValue } from '../values.ts';
import type { Facts, UndoEntry } from './load.ts';

type Field = keyof Facts;

/** A field that an undo leaves as it is now. */
export interface KeptField {
  name: string;
  email: string;
  dealerCode: string | null;
  field: string;
  /** It is worded to follow the field's name. */
  reason: string;
}

/** The users who now have the addresses and codes that would come back. */
export interface Holders {
  byEmail: Map<string, User>;
  byCode: Map<string | null, User>;
}

/** These say together whether someone is staff or a dealer, so they go back together or not at all. */
const IDENTITY: Field[] = ['kind', 'employeeId', 'dealerCode'];

const CHANGED = 'has changed again since the load';

/** Gives the fields that cannot go back, each with the reason. */
function obstaclesTo(
  { userId, before, after }: UndoEntry,
  present: Facts,
  { byEmail, byCode }: Holders,
): Map<Field, string> {
  const pending = (Object.keys(before) as Field[]).filter(
    (field) => !isSameValue(present[field], before[field]),
  );
  const obstacles = new Map<Field, string>();
  const keep = (fields: Field[], reason: string): void => {
    for (const field of pending)
      if (fields.includes(field) && !obstacles.has(field)) obstacles.set(field, reason);
  };
  keep(
    pending.filter((field) => !isSameValue(present[field], after[field])),
    CHANGED,
  );

  const isAnother = (holder: User | undefined): holder is User =>
    holder !== undefined && holder.userId !== userId;
  if (before.email && isAnother(byEmail.get(before.email)))
    keep(['email'], `was ${before.email}, which another user has now`);
  if (before.employeeId && isAnother(byCode.get(before.employeeId)))
    keep(IDENTITY, `stays, because another user now has the employee id ${before.employeeId}`);
  if (IDENTITY.some((field) => obstacles.has(field)))
    keep(IDENTITY, 'goes with the code, which has changed since the load');
  const manager = byEmail.get(before.managerEmail ?? '');
  if (before.managerEmail && !(manager && isStaff(manager)))
    keep(['managerEmail'], `was ${before.managerEmail}, which is no longer the address of any staff`);

  const outcomeOf = <F extends Field>(field: F): Facts[F] =>
    obstacles.has(field) ? present[field] : (before[field] ?? present[field]);
  if (outcomeOf('regions').length > 0 && (outcomeOf('kind') !== 'STAFF' || outcomeOf('role') === 'ADMIN'))
    keep(['regions', 'role'], 'stays, because an administrator or a dealer cannot be limited to regions');
  return obstacles;
}

/** `change` is null if nothing is left to take back. */
export function undoOf(
  entry: UndoEntry,
  user: User,
  earlierPayee: Payee | undefined,
  holders: Holders,
  saving: Entering,
): { change: RosterChange | null; kept: KeptField[] } {
  const present: Facts = { ...user, account: earlierPayee?.account ?? null, pan: earlierPayee?.pan ?? null };
  const obstacles = obstaclesTo(entry, present, holders);
  const returning = Object.entries(entry.before).filter(([field]) => !obstacles.has(field as Field));
  const { account, pan, ...after }: Facts = { ...present, ...Object.fromEntries(returning) };

  // The notice about the account must reach whoever has been signing in, even if the address goes back as well.
  const toTell = user.hasSignedIn ? { ...after, email: user.email } : after;
  const isPayeeSame = isSameValue(account, present.account) && pan === present.pan;
  const payee = isPayeeSame ? undefined : changePayee(toTell, earlierPayee, { account, pan }, saving);
  const changedFields = changedFieldsOf({ before: user, after });
  const { displayName: name, email, dealerCode } = after;
  return {
    change:
      changedFields.length > 0 || payee
        ? { row: null, before: user, after, changedFields, payee, earlierPayee }
        : null,
    kept: [...obstacles].map(([field, reason]) => ({ name, email, dealerCode, field, reason })),
  };
}
