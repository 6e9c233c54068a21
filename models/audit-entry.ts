import type { AuditEntry } from '../src/domain/audit-log/audit-entry.ts';
import {
  collection,
  instant,
  integer,
  nullable,
  oneOf,
  person,
  subdocument,
  text,
  unchecked,
  type WithId,
} from './fields.ts';
import { AUDIT_ACTIONS, AUDIT_SUBJECTS } from './vocabulary.ts';

/** The `_id` is the sequence number, padded so that it sorts as text. Entries are only ever added. */
export const auditEntrySchema = collection<WithId<AuditEntry>>('audit_log', {
  sequence: integer,
  at: instant,
  actor: nullable(person),
  apiKey: nullable(subdocument({ keyId: text, name: text })),
  subject: oneOf(AUDIT_SUBJECTS),
  subjectId: text,
  label: text,
  action: oneOf(AUDIT_ACTIONS),
  before: unchecked(),
  after: unchecked(),
  hash: text,
})
  .index({ subjectId: 1, _id: 1 }, { name: 'subject' })
  .index({ subject: 1, _id: 1 }, { name: 'kind' });
