import { expect } from 'chai';
import { badFields, pluck, refused } from '../support/client.ts';
import {
  finishedClaim,
  formWith,
  handleOfClaim,
  linesOf,
  openClaim,
  openOwnClaim,
  programmeOn,
} from '../support/requests.ts';
import { useService } from '../support/service.ts';

const [KA, TN] = ['RE-KA-014', 'RE-TN-003'];

describe("a programme's rules about money", () => {
  const t = useService();

  async function launch(budgetCode, fields) {
    await t.manager.post('/budgets', { budgetCode, name: 'Fund', amount: 500_000 });
    await t.manager.post(`/budgets/${budgetCode}/allocations`, {
      allocations: [{ dealerCode: KA, amount: 100_000 }],
    });
    return (await t.manager.post('/programmes', programmeOn(budgetCode, fields))).programmeCode;
  }

  const warningsOf = async (...call) => (await t.manager.whole(...call)).body.meta.warnings.join(' ');

  it('keep a dealer without an allocation off the budget, whoever opens the claim', async () => {
    const code = await launch('A', { allocationRequired: true });
    const isOffered = async () => pluck(await t.rival.get('/programmes'), 'programmeCode').includes(code);
    for (const open of [
      () => openOwnClaim(t, code, {}, t.rival),
      () => openClaim(t, { programmeCode: code, dealerCode: TN }),
      () => openClaim(t, { budgetCode: 'A', dealerCode: TN }),
      () => openClaim(t, { budgetCode: 'A', dealerCode: KA }),
    ])
      await refused(400, open(), 'ALLOCATION_REQUIRED');
    expect(await isOffered()).to.equal(false);
    await t.manager.post('/budgets/A/allocations', { allocations: [{ dealerCode: TN, amount: 1 }] });
    expect(await isOffered()).to.equal(true);
    expect((await (await openOwnClaim(t, code, {}, t.rival)).claim()).budgetCode).to.equal(`A-${TN}`);
  });

  it('keep imported claims off it too, but still pass over those that are known', async () => {
    const code = await launch('B');
    const known = finishedClaim('OLD-1', { budgetCode: 'B' });
    await t.import([known]);
    await t.manager.put(`/programmes/${code}`, programmeOn('B', { allocationRequired: true }));
    const rows = [
      known,
      finishedClaim('OLD-2', { budgetCode: 'B' }),
      finishedClaim('OLD-3', { budgetCode: 'B', status: 'PENDING', completion: null }),
      finishedClaim('OLD-4', { budgetCode: 'B', status: 'REJECTED' }),
      finishedClaim('OLD-5', { budgetCode: `B-${KA}` }),
    ];
    const file = formWith(rows.map((row) => JSON.stringify(row)).join('\n'), 'claims.ndjson');
    const { problems } = await t.admin.post('/imports/claims?dryRun=true', file);
    expect(pluck(problems, 'row')).to.deep.equal([2, 3]);
    expect(problems[0].message).to.include(`${code}, which lets ${KA} draw only on an allocation`);
  });

  it('warn of the claims and the programmes that can still draw on the budget', async () => {
    const code = await launch('C');
    const earlier = await openOwnClaim(t, code, {}, t.rival);
    await openOwnClaim(t, code);
    expect(
      await warningsOf('put', `/programmes/${code}`, programmeOn('C', { allocationRequired: true })),
    ).to.equal('Claims that were opened on C itself can still draw on it. Still open: 1.');
    await earlier.propose(100);
    await earlier.approve();
    await earlier.approve();
    expect(await t.manager.get('/budgets/C')).to.include({ reserved: 50 });
    expect(await warningsOf('post', '/programmes', programmeOn('C', { programmeCode: 'ANY' }))).to.include(
      `${code} requires an allocation, but ANY does not.`,
    );
    await refused(400, openClaim(t, { budgetCode: 'C' }), 'ALLOCATION_REQUIRED');
  });

  const FIXED = { activityType: 'Ride Event', fixedAmount: 5_000 };

  it('take a fixed amount in place of a share, and take it back as it was read', async () => {
    const path = `/programmes/${await launch('D', { activities: [FIXED] })}`;
    const saved = await t.manager.put(path, await t.manager.get(path));
    expect(saved.activities[0]).to.include({ fixedAmount: 5_000, sharePercent: null });
    const activities = [{ ...FIXED, sharePercent: 50 }, { activityType: 'Fair' }];
    expect(await badFields(t.manager.put(path, { ...saved, activities }))).to.deep.equal([
      'activities.0.fixedAmount',
      'activities.1.sharePercent',
    ]);
  });

  it('reserve and pay the fixed amount, and never more than the costs', async () => {
    const code = await launch('E', { activities: [FIXED] });
    const allocation = () => t.manager.get(`/budgets/E-${KA}`);
    for (const [proposed, spent, reserved, payable] of [
      [8_000, 7_000, 5_000, 5_000],
      [8_000, 3_000.5, 5_000, 3_000.5],
      [2_000, 9_000, 2_000, 5_000],
    ]) {
      const claim = await openOwnClaim(t, code);
      await claim.propose(proposed);
      await claim.approve();
      await claim.approve();
      expect(await allocation()).to.include({ reserved });
      await claim.report(spent);
      await claim.approve();
      if (spent > proposed) await claim.approve();
      const invoice = { invoiceNumber: `I-${proposed}-${Math.floor(spent)}`, invoiceDate: '2026-01-05' };
      const lines = [{ taxableValue: payable + 1, gstRate: 0 }];
      expect(
        await badFields(t.dealer.post(`${claim.claimPath}/invoice`, { ...invoice, lines })),
      ).to.deep.equal(['lines']);
      expect(await t.dealer.post(`${claim.claimPath}/invoice`, { ...invoice, gstRate: 0 })).to.nested.include(
        {
          'invoice.totalAmount': payable,
          'programme.fixedAmount': 5_000,
        },
      );
      expect(
        (await t.asha.all(`${claim.path}/activities`)).map(({ details }) => details.fixedAmount),
      ).to.include(5_000);
    }
    expect(await allocation()).to.include({ reserved: 0, spent: 13_000.5 });
  });

  it('flag an imported claim that would be paid past the fixed amount', async () => {
    await launch('F', { activities: [FIXED] });
    const completion = { expenses: linesOf([9_000]) };
    await t.import([finishedClaim('OLD-9', { budgetCode: `F-${KA}`, completion, settled: false })]);
    const { flags } = await (await handleOfClaim(t, 'OLD-9')).claim();
    expect(pluck(flags, 'type')).to.include('OUTSIDE_PROGRAMME');
  });
});
