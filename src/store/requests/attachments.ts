import { createHash } from 'node:crypto';
import type { Readable } from 'node:stream';
import { finished } from 'node:stream/promises';
import { GridFSBucket, MongoGridFSChunkError, type ObjectId } from 'mongodb';
import type { Page, PageRequest } from '../../domain/queries.ts';
import type { Attachment } from '../../domain/requests/attachments.ts';
import { firstIdAt } from '../../platform/ids.ts';
import { hasCode } from '../../platform/setup-error.ts';
import { perDb, type Db, type Tx } from '../database/db.ts';
import { pageOf } from '../database/paging.ts';

const bucketOf = perDb(({ database }) => new GridFSBucket(database, { bucketName: 'files' }));

// GridFS takes ids of any type, although the driver's types do not.
const fileId = (attachmentId: string): ObjectId => attachmentId as unknown as ObjectId;

export async function deleteFile({ database }: Db, attachmentId: string, session?: Tx): Promise<void> {
  await database.collection('files.files').deleteOne({ _id: fileId(attachmentId) }, { session });
  await database.collection('files.chunks').deleteMany({ files_id: attachmentId }, { session });
}

/** Streams bytes into GridFS. If the source fails, nothing of them stays. */
export async function writeFile(
  db: Db,
  attachmentId: string,
  source: AsyncIterable<Uint8Array>,
): Promise<Pick<Attachment, 'sizeBytes' | 'sha256'>> {
  const upload = bucketOf(db)
    .openUploadStreamWithId(fileId(attachmentId), attachmentId)
    .on('error', () => undefined);
  const hash = createHash('sha256');
  let sizeBytes = 0;
  try {
    for await (const bytes of source) {
      hash.update(bytes);
      sizeBytes += bytes.length;
      // Each write is awaited, so that none is still on its way when a failure is cleaned up.
      await new Promise((resolve, reject) =>
        upload.write(bytes, (error) => (error ? reject(error) : resolve(null))),
      );
    }
    await finished(upload.end());
    return { sizeBytes, sha256: hash.digest('hex') };
  } catch (error) {
    upload.destroy();
    await deleteFile(db, attachmentId);
    throw error;
  }
}

export const readFile = (db: Db, attachmentId: string): Readable =>
  bucketOf(db).openDownloadStream(fileId(attachmentId));

/** Reads a file's bytes, and says if they are not those that were attached. A database that does not answer throws. */
export async function checkFile(
  db: Db,
  { attachmentId, sha256 }: Attachment,
): Promise<'MISSING' | 'DAMAGED' | null> {
  const hash = createHash('sha256');
  try {
    for await (const bytes of readFile(db, attachmentId) as AsyncIterable<Buffer>) hash.update(bytes);
  } catch (error) {
    if (hasCode(error, 'ENOENT')) return 'MISSING';
    if (error instanceof MongoGridFSChunkError) return 'DAMAGED';
    throw error;
  }
  return hash.digest('hex') === sha256 ? null : 'DAMAGED';
}

export async function addAttachment(db: Db, attachment: Attachment, session: Tx): Promise<void> {
  await db.attachments.insertOne({ ...attachment, _id: attachment.attachmentId }, { session });
}

/** Deletes an attachment with its bytes, and with all that was read from it. */
export async function deleteAttachment(
  db: Db,
  { attachmentId: _id, requestId }: Attachment,
  session: Tx,
): Promise<void> {
  await db.attachments.deleteOne({ _id, requestId }, { session });
  await db.readings.deleteOne({ _id, requestId }, { session });
  await db.previews.deleteOne({ _id }, { session });
  await deleteFile(db, _id, session);
}

export const attachmentsOf = (db: Db, requestId: string): Promise<Attachment[]> =>
  db.attachments.find({ requestId }).lean();

/** With a `requestId`, it gives only that request's attachments. */
export const findAttachments = async (
  db: Db,
  attachmentIds: string[],
  requestId?: string,
): Promise<Attachment[]> =>
  attachmentIds.length === 0
    ? []
    : db.attachments.find({ _id: { $in: attachmentIds }, ...(requestId && { requestId }) }).lean();

export const countAttachments = (db: Db, requestId: string): Promise<number> =>
  db.attachments.countDocuments({ requestId });

export const listAttachments = (
  db: Db,
  requestId: string,
  withStaffOnly: boolean,
  page: PageRequest,
): Promise<Page<Attachment>> =>
  pageOf(
    db.driver.attachments,
    {
      filters: [{ requestId, ...(!withStaffOnly && { staffOnly: { $ne: true } }) }],
      index: 'request',
      rising: '_id',
    },
    page,
  );

/**
 * Deletes the files that were uploaded between the two times but belong to no attachment. They are left behind when a
 * process is killed during an upload.
 */
export async function deleteStrayFiles(db: Db, since: Date, before: Date): Promise<number> {
  const ids = (await db.database
    .collection('files.chunks')
    .distinct('files_id', { files_id: { $gte: firstIdAt(since), $lt: firstIdAt(before) } })) as string[];
  const kept = new Set((await findAttachments(db, ids)).map(({ attachmentId }) => attachmentId));
  const strays = ids.filter((id) => !kept.has(id));
  for (const id of strays) await deleteFile(db, id);
  return strays.length;
}
