import { createHash, randomBytes, timingSafeEqual } from 'node:crypto';

/** Each kind of secret has its own prefix, so that one which leaks into a log or a repository can be recognised. */
export const SECRET_PREFIXES = { SESSION: 'cfs_', API_KEY: 'cfk_', EMAIL_LINK: 'cfl_' } as const;

export const newSecret = (kind: keyof typeof SECRET_PREFIXES): string =>
  SECRET_PREFIXES[kind] + randomBytes(32).toString('base64url');

/** A secret has 256 random bits, so a quick hash without salt is enough. */
export const hashOfSecret = (secret: string): string =>
  createHash('sha256').update(secret).digest('base64url');

/** Takes the same time wherever the two differ. */
export const isSameSecret = (one: string, other: string): boolean =>
  timingSafeEqual(Buffer.from(hashOfSecret(one)), Buffer.from(hashOfSecret(other)));
