import { createPublicKey, type JsonWebKey, type KeyObject } from 'node:crypto';

const FRESH_MS = 10 * 60_000;
const COOLDOWN_MS = 2_000;

/**
 * Keeps the provider's whole key set. A known key is served at once, however old the set is, so an outage
 * locks nobody out. An unknown key causes a new fetch, at most once per cooldown.
 */
export function createKeySet(
  fetchKeys: () => Promise<JsonWebKey[]>,
  onError: (error: unknown) => void,
): (keyId: string | undefined) => Promise<KeyObject | undefined> {
  let keys = new Map<unknown, KeyObject>();
  let fetchedAt = 0;
  let triedAt = 0;
  let fetching: Promise<void> | null = null;

  async function fetchAgain(): Promise<void> {
    try {
      const signing = (await fetchKeys()).filter(
        ({ use, kty }) => use !== 'enc' && (kty === 'RSA' || kty === 'EC'),
      );
      keys = new Map(signing.map((key) => [key.kid, createPublicKey({ key, format: 'jwk' })]));
      fetchedAt = Date.now();
    } catch (error) {
      onError(error);
    }
    fetching = null;
    triedAt = Date.now();
  }

  return async (keyId) => {
    const wanted = !keys.has(keyId) || Date.now() - fetchedAt > FRESH_MS;
    if (wanted && Date.now() - triedAt > COOLDOWN_MS) fetching ??= fetchAgain();
    if (!keys.has(keyId)) await fetching;
    return keys.get(keyId);
  };
}
