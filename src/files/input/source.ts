import { createReadStream, statSync } from 'node:fs';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { LIMITS } from '../../domain/limits.ts';
import { SetupError } from '../../platform/setup-error.ts';

const CHUNK_BYTES = 65_536;

function* chunksOfBytes(bytes: Buffer): Generator<Buffer> {
  for (let start = 0; start < bytes.length; start += CHUNK_BYTES)
    yield bytes.subarray(start, start + CHUNK_BYTES);
}

/** A file that can be read from its start as often as needed, so that it need not be held in memory. */
export interface Source {
  size: number;
  chunks: () => AsyncIterable<Buffer> | Iterable<Buffer>;
}

export const fileSource = (path: string): Source => ({
  size: statSync(path).size,
  chunks: () => createReadStream(path),
});

export const bytesSource = (bytes: Buffer): Source => ({
  size: bytes.length,
  chunks: () => chunksOfBytes(bytes),
});

export async function headOf(source: Source): Promise<Buffer> {
  for await (const chunk of source.chunks()) return chunk;
  return Buffer.alloc(0);
}

/** Reads the whole file into memory, for the formats that cannot be streamed. */
export async function wholeOf(source: Source): Promise<Buffer> {
  if (source.size > LIMITS.workbookBytes)
    throw new SetupError(
      `The file is larger than ${LIMITS.workbookBytes} bytes. Split it, or save it as CSV.`,
    );
  return buffer(Readable.from(source.chunks()));
}
