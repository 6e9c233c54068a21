import { expect } from 'chai';
import { parse } from 'csv-parse/sync';
import { badFields, pluck, refused } from '../support/client.ts';
import {
  claimAt,
  finishedClaim,
  formWith,
  inboxOf,
  openClaim,
  openOwnClaim,
  pdfOf,
  programmeOn,
} from '../support/requests.ts';
import { emailOf, useService } from '../support/service.ts';

const [KA, TN] = ['RE-KA-014', 'RE-TN-003'];

describe('programmes', () => {
  const t = useService();
  const team = (owner, lead, region) => ({
    region,
    ownerEmail: emailOf(owner),
    departmentLeadEmail: emailOf(lead),
  });

  /** Makes a budget of 5,00,000 with 50,000 for one dealer, and a programme on it. */
  async function launch(budgetCode, fields) {
    await t.manager.post('/budgets', { budgetCode, name: 'Fund', amount: 500_000 });
    await t.manager.post(`/budgets/${budgetCode}/allocations`, {
      allocations: [{ dealerCode: KA, amount: 50_000 }],
    });
    return (await t.manager.post('/programmes', programmeOn(budgetCode, fields))).programmeCode;
  }

  async function approvedProposal(programmeCode, amount, fields, dealer) {
    const claim = await openOwnClaim(t, programmeCode, fields, dealer);
    await claim.propose(amount);
    await claim.approve();
    await claim.approve();
    return claim;
  }

  afterEach(() => t.at(null));

  it('let a dealer open its own claim, with the team of its region and its own allocation', async () => {
    const code = await launch('A', { teams: [team('asha', 'lead', 'South'), team('extra', 'boss')] });
    expect(await t.dealer.get(`/programmes/${code}`)).to.deep.include({
      available: 50_000,
      teams: [team('asha', 'lead', 'South')],
    });
    const claim = await openOwnClaim(t, code);
    await claim.propose(30_001);
    expect(await inboxOf(t.asha)).to.include(claim.requestId);
    expect(await claim.claim(t.asha)).to.nested.include({
      budgetCode: `A-${KA}`,
      'openedBy.email': t.dealer.email,
      'workflow.initiator.email': t.asha.email,
      'budget.available': 50_000,
      'budget.availableAfter': 34_999.5,
    });
    await refused(403, claim.approve(t.dealer));
    expect(await (await openOwnClaim(t, code, {}, t.northern)).claim()).to.nested.include({
      budgetCode: 'A',
      budget: null,
      'workflow.initiator.email': t.extra.email,
    });
  });

  it('never let a dealer choose reviewers, a budget or another dealer, or open a claim without one', async () => {
    const code = await launch('B', { teams: [team('asha', 'lead', 'South')] });
    for (const choice of [
      { departmentLeadEmail: t.boss.email },
      { budgetCode: 'B' },
      { dealerCode: TN },
      { templateCode: 'X' },
    ])
      await refused(403, openOwnClaim(t, code, choice));
    await refused(403, openClaim(t, {}, t.dealer));
    await refused(400, openOwnClaim(t, code, {}, t.northern), 'UNFIT_PROGRAMME');
    expect(pluck(await t.northern.get('/programmes'), 'programmeCode')).not.to.include(code);
    expect(await badFields(openOwnClaim(t, code, { activityType: 'Party' }))).to.deep.equal(['activityType']);
  });

  it('pay the share up to the cap, by the rules of the day of opening, also through an overrun', async () => {
    const code = await launch('C');
    const claim = await approvedProposal(code, 60_000);
    await t.manager.put(
      `/programmes/${code}`,
      programmeOn('C', { activities: [{ activityType: 'Other', sharePercent: 1 }] }),
    );
    expect(await t.dealer.get(`/budgets/C-${KA}`)).to.include({ reserved: 30_000 });
    await claim.report(90_000);
    await claim.approve();
    await claim.approve();
    expect(await claim.figures()).to.include({
      approvedBudget: 60_000,
      utilizedBudget: 90_000,
      payableAmount: 40_000,
    });
    expect(await t.dealer.get(`/budgets/C-${KA}`)).to.include({
      reserved: 0,
      spent: 40_000,
      available: 10_000,
    });
    expect(await t.manager.get('/budgets/C')).to.include({ spent: 0 });
  });

  it('name the line that breaks a rule, and flag late expenses', async () => {
    const activities = [{ activityType: 'Ride Event', sharePercent: 100, needsReceipts: true }];
    const code = await launch('D', { activities, categories: ['Venue'], claimWithinDays: 10 });
    t.at('2031-03-01');
    const claim = await approvedProposal(code, 100, { activityDate: '2031-03-25' });
    const { attachmentId } = await t.dealer.post(`${claim.path}/attachments`, formWith(pdfOf('a')));
    expect(
      await badFields(claim.report({ amount: 1, attachmentId }, { amount: 1, category: 'Gifts' })),
    ).to.deep.equal(['expenses.1.category', 'expenses.1.attachmentId']);
    t.at('2031-04-05T00:00+05:30');
    await claim.report({ amount: 1, attachmentId });
    expect((await claim.claim(t.asha)).flags.map(({ type, message }) => `${type} ${message}`)).to.deep.equal([
      'LATE The expenses were reported on 5 Apr 2031, after the deadline of 4 Apr 2031.',
    ]);
  });

  it('follow a handover, so that new claims reach the successor', async () => {
    const [leaver, successor] = [await t.hire('leaver'), await t.hire('successor')];
    const code = await launch('E', { teams: [team('leaver', 'lead')] });
    const earlier = await openOwnClaim(t, code);
    await t.admin.post('/handovers', { fromEmail: leaver.email, toEmail: successor.email, reason: 'Left' });
    for (const claim of [earlier, await openOwnClaim(t, code)])
      expect((await claim.workflow()).initiator.email).to.equal(successor.email);
  });

  it('are found by the deep filters, and summed by the KPIs', async () => {
    const code = await launch('F');
    const over = await approvedProposal(code, 100, { title: 'Goa (coast) ride' });
    await over.report(101);
    const other = await approvedProposal(code, 300, { title: 'Hill climb' }, t.rival);
    const plain = await claimAt(t, 2, { budgetCode: 'F', title: 'Coastal show' });
    await t.import([finishedClaim('OLD-77', { title: 'Coast to coast' })]);
    async function found(query, reader = t.manager) {
      const numbers = pluck(await reader.all(`/dealer-claims?${query}`), 'requestNumber');
      expect((await reader.get(`/dealer-claims/totals?${query}`)).claims, query).to.equal(numbers.length);
      return numbers;
    }
    for (const [query, claims] of [
      [`programmeCode=${code}`, [over, other]],
      ['budgetCode=F', [other, plain]],
      ['underBudget=F', [over, other, plain]],
      [`programmeCode=${code}&overspent=true`, [over]],
      [`programmeCode=${code}&overspent=false`, [other]],
      ['q=COAST', [over, plain, { requestNumber: 'OLD-77' }]],
      ['q=(coast) ri', [over]],
      ['q=cafe mot', [other]],
      [`q=${plain.requestNumber}`, [plain]],
      ['q=.*', []],
    ])
      expect(await found(query), query).to.have.members(pluck(claims, 'requestNumber'));
    expect(await found('q=coast', t.rival)).to.deep.equal([]);
    await t.caughtUp();
    const row = async (groupBy, wanted) =>
      (await t.manager.get(`/kpis/budget-vs-actual?groupBy=${groupBy}`)).find(({ key }) => key === wanted);
    expect(await row('programme', code)).to.include({ claims: 2, approvedBudget: 400 });
    expect(await row('budget', 'F')).to.include({ claims: 2, approvedBudget: 300 });
  });

  it("give a dealer its statement, in every format, and nobody else's", async () => {
    const path = '/dealers/code/RE-CH-001/statement';
    await t.manager.post('/budgets', { budgetCode: 'G', name: '=Own', amount: 900, dealerCode: 'RE-CH-001' });
    t.at('2031-05-02');
    const claims = [];
    for (const proposed of [100, 200, 400])
      claims.push(await claimAt(t, 6, { dealerCode: 'RE-CH-001', budgetCode: 'G', proposed }));
    for (const [index, { claimPath }] of claims.slice(1).entries())
      await t.northern.post(`${claimPath}/invoice`, {
        invoiceNumber: `N-${index}`,
        invoiceDate: '2031-05-02',
        gstRate: 18,
      });
    await t.finance.post(`${claims[2].claimPath}/credit-note`, {
      creditNoteNumber: 'CN-1',
      date: '2031-05-02',
      kind: 'COMMERCIAL',
    });
    const statement = await t.northern.get(`${path}?from=2031-05-01`);
    expect(statement).to.nested.include({
      awaitingInvoice: 100,
      invoiced: 236,
      owed: 336,
      'allocations[0].available': 200,
    });
    expect([statement.claims.length, pluck(statement.payments, 'amount')]).to.deep.equal([3, [472]]);
    expect(await t.manager.get(`${path}?from=2031-06-01`)).to.deep.include({
      claims: [],
      payments: [],
      owed: 336,
    });
    const file = async (format) => (await t.northern.whole('get', `${path}/export?format=${format}`)).bytes;
    const rows = parse(await file('csv'), { columns: true, bom: true });
    expect([rows[0].description, Number(rows.at(-1).amount)]).to.deep.equal(["'=Own", 336]);
    expect([String(await file('pdf')).slice(0, 4), String(await file('xlsx')).slice(0, 2)]).to.deep.equal([
      '%PDF',
      'PK',
    ]);
    for (const reader of [t.dealer, t.asha]) await refused(403, reader.get(path));
  });
});
