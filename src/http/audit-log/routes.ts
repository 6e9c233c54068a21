import { AUDIT_ACTIONS, AUDIT_SUBJECTS } from '../../../models/vocabulary.ts';
import type { AuditEntry } from '../../domain/audit-log/audit-entry.ts';
import { LIMITS } from '../../domain/limits.ts';
import { detailsInRupees } from '../../domain/requests/trail.ts';
import { email, text } from '../../platform/shapes/fields.ts';
import { daysQuery, pageQuery } from '../../platform/shapes/query.ts';
import { described, nullable, object, oneOf, optional } from '../../platform/shapes/shape.ts';
import { readAuditLog } from '../../services/audit-log/audit-log.ts';
import { paged } from '../routing/replies.ts';
import { route } from '../routing/route.ts';
import { anyObject, count, instant, person, string, view } from '../routing/views.ts';

const auditEntryView = view(
  'AuditEntry',
  object({
    sequence: count,
    at: instant,
    actor: described(
      nullable(person),
      "Null for an operator's command, and for what Claimflow does by itself",
    ),
    apiKey: described(
      nullable(object({ keyId: string, name: string })),
      'The key with which the actor called',
    ),
    subject: oneOf(AUDIT_SUBJECTS),
    subjectId: string,
    label: string,
    action: oneOf(AUDIT_ACTIONS),
    before: described(nullable(anyObject), 'The fields that changed, as they were'),
    after: nullable(anyObject),
    hash: described(string, 'Covers this entry and all before it'),
  }),
  ({ sequence, at, actor, apiKey, subject, subjectId, label, action, before, after, hash }: AuditEntry) => ({
    sequence,
    at,
    actor,
    apiKey: apiKey ?? null,
    subject,
    subjectId,
    label,
    action,
    before: before && detailsInRupees(before),
    after: after && detailsInRupees(after),
    hash,
  }),
);

export const auditLogRoutes = [
  route({
    method: 'get',
    path: '/audit-log',
    summary: 'List the acts of administration, newest first',
    needs: 'auditLog.read',
    query: object({
      subject: optional(oneOf(AUDIT_SUBJECTS)),
      subjectId: optional(text(LIMITS.nameLength)),
      actorEmail: optional(email),
      ...daysQuery,
      ...pageQuery,
    }),
    returns: paged(auditEntryView),
    handle: (call, { query }) => readAuditLog(call, query),
  }),
];
