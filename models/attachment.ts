import type { Attachment } from '../src/domain/requests/attachments.ts';
import { boolean, collection, instant, integer, nullable, person, text, type WithId } from './fields.ts';

/** The bytes are in the GridFS bucket `files`, under the same id. */
export const attachmentSchema = collection<WithId<Attachment>>('attachments', {
  attachmentId: text,
  requestId: text,
  fileName: text,
  contentType: text,
  sizeBytes: integer,
  sha256: text,
  staffOnly: nullable(boolean),
  uploadedBy: person,
  uploadedAt: instant,
}).index({ requestId: 1, _id: 1 }, { name: 'request' });
