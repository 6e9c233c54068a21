// This part of the migration to format 3 stores what the controls, such as the separation of duties, need to know.
// All of it can be worked out from the data of format 2.
import type { Document } from 'mongodb';
import type { TrailEntryDocument } from '../../../models/trail-entry.ts';
import { financialYearOf } from '../../domain/calendar/days.ts';
import type { TrailEntry } from '../../domain/requests/trail.ts';
import { documentKeysOf } from '../../domain/settlement/keys.ts';
import { RUNNING_STATUSES } from '../../domain/workflows/workflow.ts';
import type { Config } from '../../platform/config.ts';
import { batchesOf } from '../database/batching.ts';
import type { Db } from '../database/db.ts';
import { NO_TIME_LIMIT } from '../database/time-limits.ts';
import { workflowDocument, workflowOf } from '../requests/mapping.ts';
import { dropIndexIfPresent } from './indexes.ts';

/**
 * Registers the numbers of existing invoices and credit notes, even where two claims share one. `verify` reports such
 * a clash as a warning, because it is older than the rule against it.
 */
async function addDocumentKeys(db: Db, { FINANCIAL_YEAR_START_MONTH }: Config): Promise<void> {
  const { claims, documentKeys } = db.driver;
  const projection = { requestNumber: 1, dealer: 1, invoice: 1, creditNote: 1 };
  for await (const batch of batchesOf(
    claims.find({ invoice: { $ne: null } }, { projection, ...NO_TIME_LIMIT }),
    500,
  )) {
    const credited = batch.flatMap(({ _id, creditNote }) => {
      if (!creditNote) return [];
      creditNote.financialYear ??= financialYearOf(creditNote.date, FINANCIAL_YEAR_START_MONTH);
      return { updateOne: { filter: { _id }, update: { $set: { creditNote } } } };
    });
    if (credited.length > 0) await claims.bulkWrite(credited);
    await documentKeys.bulkWrite(
      batch.flatMap((claim) =>
        documentKeysOf(claim).map(({ key, scope }) => {
          const holder = {
            requestId: claim._id,
            requestNumber: claim.requestNumber,
            scope,
            predatesRule: true,
          };
          return {
            updateOne: { filter: { _id: key }, update: { $addToSet: { holders: holder } }, upsert: true },
          };
        }),
      ),
    );
  }
  await dropIndexIfPresent(db, claims, 'invoiceKey');
}

interface LineState {
  approvedAmountPaise: number | null;
  notes: string | null;
}

interface LineChange {
  itemId: string;
  amountPaise: number;
  before: LineState;
  after: LineState;
}

/** Sets a field on the entry's level, if the level has not been reopened or reset since. */
async function markLevel(
  db: Db,
  { requestId, level }: TrailEntry,
  field: string,
  value: unknown,
): Promise<void> {
  const isUnchanged = { $or: [{ 'level.status': 'SKIPPED' }, { 'level.votes.0': { $exists: true } }] };
  await db.driver.workflows.updateOne(
    { _id: requestId },
    { $set: { [`approvalLevels.$[level].${field}`]: value } },
    { arrayFilters: [{ 'level.levelId': level?.levelId, 'level.round': level?.round, ...isUnchanged }] },
  );
}

/**
 * In format 2 a reviewer's note replaced the submitter's. The first change to a line's note in the trail still shows
 * what the submitter had written, so it is restored from there.
 */
async function restoreSubmitterNote(
  db: Db,
  entry: TrailEntryDocument,
  { itemId, before }: LineChange,
): Promise<void> {
  const collection = db.database.collection<{ _id: string }>(
    (entry.templateType === 'DEALER_CLAIM' ? db.driver.claims : db.driver.forms).collectionName,
  );
  for (const lines of ['proposal.costItems', 'completion.expenses', 'revisions.$[].snapshot.lines']) {
    const fields: Document = { [`${lines}.$[line].isNoteFromReviewer`]: true };
    if (before.notes !== null) fields[`${lines}.$[line].submitterNotes`] = before.notes;
    await collection.updateOne(
      { _id: entry.requestId, [`${lines.replace('.$[]', '')}.lineId`]: itemId },
      { $set: fields },
      { arrayFilters: [{ 'line.lineId': itemId, 'line.isNoteFromReviewer': { $ne: true } }] },
    );
  }
}

/**
 * Copies onto each request what only its trail recorded in format 2: who skipped a level, whether a level raised a
 * line's amount, and whether a line's note is a reviewer's.
 */
async function copyFromTrail(db: Db): Promise<void> {
  const entries = db.driver.trail.find(
    { type: { $in: ['LEVEL_SKIPPED', 'LINES_DECIDED'] }, actor: { $ne: null } },
    { sort: { requestId: 1, sequence: 1 }, hint: 'trail', batchSize: 200, ...NO_TIME_LIMIT },
  );
  for await (const entry of entries) {
    if (entry.type === 'LEVEL_SKIPPED') await markLevel(db, entry, 'skippedById', entry.actor?.userId);
    for (const change of (entry.details.lines ?? []) as unknown as LineChange[]) {
      const { amountPaise, before, after } = change;
      if ((after.approvedAmountPaise ?? amountPaise) > (before.approvedAmountPaise ?? amountPaise))
        await markLevel(db, entry, 'hasRaisedLines', true);
      if (before.notes !== after.notes) await restoreSubmitterNote(db, entry, change);
    }
  }
}

async function addTasks(db: Db): Promise<void> {
  const { workflows } = db.driver;
  const undecided = workflows.find({ status: { $in: ['DRAFT', ...RUNNING_STATUSES] } }, NO_TIME_LIMIT);
  for await (const batch of batchesOf(undecided, 500)) {
    await workflows.bulkWrite(
      batch.map((stored) => {
        const { task, facets } = workflowDocument({ workflow: workflowOf(stored), claim: null }, stored);
        return { updateOne: { filter: { _id: stored._id }, update: { $set: { task, facets } } } };
      }),
    );
  }
}

export async function addControls(db: Db, config: Config): Promise<void> {
  await addDocumentKeys(db, config);
  await copyFromTrail(db);
  await addTasks(db);
}
