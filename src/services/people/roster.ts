// Loads a file of dealers or staff. A dry run and a load make the same plan, and the load then saves it.
import type { LoadKind } from '../../../models/vocabulary.ts';
import { auditUserChange } from '../../domain/audit-log/audit-entry.ts';
import { undoEntryOf } from '../../domain/imports/load.ts';
import { chunksOf } from '../../domain/lists.ts';
import { misspeltRegionWarnings } from '../../domain/people/regions.ts';
import { accountWarnings, newDealerWarnings } from '../../domain/people/roster-preview.ts';
import {
  closingOf,
  diffDealers,
  diffStaff,
  massClosingProblem,
  type DealerRow,
  type Named,
  type Numbered,
  type RosterChange,
  type RosterDiff,
  type StaffRow,
} from '../../domain/people/roster.ts';
import { placeholderSubject, type User } from '../../domain/people/user.ts';
import { newId } from '../../platform/ids.ts';
import { inTransaction, type Db, type Tx } from '../../store/database/db.ts';
import { addUndoEntries } from '../../store/imports/loads.ts';
import { findPayees } from '../../store/payments/payees.ts';
import {
  activeAdmins,
  activeUsersOf,
  dealerRegions,
  findUsersBy,
  hasDealerOutside,
  saveUsers,
} from '../../store/people/users.ts';
import { audit, type ActingContext } from '../audit-log/audit-log.ts';
import type { AppContext, Call } from '../context.ts';
import { assertAsPreviewed, hashedEdition } from '../editions.ts';
import { recordLoad } from '../imports/loads.ts';
import { applyPayeeChanges, replacementWarnings } from '../payments/payees.ts';
import { followPanChanges, panWarnings } from '../tax/pans.ts';
import { closedDealerWarnings, newAddressWarnings, openLevelWarnings } from './edit-warnings.ts';
import { followUserChanges } from './follow-changes.ts';

export interface SyncOptions {
  /** Closes the active dealers that the file lacks. */
  deactivateMissing?: boolean;
  /** Does so even if they are over a tenth of all. */
  force?: boolean;
}

export interface SeedSettings extends Pick<Call, 'editions'>, SyncOptions {
  /** False for a dry run, and for a file that already has problems. */
  mayWrite: boolean;
  /** True if bad rows were left out. Nobody can then tell whom the file lacks. */
  isPartial?: boolean;
  /** With this, the load is listed and can be undone. */
  fileName?: string;
  progress?: (done: number, total: number) => void;
}

interface Plan extends RosterDiff {
  /** The active users of the file's kind whom it does not have. */
  missing: Named[];
}

