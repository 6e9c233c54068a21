// Puts the year's work on its days.
import { storyOfClaim } from './claims.ts';
import { compareBooks, compareDebts, compareStatements, compareWithHledger } from './compare-books.ts';
import { compareCopy, compareCopyInFull, compareFeedWithTrails, withCopyWatched } from './compare-claims.ts';
import { compareBudgets, compareEarnings } from './compare-funds.ts';
import { compareKpis } from './compare-kpis.ts';
import { foundCompany, REGIONS, setTds } from './company.ts';
import * as funds from './funds.ts';
import { storyOfLateVoid } from './invoices.ts';
import { addDays, endOfLastMonth, endOfMonth, monthOf, startOfMonth } from './model/basics.ts';
import * as monthEnd from './month-end.ts';
import * as people from './people.ts';
import { storyOfRecovery } from './recoveries.ts';
import { storyOfRun } from './runs.ts';
import { FIRST_DAY, LAST_DAY, YEAR_END } from './year.ts';

const watched =
  (step, ...args) =>
  (year) =>
    withCopyWatched(year, () => step(year, ...args));

const ONE_OFFS = [
  [FIRST_DAY, foundCompany],
  [FIRST_DAY, (year) => funds.planFunds(year, 2031)],
  [FIRST_DAY, (year) => funds.planFestival(year, '2031-11-15')],
  ['2031-06-01', (year) => people.coverManagers(year, 75)],
  ['2031-08-25', watched(people.replaceInTeam, 'owner', 'USER')],
  ['2031-09-08', watched(people.changeDealers, 'changesBank')],
  ['2031-09-15', people.replaceAccountants],
  // The budget runs dry on the next purchases. It is raised by too little, and then by enough.
  ['2031-09-28', (year) => funds.leaveAvailable(year, year.roots.COOP2031, year.size * 500_00)],
  ['2031-10-12', (year) => funds.leaveAvailable(year, year.roots.COOP2031, year.size * 300_00)],
  ['2031-10-22', (year) => funds.leaveAvailable(year, year.roots.COOP2031, year.size * 100_000_00)],
  ['2031-10-01', (year) => setTds(year, { rate: 1.5, individualRate: 0.75 })],
  ['2031-10-17', watched(people.changeDealers, 'renamed')],
  ['2031-11-11', watched(people.changeDealers, 'hasNoPan')],
  ['2031-11-16', funds.expireFestival],
  ['2031-12-07', monthEnd.reopenLastMonth],
  ['2031-12-22', monthEnd.closeLastMonth],
  ['2031-12-12', watched(people.changeDealers, 'moves')],
  ['2032-01-25', funds.returnEverything],
  ['2032-02-24', watched(people.changeDealers, 'closes')],
  ['2032-03-12', watched(people.replaceInTeam, 'manager', 'MANAGEMENT')],
  ['2032-03-20', (year) => funds.planFunds(year, 2032)],
  [YEAR_END, (year) => funds.carryForward(year, 'FY2031', 'FY2032', 50)],
  ['2032-04-06', (year) => funds.carryForward(year, 'COOP2031', 'COOP2032', 33.33)],
  ['2032-04-09', (year) => funds.recordLatePurchase(year, YEAR_END)],
];

async function compareMonthly(year) {
  await compareBudgets(year);
  await compareEarnings(year);
  await compareDebts(year);
  await compareCopy(year);
}

/** The auditor comes after each quarter. */
async function audit(year) {
  const to = endOfLastMonth(year.today);
  await compareBooks(year, { from: startOfMonth(addDays(to, -80)), to });
  await compareKpis(year, []);
}

function planMonth(year, first) {
  const day = (number) => addDays(first, number - 1);
  const run = (on, method, includeFlagged) => year.tell(storyOfRun(year, { method, includeFlagged }), on);
  run(day(10), 'BANK', false);
  run(day(20), 'CREDIT_NOTE', false);
  run(endOfMonth(first), 'BANK', true);
  for (let left = year.size; left > 0; left -= 300)
    for (const number of [7, 17, 25]) year.tell(storyOfRecovery(year), day(number));
  if (first === FIRST_DAY) return;

  year.on(day(2), () => funds.recordPurchases(year));
  year.on(day(4), () => monthEnd.closeLastMonth(year));
  year.on(day(4), () => compareMonthly(year));
  for (const number of [9, 19]) year.tell(storyOfLateVoid(year), day(number));
  year.on(day(14), () => monthEnd.loadGstReturn(year));
  if (first < YEAR_END) year.on(day(15), () => funds.transferBetweenDealers(year));
  if (/-(07|10|01|04)$/.test(monthOf(first))) year.on(day(5), () => audit(year));
}

/** A third of the claims come in March, and a few in the new year. */
function openingDay({ random, size }, index) {
  const share = (index + random.next()) / size;
  if (share < 0.62) return addDays(FIRST_DAY, Math.floor((share / 0.62) * 335));
  return share < 0.95 ? addDays(YEAR_END, -random.integer(0, 30)) : addDays(YEAR_END, random.integer(1, 20));
}

export function planYear(year) {
  for (const [day, step] of ONE_OFFS) year.on(day, () => step(year));
  for (let first = FIRST_DAY; first <= LAST_DAY; first = addDays(endOfMonth(first), 1))
    planMonth(year, first);
  for (let index = 0; index < year.size; index++) year.tell(storyOfClaim(year), openingDay(year, index));
}

export async function compareEverything(year) {
  await compareMonthly(year);
  await compareBooks(year, { from: FIRST_DAY, to: LAST_DAY });
  for (const to of [YEAR_END, LAST_DAY]) await compareWithHledger(year, { from: FIRST_DAY, to });
  await compareStatements(year);
  await compareKpis(year, REGIONS);
  await compareCopyInFull(year, year.claims);
  await compareFeedWithTrails(year);
  await monthEnd.compareGstMatches(year);
  await monthEnd.compareClosedFiles(year);
}
