import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { expect } from 'chai';
import { parse } from 'csv-parse/sync';
import { numbered } from '../../scripts/samples/people.ts';
import { seedDealers } from '../../src/services/people/roster.ts';
import { verifyEarnings } from '../../src/store/earnings/verify.ts';
import { badFields, clientFor, eventually, pluck, refused } from '../support/client.ts';
import { formWith, openOwnClaim, programmeOn } from '../support/requests.ts';
import { startApi, useService } from '../support/service.ts';

const [KA, TN, CH] = ['RE-KA-014', 'RE-TN-003', 'RE-CH-001'];
const date = '2026-05-04';
const reason = 'A mistake';
const accrual = {
  tiers: [
    { over: 0, percent: 1 },
    { over: 100_000, percent: 2 },
  ],
};
const bought = (dealerCode, reference, amount, on = date) => ({ dealerCode, reference, date: on, amount });
const register = (...rows) =>
  formWith(['Party Code,Invoice No,Invoice Date,Taxable Value', ...rows].join('\n'), 'may.csv');

describe('earnings from purchases', () => {
  const t = useService();
  let funds;

  before(async () => (funds = await t.hire('funds', { role: 'FUND_MANAGER' })));

  /** Makes a budget and an earning programme on it, and gives what a test does with them. */
  async function launch(budgetCode, amount = 1e6, budget = {}) {
    await funds.post('/budgets', { budgetCode, name: 'Co-op', amount, ...budget });
    const body = programmeOn(budgetCode, { accrual, from: '2026-04-01', allocationRequired: true });
    const { programmeCode } = await funds.post('/programmes', body);
    const path = `/programmes/${programmeCode}`;
    return {
      body,
      path,
      programmeCode,
      send: async (...purchases) => (await funds.whole('post', `${path}/purchases`, { purchases })).body,
      load: (file, query = '', headers = {}) =>
        funds.whole('post', `${path}/purchases/import${query}`, file, headers),
      of: async (dealerCode) =>
        (await funds.get(`/earnings?programmeCode=${programmeCode}&dealerCode=${dealerCode}`))[0],
    };
  }

  it("raise a dealer's allocation, and show it where it stands", async () => {
    const p = await launch('A', 1e6, { expiresOn: '2099-03-31' });
    await refused(400, openOwnClaim(t, p.programmeCode));
    const { data } = await p.send(
      bought(KA, 'Inv-1', 90_000.55),
      bought(KA, 'CN-1', -10_000, '2026-06-01'),
      bought(TN, 'Inv-1', 150_000),
    );
    expect(data).to.deep.equal({
      dealers: 2,
      bought: 240_000.55,
      returned: 10_000,
      purchased: 230_000.55,
      earned: 2_800.01,
      granted: 2_800.01,
    });
    const claim = await openOwnClaim(t, p.programmeCode);
    await claim.propose(600);
    await claim.approve();
    await claim.approve();
    const [own, ...others] = await t.dealer.get('/earnings');
    expect(others).to.deep.equal([]);
    expect(own).to.deep.include({
      purchased: 80_000.55,
      earned: 800.01,
      percent: 1,
      nextTier: { over: 100_000, percent: 2, remaining: 19_999.45 },
    });
    expect(own.allocation).to.include({ reserved: 300, available: 500.01, effectiveExpiresOn: '2099-03-31' });
    expect((await funds.get(`/budgets/A-${KA}/movements`))[0]).to.nested.include({
      kind: 'INCREASE',
      'by.email': funds.email,
    });
    const listed = await t.dealer.all(`${p.path}/purchases`, 1);
    expect([pluck(listed, 'reference'), pluck(listed, 'recordedBy')]).to.deep.equal([
      ['CN-1', 'Inv-1'],
      [null, null],
    ]);
    await refused(403, t.dealer.get(`/earnings?dealerCode=${TN}`));
    expect(await t.dealer.get(`${p.path}/purchases?q=Moteurs`)).to.deep.equal([]);

    expect(pluck(await funds.get('/earnings?q=moteurs'), 'earned')).to.deep.equal([2_000]);
    expect(
      pluck(await funds.get(`${p.path}/purchases?q=inv&to=${date}&from=${date}`), 'amount'),
    ).to.have.members([90_000.55, 150_000]);
    const rows = parse((await funds.whole('get', '/earnings/export')).bytes, { bom: true, columns: true });
    expect(rows.find(({ dealerCode }) => dealerCode === KA)).to.include({
      toNextTier: '19999.45',
      reserved: '300.00',
      expiresOn: '2099-03-31',
    });
    expect((await t.admin.get('/audit-log?subject=PURCHASES'))[0].after).to.include({
      purchases: 3,
      earned: '₹2,800.01',
    });

    // What the claim holds cannot be taken back, until the claim lets it go.
    expect((await p.send(bought(KA, 'CN-2', -70_000))).meta.warnings[0]).to.include(
      '₹199.99 is no longer earned',
    );
    expect(await p.of(KA)).to.nested.include({
      earned: 100.01,
      overGranted: 199.99,
      'allocation.amount': 300,
    });
    await t.asha.post(`${claim.path}/cancel`, { reason });
    await eventually(async () =>
      expect(await p.of(KA)).to.nested.include({ overGranted: 0, 'allocation.amount': 100.01 }),
    );
  });

  it('earn once, also when several processes get them at the same instant', async () => {
    const p = await launch('B');
    const other = await startApi(t.env);
    try {
      const clients = [funds, t.manager, ...[funds, t.admin].map(({ token }) => clientFor(other.url, token))];
      const answers = await Promise.all(
        clients.map((client, at) =>
          client.whole('post', `${p.path}/purchases`, {
            purchases: [bought(KA, at % 2 ? 'same' : 'SAME', 1_000), bought(KA, `own-${at}`, 100)],
          }),
        ),
      );
      expect(answers.map(({ body }) => body.meta.changed).sort()).to.deep.equal([1, 1, 1, 2]);
    } finally {
      await other.stop();
    }
    expect(await p.of(KA)).to.nested.include({ purchased: 1_400, 'allocation.amount': 14 });
    const { meta } = await p.send(
      bought(KA, 'same', 1_000, '2026-05-05'),
      bought(KA, 'new', 5),
      bought(KA, 'NEW', 5),
    );
    expect(meta).to.include({ changed: 1, unchanged: 2 });
    expect(meta.warnings.join()).to.include('counts once').and.include('another date');
  });

  it('name every wrong entry or row, and save none of the others', async () => {
    const p = await launch('C', 1e6, { region: 'South' });
    await p.send(bought(KA, '1', 100));
    const wrong = [
      bought(KA, '2', 1),
      bought('NOBODY', '3', 1),
      bought(KA, '4', 1, '2026-03-31'),
      bought(KA, '1', -100),
      bought(KA, '2', 2),
      bought(CH, '5', 1),
    ];
    expect(await badFields(p.send(...wrong))).to.deep.equal([
      'purchases.1.dealerCode',
      'purchases.2.date',
      'purchases.3.amount',
      'purchases.4.amount',
      'purchases.5.dealerCode',
    ]);
    const file = register(...wrong.map((row) => Object.values(row).join()), `${KA},6,${date},much`);
    expect(await badFields(p.load(file))).to.deep.equal([
      'row 3.dealerCode',
      'row 4.date',
      'row 5.amount',
      'row 6.amount',
      'row 7.dealerCode',
      'row 8.amount',
    ]);
    expect(await badFields(p.send(bought(KA, '7', -1.005)))).to.deep.equal(['purchases.0.amount']);
    expect(await p.of(KA)).to.include({ purchased: 100 });
    await funds.post('/programmes', programmeOn('C', { programmeCode: 'PLAIN' }));
    await refused(
      409,
      funds.post('/programmes/PLAIN/purchases', { purchases: [wrong[0]] }),
      'UNFIT_PROGRAMME',
    );
    await refused(400, funds.post('/programmes', programmeOn(`C-${KA}`, { accrual })), 'UNFIT_BUDGET');
  });

  it('load a sales register as its dry run showed, and void it again from an export', async () => {
    const p = await launch('D');
    const file = register(`${KA},1,04/05/2026,"1,50,000"`, `${KA},C1,13/05/2026,"(25,000)"`);
    const tried = await p.load(file, '?dryRun=true');
    expect(pluck(tried.body.meta.changes, 'earned')).to.deep.equal([1_500]);
    expect(await p.of(KA)).to.equal(undefined);
    expect((await p.load(file, '', { 'if-match': tried.headers.get('etag') })).body.data).to.deep.equal(
      tried.body.data,
    );
    const { bytes } = await funds.whole('get', `${p.path}/purchases/export?format=xlsx`);
    expect((await p.load(formWith(bytes), '?void=true&reason=Wrong')).body.data).to.include({
      granted: -1_500,
      returned: -25_000,
    });
    expect([await p.of(KA), (await funds.get(`/budgets/D-${KA}`)).amount]).to.deep.equal([undefined, 0]);
    expect(pluck(await funds.get(`${p.path}/purchases?voided=true`), 'voided')[0]).to.include({
      reason: 'Wrong',
    });

    await p.send(bought(KA, '1', 15_000), bought(KA, '2', 100));
    const voiding = (amount) =>
      funds.post(`${p.path}/purchases/void`, { purchases: [bought(KA, '2', amount)], reason });
    expect(await badFields(voiding(101))).to.deep.equal(['purchases.0.amount']);
    expect([(await voiding(100)).granted, (await voiding(100)).granted]).to.deep.equal([-1, 0]);
    const stale = { 'if-match': tried.headers.get('etag') };
    await refused(412, funds.post(`${p.path}/purchases`, { purchases: [bought(KA, '3', 1)] }, stale));
  });

  it("load a register by dealers' names, and warn of invoices that earn in another programme", async () => {
    const [one, other] = [await launch('TALLY'), await launch('WRONG')];
    await one.send(bought(KA, 'T0', 1));
    const { dealerName } = await one.of(KA);
    const file = formWith(`Date,Particulars,Vch No.,Value\n${date},"${dealerName}",T1,999`, 'tally.csv');
    expect((await one.load(file)).body.meta.warnings).to.deep.equal([
      `These dealers were found by name: ${dealerName} (${KA}).`,
    ]);
    expect(await one.of(KA)).to.include({ purchased: 1_000 });
    expect((await other.load(file, '?dryRun=true')).body.meta.warnings).to.include(
      'T1: This earns in another programme already, and earns here too.',
    );
  });

  it('finish a load that was killed when it is sent again', async () => {
    const p = await launch('E');
    const codes = Array.from({ length: 16 }, (_code, at) => `D${at}`);
    const dealers = codes.map((code) => ({
      dealerCode: code,
      dealerName: code,
      email: `${code}@d.example`.toLowerCase(),
    }));
    await seedDealers(t.context, numbered(dealers), { mayWrite: true });
    const file = register(
      ...Array.from({ length: 16 * 130 }, (_row, at) => `${codes[at % 16]},${at},${date},100`),
    );
    // The loading process reports its progress after each batch.
    const killAtFirstBatch = ({ process: child }) => child.once('message', () => child.kill('SIGKILL'));
    subscribe('child_process', killAtFirstBatch);
    await refused(503, p.load(file), 'IMPORT_INTERRUPTED').finally(() =>
      unsubscribe('child_process', killAtFirstBatch),
    );
    expect(await verifyEarnings(t.db)).to.deep.equal([]);
    const { changed, unchanged } = (await p.load(file)).body.meta;
    expect(Math.min(changed, unchanged)).to.be.above(0);
    expect(await funds.get(`/earnings/totals?programmeCode=${p.programmeCode}`)).to.include({
      bought: 208_000,
      granted: 2_080,
    });
  });

  it('wait while the budget has run out, and tell those who can raise it once', async () => {
    const p = await launch('F', 1_000);
    expect((await p.send(bought(KA, '1', 90_000), bought(TN, '1', 50_000))).meta.warnings[0]).to.include(
      '₹400.00 is earned and not granted',
    );
    await p.send(bought(KA, '2', 10_000));
    const told = async (client) =>
      (await client.all('/notifications')).filter(({ type }) => type === 'EARNINGS_NOT_GRANTED');
    expect([(await told(funds)).length, (await told(t.asha)).length]).to.deep.equal([1, 0]);
    expect(await p.of(TN)).to.include({
      granted: 100,
      notGranted: 400,
      whyNotGranted: "The programme's budget has run out.",
    });
    expect(await funds.post('/budgets/F/adjust', { amount: 1_450, reason })).to.include({ allocated: 1_450 });
    const waiting = await funds.get('/earnings?waiting=true');
    expect(waiting.map(({ dealerCode, notGranted }) => [dealerCode, notGranted])).to.deep.equal([[KA, 50]]);
    await p.send(bought(TN, 'C1', -20_000));
    await eventually(async () => expect(await p.of(KA)).to.include({ granted: 1_000 }));
  });

  it('show a change of tiers before it is saved, and keep the programme true to its purchases', async () => {
    const p = await launch('G');
    await p.send(bought(KA, '1', 200_000), bought(TN, '1', 50_000));
    const revised = { ...p.body, accrual: { tiers: [accrual.tiers[0], { over: 100_000, percent: 3 }] } };
    const preview = () => funds.whole('put', `${p.path}?dryRun=true`, revised);
    const save = ({ headers }) => funds.put(p.path, revised, { 'if-match': headers.get('etag') });
    const tried = await preview();
    expect(tried.body.meta).to.nested.include({
      changed: 1,
      unchanged: 1,
      'changes.0.earnedBefore': 3_000,
      'changes.0.allocationChange': 1_000,
    });
    expect(await funds.get(p.path)).to.deep.include({ version: 1, accrual });
    await p.send(bought(KA, '2', 100_000));
    await refused(412, save(tried));
    await save(await preview());
    expect(await p.of(KA)).to.nested.include({ earned: 7_000, 'allocation.amount': 7_000 });
    const leaving = { ...p.body, accrual: null, budgetCode: 'A', from: '2026-05-05' };
    expect(await badFields(funds.put(p.path, leaving))).to.deep.equal(['accrual', 'budgetCode', 'from']);
    expect(await badFields(funds.put(p.path, { ...p.body, to: '2026-05-03' }))).to.deep.equal(['to']);
    const { meta } = (
      await funds.whole('post', '/budgets/G/allocations?dryRun=true', {
        allocations: [{ dealerCode: KA, amount: 1 }],
      })
    ).body;
    expect(meta.warnings[0]).to.include('replace what dealers were granted under ON-G');
  });

  it("keep to a person's regions and dealers, and follow a dealer's new code", async () => {
    const [all, own] = [await launch('H'), await launch('I', 1e6, { region: 'North' })];
    await all.send(bought(KA, '1', 100), bought(CH, '1', 200));
    const north = await t.hire('north', { role: 'FUND_MANAGER', regions: ['North'] });
    const send = ({ path }, dealerCode) =>
      north.post(`${path}/purchases`, { purchases: [bought(dealerCode, '2', 300)] });
    await refused(403, send(all, CH), 'ALL_REGIONS_REQUIRED');
    expect((await refused(400, send(own, KA))).detail).to.include('is not a known dealer');
    await send(own, CH);
    await refused(404, north.get('/programmes/ON-C/purchases'));
    expect(pluck(await north.get(`${all.path}/purchases`), 'dealerCode')).to.deep.equal([CH]);
    expect(await north.get('/earnings/totals')).to.include({ purchased: 500 });
    await t.admin.post(`/dealers/code/${CH}/members`, {
      email: 'm@d.example',
      displayName: 'M',
      access: 'READ',
    });
    expect(pluck(await (await t.signIn('m@d.example')).get('/earnings'), 'earned')).to.deep.equal([2, 3]);

    await t.admin.patch(`/users/${t.northern.userId}`, { employeeId: 'CH-NEW' });
    expect((await all.send(bought('CH-NEW', '1', 200))).meta.changed).to.equal(0);
    await t.admin.patch(`/users/${t.northern.userId}`, { isActive: false });
    expect((await all.send(bought('CH-NEW', '3', 100))).meta.warnings[0]).to.include('no longer active');
    await t.admin.patch(`/users/${t.northern.userId}`, { isActive: true });
    await eventually(async () => expect(await all.of('CH-NEW')).to.include({ granted: 3 }));
  });

  it('are named to whoever closes a budget that has not granted them', async () => {
    const ending = await launch('ENDS', 1_000);
    await ending.send(bought(KA, '1', 150_000));
    const { meta } = (await funds.whole('post', '/budgets/ENDS/close', { reason })).body;
    expect(meta.warnings.join()).to.include('₹1,000.00 is earned in Rides and not granted');
  });

  it("stay apart from what is carried forward, and move nothing after the year's closing", async () => {
    const [old, next] = [await launch('Y26', 1_000), await launch('Y27', 1_000)];
    await old.send(bought(KA, '1', 150_000));
    await next.send(bought(KA, '1', 10_000));
    const { meta } = (
      await funds.whole('post', '/budgets/Y26/carry-forward', { toCode: 'Y27', percent: 50, reason })
    ).body;
    expect(meta.warnings.join()).to.include('₹1,000.00 is earned in Rides and not granted');
    expect(await next.of(KA)).to.nested.include({ earned: 100, 'allocation.amount': 600 });
    await next.send(bought(KA, 'C1', -50_000));
    expect(await next.of(KA)).to.nested.include({ earned: 0, 'allocation.amount': 500 });
    const late = await old.send(bought(KA, 'C1', -140_000), bought(TN, '1', 100));
    expect(late.data).to.include({ earned: -1_899, granted: 0 });
    expect(late.meta.warnings.join())
      .to.include('budget is closed')
      .and.include('₹900.00 is no longer earned');
  });

  it('are worked out again by verify', async () => {
    const p = await launch('V');
    await p.send(bought(KA, '1', 1_000));
    for (const [collection, field, fault] of [
      ['purchases', 'amountPaise', 'does not follow from its purchases'],
      ['earnings', 'grantedPaise', "disagrees with its allocation's ledger"],
    ]) {
      const shift = (paise) =>
        t.db.driver[collection].updateOne({ programmeCode: p.programmeCode }, { $inc: { [field]: paise } });
      await shift(500);
      const faults = await verifyEarnings(t.db);
      await shift(-500);
      expect(faults.join()).to.include(`${KA} in ON-V`).and.include(fault);
    }
  });
});
