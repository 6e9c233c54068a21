import { expect } from 'chai';
import { hasBudgetsToCheck } from '../../src/services/budgets/expiry.ts';
import { verify } from '../../src/services/installation/verify.ts';
import { addFundRules } from '../../src/store/migrations/add-fund-rules.ts';
import { badFields, eventually, pluck, refused } from '../support/client.ts';
import { claimAt, programmeOn } from '../support/requests.ts';
import { useService } from '../support/service.ts';

const [KA, TN] = ['RE-KA-014', 'RE-TN-003'];

describe('carrying a budget forward', () => {
  const t = useService();
  const reason = 'Year end';
  const read = (code) => t.manager.get(`/budgets/${code}`);
  const pathOf = (code) => `/budgets/${code}/carry-forward`;
  const half = (code) => ({ toCode: `${code}2`, percent: 50, reason });
  const told = async (reader, type, code) =>
    (await reader.all('/notifications')).filter(
      (note) => note.type === type && note.budgetCode.startsWith(code),
    );

  /** Makes a budget of 1,000 with two allocations, and the next year's under the same code with a 2. */
  async function plant(budgetCode, fields) {
    await t.manager.post('/budgets', { budgetCode, name: 'This year', amount: 1_000, ...fields });
    await t.manager.post('/budgets', {
      budgetCode: `${budgetCode}2`,
      name: 'Next year',
      amount: 500,
      region: fields?.region,
    });
    const allocations = [
      { dealerCode: KA, amount: 300 },
      { dealerCode: TN, amount: 200 },
    ];
    await t.manager.post(`/budgets/${budgetCode}/allocations`, { allocations });
  }

  afterEach(() => t.at(null));

  it('does what its preview showed, and tells the dealers, their members and the audit log', async () => {
    await plant('A');
    await t.manager.post('/programmes', programmeOn('A'));
    const member = { email: 'clerk@lotus.example', displayName: 'Clerk', access: 'READ' };
    await t.admin.post(`/dealers/code/${KA}/members`, member);
    const waiting = await claimAt(t, 3, { budgetCode: `A-${KA}`, proposed: 100 });
    const preview = () => t.manager.whole('post', `${pathOf('A')}?dryRun=true`, half('A'));
    const send = ({ headers }) => t.manager.post(pathOf('A'), half('A'), { 'if-match': headers.get('etag') });
    const first = await preview();
    expect(first.body.data.carriedForward).to.include({ amount: 250, notCarried: 750 });
    expect(first.body.meta.changes[0]).to.include({
      fromCode: `A-${KA}`,
      toCode: `A2-${KA}`,
      available: 300,
      amount: 150,
    });
    expect(first.body.meta.warnings.join()).to.match(/without an approved proposal: 1\..*: Rides\./);
    expect(await read('A')).to.include({ isClosed: false, carriedForward: null });

    await waiting.approve();
    await refused(412, send(first));
    expect(await told(t.dealer, 'BUDGET_CARRIED_FORWARD', 'A')).to.deep.equal([]);
    expect(await send(await preview())).to.include({ isClosed: true, amount: 800, lapsed: 700 });
    expect(await read('A2')).to.include({ amount: 700, available: 500 });
    expect(await t.dealer.get(`/budgets/A2-${KA}`)).to.include({ available: 100 });
    for (const reader of [t.dealer, await t.signIn(member.email)])
      expect(pluck(await told(reader, 'BUDGET_CARRIED_FORWARD', 'A'), 'message').join()).to.match(
        /^₹100\.00 was carried forward .* The other ₹100\.00 that you had left there can no longer be claimed\.$/,
      );
    const [entry, ...others] = await t.admin.all('/audit-log?subject=BUDGET&subjectId=A');
    expect([entry.action, entry.after, others]).to.deep.equal([
      'CARRIED_FORWARD',
      { toCode: 'A2', percent: 50, allocations: 2, amount: 200, reason },
      [],
    ]);

    await waiting.report(80);
    await waiting.approve();
    expect((await read('A')).tree).to.deep.equal({ reserved: 0, spent: 80, lapsed: 720, available: 0 });
  });

  it('is done once, also if it is sent twice at one instant while a claim is approved', async () => {
    await plant('B');
    const approval = `${await (await claimAt(t, 3, { budgetCode: `B-${KA}`, proposed: 100 })).levelPath()}/approve`;
    const [one, other, approved] = await Promise.all([
      t.manager.whole('post', pathOf('B'), half('B')),
      t.admin.whole('post', pathOf('B'), half('B')),
      t.lead.call('post', approval, {}),
    ]);
    expect([one, other].map(({ body }) => body.meta.changed)).to.have.members([0, 2]);
    expect((await read(`B2-${KA}`)).amount).to.equal(approved.status === 200 ? 100 : 150);
    expect(await told(t.dealer, 'BUDGET_CARRIED_FORWARD', 'B')).to.have.length(1);
    await refused(409, t.manager.post(pathOf('B'), { ...half('B'), percent: 100 }), 'BUDGET_CLOSED');
  });

  it("refuses bad terms, and another region's budgets", async () => {
    const south = await t.hire('south', { role: 'FUND_MANAGER', regions: ['South'] });
    await plant('C');
    await plant('D', { region: 'South' });
    for (const percent of [0, 100.01, 0.001, '50'])
      expect(await badFields(t.manager.post(pathOf('C'), { ...half('C'), percent }))).to.deep.equal([
        'percent',
      ]);
    await refused(404, south.post(pathOf('C'), half('C')));
    await refused(400, south.post(pathOf('D'), half('C')), 'UNKNOWN_BUDGET');
    expect(await south.post(pathOf('D'), half('D'))).to.include({ isClosed: true });
  });

  it('saves nothing and tells nobody if its last write fails', async () => {
    await plant('E');
    const { collectionName: collMod } = t.db.driver.auditLog;
    await t.db.database.command({ collMod, validator: { subject: { $ne: 'BUDGET' } } });
    // The usual client takes a 500 for a failure of the test.
    const { status } = await fetch(`${t.url}/api/v1${pathOf('E')}`, {
      method: 'POST',
      headers: { authorization: `Bearer ${t.manager.token}`, 'content-type': 'application/json' },
      body: JSON.stringify(half('E')),
    }).finally(() => t.db.database.command({ collMod, validator: {} }));
    expect([status, (await read('E')).isClosed, (await read('E2')).amount]).to.deep.equal([500, false, 500]);
    expect(await told(t.dealer, 'BUDGET_CARRIED_FORWARD', 'E')).to.deep.equal([]);
    expect((await t.manager.post(pathOf('E'), half('E'))).carriedForward).to.include({ amount: 250 });
  });

  it('is urged on the fund managers of its region at 30 and 7 days, until it is done', async () => {
    const [own, foreign] = [
      await t.hire('own', { role: 'FUND_MANAGER', regions: ['South'] }),
      await t.hire('foreign', { role: 'FUND_MANAGER', regions: ['North'] }),
    ];
    async function remindersOn(day, code, reader = own) {
      t.at(`2031-${day}T00:00+05:30`);
      await eventually(async () => expect(await hasBudgetsToCheck(t.context)).to.equal(false));
      return pluck(await told(reader, 'BUDGET_UNUSED', code), 'message');
    }
    t.at('2031-01-01');
    for (const code of ['F', 'G']) await plant(code, { region: 'South', expiresOn: '2031-03-31' });
    // An earlier release looked at such a budget only on the day after its expiry.
    await t.db.driver.budgets.updateOne({ _id: 'F' }, { $set: { expiryCheckOn: '2031-04-01' } });
    await addFundRules(t.db);
    expect(await remindersOn('02-28', 'F')).to.deep.equal([]);
    expect(await remindersOn('03-01', 'F')).to.deep.equal([
      '₹1,000.00 of this budget is unused, and lapses after 31 Mar 2031. To let dealers keep a share, carry it forward by then.',
    ]);
    await own.post(pathOf('G'), half('G'));
    expect(await remindersOn('03-24', 'F')).to.have.length(2);
    expect(await remindersOn('03-24', 'G')).to.have.length(1);
    for (const reader of [foreign, t.asha, t.dealer])
      expect(await remindersOn('03-24', 'F', reader)).to.deep.equal([]);
    t.at('2031-04-01T00:00+05:30');
    await refused(409, own.post(pathOf('F'), half('F')), 'BUDGET_CLOSED');
  });

  it('is proved by verify', async () => {
    await plant('H');
    await t.manager.post(pathOf('H'), half('H'));
    const forge = (percent) =>
      t.db.driver.budgets.updateOne({ _id: 'H' }, { $set: { 'carriedForward.percent': percent } });
    await forge(40);
    await t.caughtUp();
    expect((await verify(t.context)).faults).to.include(
      `Budget H-${KA}: movement 2 is not its dealer's share carried forward`,
    );
    await forge(50);
  });
});
