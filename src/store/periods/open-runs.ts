import type { Day } from '../../domain/calendar/days.ts';
import type { Paise } from '../../domain/money.ts';
import type { Run } from '../../domain/payments/run.ts';
import type { Db } from '../database/db.ts';

/** A run that is not finished, with those of its payments that are still pending. */
export interface OpenRun extends Pick<Run, 'runId' | 'runNumber' | 'date' | 'status' | 'payments'> {
  netPaise: Paise;
}

/** Gives the open runs that are dated up to this day, oldest first. A draft that pays nothing is left out. */
export async function findOpenRuns({ driver }: Db, through: Day): Promise<OpenRun[]> {
  const runs = await driver.runs
    .find(
      { status: { $ne: 'CANCELLED' }, date: { $lte: through } },
      { projection: { runId: 1, runNumber: 1, date: 1, status: 1 }, sort: { _id: 1 } },
    )
    .toArray();
  const sums = await driver.payments
    .aggregate<{ _id: string; payments: number; netPaise: Paise }>(
      [
        { $match: { runId: { $in: runs.map(({ runId }) => runId) }, status: 'PENDING' } },
        { $group: { _id: '$runId', payments: { $sum: 1 }, netPaise: { $sum: '$netPaise' } } },
      ],
      { hint: 'results' },
    )
    .toArray();
  const pending = new Map(sums.map(({ _id, ...sum }) => [_id, sum]));
  return runs.flatMap(({ runId, runNumber, date, status }) => {
    const sum = pending.get(runId) ?? (status === 'PREPARING' && { payments: 0, netPaise: 0 });
    return sum ? { runId, runNumber, date, status, ...sum } : [];
  });
}
