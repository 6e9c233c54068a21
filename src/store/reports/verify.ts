import { inTransaction, type Db } from '../database/db.ts';
import { findByKeys } from '../database/many.ts';
import { findUsersBy } from '../people/users.ts';

/** Finds reports that name someone unknown, or say of a mail what its delivery does not. */
export const verifyReports = (db: Db): Promise<string[]> =>
  inTransaction(db, async (session) => {
    const reports = await db.driver.reports.find({}, { session }).toArray();
    const namedIds = new Set(reports.flatMap(({ ownerId, recipientIds }) => [ownerId, ...recipientIds]));
    const users = await findUsersBy(db, 'userId', [...namedIds], session);
    const knownIds = new Set(users.map(({ userId }) => userId));
    const deliveryIds = reports
      .flatMap(({ lastSending }) => lastSending?.mails ?? [])
      .map(({ deliveryId }) => deliveryId);
    const deliveries = await findByKeys(db.driver.deliveries, '_id', deliveryIds, session);
    const statuses = new Map(deliveries.map(({ deliveryId, status }) => [deliveryId, status]));
    return reports.flatMap(({ reportId, ownerId, recipientIds, lastSending }) =>
      [
        [ownerId, ...recipientIds].some((userId) => !knownIds.has(userId)) &&
          'names a user who does not exist',
        lastSending?.mails.some(({ deliveryId, status }) => statuses.get(deliveryId) !== status) &&
          'disagrees with the delivery of one of its mails',
      ].flatMap((fault) => (fault ? `The scheduled report ${reportId} ${fault}` : [])),
    );
  });
