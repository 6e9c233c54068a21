import { unique } from '../../domain/lists.ts';
import { batchesOf } from '../database/batching.ts';
import type { Db } from '../database/db.ts';
import { NO_TIME_LIMIT } from '../database/time-limits.ts';
import { facets, regionalListings } from '../requests/facets.ts';

/** Format 5 lists a claim, its workflow and its trail under the claim's region, for staff who are limited to some. */
export async function addRegions({ driver }: Db): Promise<void> {
  const placed = driver.claims.find(
    { 'dealer.region': { $gt: '' } },
    { projection: { 'dealer.region': 1, status: 1 }, hint: '_id_', ...NO_TIME_LIMIT },
  );
  for await (const claims of batchesOf(placed, 1_000))
    for (const region of unique(claims.flatMap(({ dealer }) => dealer.region ?? []))) {
      const own = claims.filter(({ dealer }) => dealer.region === region);
      const ids = { $in: own.map(({ _id }) => _id) };
      const key = { $literal: facets('region', [region]) };
      const others = { $filter: { input: '$facets', cond: { $not: { $in: ['$$this', key] } } } };
      // A save puts this facet last, and `verify` compares the order.
      await driver.claims.updateMany({ _id: ids }, [{ $set: { facets: { $concatArrays: [others, key] } } }]);
      const asViewer = { $addToSet: { viewerIds: { $each: key.$literal } } };
      await driver.claims.updateMany({ _id: ids }, asViewer);
      await driver.trail.updateMany({ requestId: ids }, asViewer);
      await driver.workflows.bulkWrite(
        own.map(({ _id, status }) => ({
          updateOne: {
            filter: { _id },
            update: { $addToSet: { facets: { $each: regionalListings([region], [status]) } } },
          },
        })),
      );
    }
}
