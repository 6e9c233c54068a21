import { addDays, type Day } from '../../src/domain/calendar/days.ts';
import { allocate } from '../../src/services/budgets/allocations.ts';
import { createBudget } from '../../src/services/budgets/manage.ts';
import { today, type Call } from '../../src/services/context.ts';
import { sendPurchases } from '../../src/services/earnings/purchases.ts';
import { createProgramme } from '../../src/services/programmes/programmes.ts';
import type { Random } from '../samples/random.ts';
import { DEALERS, initiatorOf, managerOf, REGIONS } from './company.ts';

/** Each dealer has the same allocation under this programme. */
export const LOCAL_EVENTS = 'LOCAL-EVENTS';
/** Dealers earn their allocations under this one from their purchases. */
export const CO_OP = 'CO-OP';

export const eventsBudgetOf = (region: string): string => `EVENTS-${region.toUpperCase()}`;

const LAKH = 100_000_00;

/** The budget for local events expires soon after `present`, so the fund manager has money to carry forward. */
export async function addFunds(fundManager: Call, present: Day): Promise<void> {
  const from = today(fundManager);
  const expiresOn = addDays(present, 25);
  const parentCode = 'MARKETING';
  for (const budget of [
    { budgetCode: parentCode, name: 'Dealer marketing', amount: 220 * LAKH },
    { budgetCode: 'EVENTS', name: 'Dealer events', amount: 60 * LAKH, parentCode },
    ...REGIONS.map((region) => ({
      budgetCode: eventsBudgetOf(region),
      name: `Dealer events, ${region}`,
      amount: (region === 'South' ? 20 : 8) * LAKH,
      parentCode: 'EVENTS',
      region,
    })),
    { budgetCode: 'LOCAL', name: 'Local events', amount: 35 * LAKH, parentCode, expiresOn },
    { budgetCode: 'LOCAL-NEXT', name: 'Local events, next season', amount: 10 * LAKH, parentCode },
    { budgetCode: 'EARNED', name: 'Co-op advertising', amount: 100 * LAKH, parentCode },
  ])
    await createBudget(fundManager, budget);
  await allocate(
    fundManager,
    'LOCAL',
    DEALERS.map(({ dealerCode }) => ({ dealerCode, amount: 1.5 * LAKH, path: dealerCode })),
    { reason: 'The same for every dealer.' },
  );
  const rules = {
    from,
    teams: REGIONS.map((region) => ({
      region,
      ownerEmail: initiatorOf(region),
      departmentLeadEmail: managerOf(region),
    })),
    categories: ['Venue', 'Catering', 'Printing'],
    claimWithinDays: 30,
  };
  await createProgramme(fundManager, {
    ...rules,
    programmeCode: LOCAL_EVENTS,
    name: 'Local events',
    budgetCode: 'LOCAL',
    to: expiresOn,
    activities: [
      { activityType: 'Ride Event', sharePercent: 50, cap: LAKH / 2 },
      { activityType: 'Service Camp', sharePercent: 75, needsReceipts: true },
    ],
  });
  await createProgramme(fundManager, {
    ...rules,
    programmeCode: CO_OP,
    name: 'Co-op advertising',
    budgetCode: 'EARNED',
    to: addDays(present, 200),
    allocationRequired: true,
    accrual: {
      tiers: [
        { over: 0, percent: 1 },
        { over: 150 * LAKH, percent: 1.5 },
      ],
    },
    activities: [
      { activityType: 'Mall Display', sharePercent: 50, cap: 0.4 * LAKH },
      { activityType: 'Test Ride Camp', fixedAmount: LAKH / 4 },
    ],
  });
}

/** Records one sale to each dealer. It earns more than the programme pays for one claim. */
export async function addPurchases(erp: Call, random: Random): Promise<void> {
  const date = today(erp);
  const purchases = DEALERS.map(({ dealerCode }, index) => ({
    dealerCode,
    reference: `SI-${date.replaceAll('-', '')}-${index + 1}`,
    date,
    amount: (random.integer(410, 700) * LAKH) / 10,
    path: dealerCode,
  }));
  await sendPurchases(erp, purchases, { programmeCode: CO_OP, action: 'RECORD' });
}
