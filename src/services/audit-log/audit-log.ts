import {
  auditChange,
  auditUserChange,
  type AuditEntry,
  type AuditEvent,
} from '../../domain/audit-log/audit-entry.ts';
import { assertDayRange, spanOf, type DayRange } from '../../domain/calendar/days.ts';
import { personOf, type Person } from '../../domain/people/user.ts';
import type { Programme } from '../../domain/programmes/programme.ts';
import type { Page, PageRequest } from '../../domain/queries.ts';
import type { Template } from '../../domain/workflows/template.ts';
import { appendToAuditLog, listAuditLog, type AuditFilter } from '../../store/audit-log/audit-log.ts';
import type { Tx } from '../../store/database/db.ts';
import { readSetting, writeSetting, type Settings } from '../../store/installation/settings.ts';
import { saveUser, userByEmail, type UserChange } from '../../store/people/users.ts';
import { findProgramme, saveProgramme } from '../../store/programmes/programmes.ts';
import { saveTemplate } from '../../store/workflows/templates.ts';
import type { AppContext, Call } from '../context.ts';

/** A call has an actor. An operator's command and a job have none. */
export type ActingContext = AppContext & { actor?: Person | null } & Pick<Call, 'credential'>;

/** Records acts of administration in the transaction that makes them. */
export function audit(
  { db, now, actor, credential }: ActingContext,
  events: AuditEvent[],
  session: Tx,
): Promise<void> {
  const apiKey = credential?.kind === 'API_KEY' && { keyId: credential.credentialId, name: credential.name };
  const stamp = { at: now(), actor: actor ? personOf(actor) : null, ...(apiKey && { apiKey }) };
  return appendToAuditLog(
    db,
    events.map((event) => ({ ...stamp, ...event })),
    session,
  );
}

export async function saveUserAudited(
  context: ActingContext,
  change: UserChange,
  session: Tx,
): Promise<void> {
  await saveUser(context.db, change, session);
  await audit(context, auditUserChange(change), session);
}

export async function saveTemplateAudited(
  context: ActingContext,
  before: Template | null,
  after: Template,
  session: Tx,
): Promise<void> {
  await saveTemplate(context.db, after, session);
  await audit(
    context,
    auditChange({ subject: 'TEMPLATE', subjectId: after.templateCode, label: after.name }, before, after),
    session,
  );
}

export async function saveProgrammeAudited(
  context: ActingContext,
  after: Programme,
  session: Tx,
): Promise<void> {
  const before = await findProgramme(context.db, after.programmeCode, session);
  await saveProgramme(context.db, after, session);
  await audit(
    context,
    auditChange({ subject: 'PROGRAMME', subjectId: after.programmeCode, label: after.name }, before, after),
    session,
  );
}

const SETTING_LABELS = { tds: 'TDS', accounts: 'Accounts', workingHours: 'Calendar', company: 'Company' };

export async function saveSettingAudited<Name extends keyof typeof SETTING_LABELS>(
  context: ActingContext,
  name: Name,
  after: Settings[Name],
  session: Tx,
): Promise<void> {
  const before = await readSetting(context.db, name, session);
  await writeSetting(context.db, name, after, session);
  await audit(
    context,
    auditChange({ subject: 'SETTING', subjectId: name, label: SETTING_LABELS[name] }, before, after),
    session,
  );
}

/** An address finds what was done under it, and all that its present holder did under any other. */
export async function readAuditLog(
  { db, config }: Call,
  query: AuditFilter & DayRange & PageRequest,
): Promise<Page<AuditEntry>> {
  assertDayRange(query);
  const actor = query.actorEmail ? await userByEmail(db, query.actorEmail) : null;
  return listAuditLog(db, { ...query, actorId: actor?.userId, ...spanOf(query, config.TIME_ZONE) }, query);
}
