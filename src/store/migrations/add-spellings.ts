import { dayOf } from '../../domain/calendar/days.ts';
import type { Config } from '../../platform/config.ts';
import { searchPhrasesOf } from '../claims/phrases.ts';
import { batchesOf } from '../database/batching.ts';
import { inTransaction, type Db } from '../database/db.ts';
import { NO_TIME_LIMIT } from '../database/time-limits.ts';
import { readSetting } from '../installation/settings.ts';
import { markDays } from '../kpis/marks.ts';
import { searchTextOf } from '../requests/mapping.ts';

const EVERY = { hint: '_id_', ...NO_TIME_LIMIT };

async function respellClaims({ driver }: Db): Promise<void> {
  const projection = { requestNumber: 1, title: 1, dealer: 1, searchPhrases: 1 };
  for await (const claims of batchesOf(driver.claims.find({}, { ...EVERY, projection }), 1_000)) {
    const updates = claims.flatMap((claim) => {
      const searchPhrases = searchPhrasesOf(claim, claim.dealer);
      return searchPhrases.join() === claim.searchPhrases.join()
        ? []
        : { updateOne: { filter: { _id: claim._id }, update: { $set: { searchPhrases } } } };
    });
    if (updates.length > 0) await driver.claims.bulkWrite(updates);
  }
}

async function respellWorkflows(db: Db, zone: string): Promise<void> {
  const { workflows } = db.driver;
  const projection = { requestNumber: 1, title: 1, createdAt: 1, searchText: 1 };
  for await (const batch of batchesOf(workflows.find({}, { ...EVERY, projection }), 1_000)) {
    const outdated = batch.filter((workflow) => workflow.searchText !== searchTextOf(workflow));
    if (outdated.length === 0) continue;
    // The search blocks hold these texts too. Their days are marked first, so that a cut-off run misses none.
    const days = outdated.map(({ createdAt }) => dayOf(createdAt, zone));
    await inTransaction(db, (session) => markDays(db, 'claims', days, session));
    await workflows.bulkWrite(
      outdated.map((workflow) => ({
        updateOne: {
          filter: { _id: workflow._id },
          update: { $set: { searchText: searchTextOf(workflow) } },
        },
      })),
    );
  }
}

/** Format 5 also finds a name that is typed without its dots, apostrophes or hyphens. */
export async function addSpellings(db: Db, config: Config): Promise<void> {
  await respellClaims(db);
  await respellWorkflows(db, (await readSetting(db, 'kpiZone')) ?? config.TIME_ZONE);
}
