import { pipeline, Readable } from 'node:stream';
import { crc32, createDeflateRaw } from 'node:zlib';
import { Zip, type ZipInputFile } from 'fflate';

export type Content = AsyncIterable<string | Uint8Array> | Iterable<string | Uint8Array>;

export interface ZipEntry {
  path: string;
  content: Content;
  /** Marks content such as a photo, which packing would not make smaller. */
  isPacked?: boolean;
}

const DEFLATE = 8;

/** Marks an entry as a plain Unix file. Otherwise `unzip` takes its name for a DOS one, and garbles other scripts. */
const UNIX_FILE = { os: 3, attrs: 0o100644 << 16 };

/** fflate writes the ZIP's own records. Node packs the content, because it does so without holding up other calls. */
async function* bytesOf(entries: Iterable<ZipEntry>): AsyncGenerator<Uint8Array> {
  const ready: Uint8Array[] = [];
  const zip = new Zip((error, bytes) => {
    if (error) throw error;
    ready.push(bytes);
  });
  for (const { path, content, isPacked } of entries) {
    const file: ZipInputFile = { ...UNIX_FILE, filename: path, compression: DEFLATE, size: 0, crc: 0 };
    zip.add(file);
    async function* counted(): AsyncGenerator<Uint8Array> {
      for await (const piece of content) {
        const bytes = typeof piece === 'string' ? Buffer.from(piece) : piece;
        if (bytes.length === 0) continue;
        file.size += bytes.length;
        file.crc = crc32(bytes, file.crc);
        yield bytes;
      }
    }
    // A failure also ends the stream that is read below, and is thrown there.
    const packed = pipeline(
      counted(),
      createDeflateRaw({ level: isPacked ? 0 : 6, chunkSize: 65_536 }),
      () => undefined,
    );
    for await (const bytes of packed as AsyncIterable<Uint8Array<ArrayBuffer>>) {
      file.ondata?.(null, bytes, false);
      yield* ready.splice(0);
    }
    file.ondata?.(null, new Uint8Array(), true);
  }
  zip.end();
  yield* ready;
}

/** Streams a ZIP file. An entry is asked for only once those before it are written, and read as fast as it is sent. */
export const zipOf = (entries: Iterable<ZipEntry>): Readable =>
  Readable.from(bytesOf(entries), { objectMode: false });
