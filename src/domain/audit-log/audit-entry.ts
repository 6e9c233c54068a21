import type { AuditAction, AuditSubject } from '../../../models/vocabulary.ts';
import type { Person, User } from '../people/user.ts';
import { isSameValue } from '../values.ts';
import type { Json } from '../workflows/event.ts';

type Facts = Record<string, Json>;

/** One act of administration. `before` and `after` hold only the fields that differ. */
export interface AuditEvent {
  subject: AuditSubject;
  subjectId: string;
  /** What people call the subject, such as a user's address. */
  label: string;
  action: AuditAction;
  before: Facts | null;
  after: Facts | null;
}

export interface AuditEntry extends AuditEvent {
  /** Counts from 1, with no gaps. */
  sequence: number;
  at: Date;
  /** Null for an operator's command, and for what Claimflow does by itself. */
  actor: Person | null;
  /** The key with which the actor called, under the name that it had then. */
  apiKey?: { keyId: string; name: string };
  hash: string;
}

/** These fields are kept out of the log, because they are secrets or mere bookkeeping, such as who saved it last. */
const LEFT_OUT = new Set([
  '_id',
  'secret',
  'oldSecret',
  'secretHash',
  'savedAt',
  'savedBy',
  'createdAt',
  'lastUsedAt',
  'pausedUntil',
  'isLatest',
  'covers',
  'hasSignedIn',
  'signOuts',
  'signOutCount',
]);

const factsOf = (value: object): Facts =>
  JSON.parse(
    JSON.stringify(value, (key, field: unknown) => (LEFT_OUT.has(key) ? undefined : field)),
  ) as Facts;

/** Describes how a thing was made, changed or removed. Gives nothing if it is as it was. */
export function auditChange(
  named: Pick<AuditEvent, 'subject' | 'subjectId' | 'label'>,
  before: object | null | undefined,
  after: object | null,
): AuditEvent[] {
  const was = before ? factsOf(before) : null;
  const is = after && factsOf(after);
  const changed = Object.keys({ ...was, ...is }).filter((field) => !isSameValue(was?.[field], is?.[field]));
  const changedIn = (facts: Facts | null): Facts | null =>
    facts && Object.fromEntries(changed.map((field) => [field, facts[field] ?? null]));
  const action = was && is ? 'CHANGED' : is ? 'CREATED' : 'REMOVED';
  return changed.length === 0 ? [] : [{ ...named, action, before: changedIn(was), after: changedIn(is) }];
}

export const auditUserChange = ({ before, after }: { before: User | null; after: User }): AuditEvent[] =>
  auditChange({ subject: 'USER', subjectId: after.userId, label: after.email }, before, after);

export const auditUserAction = (
  { userId, email }: Person,
  action: AuditAction,
  after: Facts | null = null,
): AuditEvent[] => [{ subject: 'USER', subjectId: userId, label: email, action, before: null, after }];

export const auditInstallation = (action: AuditAction, after: Facts): AuditEvent[] => [
  {
    subject: 'INSTALLATION',
    subjectId: 'installation',
    label: 'All data and users',
    action,
    before: null,
    after,
  },
];
