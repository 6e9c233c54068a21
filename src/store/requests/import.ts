import { dayOf } from '../../domain/calendar/days.ts';
import { passNumbers } from '../counters.ts';
import { inTransaction, type Db } from '../db.ts';
import { isDuplicate } from '../errors.ts';
import { markDays } from '../kpis/marks.ts';
import type { Change } from './change.ts';
import { writeChanges } from './write.ts';

/** Stores those whose number is new, with their KPI marks, in one transaction. Gives how many that was. */
export async function importChanges(db: Db, changes: Change[], zone: string): Promise<number> {
  const numberOf = ({ after }: Change): string => after.workflow.requestNumber;
  // An import is history: it notifies nobody, so it stays out of the outbox.
  for (const entry of changes.flatMap(({ activities }) => activities)) delete entry.inOutbox;

  const store = (): Promise<number> =>
    inTransaction(db, async (session) => {
      const known = await db.workflows
        .find(
          { requestNumber: { $in: changes.map(numberOf) } },
          { projection: { _id: 0, requestNumber: 1 }, session },
        )
        .toArray();
      const taken = new Set(known.map(({ requestNumber }) => requestNumber));
      const fresh = changes.filter((change) => !taken.has(numberOf(change)) && taken.add(numberOf(change)));
      if (fresh.length === 0) return 0;
      await writeChanges(db, fresh, session);
      await passNumbers(db, fresh.map(numberOf), session);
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
