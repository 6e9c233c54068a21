import { laterLoadWarnings, whyCannotUndo, type Load, type UndoEntry } from '../../domain/imports/load.ts';
import { undoOf, type KeptField } from '../../domain/imports/undo.ts';
import { shownChangeOf, type ShownChange } from '../../domain/people/roster-preview.ts';
import { deactivates, type RosterChange } from '../../domain/people/roster.ts';
import { isActiveAdmin, isDealer, personOf } from '../../domain/people/user.ts';
import { conflict, refuse, refuseIf } from '../../domain/refusal.ts';
import { firstFew, firstWarnings } from '../../domain/warnings.ts';
import { inTransaction, type Db, type Tx } from '../../store/database/db.ts';
import { loadsSince, removeUndoEntries, undoEntriesOf } from '../../store/imports/loads.ts';
import { findPayees } from '../../store/payments/payees.ts';
import { activeAdmins, findUsersBy, membersOf, usersByIds } from '../../store/people/users.ts';
import type { ActingContext } from '../audit-log/audit-log.ts';
import { assertUnchanged, hashedEdition } from '../editions.ts';
import { consequencesOf, editionOfPlan, saveRosterChanges, type SeedSettings } from '../people/roster.ts';
import { loadOrRefuse, saveLoadAudited } from './loads.ts';

export interface UndoReport {
  loadId: string;
  fileName: string;
  dryRun: boolean;
  /** How many of the users that the load changed get something back. */
  restored: number;
  /** How many of the users that it made are deactivated. */
  deactivated: number;
  changes: ShownChange[];
  changeCount: number;
  kept: KeptField[];
  keptCount: number;
  warnings: string[];
  /** The edition of a dry run. It is made from all changes and the values that they replace. */
  planEdition: number;
}

interface UndoSettings extends Pick<SeedSettings, 'editions' | 'progress'> {
  dryRun?: boolean;
  /** The most changes, and the most kept fields, that the report lists. */
  listed: number;
}

interface Step {
  wasMade: boolean;
  change: RosterChange | null;
  kept: KeptField[];
}

const INCOMPLETE = conflict(
  'UNDO_INCOMPLETE',
  'The undo record of this load is damaged, so nothing was changed.',
);

async function stepsFor(
  { db, actor, now }: ActingContext,
  entries: UndoEntry[],
  session: Tx,
): Promise<Step[]> {
  const ids = entries.map(({ userId }) => userId);
  const users = await usersByIds(db, ids, session);
  const payees = await findPayees(db, ids, session);
  const emails = entries.flatMap(({ before }) => [before.email ?? [], before.managerEmail ?? []].flat());
  const codes = entries.flatMap(({ before }) => before.employeeId ?? []);
  const holders = {
    byEmail: new Map((await findUsersBy(db, 'email', emails, session)).map((user) => [user.email, user])),
    byCode: new Map(
      (await findUsersBy(db, 'employeeId', codes, session)).map((user) => [user.employeeId, user]),
    ),
  };
  const saving = { by: actor ?? null, at: now(), isFromFile: true };
  return entries.map((entry) => ({
    wasMade: entry.wasMade,
    ...undoOf(
      entry,
      users.get(entry.userId) ?? refuse(INCOMPLETE),
      payees.get(entry.userId),
      holders,
      saving,
    ),
  }));
}

/** A member must belong to a dealer, so a dealer that has members cannot become staff again. */
async function assertNoMembersLeft(db: Db, changes: RosterChange[], session: Tx): Promise<void> {
  const former = changes.flatMap(({ before, after }) =>
    before && isDealer(before) && !isDealer(after) ? before : [],
  );
  if (former.length === 0) return;
  const members = await membersOf(
    db,
    former.map(({ userId }) => userId),
    session,
  );
  const ids = new Set(members.flatMap(({ memberships }) => memberships.map(({ dealerId }) => dealerId)));
  const codes = former.flatMap(({ userId, dealerCode }) => (ids.has(userId) ? (dealerCode ?? []) : []));
  if (codes.length > 0)
    refuse(
      conflict(
        'HAS_MEMBERS',
        `Nothing was changed, because a dealer with members cannot become staff again. First remove the members of ${firstFew(codes)}.`,
      ),
    );
}

