import {
  planDealers,
  planStaff,
  type DealerRow,
  type Numbered,
  type RosterPlan,
  type StaffRow,
} from '../../domain/people/roster.ts';
import { newId } from '../../platform/ids.ts';
import { chunksOf } from '../../store/batching.ts';
import { inTransaction, type Tx } from '../../store/db.ts';
import { activeAdmins, hasDealerOutside, saveUsers, usersWith } from '../../store/users.ts';
import type { Context } from '../context.ts';

export interface Seeding {
  /** False for a dry run, and for a file that already has problems. */
  mayWrite: boolean;
  progress?: (done: number, total: number) => void;
}

/** One transaction, so that a file is loaded whole or not at all. */
function seed(
  { db }: Context,
  { mayWrite, progress }: Seeding,
  plan: (session: Tx) => Promise<RosterPlan>,
): Promise<RosterPlan> {
  return inTransaction(db, async (session) => {
    const planned = await plan(session);
    let done = 0;
    for (const chunk of mayWrite && planned.problems.length === 0 ? chunksOf(planned.changes, 2_000) : []) {
      await saveUsers(db, chunk, session);
      progress?.((done += chunk.length), planned.changes.length);
    }
    return planned;
  });
}

export const seedDealers = (
  context: Context,
  rows: Numbered<DealerRow>[],
  seeding: Seeding,
): Promise<RosterPlan> =>
  seed(context, seeding, async (session) => {
    const byEmail = await usersWith(
      context.db,
      'email',
      rows.map(({ values }) => values.email),
      session,
    );
    const byCode = await usersWith(
      context.db,
      'employeeId',
      rows.map(({ values }) => values.dealerCode),
      session,
    );
    return planDealers(
      rows,
      [...new Map([...byEmail, ...byCode].map((user) => [user.userId, user])).values()],
      newId,
    );
  });

export const seedStaff = (
  context: Context,
  rows: Numbered<StaffRow>[],
  seeding: Seeding,
): Promise<RosterPlan> =>
  seed(context, seeding, async (session) => {
    const { db } = context;
    const named = await usersWith(
      db,
      'email',
      rows.flatMap(({ values }) => [values.email, values.managerEmail ?? []].flat()),
      session,
    );
    return planStaff(rows, [...named, ...(await activeAdmins(db, session))], newId);
  });

export const hasDealersOtherThan = ({ db }: Context, rows: Numbered<DealerRow>[]): Promise<boolean> =>
  hasDealerOutside(
    db,
    rows.map(({ values }) => values.email),
  );
