import type { CredentialKind } from '../../../models/vocabulary.ts';
import { DAY_MS, HOUR_MS } from '../calendar/days.ts';
import { LIMITS } from '../limits.ts';
import type { User } from '../people/user.ts';

/** A browser's session or a program's API key. Only a hash of its secret is stored. */
export interface Credential {
  credentialId: string;
  kind: CredentialKind;
  userId: string;
  secretHash: string;
  /** A key's name, or a session's browser. */
  name: string;
  readOnly: boolean;
  /** If it is set, a key has only those of its maker's permissions that are listed. */
  permissions?: string[] | null;
  /** How often the user had been signed out everywhere when this was made. The next such sign-out voids it. */
  signOutCount: number;
  createdAt: Date;
  lastUsedAt: Date | null;
  expiresAt: Date;
}

/** The part of a credential that is known while handling a call that was made with it. */
export type CredentialRef = Pick<Credential, 'credentialId' | 'kind' | 'name' | 'readOnly'>;

export const signOutCountOf = ({ signOuts }: Pick<User, 'signOuts'>): number => signOuts?.count ?? 0;

/** A session ends after `idleHours` without use, and at the latest `LIMITS.sessionDays` after it began. */
export const sessionExpiry = (createdAt: Date, usedAt: Date, idleHours: number): Date =>
  new Date(
    Math.min(usedAt.getTime() + idleHours * HOUR_MS, createdAt.getTime() + LIMITS.sessionDays * DAY_MS),
  );

const NOTE_USE_EVERY_MS = 60_000;

/**
 * Gives the fields to save when the credential is used. Gives null if a use was saved within the last minute, so
 * that most calls need no write.
 */
export function afterUse(
  { kind, createdAt, lastUsedAt, expiresAt }: Credential,
  now: Date,
  idleHours: number,
): Pick<Credential, 'lastUsedAt' | 'expiresAt'> | null {
  if (lastUsedAt && now.getTime() - lastUsedAt.getTime() < NOTE_USE_EVERY_MS) return null;
  return {
    lastUsedAt: now,
    expiresAt: kind === 'SESSION' ? sessionExpiry(createdAt, now, idleHours) : expiresAt,
  };
}
