// A load is one file of dealers or staff that was saved. Its undo record holds what it changed in each user.
import type { LoadKind } from '../../../models/vocabulary.ts';
import type { Permission } from '../access/permissions.ts';
import { LIMITS } from '../limits.ts';
import type { PayeeDetails } from '../payments/payee.ts';
import { deactivates, type RosterChange } from '../people/roster.ts';
import type { Person, User } from '../people/user.ts';
import { conflict, type Refusal } from '../refusal.ts';
import { isSameValue } from '../values.ts';
import { firstFew } from '../warnings.ts';

export interface LoadCounts {
  created: number;
  /** It includes dealers that were closed because the file lacks them. */
  updated: number;
  unchanged: number;
  /** How many of the updated were closed. */
  deactivated: number;
}

export interface Load extends LoadCounts {
  loadId: string;
  kind: LoadKind;
  fileName: string;
  rows: number;
  loadedAt: Date;
  /** Null for an operator's command, as is `undoneBy`. */
  loadedBy: Person | null;
  undoableUntil: Date;
  undoneAt: Date | null;
  undoneBy: Person | null;
}

export type Facts = User & PayeeDetails;

/** `before` and `after` hold the same fields: those that the load changed. */
export interface UndoEntry {
  userId: string;
  /** True if the load made the user. */
  wasMade: boolean;
  before: Partial<Facts>;
  after: Partial<Facts>;
}

/** An undo record is stored in parts, because MongoDB limits the size of a document. */
export interface UndoPart {
  loadId: string;
  entries: UndoEntry[];
  expiresAt: Date;
}

export const PERMISSION_TO_LOAD = {
  dealers: 'dealers.write',
  staff: 'users.write',
} as const satisfies Record<LoadKind, Permission>;

export function countsOf(changes: RosterChange[], rows: number): LoadCounts {
  const created = changes.filter(({ before }) => !before).length;
  return {
    created,
    updated: changes.length - created,
    unchanged: rows - changes.filter(({ row }) => row !== null).length,
    deactivated: changes.filter(deactivates).length,
  };
}

/**
 * A user is never deleted. One that a load made goes back to this, and keeps its name, address and code. So a later
 * file that has the same code inherits no wrong GSTIN or role.
 */
const UNMADE = {
  isActive: false,
  role: 'USER',
  managerEmail: null,
  region: null,
  state: null,
  city: null,
  phone: null,
  gstin: null,
  vendorCode: null,
  gstRegistration: null,
} satisfies Partial<User>;

const UNMADE_FIELDS = Object.keys(UNMADE) as (keyof User)[];

export function undoEntryOf({ before, after, changedFields, payee, earlierPayee }: RosterChange): UndoEntry {
  const earlier: Partial<User> = before ?? UNMADE;
  const was: Record<string, unknown> = {};
  const is: Record<string, unknown> = {};
  const note = (field: keyof Facts, from: unknown, to: unknown): void => {
    if (!isSameValue(from, to)) [was[field], is[field]] = [from ?? null, to ?? null];
  };
  for (const field of before ? changedFields : UNMADE_FIELDS) note(field, earlier[field], after[field]);
  if (payee)
    for (const field of ['account', 'pan'] as const) note(field, earlierPayee?.[field], payee.payee[field]);
  return { userId: after.userId, wasMade: !before, before: was, after: is };
}

/** A later file that repeats a value leaves no trace of that, so an undo takes the value back all the same. */
export const laterLoadWarnings = ({ fileName, kind }: Load, laterFiles: string[]): string[] =>
  laterFiles.length > 0
    ? [
        `${fileName} is not the latest load of ${kind}. What it brought is taken back even if it was loaded again since, by ${firstFew(laterFiles)}.`,
      ]
    : [];

export function whyCannotUndo(load: Load, now: Date): Refusal | null {
  const { undoneAt, undoneBy, undoableUntil, created, updated } = load;
  if (undoneAt)
    return conflict(
      'ALREADY_UNDONE',
      `This load was already undone, by ${undoneBy?.displayName ?? 'an operator'}. Nothing was changed.`,
    );
  if (created + updated === 0)
    return conflict('NOTHING_TO_UNDO', 'This load changed nothing, so there is nothing to undo.');
  return now < undoableUntil
    ? null
    : conflict('UNDO_EXPIRED', `A load can be undone for ${LIMITS.undoDays} days, and this one is older.`);
}
