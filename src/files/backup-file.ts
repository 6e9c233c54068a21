import { createReadStream, createWriteStream } from 'node:fs';
import { link, rm } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { createGunzip, createGzip } from 'node:zlib';
import { BSON, type Document } from 'mongodb';
import { messageOf } from '../domain/refusal.ts';
import { SetupError } from '../platform/setup-error.ts';

// A backup is a gzip stream of BSON documents: a header, then one record for each stored document.

interface Header {
  claimflowFormat: number;
}

interface BackupRecord {
  collection: string;
  document: Document;
}

const BATCH_BYTES = 1_000_000;

/** The file appears whole or not at all, and never replaces another. Gives the number of records. */
export async function writeBackup(
  path: string,
  header: Header,
  records: AsyncIterable<BackupRecord>,
): Promise<number> {
  let count = 0;
  async function* bytes(): AsyncGenerator<Uint8Array> {
    let parts = [BSON.serialize(header)];
    let size = 0;
    for await (const record of records) {
      const part = BSON.serialize(record);
      parts.push(part);
      count++;
      if ((size += part.length) < BATCH_BYTES) continue;
      yield Buffer.concat(parts);
      parts = [];
      size = 0;
    }
    yield Buffer.concat(parts);
  }
  const draft = `${path}.${process.pid}.part`;
  try {
    await pipeline(bytes(), createGzip({ level: 1 }), createWriteStream(draft, { mode: 0o600, flush: true }));
    await link(draft, path);
    return count;
  } catch (error) {
    throw new SetupError(`No backup was made: ${messageOf(error)}`);
  } finally {
    await rm(draft, { force: true });
  }
}

async function* documentsIn(path: string): AsyncGenerator<{ document: Document; size: number }> {
  const unzipped = createGunzip({ chunkSize: BATCH_BYTES });
  pipeline(createReadStream(path), unzipped).catch(() => undefined);
  let pending = Buffer.alloc(0);
  try {
    for await (const chunk of unzipped as AsyncIterable<Buffer>) {
      pending = Buffer.concat([pending, chunk]);
      while (pending.length >= 4 && pending.length >= pending.readInt32LE()) {
        const size = pending.readInt32LE();
        yield { document: BSON.deserialize(pending.subarray(0, size)), size };
        pending = pending.subarray(size);
      }
    }
    if (pending.length > 0) throw new Error('it ends inside a record');
  } catch (error) {
    throw new SetupError(`${path} is not a whole Claimflow backup: ${messageOf(error)}.`);
  }
}

/** Reads the whole file, so that damage anywhere shows before a restore begins. */
export async function inspectBackup(path: string): Promise<Header & { records: number }> {
  let claimflowFormat: unknown = undefined;
  let records = -1;
  for await (const { document } of documentsIn(path))
    if (++records === 0) claimflowFormat = document.claimflowFormat;
  if (typeof claimflowFormat !== 'number') throw new SetupError(`${path} is not a Claimflow backup.`);
  return { claimflowFormat, records };
}

/** Each batch is of one collection. */
export async function* batchesInBackup(path: string): AsyncGenerator<BackupRecord[]> {
  let batch: BackupRecord[] = [];
  let bytes = 0;
  for await (const { document, size } of documentsIn(path)) {
    if ('claimflowFormat' in document) continue;
    if (batch[0] && (batch[0].collection !== document.collection || bytes > BATCH_BYTES)) {
      yield batch;
      batch = [];
      bytes = 0;
    }
    batch.push(document as BackupRecord);
    bytes += size;
  }
  if (batch.length > 0) yield batch;
}
