import type { ClaimDocument } from '../../../models/dealer-claim.ts';
import { filterFacetsOf } from '../claims/filters.ts';
import { searchPhrasesOf } from '../claims/phrases.ts';
import { batchesOf } from '../database/batching.ts';
import { inTransaction, type Db } from '../database/db.ts';
import { NO_TIME_LIMIT } from '../database/time-limits.ts';
import { readSetting } from '../installation/settings.ts';
import { markEverything } from '../kpis/marks.ts';

// This part of the migration to format 3 adds budget trees, and the newer filters and KPIs on claims.

/** Each existing budget becomes a root. It could never change, so its amount is its opening amount. */
async function makeRoots({ driver }: Db): Promise<void> {
  const root = {
    parentCode: null,
    ancestorCodes: [],
    dealer: null,
    openingPaise: '$amountPaise',
    allocatedPaise: 0,
    lapsedPaise: 0,
    expiresOn: null,
    effectiveExpiresOn: null,
    expiryCheckOn: null,
    isClosed: false,
    version: 1,
    createdBy: null,
  };
  await driver.budgets.updateMany({ version: { $exists: false } }, [{ $set: root }]);
}

/**
 * Keeps the order in which a save writes the facets, because `verify` compares the two: first those of people, then
 * those of filters, then those of lines and files.
 */
function facetsAfterMigration(claim: ClaimDocument): string[] {
  const ofKinds = (kinds: RegExp): string[] => claim.facets.filter((facet) => kinds.test(facet));
  return [...ofKinds(/^(viewer|pending):/), ...filterFacetsOf(claim), ...ofKinds(/^(item|file|bill):/)];
}

async function indexClaims({ driver }: Db): Promise<void> {
  const projection = { proposal: 0, completion: 0, revisions: 0 };
  const older = driver.claims.find(
    { searchPhrases: { $exists: false } },
    { projection, hint: '_id_', ...NO_TIME_LIMIT },
  );
  for await (const claims of batchesOf(older, 500)) {
    const workflows = await driver.workflows
      .find({ _id: { $in: claims.map(({ _id }) => _id) } }, { projection: { title: 1 } })
      .toArray();
    const titles = new Map(workflows.map(({ _id, title }) => [_id, title]));
    await driver.claims.bulkWrite(
      claims.map((claim) => {
        const searchPhrases = searchPhrasesOf(
          { requestNumber: claim.requestNumber, title: titles.get(claim._id) ?? '' },
          claim.dealer,
        );
        const update = {
          $set: { searchPhrases, facets: facetsAfterMigration(claim) },
          $unset: { invoiceKey: true as const },
        };
        return { updateOne: { filter: { _id: claim._id }, update } };
      }),
    );
  }
}

export async function addBudgetTrees(db: Db): Promise<void> {
  await makeRoots(db);
  await indexClaims(db);
  // If no worker has run there are no rollups, and the first one counts everything.
  const zone = await readSetting(db, 'kpiZone');
  if (zone !== undefined) await inTransaction(db, (session) => markEverything(db, zone, session));
}
