import { createPublicKey } from 'node:crypto';
import { readFileSync } from 'node:fs';

/**
 * Reads RSA keys or certificates in PEM, given as text or as the path of a file. Gives an empty list if any of
 * them is unreadable or is not RSA.
 */
export function publicKeysIn(textOrPath: string): string[] {
  try {
    const text = textOrPath.includes('-----BEGIN')
      ? textOrPath.replaceAll('\\n', '\n')
      : readFileSync(textOrPath, 'utf8');
    const keys = (text.match(/-----BEGIN[^]+?-----END[^-]+-----/g) ?? []).map((pem) => createPublicKey(pem));
    return keys.every(({ asymmetricKeyType }) => asymmetricKeyType === 'rsa')
      ? keys.map((key) => String(key.export({ type: 'spki', format: 'pem' })))
      : [];
  } catch {
    return [];
  }
}
