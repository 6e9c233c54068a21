import type { RunStatus } from '../../../models/vocabulary.ts';
import type { HeldClaim } from '../../domain/payments/holds.ts';
import type { Run } from '../../domain/payments/run.ts';
import type { Page, PageRequest } from '../../domain/queries.ts';
import { newId } from '../../platform/ids.ts';
import { VALIDATED, type Db, type Tx } from '../database/db.ts';
import { insertAll } from '../database/many.ts';
import { pageOf } from '../database/paging.ts';

export const findRun = (db: Db, runId: string, session?: Tx): Promise<Run | null> =>
  db.runs.findById(runId, null, { session }).lean();

/**
 * Replaces the run whole. Unless it is new it must have been read in this transaction, or a change made meanwhile
 * would be overwritten.
 */
export async function saveRun(db: Db, run: Run, session: Tx): Promise<Run> {
  const saved = { ...run, _id: run.runId, version: run.version + 1 };
  await db.runs.replaceOne({ _id: run.runId }, saved, { upsert: true, session, ...VALIDATED });
  return saved;
}

export const listRuns = (
  db: Db,
  { status, ...page }: PageRequest & { status?: RunStatus[] },
): Promise<Page<Run>> =>
  pageOf(
    db.driver.runs,
    status ? { filters: [{ status: { $in: status } }], index: 'status' } : { filters: [], index: '_id_' },
    page,
  );

export const draftRuns = (db: Db): Promise<Run[]> =>
  db.runs.find({ status: 'DRAFT', payments: { $gt: 0 } }).lean();

export async function busyRunIds(db: Db): Promise<string[]> {
  const runs = await db.runs.find({ isBusy: true }, { _id: 1 }, { hint: 'busy', limit: 100 }).lean();
  return runs.map(({ _id }) => _id);
}

export function addBatches(db: Db, runId: string, batches: string[][], session: Tx): Promise<void> {
  const documents = batches.map((requestIds) => ({ runId, requestIds }));
  return insertAll(db.driver.runBatches, documents, () => newId(), session);
}

/** Removes the run's first batch and gives its claims, or gives null if none is left. */
export async function takeBatch(db: Db, runId: string, session: Tx): Promise<string[] | null> {
  const batch = await db.runBatches.findOneAndDelete({ runId }, { sort: { _id: 1 }, session }).lean();
  return batch?.requestIds ?? null;
}

export async function dropBatches(db: Db, runId: string, session: Tx): Promise<void> {
  await db.runBatches.deleteMany({ runId }, { session });
}

export const addHeldClaims = (db: Db, held: HeldClaim[], session: Tx): Promise<void> =>
  insertAll(db.driver.heldClaims, held, ({ runId, requestId }) => `${runId}/${requestId}`, session);

export const listHeldClaims = (db: Db, runId: string, page: PageRequest): Promise<Page<HeldClaim>> =>
  pageOf(db.driver.heldClaims, { filters: [{ runId }], index: 'run', rising: '_id' }, page);
