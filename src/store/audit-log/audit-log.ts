import { createHash } from 'node:crypto';
import type { AuditSubject } from '../../../models/vocabulary.ts';
import type { AuditEntry } from '../../domain/audit-log/audit-entry.ts';
import type { Span } from '../../domain/calendar/days.ts';
import type { Page, PageRequest } from '../../domain/queries.ts';
import type { Db, Tx } from '../database/db.ts';
import { pageOf } from '../database/paging.ts';
import { readSetting, writeSetting } from '../installation/settings.ts';

const START = { sequence: 0, hash: '' };

/** The order of these fields is part of the data format. Changing it would invalidate every stored hash. */
function auditHash(previousHash: string, entry: Omit<AuditEntry, 'hash'>): string {
  const { sequence, at, actor, subject, subjectId, label, action, before, after, apiKey } = entry;
  const content = [previousHash, sequence, at, actor, subject, subjectId, label, action, before, after];
  // The key is added only where there is one, so that entries from before keys were recorded keep their hash.
  return createHash('sha256')
    .update(JSON.stringify(apiKey ? [...content, apiKey] : content))
    .digest('base64url');
}

export async function appendToAuditLog(
  db: Db,
  events: Omit<AuditEntry, 'sequence' | 'hash'>[],
  session: Tx,
): Promise<void> {
  if (events.length === 0) return;
  let { sequence, hash } = (await readSetting(db, 'auditHead', session)) ?? START;
  const entries = events.map((event) => {
    const entry = { ...event, sequence: ++sequence };
    hash = auditHash(hash, entry);
    return { _id: String(sequence).padStart(12, '0'), ...entry, hash };
  });
  await writeSetting(db, 'auditHead', { sequence, hash }, session);
  await db.driver.auditLog.insertMany(entries, { session });
}

export interface AuditFilter {
  subject?: AuditSubject;
  subjectId?: string;
  actorEmail?: string;
}

export function listAuditLog(
  db: Db,
  { subject, subjectId, actorEmail, actorId, since, before }: AuditFilter & Span & { actorId?: string },
  page: PageRequest,
): Promise<Page<AuditEntry>> {
  const filters = [
    ...(subject ? [{ subject }] : []),
    ...(subjectId ? [{ subjectId }] : []),
    ...(actorEmail ? [{ $or: [{ 'actor.email': actorEmail }, { 'actor.userId': actorId ?? '' }] }] : []),
    ...(since ? [{ at: { $gte: since } }] : []),
    ...(before ? [{ at: { $lt: before } }] : []),
  ];
  return pageOf(
    db.driver.auditLog,
    { filters, index: subjectId ? 'subject' : subject ? 'kind' : '_id_' },
    page,
  );
}

/** Finds the first entry that was edited or removed. Entries that are added meanwhile are left for the next time. */
export async function verifyAuditLog(db: Db): Promise<string[]> {
  const head = (await readSetting(db, 'auditHead')) ?? START;
  let last = START;
  for await (const entry of db.driver.auditLog.find(
    { sequence: { $lte: head.sequence } },
    { sort: { _id: 1 } },
  )) {
    if (entry.hash !== auditHash(last.hash, entry)) break;
    last = entry;
  }
  return last.hash === head.hash ? [] : [`Audit log: entry ${last.sequence + 1} was edited or removed`];
}

/** Gives the time at which each of these users last got another e-mail address, if one ever did. */
export async function addressChanges(db: Db, userIds: string[]): Promise<Map<string, Date>> {
  const entries = await db.driver.auditLog
    .find(
      { subjectId: { $in: userIds }, subject: 'USER', 'before.email': { $exists: true } },
      { hint: 'subject', sort: { _id: 1 }, projection: { subjectId: 1, at: 1 } },
    )
    .toArray();
  return new Map(entries.map(({ subjectId, at }) => [subjectId, at]));
}
