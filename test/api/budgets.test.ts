import { expect } from 'chai';
import { seeded } from '../../scripts/samples/random.ts';
import { hasBudgetsToCheck } from '../../src/services/budgets/expiry.ts';
import { verify } from '../../src/services/installation/verify.ts';
import { badFields, eventually, pluck, refused } from '../support/client.ts';
import { claimAt, formWith, openClaim } from '../support/requests.ts';
import { useService } from '../support/service.ts';

const [KA, TN, CH] = ['RE-KA-014', 'RE-TN-003', 'RE-CH-001'];

describe('budget trees', () => {
  const t = useService();
  const reason = 'The plan changed';
  const read = (code) => t.manager.get(`/budgets/${code}`);
  const ledger = (code) => t.manager.all(`/budgets/${code}/movements`);
  const create = (budgetCode, amount, fields) =>
    t.manager.post('/budgets', { budgetCode, name: 'Fund', amount, ...fields });
  const allocate = (code, amounts) =>
    t.manager.post(`/budgets/${code}/allocations`, {
      allocations: Object.entries(amounts).map(([dealerCode, amount]) => ({ dealerCode, amount })),
    });

  /** Makes a root of 1,000, a child of 600 and an allocation of 200, and gives their codes. */
  async function plant(root, fields) {
    await create(root, 1_000, fields);
    await create(`${root}-S`, 600, { parentCode: root });
    await allocate(`${root}-S`, { [KA]: 200 });
    return [root, `${root}-S`, `${root}-S-${KA}`];
  }

  afterEach(() => t.at(null));

  it('sum the whole tree, and say who changed what and why', async () => {
    const [root, south, own] = await plant('A');
    await claimAt(t, 4, { budgetCode: own, proposed: 50 });
    await claimAt(t, 6, { budgetCode: south, proposed: 100, spent: 70 });
    await t.finance.post(`/budgets/${south}/adjust`, { amount: 700, reason });
    expect(await read(root)).to.deep.include({
      allocated: 700,
      available: 300,
      reserved: 0,
      tree: { reserved: 50, spent: 70, lapsed: 0, available: 880 },
    });
    expect((await ledger(root)).at(-1)).to.nested.include({
      kind: 'ALLOCATE',
      amount: 100,
      otherBudgetCode: south,
      reason,
      'by.email': t.finance.email,
    });
    expect(pluck(await t.manager.get(`/budgets?parentCode=${south}`), 'budgetCode')).to.deep.equal([own]);
    expect(pluck(await t.manager.get('/budgets?rootsOnly=true'), 'budgetCode'))
      .to.include(root)
      .and.not.include(south);
    await refused(400, openClaim(t, { budgetCode: own, dealerCode: TN }), 'UNFIT_BUDGET');
    await refused(409, create('A2', 1, { parentCode: south, dealerCode: KA }), 'DUPLICATE_ALLOCATION');
  });

  it('show a dealer its own allocations and no other budget', async () => {
    const [, south, own] = await plant('B');
    await allocate(south, { [TN]: 1 });
    expect(pluck(await t.dealer.get('/budgets'), 'dealerCode')).to.deep.equal([KA, KA]);
    expect(await t.dealer.get(`/budgets/${own}`)).to.include({ available: 200 });
    for (const path of [`/${south}`, `/${south}-${TN}`, `?dealerCode=${TN}`])
      await refused(403, t.dealer.get(`/budgets${path}`));
    const claim = await openClaim(t, { budgetCode: south });
    expect((await claim.claim()).budget).to.include({ available: 399 });
    expect((await claim.claim(t.dealer)).budget).to.equal(null);
  });

  it('warn of a region that no dealer has, which can then be corrected', async () => {
    const { body } = await t.manager.whole('post', '/budgets', {
      budgetCode: 'C',
      name: 'Fund',
      amount: 9,
      region: 'Suoth',
    });
    expect(body.meta.warnings.join()).to.include('Suoth');
    await refused(400, openClaim(t, { budgetCode: 'C' }), 'UNFIT_BUDGET');
    expect(
      (await t.manager.whole('patch', '/budgets/C', { region: 'South' })).body.meta?.warnings ?? [],
    ).to.deep.equal([]);
    await openClaim(t, { budgetCode: 'C' });
    expect((await ledger('C'))[0].reason).to.equal('Changed the region from Suoth to South.');
  });

  it('set allocations all or none, from a list or a spreadsheet', async () => {
    const [, south] = await plant('D');
    const upload = (text) => t.manager.post(`/budgets/${south}/allocations/import`, formWith(text, 'a.csv'));
    await refused(409, allocate(south, { [TN]: 300, [CH]: 101 }), 'BUDGET_EXCEEDED');
    expect(await badFields(allocate(south, { [TN]: 1, NOBODY: 1 }))).to.deep.equal([
      'allocations.1.dealerCode',
    ]);
    expect(await badFields(upload(`Dealer Code,Amount\n${TN},1\n${CH},much\n${TN},2`))).to.have.members([
      'row 3.amount',
      'row 4.dealerCode',
    ]);
    expect(await read(south)).to.include({ allocated: 200 });
    expect(await upload(`Dealer Code;Allocation\n${TN};Rs. 150/-\n${KA};100.50\nTotal;250.50`)).to.include({
      allocated: 250.5,
    });
  });

  it('keep a reservation through closing, and pass it up when it is released', async () => {
    const [root, south, own] = await plant('E');
    const [kept, late] = [
      await claimAt(t, 4, { budgetCode: own, proposed: 150 }),
      await claimAt(t, 3, { budgetCode: own, proposed: 1 }),
    ];
    expect(await t.manager.post(`/budgets/${south}/close`, { reason })).to.include({
      isClosed: true,
      available: 0,
    });
    expect(await read(root)).to.include({ available: 850 });
    await refused(409, late.approve(), 'BUDGET_EXCEEDED');
    await refused(400, openClaim(t, { budgetCode: own }), 'UNFIT_BUDGET');
    await kept.report(100);
    await kept.approve();
    expect(await read(root)).to.include({ available: 900 });
    await t.manager.post(`/budgets/${root}/close`, { reason });
    await t.manager.post(`${kept.claimPath}/withdraw`, { reason });
    expect((await read(root)).tree).to.deep.equal({ reserved: 0, spent: 0, lapsed: 1_000, available: 0 });
  });

  it('remind a dealer once at 30 days and once at 7, and then expire', async () => {
    async function remindersOn(day) {
      t.at(`${day}T00:00+05:30`);
      await eventually(async () => expect(await hasBudgetsToCheck(t.context)).to.equal(false));
      return (await t.dealer.all('/notifications')).filter(({ type }) => type === 'BUDGET_EXPIRING');
    }
    t.at('2031-01-01');
    const [root, , own] = await plant('F', { expiresOn: '2031-03-31' });
    for (const [day, count] of [
      ['02-28', 0],
      ['03-01', 1],
      ['03-23', 1],
      ['03-24', 2],
      ['03-31', 2],
    ])
      expect(await remindersOn(`2031-${day}`), day).to.have.length(count);
    expect(await read(own)).to.include({ isClosed: false });
    const [reminder] = await remindersOn('2031-04-01');
    expect(reminder).to.include({ budgetCode: own, requestId: null });
    expect(await read(own)).to.include({ isClosed: true, amount: 0 });
    expect((await ledger(root)).at(-1)).to.include({
      kind: 'LAPSE',
      amount: 1_000,
      by: null,
      reason: 'F expired after 31 Mar 2031.',
    });
  });

  it('conserve money while approvals, transfers, adjustments and a closing race', async () => {
    const [root, south, own] = await plant('G');
    await create('G-N', 200, { parentCode: root });
    const claims = await Promise.all(
      [own, own, own, south, south, 'G-N'].map((budgetCode) => claimAt(t, 3, { budgetCode, proposed: 90 })),
    );
    const random = seeded(5);
    const post = (code, action, body) =>
      t.manager.call('post', `/budgets/${code}/${action}`, { reason, ...body });
    const paths = await Promise.all(claims.map((claim) => claim.levelPath()));
    const answers = await Promise.all([
      ...paths.flatMap((path, index) => [
        t.lead.call('post', `${path}/approve`, {}),
        post(south, 'transfer', { toCode: 'G-N', amount: random.integer(1, 150) }),
        post('G-N', 'adjust', { amount: random.integer(1, 500) }),
        post(south, 'allocations', {
          allocations: [{ dealerCode: random.pick([KA, TN, CH]), amount: random.integer(1, 200) }],
        }),
        ...(index === 3 ? [post(south, 'close')] : []),
      ]),
    ]);
    for (const { status, body } of answers) expect(status, body.detail).to.be.oneOf([200, 409]);
    const approved = (await Promise.all(claims.map((claim) => claim.figures()))).filter(
      ({ approvedBudget }) => approvedBudget > 0,
    );
    const reserved = approved.length * 90;
    expect((await read(root)).tree).to.deep.equal({
      reserved,
      spent: 0,
      lapsed: 0,
      available: 1_000 - reserved,
    });
    expect(pluck(await t.manager.get(`/budgets?parentCode=${south}`), 'isClosed'))
      .to.include(true)
      .and.not.include(false);
  });

  it('are proved by verify, which names a child that holds more than its parent gave', async () => {
    const [, south, own] = await plant('H');
    const forge = (amountPaise) =>
      t.db.driver.budgets.updateOne({ _id: own }, { $inc: { amountPaise, openingPaise: amountPaise } });
    await forge(1);
    await t.caughtUp();
    expect((await verify(t.context)).faults).to.include(
      `Budget ${south}: what it has allocated is not what its children hold`,
    );
    await forge(-1);
  });
});
