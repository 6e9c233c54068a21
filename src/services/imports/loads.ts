import type { AuditAction } from '../../../models/vocabulary.ts';
import type { AuditEvent } from '../../domain/audit-log/audit-entry.ts';
import { DAY_MS } from '../../domain/calendar/days.ts';
import { countsOf, type Load } from '../../domain/imports/load.ts';
import { LIMITS } from '../../domain/limits.ts';
import type { RosterChange } from '../../domain/people/roster.ts';
import { personOf } from '../../domain/people/user.ts';
import type { Page, PageRequest } from '../../domain/queries.ts';
import { notFound, refuse } from '../../domain/refusal.ts';
import { newId } from '../../platform/ids.ts';
import type { Db, Tx } from '../../store/database/db.ts';
import { findLoad, listLoads, saveLoad } from '../../store/imports/loads.ts';
import { audit, type ActingContext } from '../audit-log/audit-log.ts';
import type { Call } from '../context.ts';

export const readLoads = ({ db }: Call, page: PageRequest): Promise<Page<Load>> => listLoads(db, page);

const UNKNOWN_LOAD = {
  ...notFound('load'),
  message: 'No such load. The console lists the loads and their ids under Set-up, Import.',
};

export const loadOrRefuse = async (db: Db, loadId: string, session?: Tx): Promise<Load> =>
  (await findLoad(db, loadId, session)) ?? refuse(UNKNOWN_LOAD);

export async function saveLoadAudited(
  context: ActingContext,
  load: Load,
  action: AuditAction,
  counts: AuditEvent['after'],
  session: Tx,
): Promise<void> {
  const { loadId, kind, fileName } = load;
  const label = kind === 'dealers' ? 'Dealers' : 'Staff';
  await saveLoad(context.db, load, session);
  await audit(
    context,
    [{ subject: 'IMPORT', subjectId: loadId, label, action, before: null, after: { fileName, ...counts } }],
    session,
  );
}

export async function recordLoad(
  context: ActingContext,
  file: Pick<Load, 'kind' | 'fileName' | 'rows'>,
  changes: RosterChange[],
  session: Tx,
): Promise<Load> {
  const loadedAt = context.now();
  const counts = countsOf(changes, file.rows);
  const load = {
    loadId: newId(),
    ...file,
    ...counts,
    loadedAt,
    loadedBy: context.actor ? personOf(context.actor) : null,
    undoableUntil: new Date(loadedAt.getTime() + LIMITS.undoDays * DAY_MS),
    undoneAt: null,
    undoneBy: null,
  };
  await saveLoadAudited(context, load, 'FINISHED', { ...counts }, session);
  return load;
}
