import type { DayRange } from '../../domain/calendar/days.ts';
import type { FiledInvoice, Filing, GstReturn } from '../../domain/gst-returns/gst-return.ts';
import { chunksOf } from '../../domain/lists.ts';
import type { Page, PageRequest } from '../../domain/queries.ts';
import { newId } from '../../platform/ids.ts';
import type { Db, Tx } from '../database/db.ts';
import { insertAll } from '../database/many.ts';
import { cursorAt, cutPage, positionIn } from '../database/paging.ts';
import type { Snapshot } from '../database/snapshot.ts';

export const findGstReturn = (db: Db, returnId: string, session: Tx): Promise<GstReturn | null> =>
  db.gstReturns.findById(returnId, null, { session }).lean();

export const hasGstReturns = async (db: Db): Promise<boolean> => (await db.gstReturns.exists({})) !== null;

export const gstReturnIds = async (db: Db, snapshot: Snapshot): Promise<string[]> =>
  (await db.driver.gstReturns.find({}, { projection: { _id: 1 }, ...snapshot }).toArray()).map(
    ({ _id }) => _id,
  );

/** Lists the latest month first. A registration has twelve a year, so they need no index. */
export async function listGstReturns(
  db: Db,
  { limit, cursor, total }: PageRequest,
): Promise<Page<GstReturn>> {
  const last = cursor === undefined ? null : positionIn('gstReturns', cursor).key;
  const [period, gstin] = [last?.slice(0, 7), last?.slice(7)];
  const after =
    last === null ? {} : { $or: [{ period: { $lt: period } }, { period, gstin: { $gt: gstin } }] };
  const found = await db.gstReturns
    .find(after, null, { sort: { period: -1, gstin: 1 }, limit: limit + 1 })
    .lean();
  const count = total ? await db.gstReturns.countDocuments() : undefined;
  return cutPage(found, limit, (each) => cursorAt('gstReturns', each.period + each.gstin), count);
}

export async function deleteGstReturn(db: Db, returnId: string, session: Tx): Promise<void> {
  await db.gstReturns.deleteOne({ _id: returnId }, { session });
  await db.driver.filings.deleteMany({ returnId }, { session });
}

/** Takes the place of whatever was loaded for that registration and month. */
export async function saveGstReturn(
  db: Db,
  gstReturn: GstReturn,
  filings: Filing[],
  session: Tx,
): Promise<void> {
  await deleteGstReturn(db, gstReturn.returnId, session);
  await db.gstReturns.create([{ _id: gstReturn.returnId, ...gstReturn }], { session });
  // Encoding all at once would hold up other calls.
  for (const some of chunksOf(filings, 100)) await insertAll(db.driver.filings, some, () => newId(), session);
}

export const invoicesOfReturn = async (db: Db, returnId: string, session: Tx): Promise<FiledInvoice[]> =>
  (await db.driver.filings.find({ returnId }, { session, batchSize: 100 }).toArray()).flatMap(
    ({ invoices }) => invoices,
  );

export const filingGstins = (db: Db): Promise<string[]> => db.driver.filings.distinct('gstin');

/** Gives the filings of these suppliers that may have an invoice of these days. */
export const filingsBy = (
  db: Db,
  gstins: string[],
  { from = '0', to = '9' }: DayRange,
  snapshot: Snapshot,
): Promise<Filing[]> =>
  db.driver.filings
    .find(
      { gstin: { $in: gstins }, lastDay: { $gte: from }, firstDay: { $lte: to } },
      { hint: 'supplier', ...snapshot },
    )
    .toArray();
