import { createReadStream, createWriteStream, existsSync } from 'node:fs';
import { rename, rm } from 'node:fs/promises';
import { dirname } from 'node:path';
import type { Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { createGunzip, createGzip } from 'node:zlib';
import { BSON, type Document } from 'mongodb';
import type { BackupBatch, BackupRecord } from '../../domain/installation/backup.ts';
import { messageOf } from '../../domain/refusal.ts';
import { SetupError } from '../../platform/setup-error.ts';

// A backup is a gzip stream of BSON documents: a header, then one record for each stored document.

interface Header {
  claimflowFormat: number;
}

const BATCH_BYTES = 1_000_000;

const EMPTY_DOCUMENT_BYTES = 5;

/**
 * The document is already BSON, and decoding it would take most of a backup's time. So the record is serialised
 * with an empty document, and the real bytes are spliced in at that place.
 */
function bytesOf(record: BackupRecord): Uint8Array[] {
  if (!('document' in record)) return [BSON.serialize(record)];
  const { document, ...fields } = record;
  const content = document as Uint8Array;
  const frame = Buffer.from(BSON.serialize({ ...fields, document: {} }));
  frame.writeInt32LE(frame.length - EMPTY_DOCUMENT_BYTES + content.length);
  return [frame.subarray(0, -EMPTY_DOCUMENT_BYTES - 1), content, frame.subarray(-1)];
}

async function writeWhole(path: string, write: (to: Writable) => Promise<void>): Promise<void> {
  if (!existsSync(dirname(path))) throw new Error(`there is no folder ${dirname(path)}.`);
  const draft = `${path}.${process.pid}.part`;
  try {
    await write(createWriteStream(draft, { mode: 0o600, flush: true }));
    // A hard link would check and name in one step, but USB drives and many network shares have none.
    if (existsSync(path)) throw new Error(`${path} was made by something else in the meantime.`);
    await rename(draft, path);
  } finally {
    await rm(draft, { force: true });
  }
}

/** Writes to a stream, or to a file. The file appears whole or not at all, and never replaces another. */
export async function writeBackup(
  target: string | Writable,
  header: Header,
  records: AsyncIterable<BackupRecord>,
): Promise<number> {
  let count = 0;
  async function* bytes(): AsyncGenerator<Uint8Array> {
    let parts = [BSON.serialize(header)];
    let size = 0;
    for await (const record of records) {
      for (const part of bytesOf(record)) {
        parts.push(part);
        size += part.length;
      }
      if ('document' in record) count++;
      if (size < BATCH_BYTES) continue;
      yield Buffer.concat(parts);
      parts = [];
      size = 0;
    }
    yield Buffer.concat(parts);
  }
  const zipped = (to: Writable): Promise<void> =>
    pipeline(bytes(), createGzip({ level: 1, chunkSize: BATCH_BYTES }), to);
  try {
    await (typeof target === 'string' ? writeWhole(target, zipped) : zipped(target));
    return count;
  } catch (error) {
    throw new SetupError(`No backup was made: ${messageOf(error)}`);
  }
}

/** With `raw`, the stored documents stay undecoded. */
async function* documentsIn(
  path: string,
  raw: boolean,
): AsyncGenerator<{ document: Document; size: number }> {
  const unzipped = createGunzip({ chunkSize: BATCH_BYTES });
  pipeline(createReadStream(path), unzipped).catch(() => undefined);
  let pending = Buffer.alloc(0);
  try {
    for await (const chunk of unzipped as AsyncIterable<Buffer>) {
      pending = Buffer.concat([pending, chunk]);
      while (pending.length >= 4 && pending.length >= pending.readInt32LE()) {
        const size = pending.readInt32LE();
        yield { document: BSON.deserialize(pending.subarray(0, size), { raw }), size };
        pending = pending.subarray(size);
      }
    }
    if (pending.length > 0) throw new Error('it ends inside a record');
  } catch (error) {
    throw new SetupError(`${path} is not a whole Claimflow backup: ${messageOf(error)}.`);
  }
}

export interface Inspection extends Header {
  records: number;
  /** Null in a backup from before format 5. */
  instant: Date | null;
  /** The documents that changed during the backup. A restore leaves out their first copy, which is out of date. */
  outdated: Set<string>;
}

const nameOf = (collection: string, id: unknown): string => `${collection} ${String(id)}`;

/** Reads the whole file, so that damage anywhere shows before a restore begins. */
export async function inspectBackup(path: string): Promise<Inspection> {
  let claimflowFormat: unknown = null;
  let records = 0;
  let instant: Date | null = null;
  const outdated = new Set<string>();
  for await (const { document } of documentsIn(path, true)) {
    const record = document as BackupRecord;
    if (claimflowFormat === null) claimflowFormat = document.claimflowFormat;
    else if ('document' in record) records++;
    else if ('instant' in record) ({ instant } = record);
    else for (const id of record.outdatedIds) outdated.add(nameOf(record.collection, id));
  }
  if (typeof claimflowFormat !== 'number') throw new SetupError(`${path} is not a Claimflow backup.`);
  return { claimflowFormat, records, instant, outdated };
}

export async function* batchesInBackup(path: string, { outdated }: Inspection): AsyncGenerator<BackupBatch> {
  let batch: BackupBatch = { collection: '', documents: [] };
  let bytes = 0;
  for await (const { document: found, size } of documentsIn(path, false)) {
    const record = found as BackupRecord;
    if (!('document' in record)) continue;
    const { collection, document, isFinal } = record;
    if (!isFinal && outdated.has(nameOf(collection, (document as Document)._id))) continue;
    if (batch.collection !== collection || bytes > BATCH_BYTES) {
      if (batch.documents.length > 0) yield batch;
      batch = { collection, documents: [] };
      bytes = 0;
    }
    batch.documents.push(document);
    bytes += size;
  }
  if (batch.documents.length > 0) yield batch;
}
