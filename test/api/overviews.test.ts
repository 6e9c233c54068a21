// What a list or a heading must say, so that nobody has to open each thing to find out.
import { expect } from 'chai';
import { parse } from 'csv-parse/sync';
import { LIMITS } from '../../src/domain/limits.ts';
import { pluck, refused } from '../support/client.ts';
import { claimAt, formWith, invoicedClaim, openClaim, programmeOn } from '../support/requests.ts';
import { useService } from '../support/service.ts';

const date = '2031-05-02';
const NONE = { payments: 0, netAmount: 0 };

describe('overviews', () => {
  const t = useService({ COMPANY_NAME: 'Maker Ltd' });
  const sheetAt = async (path, by = t.manager) =>
    parse((await by.whole('get', path)).bytes, { columns: true, bom: true });

  before(async () => {
    t.at('2031-01-01');
    for (const [at, code] of ['RE-KA-014', 'RE-TN-003', 'RE-CH-001'].entries())
      await t.manager.put(`/dealers/code/${code}/payee`, {
        accountName: 'Shop',
        accountNumber: `11111${at}`,
        ifsc: 'ZZZZ0000001',
      });
    t.at(`${date}T10:00+05:30`);
  });

  async function newRun(requestIds) {
    const path = `/payment-runs/${(await t.manager.post('/payment-runs', { method: 'BANK', date, requestIds })).runId}`;
    return { path, payments: await t.manager.get(`${path}/payments`) };
  }

  it("give a run's results, whom it bars and why, and keep the warnings about its results", async () => {
    const { path, payments } = await newRun([
      await invoicedClaim(t, 'A', date),
      await invoicedClaim(t, 'B', date, 'rival', t.admin),
      await invoicedClaim(t, 'C', date, 'northern'),
    ]);
    const why = 'Someone else must approve this run, because you recorded the invoice of B.';
    expect(await t.admin.get(path)).to.deep.include({
      whyNotApprove: why,
      cautioned: 3,
      results: { pending: NONE, paid: NONE, failed: NONE },
    });
    expect((await refused(403, t.admin.post(`${path}/approve`))).detail).to.equal(why);
    expect((await t.manager.get(path)).whyNotApprove).to.include('You made this run');
    expect((await t.finance.get(path)).whyNotApprove).to.equal(null);
    expect((await t.finance.post(`${path}/approve`)).results.pending).to.deep.equal({
      payments: 3,
      netAmount: 1_500,
    });

    const numberOf = (code) => payments.find(({ dealerCode }) => dealerCode === code).paymentNumber;
    const rows = [
      `${numberOf('RE-KA-014')},Paid,U1,`,
      `${numberOf('RE-TN-003')},Paid,U1,999999`,
      `${numberOf('RE-CH-001')},Failed,,`,
    ];
    await t.manager.post(
      `${path}/results/import`,
      formWith(['Payment No,Status,UTR,Credit Account', ...rows].join('\n'), 'file.csv'),
    );
    expect((await t.manager.get('/payment-runs'))[0].results).to.deep.equal({
      pending: NONE,
      paid: { payments: 2, netAmount: 1_000 },
      failed: { payments: 1, netAmount: 500 },
    });
    const cautioned = await t.manager.all(`${path}/payments?cautioned=true`, 1);
    expect(pluck(cautioned, 'dealerCode')).to.have.members(['RE-KA-014', 'RE-TN-003']);
    expect(pluck(cautioned, 'cautions').join())
      .to.include('U1 is reported for 2 payments')
      .and.include('ending in 9999');
    expect((await t.manager.page(`${path}/payments?cautioned=true&total=true&limit=1`)).page.total).to.equal(
      2,
    );

    const again = await newRun(['C']);
    expect(again.payments[0].cautions.join()).to.include('The last payment to this account');
    expect((await t.manager.post(`${again.path}/cancel`, { reason: 'No' })).results.failed).to.deep.equal(
      NONE,
    );

    await t.manager.post(`${path}/results`, {
      results: [{ paymentId: numberOf('RE-TN-003'), status: 'FAILED' }],
    });
    const flagFor = async (reader) => (await reader.get('/dealer-claims/B')).flags[0].message;
    expect(await flagFor(t.manager)).to.include('Check with the bank');
    expect(await flagFor(t.rival)).to.match(/^The bank returned an earlier payment/);
  });

  it('do not count the cautions of a run that is too large', async () => {
    const { path } = await newRun([await invoicedClaim(t, 'D', date)]);
    const limit = LIMITS.cautionSearchClaims;
    LIMITS.cautionSearchClaims = 0;
    try {
      expect(await t.finance.get(path)).not.to.have.property('cautioned');
      expect(await t.finance.all(`${path}/payments?cautioned=true`)).to.have.length(1);
    } finally {
      LIMITS.cautionSearchClaims = limit;
    }
  });

  it('say whom to bill, with which tax, and why the reader may not settle', async () => {
    await invoicedClaim(t, 'E', date, 'rival', t.manager);
    expect(await t.manager.get('/dealer-claims/E')).to.deep.include({
      billTo: { name: 'Maker Ltd', gstin: t.env.COMPANY_GSTIN },
      invoiceTax: 'IGST',
      whyNotSettle: 'You recorded the invoice of this claim, so someone else must handle its credit note.',
    });
    for (const reader of [t.finance, t.rival, t.asha])
      expect((await reader.get('/dealer-claims/E')).whyNotSettle).to.equal(null);
    expect(await t.dealer.get('/dealer-claims/A')).to.include({
      invoiceTax: 'CGST_SGST',
      whyNotSettle: null,
    });
  });

  it('put invoice numbers and totals in a statement', async () => {
    const note = '/dealer-claims/E/credit-note';
    await t.finance.post(note, { creditNoteNumber: 'N1', date, kind: 'COMMERCIAL' });
    await t.finance.post(`${note}/void`, { reason: 'Wrong' });
    await t.rival.post('/dealer-claims/E/invoice/void', { reason: 'Wrong' });
    await t.rival.post('/dealer-claims/E/invoice', { invoiceNumber: 'NEW', invoiceDate: date, gstRate: 18 });
    await t.finance.post(note, { creditNoteNumber: 'N2', date, kind: 'COMMERCIAL' });
    const path = '/dealers/code/RE-TN-003/statement/export';
    expect(
      (await sheetAt(path)).map(({ section, amount, invoiceNumber, invoiceTotal }) =>
        [section, amount, invoiceNumber, invoiceTotal].join(),
      ),
    ).to.have.members([
      'Claim,500.00,I-B,500.00',
      'Claim,500.00,NEW,590.00',
      ...['I-B', 'I-E'].flatMap((number) => [`Payment,500.00,${number},`, `Payment,-500.00,${number},`]),
      'Payment,590.00,NEW,',
      'Total of claims,1000.00,,1090.00',
      'Total of payments,590.00,,',
      'Owed,500.00,,',
    ]);
    await t.rival.whole('get', `${path}?format=pdf`);
  });

  it('say whom a claim waits for, and what it spent in a category', async () => {
    await claimAt(t, 6, {
      spent: [
        { amount: 5, category: 'Food' },
        { amount: 7, category: 'food' },
        100,
        { amount: 1, category: 'Fuel' },
      ],
    });
    await claimAt(t, 3);
    const list = (query) => t.manager.page(`/dealer-claims?limit=2&explain=true&${query}`);
    const [plain, { data, meta }] = [await list(''), await list('withWaiting=true')];
    expect(data.map(({ workflow }) => workflow.waitingFor)).to.deep.equal([['Vikram Nair'], []]);
    expect(data[0].workflow.levelName).to.equal('Lead Approval');
    expect([plain.meta, meta].map(({ explain }) => explain.workflowLookup.docsExamined)).to.deep.equal([
      0, 1,
    ]);
    expect(plain.data[1].categoryAmount).to.equal(null);
    expect(pluck((await list('category=FOOD,Fuel')).data, 'categoryAmount')).to.deep.equal([13]);
  });

  it('count the time for expenses from the end of the activity, also after a pause or a send-back', async () => {
    const claim = await claimAt(t, 4, { activityDate: '2031-06-08' });
    const expectDue = async () =>
      expect(await claim.level()).to.include({ dueAt: '2031-06-13T12:30:00.000Z', hoursUsed: 0 });
    await expectDue();
    await t.asha.post(`${claim.path}/pause`, { reason: 'Rain' });
    await t.asha.post(`${claim.path}/resume`);
    await expectDue();
    await claim.report(5);
    await claim.reject();
    await expectDue();
    const [past, undated] = [await claimAt(t, 4, { activityDate: '2031-04-01' }), await claimAt(t, 4)];
    expect((await past.level()).dueAt).to.equal((await undated.level()).dueAt);
  });

  it('find and export budgets and allocations', async () => {
    await t.manager.post('/budgets', { budgetCode: 'EXPORT', name: 'Rides (1.5)', amount: 100 });
    const allocations = ['RE-KA-014', 'RE-TN-003'].map((dealerCode) => ({ dealerCode, amount: 10 }));
    await t.manager.post('/budgets/EXPORT/allocations', { allocations });
    await t.manager.patch('/budgets/EXPORT-RE-TN-003', { name: 'Renamed' });
    const found = async (q, by = t.manager) =>
      pluck(await by.get(`/budgets?q=${encodeURIComponent(q)}`), 'budgetCode');
    expect(
      await Promise.all(['cafe mot', 'ka-014', 'S (1.', '.*', 'madurai'].map((q) => found(q))),
    ).to.deep.equal([['EXPORT-RE-TN-003'], ['EXPORT-RE-KA-014'], ['EXPORT', 'EXPORT-RE-KA-014'], [], []]);
    expect(await found('cafe', t.dealer)).to.deep.equal([]);
    expect(await t.manager.get('/budgets/EXPORT')).to.include({ amount: 100 });
    expect((await sheetAt('/budgets/export?rootsOnly=true'))[0]).to.include({
      available: '80.00',
      availableInTree: '100.00',
    });
    expect(pluck(await sheetAt('/budgets/export', t.dealer), 'dealerName')).to.deep.equal([
      'Hill Moto (East)',
    ]);
    await refused(403, t.asha.get('/budgets/export'));
  });

  it('offer each reader only filter values that they could find anyway', async () => {
    const teams = [{ region: 'North', ownerEmail: t.asha.email, departmentLeadEmail: t.lead.email }];
    await t.manager.post('/programmes', programmeOn('EXPORT', { teams, categories: ['Tents', 'FOOD'] }));
    await openClaim(t, { activityType: 'Launch' });
    await t.caughtUp();
    const places = { regions: ['North', 'South'], states: ['Chandigarh', 'Karnataka', 'Tamil Nadu'] };
    const ofProgramme = { categories: ['FOOD', 'Tents'], activityTypes: ['Ride Event'] };
    expect(
      await Promise.all([t.dealer, t.northern, t.stranger, t.manager].map((by) => by.get('/filter-values'))),
    ).to.deep.equal([
      { regions: [], states: [], categories: [], activityTypes: [] },
      { regions: [], states: [], ...ofProgramme },
      { ...places, ...ofProgramme },
      { ...places, categories: ['FOOD', 'Fuel', 'Tents', 'Venue'], activityTypes: ['Launch', 'Ride Event'] },
    ]);
  });
});
