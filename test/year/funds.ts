// What the fund manager does: budgets, programmes, purchases and the year's end.
import { expect } from 'chai';
import { eventually } from '../support/client.ts';
import { formWith } from '../support/requests.ts';
import { compareBudgets, compareEarnings } from './compare-funds.ts';
import { REGIONS } from './company.ts';
import { endOfLastMonth, total } from './model/basics.ts';
import { Budget, Earnings } from './model/budgets.ts';
import { rupees } from './money.ts';

const reason = 'As planned';
const ACTIVITIES = [
  { name: 'Ride Event', percent: 50, cap: 40_000_00 },
  { name: 'Showroom', percent: 62.5 },
  { name: 'Hoarding', fixed: 35_000_00 },
];
const TIERS = [
  { over: 0, percent: 0.75 },
  { over: 50_00_000_00, percent: 1 },
  { over: 1_00_00_000_00, percent: 1.25 },
];

/** Gives an amount for one dealer that grows with its number of claims. */
const scaled = (year, least, most) =>
  Math.round((year.random.integer(least, most) * year.size) / year.dealers.length);

async function addBudget(year, code, amount, parent, fields) {
  const body = { budgetCode: code, name: code, amount: rupees(amount), parentCode: parent?.code };
  await year.fundManager.post('/budgets', { ...body, ...fields });
  const budget = new Budget(code, amount, parent);
  if (!parent) year.roots[code] = budget;
  return budget;
}

async function addProgramme(year, budget, regions, days, tiers) {
  const code = `ON-${budget.code}`;
  await year.fundManager.post('/programmes', {
    ...{ programmeCode: code, name: code, budgetCode: budget.code, ...days },
    teams: regions.map((region) => ({
      region,
      ownerEmail: year.teams[region].owner.email,
      departmentLeadEmail: year.teams[region].manager.email,
    })),
    activities: ACTIVITIES.map(({ name, percent, cap, fixed }) => ({
      activityType: name,
      sharePercent: percent,
      cap: cap && rupees(cap),
      fixedAmount: fixed && rupees(fixed),
    })),
    ...(tiers && {
      allocationRequired: true,
      accrual: { tiers: tiers.map(({ over, percent }) => ({ over: rupees(over), percent })) },
    }),
  });
  const earnings = tiers && new Earnings(budget, tiers);
  year.programmes.push({ code, budget, regions, activities: ACTIVITIES, earnings, ...days });
}

/** A year has a budget that is divided by region, and one from which dealers earn. */
export async function planFunds(year, start) {
  const days = { from: `${start}-04-01`, to: `${start + 1}-03-31` };
  const root = await addBudget(year, `FY${start}`, year.size * 200_000_00, null, {
    ...days,
    expiresOn: days.to,
  });
  for (const region of REGIONS) {
    const code = `${root.code}-${region.toUpperCase()}`;
    const budget = await addBudget(year, code, year.size * 30_000_00, root, { region });
    const allocations = year.dealers
      .filter((dealer, index) => dealer.region === region && dealer.isActive && index % 4 !== start % 4)
      .map((dealer) => budget.allocate(dealer, scaled(year, 10_000_00, 30_000_00)))
      .map(({ dealer, amount }) => ({ dealerCode: dealer.code, amount: rupees(amount) }));
    await year.fundManager.post(`/budgets/${code}/allocations`, { allocations });
    await addProgramme(year, budget, [region], days);
  }
  const expiresOn = `${start + 1}-04-30`;
  const earned = await addBudget(year, `COOP${start}`, year.size * 100_000_00, null, { ...days, expiresOn });
  await addProgramme(year, earned, REGIONS, days, TIERS);
}

/** Staff open claims on this budget, until a worker closes it. */
export async function planFestival(year, expiresOn) {
  year.festival = await addBudget(year, 'FESTIVAL', year.size * 20_000_00, year.roots.FY2031, { expiresOn });
}

export async function expireFestival(year) {
  year.festival.close();
  await eventually(() => compareBudgets(year));
  year.count('budget expired');
}

export async function transferBetweenDealers(year) {
  const [from, to] = year.random.pick(year.roots.FY2031.children.slice(0, REGIONS.length)).children;
  const amount = Math.floor(from.available / 3);
  if (amount === 0) return;
  const body = { toCode: to.code, amount: rupees(amount), reason };
  await year.fundManager.post(`/budgets/${from.code}/transfer`, body);
  from.amount -= amount;
  to.amount += amount;
  year.count('transfer');
}

