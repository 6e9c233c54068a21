import type { Workflow } from '../../domain/workflows/workflow.ts';
import type { Db, Tx } from '../database/db.ts';
import { findByKeys } from '../database/many.ts';
import { insertsInto, type Write } from '../database/write-together.ts';

/** Gives the id of each of these numbers that is in use. */
export async function requestIdsByNumber(
  db: Db,
  numbers: string[],
  session?: Tx,
): Promise<Map<string, string>> {
  const found = await findByKeys(db.driver.requestNumbers, '_id', numbers, session);
  return new Map(found.map(({ _id, requestId }) => [_id, requestId]));
}

/** A number that is in use fails as a duplicate. */
export const numberInserts = (db: Db, workflows: Workflow[]): Write[] =>
  insertsInto(
    db.driver.requestNumbers,
    workflows.map(({ requestNumber, requestId }) => ({ _id: requestNumber, requestId })),
  );
