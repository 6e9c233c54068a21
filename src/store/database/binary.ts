// Rollups and search blocks store their numbers as the bytes of typed arrays.
import { createHash } from 'node:crypto';
import { Binary } from 'mongodb';

export const binaryOf = ({ buffer }: Float64Array | Uint32Array | Uint16Array): Binary =>
  new Binary(new Uint8Array(buffer));

/** The bytes are copied, because a typed array must start on a multiple of its width. */
export const bufferOf = (binary?: Binary): ArrayBuffer => new Uint8Array(binary?.value() ?? []).buffer;

export function contentHash(parts: (string | Binary)[]): string {
  const hash = createHash('sha256');
  for (const part of parts) hash.update(typeof part === 'string' ? part : part.value()).update('\0');
  return hash.digest('base64url').slice(0, 22);
}