/** Sets what the budget has available. */
export async function leaveAvailable(year, budget, available) {
  budget.amount += available - budget.available;
  await year.fundManager.post(`/budgets/${budget.code}/adjust`, { amount: rupees(budget.amount), reason });
}

/** Money that comes free is granted or taken back by a worker, so the year waits for it. */
export async function awaitGrants(year) {
  if (!year.programmes.some(({ earnings }) => earnings?.moveWaiting())) return;
  await eventually(() => compareEarnings(year));
  year.count('waiting earnings moved');
}

const earningOn = (year, day) =>
  year.programmes.find(({ earnings, from, to }) => earnings && from <= day && day <= to);

const rowOf = ({ dealer, reference, date, amount }) => ({
  dealerCode: dealer.code,
  reference,
  date,
  amount: rupees(amount),
});

const inventPurchase = (year, dealer, date, amount) => ({
  dealer,
  reference: `SALE-${year.serial()}`,
  date,
  amount,
});

function noteWaiting(year, { accounts }) {
  if (accounts.some(({ earned, granted }) => earned > granted)) year.count('earned and not granted');
  if (accounts.some(({ earned, granted }) => earned < granted)) year.count('granted and no longer earned');
}

async function sendPurchase(year, { code, earnings }, purchase) {
  await year.fundManager.post(`/programmes/${code}/purchases`, { purchases: [rowOf(purchase)] });
  earnings.record(purchase.dealer, purchase.amount);
  year.count(purchase.amount < 0 ? 'purchase return' : 'purchase');
  noteWaiting(year, earnings);
  await awaitGrants(year);
}

async function sendRegister(year, programmeCode, purchases) {
  const path = `/programmes/${programmeCode}/purchases`;
  await year.fundManager.post(path, { purchases });
  year.count('sales register');
  if (!year.chance('sales register sent again as a file', 0.05)) return;
  const rows = purchases.map((purchase) => Object.values(purchase).join());
  const file = ['Dealer Code,Invoice No,Invoice Date,Taxable Value', ...rows].join('\n');
  await year.fundManager.post(`${path}/import`, formWith(file, 'sales.csv'));
  year.count('sales register sent again as a file');
}

/** Records last month's purchases. */
export async function recordPurchases(year) {
  const date = endOfLastMonth(year.today);
  const programme = earningOn(year, date);
  const { code, earnings } = programme;
  const purchases = year.dealers
    .filter(({ isActive }) => isActive)
    .map((dealer) => inventPurchase(year, dealer, date, scaled(year, 80_000_00, 300_000_00)));
  // Nothing says which dealer of one register is served first. So while money is short, they are sent one by one.
  if (earnings.budget.available < total(purchases, ({ amount }) => amount) * 0.0125) {
    for (const purchase of purchases) await sendPurchase(year, programme, purchase);
  } else {
    await sendRegister(year, code, purchases.map(rowOf));
    for (const { dealer, amount } of purchases) earnings.record(dealer, amount);
  }
  const { dealer, amount } = year.random.pick(purchases);
  await sendPurchase(year, programme, inventPurchase(year, dealer, date, -Math.floor(amount / 7)));
}

/** The dealer that has used the most of its earnings returns all that it bought. */
export async function returnEverything(year) {
  const programme = earningOn(year, year.today);
  const used = ({ amount, available }) => amount - available;
  const [{ dealer }] = programme.budget.children.toSorted((one, other) => used(other) - used(one));
  const { purchased } = programme.earnings.accountOf(dealer);
  await sendPurchase(year, programme, inventPurchase(year, dealer, year.today, -purchased));
}

export async function recordLatePurchase(year, date) {
  await sendPurchase(year, earningOn(year, date), inventPurchase(year, year.dealers[0], date, 123_456_78));
}

export async function carryForward(year, fromCode, toCode, percent) {
  const carried = year.roots[fromCode].carryForward(year.roots[toCode], percent);
  // The second call is a repeat, which must change nothing.
  for (let calls = 0; calls < 2; calls++)
    await year.fundManager.post(`/budgets/${fromCode}/carry-forward`, { toCode, percent, reason });
  const { carriedForward } = await year.auditor.get(`/budgets/${fromCode}`);
  expect(carriedForward.amount, `carried from ${fromCode}`).to.equal(rupees(carried));
  await compareBudgets(year);
  if (carried > 0) year.count('carry-forward');
}
