import { isDeepStrictEqual } from 'node:util';
import { daysOf, type Month } from '../domain/calendar/days.ts';
import { CUBES, type Source, type Tallies } from '../domain/kpi/cubes.ts';
import { addRow, addUp } from '../domain/kpi/tally.ts';
import { auditLedgers } from '../store/audit/ledgers.ts';
import { auditRequests } from '../store/audit/requests.ts';
import { inTransaction, type Tx } from '../store/db.ts';
import { areRollupsBehind, monthsInUse, SOURCES } from '../store/kpis/marks.ts';
import { readRollups } from '../store/kpis/rollups.ts';
import { tallyDay } from '../store/kpis/sources.ts';
import type { Context } from './context.ts';
import { daysRange } from './kpis/refresh.ts';

export interface Verdict {
  requests: number;
  faults: string[];
  /** Months whose KPIs could not be compared, because changes were still on their way to them. */
  monthsSkipped: Month[];
}

async function kpiFaults(
  { db, config }: Context,
  source: Source,
  month: Month,
  session: Tx,
): Promise<string[]> {
  const recount: Tallies = new Map(CUBES[source].map((cube) => [cube, new Map<string, number[]>()]));
  for (const day of daysOf(month)) {
    const tallies = await tallyDay(db, source, day, config.TIME_ZONE, session);
    for (const [cube, total] of recount)
      for (const [key, measures] of tallies.get(cube) ?? []) addRow(total, key, measures);
  }
  const faults: string[] = [];
  for (const [cube, tally] of recount) {
    for (const range of [daysRange(month), { grain: 'month' as const, first: month, last: month }]) {
      if (isDeepStrictEqual(addUp(await readRollups(db, cube, [range], session)), tally)) continue;
      faults.push(`KPIs of ${month}: the ${range.grain} rollups by ${cube} disagree with a recount`);
    }
  }
  return faults;
}

/** Only reads, each step from one snapshot, so it can run beside a live service. */
export async function verify(
  context: Context,
  progress: (done: number, total: number) => void = () => undefined,
): Promise<Verdict> {
  const { db, config } = context;
  const [faults, monthsSkipped]: [string[], Month[]] = [await auditLedgers(db), []];
  const requests = await auditRequests(db, (fault) => faults.push(fault), progress);
  for (const month of await monthsInUse(db, config.TIME_ZONE)) {
    const found = await inTransaction(db, async (session) => {
      if (await areRollupsBehind(db, session)) return null;
      const ofSources: string[] = [];
      for (const source of SOURCES) ofSources.push(...(await kpiFaults(context, source, month, session)));
      return ofSources;
    });
    if (found) faults.push(...found);
    else monthsSkipped.push(month);
  }
  return { requests, faults, monthsSkipped };
}
