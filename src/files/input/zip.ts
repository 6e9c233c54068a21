import { buffer } from 'node:stream/consumers';
import iconv from 'iconv-lite';
import { fromBufferPromise } from 'yauzl';
import { LIMITS } from '../../domain/limits.ts';
import { wideEncodingOf } from './decode.ts';

export interface Zip {
  /** The names of its parts, in lower case. */
  names: string[];
  has: (name: string) => boolean;
  bytesOf: (name: string, maxBytes: number) => Promise<Buffer>;
  /** Streams a part as text. A part that is missing gives nothing. */
  textOf: (name: string, maxBytes?: number) => AsyncGenerator<string>;
}

/** Letter case and the direction of slashes in a part's name do not count. */
export async function openZip(bytes: Buffer): Promise<Zip> {
  // Some programs write wrong sizes into a zip file, so the bytes are counted as they are unpacked.
  const zip = await fromBufferPromise(bytes, { validateEntrySizes: false });
  const entries = new Map<string, Parameters<typeof zip.openReadStreamPromise>[0]>();
  for await (const entry of zip.eachEntry()) entries.set(entry.fileName.toLowerCase(), entry);
  async function* chunksOf(name: string, maxBytes: number): AsyncGenerator<Buffer> {
    const entry = entries.get(name.toLowerCase());
    if (!entry) return;
    let unpacked = 0;
    for await (const chunk of (await zip.openReadStreamPromise(entry)) as AsyncIterable<Buffer>) {
      if ((unpacked += chunk.length) > maxBytes)
        throw new Error(`its part ${name} unpacks to more than ${maxBytes} bytes`);
      yield chunk;
    }
  }
  return {
    names: [...entries.keys()],
    has: (name) => entries.has(name.toLowerCase()),
    bytesOf: (name, maxBytes) => buffer(chunksOf(name, maxBytes)),
    textOf: async function* (name, maxBytes = LIMITS.sheetBytes) {
      let decoder: { write: (bytes: Buffer) => string } | undefined;
      for await (const chunk of chunksOf(name, maxBytes))
        yield (decoder ??= iconv.getDecoder(wideEncodingOf(chunk) ?? 'utf8')).write(chunk);
    },
  };
}
