import { isDeepStrictEqual } from 'node:util';
import type { Month } from '../domain/calendar/days.ts';
import { CUBES, type Source } from '../domain/kpi/cubes.ts';
import { daysIn, only } from '../domain/kpi/periods.ts';
import { normalised } from '../domain/kpi/tally.ts';
import { auditLedgers } from '../store/audit/ledgers.ts';
import { auditRequests } from '../store/audit/requests.ts';
import { inTransaction, type Tx } from '../store/db.ts';
import { areRollupsBehind, monthsInUse, SOURCES } from '../store/kpis/marks.ts';
import { sumRollups } from '../store/kpis/rollups.ts';
import type { Context } from './context.ts';
import { tallyDays } from './kpis/recompute.ts';

export interface Verdict {
  requests: number;
  faults: string[];
  /** Months whose KPIs could not be compared, because changes were still on their way to them. */
  monthsSkipped: Month[];
}

async function kpiFaults(context: Context, source: Source, month: Month, session: Tx): Promise<string[]> {
  const days = daysIn(month);
  const recount = await tallyDays(context, source, { from: days.first, to: days.last }, session);
  const faults: string[] = [];
  for (const range of [days, only(month)]) {
    for (const [cube, stored] of await sumRollups(context.db, CUBES[source], range, session)) {
      if (isDeepStrictEqual(normalised(stored), normalised(recount.get(cube)))) continue;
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
