import type { Document } from 'mongodb';
import type { RecoveryDocument } from '../../../models/recovery.ts';
import type { RecoveryStatus } from '../../../models/vocabulary.ts';
import { DAY_MS } from '../../domain/calendar/days.ts';
import type { Page, PageRequest } from '../../domain/queries.ts';
import { APPROVAL_DAYS, awaitedOf, type Recovery } from '../../domain/recoveries/recovery.ts';
import type { Db, Tx } from '../database/db.ts';
import { findByKeys } from '../database/many.ts';
import { pageOf } from '../database/paging.ts';
import { VersionConflict } from '../requests/write.ts';

export const IS_AWAITED = { 'awaited.askerId': { $gt: '' } };

export const findRecoveries = (db: Db, recoveryIds: string[], session?: Tx): Promise<Recovery[]> =>
  findByKeys(db.driver.recoveries, '_id', recoveryIds, session);

/** Gives these dealers' recoveries that have one of the statuses, oldest first. */
export const recoveriesOfDealers = (
  db: Db,
  dealerIds: string[],
  statuses: RecoveryStatus[],
  session?: Tx,
): Promise<Recovery[]> =>
  db.driver.recoveries
    .find(
      { dealerId: { $in: dealerIds }, status: { $in: statuses } },
      { hint: 'dealer', sort: { _id: 1 }, session },
    )
    .toArray();

/** Gives the recovery as it will be once it is saved. */
export const nextVersionOf = (recovery: Recovery): Recovery => ({
  ...recovery,
  version: recovery.version + 1,
});

/** Throws `VersionConflict` if the recovery has been saved since it was read. */
export async function saveRecovery(db: Db, recovery: Recovery, session: Tx): Promise<void> {
  const { recoveryId: _id, version } = recovery;
  const asking = awaitedOf(recovery);
  const awaited = asking && {
    askerId: asking.by.userId,
    dueAt: new Date(asking.at.getTime() + APPROVAL_DAYS * DAY_MS),
  };
  const document: RecoveryDocument = { ...nextVersionOf(recovery), _id, awaited };
  if (version === 0) await db.driver.recoveries.insertOne(document, { session });
  else if (
    (await db.driver.recoveries.replaceOne({ _id, version }, document, { session })).matchedCount === 0
  )
    throw new VersionConflict();
}

/** What is left out stands for all. */
export interface RecoveryFilter {
  dealerIds?: string[];
  requestId?: string;
  regions?: string[];
  statuses?: RecoveryStatus[];
  isAwaited?: boolean;
}

export function listRecoveries(
  db: Db,
  { dealerIds, requestId, regions, statuses, isAwaited }: RecoveryFilter,
  page: PageRequest,
): Promise<Page<Recovery>> {
  const filter: Document = {
    ...(dealerIds && { dealerId: { $in: dealerIds } }),
    ...(requestId && { requestId }),
    ...(regions && { region: { $in: regions } }),
    ...(statuses && { status: { $in: statuses } }),
    ...(isAwaited !== undefined && (isAwaited ? IS_AWAITED : { awaited: null })),
  };
  const indexes = { request: requestId, dealer: dealerIds, awaited: isAwaited, status: statuses };
  const [index = '_id_'] = Object.entries(indexes).find(([, isUsable]) => isUsable) ?? [];
  return pageOf(db.driver.recoveries, { filters: [filter], index }, page);
}
