import { addDays } from '../../src/domain/calendar/days.ts';
import type { Team } from '../../src/domain/programmes/programme.ts';
import { allocate } from '../../src/services/budgets/allocations.ts';
import { listBudgets } from '../../src/services/budgets/budgets.ts';
import { createBudget } from '../../src/services/budgets/manage.ts';
import { today, type Call } from '../../src/services/context.ts';
import { sendPurchases } from '../../src/services/earnings/purchases.ts';
import { createProgramme, listProgrammes } from '../../src/services/programmes/programmes.ts';
import { SAMPLE_DEALERS } from '../samples/people.ts';

export const BUDGET_CODE = 'EVENTS';
export const PROGRAMME_CODE = 'LOCAL-EVENTS';

const LAKH = 100_000_00;

/** Makes a marketing budget with two below it, an allocation for each sample dealer, and a programme with purchases. */
export async function addFunds(manager: Call, team: Omit<Team, 'region'>): Promise<void> {
  const day = today(manager);
  const existing = (await listBudgets(manager, { limit: 200 })).items.map(({ budgetCode }) => budgetCode);
  const expiresOn = addDays(day, 25);
  for (const budget of [
    { budgetCode: 'MARKETING', name: 'Dealer marketing', amount: 150 * LAKH },
    { budgetCode: BUDGET_CODE, name: 'Dealer events', amount: 15 * LAKH, parentCode: 'MARKETING' },
    { budgetCode: 'LOCAL', name: 'Local events', amount: 35 * LAKH, parentCode: 'MARKETING', expiresOn },
  ]) {
    // A first start that was stopped may have made some of them.
    if (!existing.includes(budget.budgetCode)) await createBudget(manager, budget);
  }
  await allocate(
    manager,
    'LOCAL',
    SAMPLE_DEALERS.map(({ dealerCode }) => ({ dealerCode, amount: 1.5 * LAKH, path: dealerCode })),
    { reason: 'The same for every dealer.' },
  );
  if ((await listProgrammes(manager, { limit: 1 })).items.length > 0) return;
  await createProgramme(manager, {
    programmeCode: PROGRAMME_CODE,
    name: 'Local events',
    budgetCode: 'LOCAL',
    from: addDays(day, -60),
    to: expiresOn,
    teams: [team],
    activities: [
      { activityType: 'Ride Event', sharePercent: 50, cap: LAKH / 2 },
      { activityType: 'Service Camp', sharePercent: 75, needsReceipts: true },
    ],
    categories: ['Venue', 'Catering', 'Printing'],
    claimWithinDays: 30,
    accrual: {
      tiers: [
        { over: 0, percent: 1 },
        { over: 50 * LAKH, percent: 1.5 },
      ],
    },
  });
  const purchases = SAMPLE_DEALERS.flatMap(({ dealerCode }, position) =>
    [12 + position, 9 + 2 * position, -1].map((lakhs, month) => ({
      dealerCode,
      reference: `${lakhs < 0 ? 'CN' : 'SI'}-${100 * (month + 1) + position}`,
      date: addDays(day, 25 * month - 55),
      amount: lakhs * LAKH,
      path: dealerCode,
    })),
  );
  await sendPurchases(manager, purchases, { programmeCode: PROGRAMME_CODE, action: 'RECORD' });
}