export interface Seeded extends Plan {
  /** These tell what saving the changes does, so a file that is refused has none. */
  consequences: string[];
  /** Null unless a file was saved. */
  loadId: string | null;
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

/** Saves the changes of a load or of its undoing, with all that follows from them. */
export async function saveRosterChanges(
  context: ActingContext,
  changes: RosterChange[],
  session: Tx,
): Promise<void> {
  if (changes.length === 0) return;
  await saveUsers(context.db, changes, session);
  await audit(context, changes.flatMap(auditUserChange), session);
  await followPanChanges(context, changes, session);
  await applyPayeeChanges(
    context,
    changes.flatMap(({ payee }) => payee ?? []),
    session,
  );
  await followUserChanges(context, changes, null, session);
}

/** Says what these changes leave waiting, and where they send money. */
export async function consequencesOf(
  context: AppContext,
  changes: RosterChange[],
  session: Tx,
): Promise<string[]> {
  const payeeChanges = changes.flatMap(({ payee }) => payee ?? []);
  return [
    ...newDealerWarnings(changes),
    ...(await panWarnings(context.db, changes, session)),
    ...(await openLevelWarnings(context.db, changes, session)),
    ...(await replacementWarnings(context, payeeChanges, session)),
    ...(await newAddressWarnings(context.db, changes, session)),
    ...(await closedDealerWarnings(context.db, changes, session)),
    ...accountWarnings(changes),
  ];
}

/** Uses one transaction, so that a file is loaded whole or not at all. */
function seed(
  context: ActingContext,
  { kind, rows }: { kind: LoadKind; rows: number },
  { mayWrite, isPartial, fileName, progress, editions }: SeedSettings,
  makePlan: (session: Tx) => Promise<Plan>,
): Promise<Seeded> {
  const { db } = context;
  return inTransaction(db, async (session) => {
    const plan = await makePlan(session);
    const { changes } = plan;
    if (isPartial || plan.problems.length > 0) return { ...plan, consequences: [], loadId: null };
    const consequences = await consequencesOf(context, changes, session);
    if (!mayWrite) return { ...plan, consequences, loadId: null };
    if (editions) assertAsPreviewed({ editions }, editionOfPlan(changes));
    const load =
      fileName === undefined ? null : await recordLoad(context, { kind, fileName, rows }, changes, session);
    let done = 0;
    for (const chunk of chunksOf(changes, 2_000)) {
      await saveRosterChanges(context, chunk, session);
      if (load) await addUndoEntries(db, load, chunk.map(undoEntryOf), session);
      progress?.((done += chunk.length), changes.length);
    }
    return { ...plan, consequences, loadId: load?.loadId ?? null };
  });
}

/** Gives the active users of this kind who are not among the listed, by code or address, and how many are active in all. */
async function findMissing(
  db: Db,
  kind: User['kind'],
  isListed: (user: Named) => boolean,
  session: Tx,
): Promise<{ missing: Named[]; active: number }> {
  const found = { missing: [] as Named[], active: 0 };
  for await (const user of activeUsersOf(db, kind, session)) {
    found.active++;
    if (!isListed(user)) found.missing.push(user);
  }
  const keyOf = ({ dealerCode, email }: Named): string => dealerCode ?? email;
  found.missing.sort((one, other) => (keyOf(one) < keyOf(other) ? -1 : 1));
  return found;
}

async function diffDealerRows(
  context: ActingContext,
  rows: Numbered<DealerRow>[],
  session: Tx,
): Promise<RosterDiff> {
  const { db } = context;
  const withoutCodeOf = (users: User[], codes: string[]): string[] => {
    const held = new Set(users.map(({ employeeId }) => employeeId));
    return codes.filter((code) => !held.has(code));
  };
  // Each lookup asks only for what the one before it has not found.
  const byEmail = await findUsersBy(
    db,
    'email',
    rows.map(({ values }) => values.email),
    session,
  );
  const otherCodes = withoutCodeOf(
    byEmail,
    rows.map(({ values }) => values.dealerCode),
  );
  const byCode = await findUsersBy(db, 'employeeId', otherCodes, session);
  const bySubject = await findUsersBy(
    db,
    'oktaSub',
    withoutCodeOf(byCode, otherCodes).map(placeholderSubject),
    session,
  );
  const known = new Map(
    [...(await activeAdmins(db, session)), ...byEmail, ...byCode].map((user) => [user.userId, user]),
  );
  const diff = diffDealers(rows, [...known.values()], await findPayees(db, [...known.keys()], session), {
    newId,
    saving: { by: context.actor ?? null, at: context.now(), isFromFile: true },
    takenSubjects: new Set(bySubject.map(({ oktaSub }) => oktaSub)),
  });
  return { ...diff, warnings: [...misspeltRegionWarnings(rows, await dealerRegions(db)), ...diff.warnings] };
}

export const seedDealers = (
  context: ActingContext,
  rows: Numbered<DealerRow>[],
  seeding: SeedSettings,
): Promise<Seeded> =>
  seed(context, { kind: 'dealers', rows: rows.length }, seeding, async (session) => {
    const { db } = context;
    const diff = await diffDealerRows(context, rows, session);
    if (seeding.isPartial || diff.problems.length > 0) return { ...diff, missing: [] };
    const codes = new Set<string | null>(rows.map(({ values }) => values.dealerCode));
    const { missing, active } = await findMissing(
      db,
      'DEALER',
      ({ dealerCode }) => codes.has(dealerCode),
      session,
    );
    if (!seeding.deactivateMissing) return { ...diff, missing };
    const problem = seeding.force ? null : massClosingProblem(missing.length, active);
    if (problem) return { ...diff, missing, problems: [problem] };
    const closed = await findUsersBy(
      db,
      'userId',
      missing.map(({ userId }) => userId),
      session,
    );
    return { ...diff, missing, changes: [...diff.changes, ...closed.map(closingOf)] };
  });

export const seedStaff = (
  context: ActingContext,
  rows: Numbered<StaffRow>[],
  seeding: SeedSettings,
): Promise<Seeded> =>
  seed(context, { kind: 'staff', rows: rows.length }, seeding, async (session) => {
    const { db } = context;
    const named = await findUsersBy(
      db,
      'email',
      rows.flatMap(({ values }) => [values.email, values.managerEmail ?? []].flat()),
      session,
    );
    const diff = diffStaff(
      rows,
      [...named, ...(await activeAdmins(db, session))],
      newId,
      await dealerRegions(db),
    );
    if (seeding.isPartial || diff.problems.length > 0) return { ...diff, missing: [] };
    const emails = new Set(rows.map(({ values }) => values.email));
    const { missing } = await findMissing(db, 'STAFF', ({ email }) => emails.has(email), session);
    return { ...diff, missing };
  });

export const hasDealersOtherThan = ({ db }: AppContext, rows: Numbered<DealerRow>[]): Promise<boolean> =>
  hasDealerOutside(
    db,
    rows.map(({ values }) => values.email),
  );
