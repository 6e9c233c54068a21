import type { Workflow } from '../../domain/workflows/workflow.ts';
import type { Db, Tx } from '../database/db.ts';
import { findByKeys } from '../database/many.ts';
import { insertsInto, type Write } from '../database/write-together.ts';
import type { PendingWrite } from './pending-write.ts';

/** Gives the request of each of these external ids that is in use. */
export async function requestIdsByExternalId(
  db: Db,
  externalIds: string[],
  session?: Tx,
): Promise<Map<string, string>> {
  const found = await findByKeys(db.driver.externalIds, '_id', externalIds, session);
  return new Map(found.map(({ _id, requestId }) => [_id, requestId]));
}

/** An id that is in use fails as a duplicate. */
export const externalIdInserts = (db: Db, writes: PendingWrite[]): Write[] =>
  insertsInto(
    db.driver.externalIds,
    writes.flatMap(({ before, after: { workflow } }) => {
      const { externalId, requestId } = workflow;
      return externalId && externalId !== before?.workflow.externalId ? [{ _id: externalId, requestId }] : [];
    }),
  );

/** The id that a draft has given up can be used again. */
export async function freeFormerExternalId(
  db: Db,
  { before, after }: PendingWrite,
  session: Tx,
): Promise<void> {
  const former = before?.workflow.externalId;
  if (former && former !== after.workflow.externalId)
    await db.driver.externalIds.deleteOne({ _id: former }, { session });
}

export async function externalIdFaults(db: Db, workflows: Workflow[], session: Tx): Promise<string[]> {
  const externalIds = workflows.flatMap(({ externalId }) => externalId ?? []);
  const holders = await requestIdsByExternalId(db, externalIds, session);
  return workflows
    .filter(({ externalId, requestId }) => externalId && holders.get(externalId) !== requestId)
    .map(({ requestNumber }) => `${requestNumber}: its external id is not registered to it`);
}
