import { CLAIM_LEVELS, CLAIM_TEMPLATE_CODE } from '../../domain/workflows/template.ts';
import type { Config } from '../../platform/config.ts';
import { SetupError } from '../../platform/setup-error.ts';
import { inTransaction, type Db } from '../database/db.ts';
import { readSetting, writeSetting } from '../installation/settings.ts';
import { latestTemplate, saveTemplate } from '../workflows/templates.ts';
import { addBookingDays } from './add-booking-days.ts';
import { addBudgetTrees } from './add-budget-trees.ts';
import { addClaimDates } from './add-claim-dates.ts';
import { addClientFacts } from './add-client-facts.ts';
import { addControls } from './add-controls.ts';
import { addDecisions } from './add-decisions.ts';
import { addFundRules } from './add-fund-rules.ts';
import { addInvoiceTax } from './add-invoice-tax.ts';
import { addJournal } from './add-journal.ts';
import { addKinds } from './add-kinds.ts';
import { addManagerLevels } from './add-manager-levels.ts';
import { addReadings } from './add-readings.ts';
import { addRegions } from './add-regions.ts';
import { addEarlierRenames } from './add-renames.ts';
import { addSecondPersons } from './add-second-persons.ts';
import { addSharding } from './add-sharding.ts';
import { addSpellings } from './add-spellings.ts';
import { addTiers } from './add-tiers.ts';
import { addVoucherFacts } from './add-voucher-facts.ts';
import { buildIndexes } from './indexes.ts';
import { withMigrationLease } from './lease.ts';
import { recountKpis } from './recount-kpis.ts';

/** A step may be cut off at any point and run again, so it must skip what it has already done. */
export type Migration = (db: Db, config: Config) => Promise<void>;

async function addClaimTemplate(db: Db): Promise<void> {
  if (await latestTemplate(db, CLAIM_TEMPLATE_CODE)) return;
  const template = {
    templateCode: CLAIM_TEMPLATE_CODE,
    version: 1,
    name: 'Dealer claim',
    levels: CLAIM_LEVELS,
    savedAt: new Date(),
    savedBy: null,
  };
  await inTransaction(db, (session) =>
    saveTemplate(db, { ...template, templateType: 'DEALER_CLAIM' }, session),
  );
}

async function toFormat3(db: Db, config: Config): Promise<void> {
  await addControls(db, config);
  await addBudgetTrees(db);
  await addJournal(db, config);
}

async function toFormat4(db: Db, config: Config): Promise<void> {
  await addSharding(db, config);
  await addReadings(db);
}

async function toFormat5(db: Db, config: Config): Promise<void> {
  await addKinds(db);
  await addBookingDays(db);
  await addVoucherFacts(db, config);
  await addSecondPersons(db, config);
  await addRegions(db);
  await addTiers(db);
  await addClientFacts(db);
  await addSpellings(db, config);
  await addDecisions(db);
  await addManagerLevels(db);
  await addFundRules(db);
  await addEarlierRenames(db);
  await recountKpis(db);
  await addClaimDates(db, config);
  await addInvoiceTax(db, config);
}

/** The nth step brings data to format n. Add new steps only at the end. */
export const MIGRATIONS: Migration[] = [addClaimTemplate, recountKpis, toFormat3, toFormat4, toFormat5];

async function formatOf(db: Db, newest: number): Promise<number> {
  const format = (await readSetting(db, 'formatVersion')) ?? 0;
  if (format > newest)
    throw new SetupError(
      `The data has format ${format}, and this release reads up to ${newest}. Upgrade Claimflow; nothing was changed.`,
    );
  return format;
}

/** Brings the data to the newest format, and gives that format's number. */
export async function migrate(db: Db, config: Config, migrations = MIGRATIONS): Promise<number> {
  const newest = migrations.length;
  if ((await formatOf(db, newest)) === newest) await buildIndexes(db);
  else {
    await withMigrationLease(db, async () => {
      await buildIndexes(db);
      for (let format = await formatOf(db, newest); format < newest; format++) {
        await migrations[format]?.(db, config);
        await writeSetting(db, 'formatVersion', format + 1);
      }
    });
  }
  return newest;
}

export const isCurrent = async (db: Db): Promise<boolean> =>
  (await formatOf(db, MIGRATIONS.length)) === MIGRATIONS.length;
