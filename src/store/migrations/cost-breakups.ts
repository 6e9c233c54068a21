import { RefusalError } from '../../domain/refusal.ts';
import type { Db } from '../database/db.ts';
import { NO_TIME_LIMIT } from '../database/time-limits.ts';
import { loadRequest } from '../requests/load.ts';
import { isClaimDocument, toStoredRequest } from '../requests/mapping.ts';

export interface Conversion {
  converted: number;
  skipped: { requestNumber: string; cause: string }[];
}

async function convert(db: Db, requestId: string): Promise<void> {
  const request = await loadRequest(db, requestId);
  const payload = request && toStoredRequest(request, request).documents.payload;
  if (!isClaimDocument(payload)) return;
  // If a command has changed the claim meanwhile, it has converted the proposal too.
  const { proposal, facets, lineAmounts, version } = payload;
  await db.driver.claims.updateOne({ _id: requestId, version }, { $set: { proposal, facets, lineAmounts } });
}

/** Turns each stored `costBreakup` into cost items. One that cannot be read is left as it is. */
export async function convertCostBreakups(db: Db): Promise<Conversion> {
  const result: Conversion = { converted: 0, skipped: [] };
  const older = db.driver.claims.find(
    { 'proposal.costBreakup': { $exists: true } },
    { projection: { requestNumber: 1 }, batchSize: 500, ...NO_TIME_LIMIT },
  );
  for await (const { _id, requestNumber } of older) {
    try {
      await convert(db, _id);
      result.converted++;
    } catch (error) {
      if (!(error instanceof RefusalError)) throw error;
      result.skipped.push({ requestNumber, cause: error.message });
    }
  }
  return result;
}
