import { setTimeout as sleep } from 'node:timers/promises';
import type { Db } from 'mongodb';
import { addDays, DAY_MS, dayOf } from '../../src/domain/calendar/days.ts';
import { secondsOf } from './race.ts';
import { call } from './client.ts';
import { ADMIN, DEALERS, ZONE } from './data.ts';
import { untilFresh, type Installation } from './installation.ts';
import { measured, type Result } from './results.ts';
import { importUnpaid } from './unpaid-claims.ts';

const ACCRUALS = 10_000;

interface PeriodsAnswer {
  data: { closedThrough: string | null };
}

/** Imports claims that were approved some days ago, and have no invoice. */
function addOwedClaims(installation: Installation, count: number): Promise<void> {
  const prefix = `A${Date.now().toString(36)}`;
  const claims = Array.from({ length: count }, (_claim, index) => ({
    requestNumber: `${prefix}-${index}`,
    dealerCode: DEALERS[index % DEALERS.length]?.dealerCode,
    amount: 5_000 + index,
    createdAt: new Date(Date.now() - (3 + (index % 30)) * DAY_MS),
  }));
  return importUnpaid(installation, claims);
}

/** Removes the close, so that data which is kept can be closed again with the same work. */
async function removeClose(database: Db): Promise<void> {
  const vouchers = database.collection('vouchers');
  await vouchers.deleteMany({ 'lines.account': 'accruals' });
  const dealerIds: unknown[] = await vouchers.distinct('dealer.userId');
  await database.collection('dealer_ledgers').deleteMany({ dealerId: { $nin: dealerIds } });
  for (const name of ['accruals', 'period_changes', 'booking_gates'])
    await database.collection(name).deleteMany({});
}

export async function measureClose(installation: Installation): Promise<Result[]> {
  const { apiUrl, tokenOf, database, claims, api, worker } = installation;
  const admin = tokenOf(ADMIN);
  const through = addDays(dayOf(new Date(), ZONE), -1);
  const countOwed = async (): Promise<number> => {
    const url = `${apiUrl}/periods/open-items?through=${through}`;
    return (await call<{ data: { notInvoiced: { claims: number } } }>(url, admin)).data.notInvoiced.claims;
  };
  await removeClose(database);
  const missing = Math.min(ACCRUALS, claims) - (await countOwed());
  if (missing > 0) await addOwedClaims(installation, missing);
  await untilFresh(installation);
  let owed = 0;
  const lookingSeconds = await secondsOf(async () => (owed = await countOwed()));
  try {
    const closingSeconds = await secondsOf(async () => {
      let { data } = await call<PeriodsAnswer>(`${apiUrl}/periods/close`, admin, { through });
      while (data.closedThrough !== through)
        ({ data } = await sleep(100).then(() => call<PeriodsAnswer>(`${apiUrl}/periods`, admin)));
    });
    const booked = await database.collection('vouchers').countDocuments({ kind: 'ACCRUAL' });
    if (booked !== owed)
      throw new Error(`The close booked ${booked} accruals, and should have booked ${owed}`);
    return [
      measured('What is still open before a close', lookingSeconds, 's'),
      measured(`A close with ${owed.toLocaleString('en')} accruals`, closingSeconds, 's', 30),
      measured(
        'Peak memory of the API or the worker so far',
        Math.max(api.peakMegabytes(), worker.peakMegabytes()),
        'MB',
        300,
      ),
    ];
  } finally {
    await removeClose(database);
  }
}
