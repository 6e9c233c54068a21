import { randomFillSync, randomInt } from 'node:crypto';
import { v7 } from 'uuid';

// Ids are UUIDv7, which start with their time. So `_id` order is creation order, and a range of days
// is a range of ids: no index needs a time field.

let sequence = randomInt(2 ** 30);
const randomness = new Uint8Array(4096);
let used = randomness.length;

export function newId(at: Date = new Date()): string {
  if (used === randomness.length) {
    randomFillSync(randomness);
    used = 0;
  }
  sequence = (sequence + 1) % 2 ** 31;
  return v7({ msecs: at.getTime(), seq: sequence, random: randomness.subarray(used, (used += 16)) });
}

/**
 * Derives an id from two others. It has the time of the first, so it sorts next to that one. The same pair always
 * gives the same id, so work that is repeated fails on a duplicate key and stores nothing twice.
 */
export function pairedId(id: string, otherId: string): string {
  const tail = BigInt(`0x${id.slice(-10)}`) ^ BigInt(`0x${otherId.slice(-10)}`);
  return id.slice(0, -10) + tail.toString(16).padStart(10, '0');
}

export const ID_PATTERN = /^[0-9a-fA-F]{8}(-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}$/;

export const timeOfId = (id: string): Date => new Date(parseInt(id.slice(0, 8) + id.slice(9, 13), 16));

/** Gives a string that sorts before every id made at or after `at`, and after every earlier one. */
export function firstIdAt(at: Date): string {
  const hex = Math.max(0, at.getTime()).toString(16).padStart(12, '0');
  return `${hex.slice(0, 8)}-${hex.slice(8)}`;
}
