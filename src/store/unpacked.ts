// Unpacking rollups and blocks costs far more than using them, so each process keeps them unpacked. A key names
// the content, by a hash or an edition, so what is kept can never be out of date. MongoDB says, for each call,
// which keys are current.
import { createHash } from 'node:crypto';
import { Binary } from 'mongodb';
import { LIMITS } from '../domain/limits.ts';
import { perDb, type Db } from './db.ts';

export interface Unpacked<T> {
  key: string;
  value: T;
  bytes: number;
}

const UNUSED_MS = 600_000;

const storeOf = perDb(() => ({
  kept: new Map<string, Unpacked<unknown> & { usedAt: number }>(),
  bytes: 0,
  sweptAt: 0,
}));

/** When the memory is full, the rest is read again for each call. */
function keep(db: Db, entry: Unpacked<unknown>): void {
  const store = storeOf(db);
  const now = Date.now();
  if (now - store.sweptAt > UNUSED_MS / 10) {
    store.sweptAt = now;
    for (const { key, bytes, usedAt } of store.kept.values())
      if (now - usedAt > UNUSED_MS && store.kept.delete(key)) store.bytes -= bytes;
  }
  if (store.kept.has(entry.key) || store.bytes + entry.bytes > LIMITS.unpackedBytes) return;
  store.kept.set(entry.key, { ...entry, usedAt: now });
  store.bytes += entry.bytes;
}

/** Gives the value of each wanted thing, in order. `load` is asked for those that are not kept, in one call. */
export async function keptOrLoaded<Wanted, T>(
  db: Db,
  wanted: Wanted[],
  keyOf: (each: Wanted) => string,
  load: (missing: Wanted[]) => Promise<Unpacked<T>[]>,
): Promise<T[]> {
  const { kept } = storeOf(db);
  const now = Date.now();
  const values = wanted.map((each) => {
    const entry = kept.get(keyOf(each));
    if (entry) entry.usedAt = now;
    return entry?.value as T | undefined;
  });
  const missing = wanted.filter((_each, position) => values[position] === undefined);
  const loaded = new Map<string, T>();
  for (const entry of missing.length > 0 ? await load(missing) : []) {
    loaded.set(entry.key, entry.value);
    keep(db, entry);
  }
  return wanted.map((each, position) => {
    const value = values[position] ?? loaded.get(keyOf(each));
    if (value === undefined) throw new Error(`${keyOf(each)} is listed, but not stored`);
    return value;
  });
}

export const binaryOf = ({ buffer }: Float64Array | Uint32Array | Uint16Array): Binary =>
  new Binary(new Uint8Array(buffer));

/** The bytes are copied, because a typed array must start on a multiple of its width. */
export const bufferOf = (binary?: Binary): ArrayBuffer => new Uint8Array(binary?.value() ?? []).buffer;

export function contentHash(parts: (string | Binary)[]): string {
  const hash = createHash('sha256');
  for (const part of parts) hash.update(typeof part === 'string' ? part : part.value()).update('\0');
  return hash.digest('base64url').slice(0, 22);
}
