import { auditUserChange } from '../../domain/audit-log/audit-entry.ts';
import { chunksOf } from '../../domain/lists.ts';
import { lastDigitsOf, type PayeeChange } from '../../domain/payments/payee.ts';
import { misspeltRegionWarnings } from '../../domain/people/regions.ts';
import {
  diffDealers,
  diffStaff,
  type DealerRow,
  type Numbered,
  type RosterChange,
  type RosterDiff,
  type StaffRow,
} from '../../domain/people/roster.ts';
import { newId } from '../../platform/ids.ts';
import { inTransaction, type Tx } from '../../store/database/db.ts';
import { findPayees } from '../../store/payments/payees.ts';
import {
  activeAdmins,
  dealerRegions,
  findUsersBy,
  hasDealerOutside,
  saveUsers,
} from '../../store/people/users.ts';
import { audit, type ActingContext } from '../audit-log/audit-log.ts';
import type { AppContext, Call } from '../context.ts';
import { assertAsPreviewed, hashedEdition } from '../editions.ts';
import { applyPayeeChanges, replacementWarnings } from '../payments/payees.ts';
import { followUserChanges } from './follow-changes.ts';

export interface SeedSettings extends Pick<Call, 'editions'> {
  /** False for a dry run, and for a file that already has problems. */
  mayWrite: boolean;
  progress?: (done: number, total: number) => void;
}

/** A new user's id and the time of saving are left out, because they differ between a dry run and its load. */
function* factsOfPlan(changes: RosterChange[]): Generator {
  for (const { before, after, changedFields, payee, earlierPayee } of changes)
    yield [
      before
        ? [before.userId, changedFields.map((field) => [field, before[field], after[field]])]
        : { ...after, userId: null },
      payee && [earlierPayee?.account, earlierPayee?.pan, payee.payee.account, payee.payee.pan],
    ];
}

export const editionOfPlan = (changes: RosterChange[]): number => hashedEdition(factsOfPlan(changes));

/** Uses one transaction, so that a file is loaded whole or not at all. */
function seed(
  context: ActingContext,
  { mayWrite, progress, editions }: SeedSettings,
  diff: (session: Tx) => Promise<RosterDiff>,
): Promise<RosterDiff> {
  const { db } = context;
  return inTransaction(db, async (session) => {
    const result = await diff(session);
    if (!mayWrite || result.problems.length > 0) return result;
    if (editions) assertAsPreviewed({ editions }, editionOfPlan(result.changes));
    let done = 0;
    for (const chunk of chunksOf(result.changes, 2_000)) {
      await saveUsers(db, chunk, session);
      await audit(context, chunk.flatMap(auditUserChange), session);
      await applyPayeeChanges(
        context,
        chunk.flatMap(({ payee }) => payee ?? []),
        session,
      );
      await followUserChanges(context, chunk, null, session);
      progress?.((done += chunk.length), result.changes.length);
    }
    return result;
  });
}

const newAccountWarning = ({ dealer, payee: { account } }: PayeeChange): string =>
  `The bank account of ${dealer.dealerCode ?? ''} is replaced by one ending in ${account ? lastDigitsOf(account) : ''}.`;

export const seedDealers = (
  context: ActingContext,
  rows: Numbered<DealerRow>[],
  seeding: SeedSettings,
): Promise<RosterDiff> =>
  seed(context, seeding, async (session) => {
    const byEmail = await findUsersBy(
      context.db,
      'email',
      rows.map(({ values }) => values.email),
      session,
    );
    const byCode = await findUsersBy(
      context.db,
      'employeeId',
      rows.map(({ values }) => values.dealerCode),
      session,
    );
    const known = new Map([...byEmail, ...byCode].map((user) => [user.userId, user]));
    const payees = await findPayees(context.db, [...known.keys()], session);
    const saving = { by: context.actor ?? null, at: context.now(), isFromFile: true };
    const diff = diffDealers(rows, [...known.values()], payees, { newId, saving });
    const payeeChanges = diff.changes.flatMap(({ payee }) => payee ?? []);
    const consequences = [
      ...(await replacementWarnings(context, payeeChanges, session)),
      ...payeeChanges.filter(({ replacesAccount }) => replacesAccount).map(newAccountWarning),
    ];
    return { ...diff, warnings: misspeltRegionWarnings(rows, await dealerRegions(context.db)), consequences };
  });

export const seedStaff = (
  context: AppContext,
  rows: Numbered<StaffRow>[],
  seeding: SeedSettings,
): Promise<RosterDiff> =>
  seed(context, seeding, async (session) => {
    const { db } = context;
    const named = await findUsersBy(
      db,
      'email',
      rows.flatMap(({ values }) => [values.email, values.managerEmail ?? []].flat()),
      session,
    );
    return diffStaff(rows, [...named, ...(await activeAdmins(db, session))], newId, await dealerRegions(db));
  });

export const hasDealersOtherThan = ({ db }: AppContext, rows: Numbered<DealerRow>[]): Promise<boolean> =>
  hasDealerOutside(
    db,
    rows.map(({ values }) => values.email),
  );
