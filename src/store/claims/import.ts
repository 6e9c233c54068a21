import { dayOf } from '../../domain/calendar/days.ts';
import { advanceCountersPast } from '../counters.ts';
import { inTransaction, type Db } from '../db.ts';
import { isDuplicate } from '../errors.ts';
import { markDays } from '../kpis/marks.ts';
import type { PendingWrite } from '../requests/pending-write.ts';
import { applyWrites } from '../requests/write.ts';

/**
 * Stores the claims whose number is new, with their KPI marks, in one transaction. Gives how many it stored.
 */
export async function importWrites(db: Db, writes: PendingWrite[], zone: string): Promise<number> {
  const numberOf = ({ after }: PendingWrite): string => after.workflow.requestNumber;
  // An import is history: it notifies nobody, so it stays out of the outbox.
  for (const entry of writes.flatMap(({ activities }) => activities)) delete entry.inOutbox;

  const store = (): Promise<number> =>
    inTransaction(db, async (session) => {
      const known = await db.driver.workflows
        .find(
          { requestNumber: { $in: writes.map(numberOf) } },
          { projection: { _id: 0, requestNumber: 1 }, session },
        )
        .toArray();
      const taken = new Set(known.map(({ requestNumber }) => requestNumber));
      const fresh = writes.filter((write) => !taken.has(numberOf(write)) && taken.add(numberOf(write)));
      if (fresh.length === 0) return 0;
      await applyWrites(db, fresh, session);
      await advanceCountersPast(db, fresh.map(numberOf), session);
      await markDays(
        db,
        'claims',
        fresh.map(({ after }) => dayOf(after.workflow.createdAt, zone)),
        session,
      );
      return fresh.length;
    });
  // Another import may have stored one of the numbers meanwhile.
  return store().catch((error: unknown) => {
    if (!isDuplicate(error)) throw error;
    return store();
  });
}
