import { isDeepStrictEqual } from 'node:util';
import type { Month } from '../../domain/calendar/days.ts';
import { SOURCES, type Source } from '../../domain/kpis/cubes.ts';
import { daysIn, only } from '../../domain/kpis/periods.ts';
import { normalised } from '../../domain/kpis/table.ts';
import { unique } from '../../domain/lists.ts';
import { verifyAuditLog } from '../../store/audit-log/audit-log.ts';
import { blockFaults } from '../../store/blocks/packing.ts';
import { verifyLedgers } from '../../store/budgets/verify.ts';
import { verifyFeed } from '../../store/changes/verify.ts';
import { inTransaction, type Tx } from '../../store/database/db.ts';
import { verifyGstReturns } from '../../store/gst-returns/verify.ts';
import { verifyEarnings } from '../../store/earnings/verify.ts';
import { verifyLoads } from '../../store/imports/verify.ts';
import { areRollupsBehind, monthsInUse } from '../../store/kpis/marks.ts';
import { rollupName, sumRollups } from '../../store/kpis/rollups.ts';
import { verifyPayments } from '../../store/payments/verify.ts';
import { verifyMemberships } from '../../store/people/verify.ts';
import { verifyPeriods } from '../../store/periods/verify.ts';
import { verifyRecoveries } from '../../store/recoveries/verify.ts';
import { verifyReports } from '../../store/reports/verify.ts';
import { verifyRequests } from '../../store/requests/verify.ts';
import { verifyTax } from '../../store/tax/verify.ts';
import type { AppContext } from '../context.ts';
import { countDays } from '../kpis/recompute.ts';

export interface VerifyReport {
  requests: number;
  faults: string[];
  /** Breaches of a control, such as the separation of duties, that happened before a release enforced it. */
  warnings: string[];
  /** Months whose KPIs could not be compared, because changes were still on their way to them. */
  monthsSkipped: Month[];
}

async function kpiFaults(context: AppContext, source: Source, month: Month, session: Tx): Promise<string[]> {
  const days = daysIn(month);
  const recount = await countDays(context, source, { from: days.first, to: days.last }, session);
  const faults: string[] = [];
  for (const range of [days, only(month)]) {
    for (const [cube, stored] of await sumRollups(context.db, source, range, session)) {
      if (isDeepStrictEqual(normalised(stored), normalised(recount.get(cube)))) continue;
      faults.push(
        `KPIs of ${month}: the ${range.grain} rollups by ${rollupName(source, cube)} disagree with a recount`,
      );
    }
  }
  return faults;
}

/** This only reads, and each step reads one snapshot, so it can run beside a live service. */
export async function verify(
  context: AppContext,
  progress: (done: number, total: number) => void = () => undefined,
): Promise<VerifyReport> {
  const { db, config } = context;
  const faults = [
    ...(await verifyLedgers(db)),
    ...(await verifyEarnings(db)),
    ...(await verifyPayments(db)),
    ...(await verifyRecoveries(db)),
    ...(await verifyTax(db)),
    ...(await verifyPeriods(db)),
    ...(await verifyAuditLog(db)),
    ...(await verifyMemberships(db)),
    ...(await verifyFeed(db)),
    ...(await verifyLoads(db)),
    ...(await verifyGstReturns(db)),
    ...(await verifyReports(db)),
  ];
  const monthsSkipped: Month[] = [];
  const warnings = new Set<string>();
  const requests = await verifyRequests(
    db,
    ({ message, isWarning }) => (isWarning ? warnings.add(message) : faults.push(message)),
    progress,
  );
  const months = await Promise.all(SOURCES.map((source) => monthsInUse(db, source, config.TIME_ZONE)));
  for (const month of unique(months.flat()).sort()) {
    const found = await inTransaction(db, async (session) => {
      if (await areRollupsBehind(db, session)) return null;
      const ofSources = await blockFaults(db, month, config.TIME_ZONE, session);
      for (const source of SOURCES) ofSources.push(...(await kpiFaults(context, source, month, session)));
      return ofSources;
    });
    if (found) faults.push(...found);
    else monthsSkipped.push(month);
  }
  return { requests, faults, warnings: [...warnings], monthsSkipped };
}
