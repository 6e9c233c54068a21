import type { Db } from 'mongodb';
import type pg from 'pg';
import { binnedMs } from '../../../src/domain/kpis/histogram.ts';
import { toHours } from '../../../src/domain/kpis/turnaround-report.ts';
import { spanIn, TIME_LIMIT_MS, type Query } from './query.ts';

type Group = Record<'key' | 'decisions' | 'usedMs' | 'p90Ms' | 'breached', unknown>;

const GROUPS: Record<string, [field: string, column: string]> = {
  level: ['$level.levelName', 'level'],
  approver: ['$actor.email', 'approver'],
  templateType: ['$templateType', 'template'],
};

/** The exact p90, rounded as Claimflow rounds it. */
const rowOf = ({ key, decisions, usedMs, p90Ms, breached }: Group): object => ({
  key,
  decisions: Number(decisions),
  meanHours: toHours(Number(usedMs) / Number(decisions)),
  p90Hours: toHours(binnedMs(Number(p90Ms))),
  breached: Number(breached),
});

export async function liveTurnaround(db: Db, query: Query): Promise<object[]> {
  const [field] = GROUPS[query.get('groupBy') ?? ''] ?? [];
  const { since, before } = spanIn(query);
  const place = { $subtract: [{ $ceil: { $divide: [{ $multiply: ['$decisions', 9] }, 10] } }, 1] };
  const stages = [
    { $match: { 'turnaround.usedMs': { $gte: 0 }, ...(since && { at: { $gte: since, $lt: before } }) } },
    {
      $group: {
        _id: field,
        decisions: { $sum: 1 },
        usedMs: { $sum: '$turnaround.usedMs' },
        breached: { $sum: { $toInt: '$turnaround.breached' } },
        all: { $push: '$turnaround.usedMs' },
      },
    },
    { $set: { key: '$_id', p90Ms: { $arrayElemAt: [{ $sortArray: { input: '$all', sortBy: 1 } }, place] } } },
    { $unset: 'all' },
  ];
  const groups = db.collection('activities').aggregate<Group>(stages, { maxTimeMS: TIME_LIMIT_MS });
  return (await groups.toArray()).map(rowOf);
}

export async function groupDecisions(pool: pg.Pool, query: Query): Promise<object[]> {
  const [, column = ''] = GROUPS[query.get('groupBy') ?? ''] ?? [];
  const days = query.has('from') ? [query.get('from'), query.get('to')] : [];
  const { rows } = await pool.query<Group>(
    `SELECT ${column} AS key, count(*) AS decisions, sum(used) AS "usedMs", count(*) FILTER (WHERE breached) AS breached,
       percentile_disc(0.9) WITHIN GROUP (ORDER BY used) AS "p90Ms"
     FROM decisions ${days.length > 0 ? 'WHERE made BETWEEN $1 AND $2' : ''} GROUP BY 1`,
    days,
  );
  return rows.map(rowOf);
}
