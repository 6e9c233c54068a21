// A claim holds its dealer's name and code, so that searches, filters and KPIs need no join. A dealer may have too
// many claims for one transaction, so they follow a rename in steps.
import { isOutdated, renameDealer } from '../../domain/claims/renaming.ts';
import { unique } from '../../domain/lists.ts';
import { inTransaction, type Tx } from '../../store/database/db.ts';
import {
  addRenames,
  nextRename,
  takeClaimsOfRename,
  updateDealerOnAllocations,
} from '../../store/people/renames.ts';
import { findUsersBy, type UserChange } from '../../store/people/users.ts';
import { loadClaims } from '../../store/requests/load.ts';
import { pendingWriteOf } from '../../store/requests/pending-write.ts';
import { applyWrites } from '../../store/requests/write.ts';
import type { AppContext } from '../context.ts';

const CLAIMS_PER_STEP = 100;

/** A claim that is opened at the instant of a rename may get the old name. So all are looked at again after this time. */
const SECOND_LOOK_MS = 60_000;

/** Gives false if no rename was due. */
async function takeStep({ db, now }: AppContext, session: Tx): Promise<boolean> {
  const rename = await nextRename(db, now(), session);
  if (!rename) return false;
  const claims = await takeClaimsOfRename(db, rename, CLAIMS_PER_STEP, session);
  const dealerIds = unique(claims.map(({ dealer }) => dealer.userId));
  for (const user of await findUsersBy(db, 'userId', dealerIds, session)) {
    const ids = claims
      .filter(({ dealer }) => dealer.userId === user.userId && isOutdated(dealer, user))
      .map(({ _id }) => _id);
    if (ids.length === 0) continue;
    const requests = await loadClaims(db, ids, session);
    const writes = requests.map((request) => pendingWriteOf(request, renameDealer(request, user), now()));
    await applyWrites(db, writes, session);
  }
  return true;
}

/** Takes the first step at once, which is all that most dealers need. The worker takes the others. */
export async function followRenames(context: AppContext, changes: UserChange[], session: Tx): Promise<void> {
  const { db, now } = context;
  const renamed = changes.flatMap(({ before, after }) =>
    before?.dealerCode &&
    after.dealerCode &&
    (before.dealerCode !== after.dealerCode || before.displayName !== after.displayName)
      ? { formerCode: before.dealerCode, formerName: before.displayName, dealer: after }
      : [],
  );
  if (renamed.length === 0) return;
  await updateDealerOnAllocations(db, renamed, session);
  const codes = renamed.map(({ formerCode }) => formerCode);
  await addRenames(db, codes, now(), session);
  await addRenames(db, codes, new Date(now().getTime() + SECOND_LOOK_MS), session);
  await takeStep(context, session);
}

export const hasRenamesDue = async ({ db, now }: AppContext): Promise<boolean> =>
  (await nextRename(db, now())) !== null;

export const advanceRenames = (context: AppContext): Promise<boolean> =>
  inTransaction(context.db, (session) => takeStep(context, session));
