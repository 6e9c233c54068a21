import type { Page, PageRequest } from '../../domain/queries.ts';
import type { ScheduledReport } from '../../domain/reports/report.ts';
import type { Db, Tx } from '../database/db.ts';
import { pageOf } from '../database/paging.ts';

export const findReport = ({ driver }: Db, reportId: string, session?: Tx): Promise<ScheduledReport | null> =>
  driver.reports.findOne({ _id: reportId }, { session });

export const reportsOf = ({ driver }: Db, ownerId: string, session: Tx): Promise<ScheduledReport[]> =>
  driver.reports.find({ ownerId }, { hint: 'owner', session }).toArray();

export const everyReport = ({ driver }: Db): AsyncIterable<ScheduledReport> => driver.reports.find();

/** Without an owner, it lists everyone's. */
export const pageOfReports = (
  db: Db,
  ownerId: string | null,
  page: PageRequest,
): Promise<Page<ScheduledReport>> =>
  pageOf(
    db.driver.reports,
    ownerId ? { filters: [{ ownerId }], index: 'owner' } : { filters: [], index: '_id_' },
    page,
  );

/** Gives the report that has been due the longest. */
export const firstDueReport = ({ driver }: Db, now: Date, session?: Tx): Promise<ScheduledReport | null> =>
  driver.reports.findOne({ nextRunAt: { $lte: now } }, { hint: 'due', sort: { nextRunAt: 1 }, session });

/** A report that is not new must have been read in this transaction, or a change made meanwhile would be overwritten. */
export async function saveReport({ driver }: Db, report: ScheduledReport, session: Tx): Promise<void> {
  await driver.reports.replaceOne({ _id: report.reportId }, report, { upsert: true, session });
}

export async function deleteReport({ driver }: Db, reportId: string, session: Tx): Promise<void> {
  await driver.reports.deleteOne({ _id: reportId }, { session });
}
