import { isOutdated } from '../../domain/claims/renaming.ts';
import type { DealerSnapshot } from '../../domain/claims/claim.ts';
import { unique } from '../../domain/lists.ts';
import { batchesOf } from '../database/batching.ts';
import { inTransaction, type Db } from '../database/db.ts';
import { NO_TIME_LIMIT } from '../database/time-limits.ts';
import { addRenames, updateDealerOnAllocations } from '../people/renames.ts';
import { findUsersBy } from '../people/users.ts';

/** Before format 5, claims and allocations kept what their dealer was called when they were made. */
export async function addEarlierRenames(db: Db): Promise<void> {
  const named = db.driver.claims.aggregate<DealerSnapshot>(
    [
      { $group: { _id: { userId: '$dealer.userId', code: '$dealer.code', name: '$dealer.name' } } },
      { $replaceWith: '$_id' },
    ],
    NO_TIME_LIMIT,
  );
  for await (const snapshots of batchesOf(named, 1_000)) {
    const users = await findUsersBy(db, 'userId', unique(snapshots.map(({ userId }) => userId)));
    const outdated = snapshots.filter((snapshot) =>
      users.some((user) => user.userId === snapshot.userId && isOutdated(snapshot, user)),
    );
    const codes = unique(outdated.map(({ code }) => code));
    await inTransaction(db, (session) => addRenames(db, codes, new Date(0), session));
  }
  for await (const dealers of batchesOf(db.driver.users.find({ kind: 'DEALER' }), 1_000)) {
    // Only the codes are brought up to date, because a dealer's former names are not recorded.
    const renamed = dealers.map((dealer) => ({ formerName: dealer.displayName, dealer }));
    await inTransaction(db, (session) => updateDealerOnAllocations(db, renamed, session));
  }
}