/** A load keeps no record of whom its unchanged rows named, so one that has such rows may have named anyone. */
async function mayHaveNamed(db: Db, load: Load, userIds: Set<string>, session: Tx): Promise<boolean> {
  if (load.unchanged > 0) return true;
  for await (const entries of undoEntriesOf(db, load.loadId, session))
    if (entries.some(({ userId }) => userIds.has(userId))) return true;
  return false;
}

/** Gives the names of the later files that may have had one of these users. */
async function laterFilesWith(db: Db, load: Load, userIds: Set<string>, session: Tx): Promise<string[]> {
  const fileNames: string[] = [];
  for (const later of await loadsSince(db, load, session))
    if (await mayHaveNamed(db, later, userIds, session)) fileNames.push(later.fileName);
  return fileNames;
}

/** Takes a load back in one transaction. A dry run takes the same steps, and only leaves out the saving. */
export function undoLoad(
  context: ActingContext,
  loadId: string,
  { dryRun = false, listed, editions, progress }: UndoSettings,
): Promise<UndoReport> {
  const { db, actor, now } = context;
  return inTransaction(db, async (session) => {
    const load = await loadOrRefuse(db, loadId, session);
    refuseIf(whyCannotUndo(load, now()));
    const admins = new Set((await activeAdmins(db, session)).map(({ userId }) => userId));
    const hadAdmin = admins.size > 0;
    const counts = { restored: 0, deactivated: 0, changeCount: 0, keptCount: 0 };
    const lists = { changes: [] as ShownChange[], kept: [] as KeptField[], warnings: [] as string[] };
    const userIds = new Set<string>();
    const partEditions: number[] = [];
    let done = 0;
    for await (const entries of undoEntriesOf(db, loadId, session)) {
      const steps = await stepsFor(context, entries, session);
      const changes = steps.flatMap(({ change }) => change ?? []);
      const kept = steps.flatMap((step) => step.kept);
      await assertNoMembersLeft(db, changes, session);
      for (const { after } of changes)
        if (isActiveAdmin(after)) admins.add(after.userId);
        else admins.delete(after.userId);
      counts.restored += steps.filter(({ wasMade, change }) => !wasMade && change).length;
      counts.deactivated += steps.filter(
        ({ wasMade, change }) => wasMade && change && deactivates(change),
      ).length;
      counts.changeCount += changes.length;
      counts.keptCount += kept.length;
      lists.changes.push(...changes.slice(0, listed - lists.changes.length).map(shownChangeOf));
      lists.kept.push(...kept.slice(0, listed - lists.kept.length));
      lists.warnings.push(...(await consequencesOf(context, changes, session)));
      partEditions.push(editionOfPlan(changes));
      if (!dryRun) await saveRosterChanges(context, changes, session);
      for (const { userId } of entries) userIds.add(userId);
      done += entries.length;
      progress?.(done, load.created + load.updated);
    }
    if (done !== load.created + load.updated) refuse(INCOMPLETE);
    if (hadAdmin && admins.size === 0)
      refuse(conflict('LAST_ADMIN', 'This would leave no active administrator, so nothing was changed.'));
    lists.warnings.unshift(...laterLoadWarnings(load, await laterFilesWith(db, load, userIds, session)));
    const planEdition = hashedEdition(partEditions);
    const report = {
      loadId,
      fileName: load.fileName,
      planEdition,
      dryRun,
      ...counts,
      ...lists,
      warnings: firstWarnings(lists.warnings),
    };
    if (dryRun) return report;

    assertUnchanged(
      { editions },
      { name: 'What this undo would do', editionOf: hashedEdition },
      partEditions,
    );
    const { restored, deactivated, keptCount } = counts;
    const undone = { ...load, undoneAt: now(), undoneBy: actor ? personOf(actor) : null };
    await saveLoadAudited(
      context,
      undone,
      'UNDONE',
      { restored, deactivated, keptFields: keptCount },
      session,
    );
    await removeUndoEntries(db, loadId, session);
    return report;
  });
}
