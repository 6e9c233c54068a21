import { expect } from 'chai';
import { eventually } from '../support/client.ts';
import { daysBetween, grouped, monthOf, total } from './model/basics.ts';
import { LEVELS } from './model/claims.ts';
import { inRupees, rupees } from './money.ts';
import { expectSameRows } from './rows.ts';

const FIGURES = ['proposedBudget', 'approvedBudget', 'utilizedBudget', 'payableAmount', 'variance'];

const sumsOf = (claims, figures = FIGURES) => ({
  claims: claims.length,
  ...inRupees(Object.fromEntries(figures.map((name) => [name, total(claims, (each) => each.figures[name])]))),
  recoveredAmount: rupees(total(claims, ({ recovered }) => recovered)),
});

const rowsBy = (claims, keyOf, figuresOf = sumsOf) =>
  grouped(claims, keyOf).map(([key, own]) => ({ key, ...figuresOf(own) }));

const GROUPS = {
  region: ({ region }) => region,
  state: ({ dealer }) => dealer.state,
  dealer: ({ dealer }) => dealer.code,
  activityType: ({ activity }) => activity.name,
  budget: ({ budget }) => budget?.code ?? null,
  programme: ({ programmeCode }) => programmeCode,
};

const DAYS = {
  opened: ({ openedOn }) => openedOn,
  approved: ({ status, approvedOn }) => status === 'APPROVED' && approvedOn,
  settled: ({ settledOn }) => settledOn,
};

function financialYearOf(day) {
  const start = Number(day.slice(0, 4)) - (day.slice(5) < '04' ? 1 : 0);
  return `${start}-${String(start + 1).slice(2)}`;
}

const ageOf = (days) => (days <= 30 ? '0-30' : days <= 60 ? '31-60' : days <= 90 ? '61-90' : 'over 90');
const isUnpaid = ({ status, settledOn }) => status === 'APPROVED' && !settledOn;
const payableOf = (claims) => rupees(total(claims, ({ payable }) => payable));

/** Gives what each path must answer to someone who sees these claims. */
function kpisOf(claims, today) {
  const kpis = {
    pipeline: rowsBy(
      claims,
      ({ status }) => status,
      (own) => ({ ...sumsOf(own), resubmitted: own.filter(({ isResubmitted }) => isResubmitted).length }),
    ),
    'expense-categories': rowsBy(
      claims.flatMap((claim) => claim.utilizedLines.map((line) => ({ ...line, claim }))),
      ({ category }) => category,
      (lines) => ({
        claims: new Set(lines.map(({ claim }) => claim)).size,
        amount: rupees(total(lines, ({ amount }) => amount)),
      }),
    ),
    ageing: rowsBy(
      claims.filter(isUnpaid),
      ({ approvedOn }) => ageOf(daysBetween(approvedOn, today)),
      (own) => ({ claims: own.length, amount: payableOf(own) }),
    ),
    waiting: rowsBy(
      claims.filter(({ status }) => status === 'PENDING'),
      ({ level }) => LEVELS[level - 1],
      (own) => ({
        claims: own.length,
        '0-7': own.filter(({ waitsSince }) => daysBetween(waitsSince, today) <= 7).length,
      }),
    ),
  };
  for (const [groupBy, keyOf] of Object.entries(GROUPS))
    kpis[`budget-vs-actual?groupBy=${groupBy}`] = rowsBy(claims, keyOf);
  for (const [basis, dayOf] of Object.entries(DAYS))
    for (const [groupBy, periodOf] of Object.entries({ month: monthOf, financialYear: financialYearOf }))
      kpis[`budget-vs-actual?groupBy=${groupBy}&dateBasis=${basis}`] = rowsBy(claims.filter(dayOf), (claim) =>
        periodOf(dayOf(claim)),
      );
  return kpis;
}

async function compareAs(reader, claims, today) {
  for (const [path, rows] of Object.entries(kpisOf(claims, today))) {
    const shown = (await reader.get(`/kpis/${path}`)).filter((row) => row.claims > 0);
    expectSameRows(
      `${path}, for ${reader.email}`,
      shown.map((row) => ({ ...row, ...row.byDays })),
      rows,
    );
  }
  const totals = sumsOf(claims, ['approvedBudget', 'utilizedBudget', 'payableAmount']);
  expectSameRows(
    `totals, for ${reader.email}`,
    [await reader.get('/dealer-claims/totals')],
    [{ ...totals, unpaidAmount: payableOf(claims.filter(isUnpaid)) }],
  );
}

export const awaitKpis = ({ auditor }) =>
  eventually(async () => expect((await auditor.page('/kpis/pipeline')).meta.stale).to.equal(false), 120_000);

export async function compareKpis(year, regions) {
  const { auditor, claims, teams, today } = year;
  await awaitKpis(year);
  await compareAs(auditor, claims, today);
  for (const region of regions)
    await compareAs(
      teams[region].manager,
      claims.filter((claim) => claim.region === region),
      today,
    );
  expectSameRows(
    'turnaround',
    await auditor.get('/kpis/turnaround?groupBy=level'),
    Object.entries(year.decisions).map(([key, decisions]) => ({ key, decisions })),
  );
  const budgeted = total(await auditor.get('/kpis/budgeted'), ({ amount }) => Math.round(100 * amount));
  expect(budgeted, 'budgeted').to.equal(total(Object.values(year.roots), ({ amount }) => amount));
}
