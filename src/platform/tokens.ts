import { createSecretKey, randomBytes, randomUUID, type KeyObject } from 'node:crypto';
import { link, mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import jwt from 'jsonwebtoken';
import type { Config } from './config.ts';
import { hasCode, SetupError } from './setup-error.ts';

export const TOKEN_ISSUER = 'claimflow';

/** Each kind has its own audience, so none can stand in for another. */
export type TokenKind = 'api' | 'sign-in-link' | 'sso-attempt';

const SECRET_FILE = 'token-secret';

async function generatedSecret(dataDir: string): Promise<string> {
  const path = join(dataDir, SECRET_FILE);
  if (!existsSync(path)) {
    // The finished file is linked into place, so that two processes that start together end up with one
    // secret.
    const draft = `${path}.${randomUUID()}`;
    await mkdir(dataDir, { recursive: true, mode: 0o700 });
    await writeFile(draft, randomBytes(48).toString('base64url'), { mode: 0o600, flush: true });
    await link(draft, path).catch((error: unknown) => {
      if (!hasCode(error, 'EEXIST')) throw error;
    });
    await rm(draft);
  }
  const secret = (await readFile(path, 'utf8')).trim();
  if (secret.length < 32)
    throw new SetupError(
      `${path} is damaged. Delete it to get a new secret; existing tokens then stop working.`,
    );
  return secret;
}

// A KeyObject spares jsonwebtoken from parsing the secret again for every request.
export const loadTokenKey = async ({ JWT_SECRET, DATA_DIR }: Config): Promise<KeyObject> =>
  createSecretKey(JWT_SECRET ?? (await generatedSecret(DATA_DIR)), 'utf8');

export const signToken = (
  key: KeyObject,
  audience: TokenKind,
  claims: Partial<Record<string, string>>,
  seconds: number,
): string =>
  jwt.sign(claims, key, {
    algorithm: 'HS256',
    issuer: TOKEN_ISSUER,
    audience,
    expiresIn: Math.round(seconds),
  });

/** Gives the token's claims, or null unless the token is ours, of this kind and unexpired. */
export function readToken(
  key: KeyObject,
  audience: TokenKind,
  token: string,
): Partial<Record<string, string>> | null {
  try {
    return jwt.verify(token, key, { algorithms: ['HS256'], issuer: TOKEN_ISSUER, audience }) as Record<
      string,
      string
    >;
  } catch {
    return null;
  }
}
