import { expect } from 'chai';
import { inventClaims } from '../../scripts/samples/claims.ts';
import { seeded } from '../../scripts/samples/random.ts';
import { addDays, DAY_MS, dayOf } from '../../src/domain/calendar/days.ts';
import { groupBy } from '../../src/domain/lists.ts';
import { sum } from '../../src/domain/money.ts';
import { approvedCondition } from '../../src/store/claims/conditions.ts';
import { readInParts } from '../../src/store/claims/in-parts.ts';
import { badFields, pluck } from '../support/client.ts';
import { claimAt, invoicedClaim, openOwnClaim, programmeOn } from '../support/requests.ts';
import { DEALERS, emailOf, useService } from '../support/service.ts';

const zone = 'Asia/Kolkata';
const today = dayOf(new Date(), zone);
const ago = (days) => addDays(today, -days);
const urlOf = (path, query) => `${path}?${new URLSearchParams(query)}`;

describe('KPIs by date and by cut', () => {
  const t = useService({ KPI_REST_MS: '0' });
  let south;

  before(async () => {
    await t.import([
      ...inventClaims(seeded(51), {
        count: 150,
        dealerCodes: pluck(Object.values(DEALERS), 'dealerCode'),
        initiatorEmails: [emailOf('asha')],
        since: new Date(Date.now() - 80 * DAY_MS),
        before: new Date(Date.now() - 72 * DAY_MS),
      }),
    ]);
    south = await t.hire('southern', { role: 'MANAGEMENT', regions: ['South'] });
    const period = { from: '2020-01-01', to: '2099-12-31', expiresOn: addDays(today, 5) };
    await t.manager.post('/budgets', { budgetCode: 'ALL', name: 'All', amount: 960_000, ...period });
    await t.manager.post('/budgets/ALL/allocations', {
      allocations: [
        { dealerCode: DEALERS.dealer.dealerCode, amount: 96_000 },
        { dealerCode: DEALERS.northern.dealerCode, amount: 192_000 },
      ],
    });
    await t.manager.post('/programmes', programmeOn('ALL'));
    await openOwnClaim(t, 'ON-ALL');
    await claimAt(t, 6, { budgetCode: `ALL-${DEALERS.dealer.dealerCode}`, proposed: 6_000 });
    // This northern claim names the southern manager, who can open it, but whose KPIs must leave it out.
    await claimAt(t, 3, { dealerCode: DEALERS.northern.dealerCode, departmentLeadEmail: south.email });
    t.at(Date.now() - 10 * DAY_MS);
    await claimAt(t, 1).finally(() => t.at(null));
    await t.caughtUp();
  });

  const DAY_OF = {
    opened: (claim) => dayOf(claim.createdAt, zone),
    approved: (claim) => claim.status === 'APPROVED' && dayOf(claim.decidedAt, zone),
    settled: (claim) => claim.paidBeforeImport && dayOf(claim.decidedAt, zone),
  };
  const VALUE_OF = {
    dealerCode: (claim) => claim.dealer.code,
    programmeCode: (claim) => claim.programmeCode,
    budgetCode: (claim) => claim.budgetCode,
    activityType: (claim) => claim.activityType.toLowerCase(),
  };
  const CUTS = [
    {},
    { activityType: 'ride event,rural fair' },
    { programmeCode: 'ON-ALL' },
    { budgetCode: 'ALL-RE-KA-014' },
    { dealerCode: 'RE-KA-014,RE-CH-001', activityType: 'ride event' },
  ];

  it('agree with a plain count and with the totals, from the rollups and live, within each scope', async () => {
    const claims = await t.db.driver.claims.find().toArray();
    const rupees = (some, paiseOf) => sum(some.map(paiseOf)) / 100;
    const payable = (some) => rupees(some, ({ budgetTracking }) => budgetTracking.payableAmount);
    const isUnpaid = ({ settlementState }) => settlementState.startsWith('AWAITING');
    let round = 0;
    for (const [dateBasis, dayOfClaim] of Object.entries(DAY_OF))
      for (const cut of CUTS)
        for (const days of [{}, { from: ago(75), to: today }]) {
          const reader = ++round % 3 === 0 ? south : t.manager;
          const query = { dateBasis, ...cut, ...days };
          const label = JSON.stringify([query, reader.email]);
          const matches = claims.filter(
            (claim) =>
              dayOfClaim(claim) &&
              dayOfClaim(claim) >= (days.from ?? '') &&
              (reader !== south || claim.dealer.region === 'South') &&
              Object.entries(cut).every(([name, list]) => list.split(',').includes(VALUE_OF[name](claim))),
          );
          for (const [path, keyOf] of [
            ['budget-vs-actual?groupBy=month&', (claim) => dayOfClaim(claim).slice(0, 7)],
            ['budget-vs-actual?groupBy=programme&', (claim) => claim.programmeCode],
            ['pipeline?', (claim) => claim.status],
          ]) {
            const rows = await reader.get(`/kpis/${path}${new URLSearchParams(query)}`);
            expect(
              rows.map((row) => [row.key, row.claims, row.payableAmount]),
              path + label,
            ).to.have.deep.members(
              [...groupBy(matches, keyOf)].map(([key, own]) => [key, own.length, payable(own)]),
            );
          }
          const amountOf = async (name) =>
            rupees(await reader.get(urlOf(`/kpis/${name}`, query)), ({ amount }) => Math.round(amount * 100));
          const inRegion = reader === south ? { ...query, region: 'South' } : query;
          expect(await reader.get(urlOf('/dealer-claims/totals', inRegion)), label).to.include({
            claims: matches.length,
            payableAmount: payable(matches),
            unpaidAmount: await amountOf('ageing'),
            utilizedBudget: await amountOf('expense-categories'),
          });
          expect(await amountOf('ageing'), label).to.equal(payable(matches.filter(isUnpaid)));
        }
    expect(await south.get('/kpis/pipeline?region=North&activityType=Ride Event')).to.deep.equal([]);
    expect(await badFields(t.manager.whole('get', '/kpis/pipeline?dateBasis=paid'))).to.deep.equal([
      'dateBasis',
    ]);
  });

  it('read a costly filter in parts, which find each claim once', async () => {
    const condition = approvedCondition({});
    const ids = (filter, options) =>
      t.db.driver.claims.distinct('_id', filter, { session: options?.session });
    const parts = await readInParts(t.db, [condition], ids, 100);
    expect(parts.length).to.be.above(1);
    expect(parts.flat()).to.have.members(await ids(condition.filter));
  });

  it('say where claims wait, what is budgeted and what will lapse, within each scope', async () => {
    const waiting = [
      { key: 'Dealer Proposal', claims: 2, byDays: { '0-7': 1, '8-30': 1, 'over 30': 0 } },
      { key: 'Lead Approval', claims: 1, byDays: { '0-7': 1, '8-30': 0, 'over 30': 0 } },
    ];
    expect(await t.manager.get('/kpis/waiting')).to.deep.equal(waiting);
    expect(await south.get('/kpis/waiting?activityType=Ride Event')).to.deep.equal(waiting.slice(0, 1));

    const budgeted = (reader, more = '') => reader.get(`/kpis/budgeted?from=2030-02-01&to=2030-02-28${more}`);
    expect(await budgeted(t.manager)).to.deep.equal([{ key: '2030-02', amount: 1_000 }]);
    expect(await budgeted(t.manager, '&region=north')).to.deep.equal([{ key: '2030-02', amount: 200 }]);
    expect(await budgeted(south)).to.deep.equal([{ key: '2030-02', amount: 100 }]);
    expect(await budgeted(south, '&region=North')).to.deep.equal([]);

    const expiring = async (reader, query = '') =>
      (await reader.get(`/kpis/expiring-allocations?${query}`)).map((row) => [
        row.name ?? row.key,
        row.available,
      ]);
    expect(await expiring(t.manager, 'limit=1')).to.deep.equal([['Lake Wheels', 192_000]]);
    expect(await expiring(t.manager, 'groupBy=day')).to.deep.equal([[addDays(today, 5), 282_000]]);
    expect(await expiring(south)).to.deep.equal([['Hill Moto (East)', 90_000]]);
  });

  it('take a claim out of its old day when its settlement moves or is undone, and when it is withdrawn', async () => {
    const path = `/dealer-claims/${await invoicedClaim(t, 'MOVES', ago(9))}`;
    async function expectCounted(dateBasis, days, counts) {
      await t.caughtUp();
      for (const [position, day] of days.entries()) {
        const query = { dateBasis, from: day, to: day };
        const rows = await t.manager.get(urlOf('/kpis/pipeline', query));
        const listed = await t.manager.get(urlOf('/dealer-claims', query));
        expect([sum(pluck(rows, 'claims')), listed.length], day).to.deep.equal([
          counts[position],
          counts[position],
        ]);
      }
    }
    const days = [ago(8), today];
    await t.manager.post(`${path}/credit-note`, {
      creditNoteNumber: 'CN-1',
      date: days[0],
      kind: 'COMMERCIAL',
    });
    await expectCounted('settled', days, [1, 0]);
    await t.finance.post(`${path}/credit-note/void`, { reason: 'Wrong way to pay' });

    const account = { accountName: 'Hill', accountNumber: '000123456789', ifsc: 'ZZZZ0000001' };
    await t.admin.put('/dealers/code/RE-KA-014/payee', account);
    const { runId } = await t.manager.post('/payment-runs', {
      method: 'BANK',
      date: today,
      requestIds: ['MOVES'],
    });
    const run = `/payment-runs/${runId}`;
    await (await t.hire('checker', { role: 'FINANCE' })).post(`${run}/approve`);
    const [{ paymentId }] = await t.manager.get(`${run}/payments`);
    await t.manager.post(`${run}/results`, { results: [{ paymentId, status: 'PAID', reference: 'UTR1' }] });
    await expectCounted('settled', days, [0, 1]);
    await t.manager.post(`${run}/results`, {
      results: [{ paymentId, status: 'FAILED' }],
    });
    await expectCounted('settled', days, [0, 0]);

    await t.manager.post(`${path}/invoice/void`, { reason: 'Forged' });
    await expectCounted('approved', ['2025-07-01'], [1]);
    await t.manager.post(`${path}/withdraw`, { reason: 'Forged' });
    await expectCounted('approved', ['2025-07-01'], [0]);
  });
});
