import { expect } from 'chai';
import { ROUTES } from '../../src/http/routes.ts';
import { today } from '../../src/services/context.ts';
import { seedDealers } from '../../src/services/people/roster.ts';
import { numbered } from '../../scripts/samples/people.ts';
import { badFields, eventually, pluck, refused } from '../support/client.ts';
import { claimAt, formWith, openClaim, openRequest, pdfOf, programmeOn } from '../support/requests.ts';
import { DEALERS, emailOf, useService } from '../support/service.ts';

const SOUTH = DEALERS.dealer.dealerCode;
const NORTH = DEALERS.northern.dealerCode;
const reason = 'A reason.';
const account = { accountName: 'Lake Wheels', accountNumber: '000123456789', ifsc: 'ZZZZ0000001' };

describe('staff who are limited to a region', () => {
  const t = useService();
  let south, payer, northPayer, own, other, custom, run, paymentId, attachmentId, date;

  const invoice = (claim, by, invoiceNumber) =>
    by.post(`${claim.claimPath}/invoice`, { invoiceNumber, invoiceDate: date, gstRate: 0 });
  const numbersIn = async (person, path) => pluck(await person.all(path), 'requestNumber');
  const team = (region, owner) => ({
    region,
    ownerEmail: emailOf(owner),
    departmentLeadEmail: emailOf('lead'),
  });

  before(async () => {
    date = today(t.context);
    south = await t.hire('south', { role: 'MANAGEMENT', regions: ['south'] });
    payer = await t.hire('payer', { role: 'FINANCE', regions: ['South'] });
    northPayer = await t.hire('payer2', { role: 'FINANCE', regions: ['North'] });
    for (const budget of [
      { budgetCode: 'ALL', amount: 9_090_909 },
      { budgetCode: 'S', amount: 100_000, parentCode: 'ALL', region: 'South' },
      { budgetCode: 'LAKE', amount: 868_686, parentCode: 'ALL', region: 'North' },
    ])
      await t.manager.post('/budgets', { name: budget.budgetCode, ...budget });
    await t.manager.post('/budgets/LAKE/transfer', { toCode: 'S', amount: 1, reason: 'From the North' });
    await t.manager.post('/budgets/ALL/allocations', {
      allocations: [SOUTH, NORTH].map((dealerCode) => ({ dealerCode, amount: 5_000 })),
    });
    await t.manager.post(
      '/programmes',
      programmeOn('ALL', { teams: [team('South', 'asha'), team('North', 'extra')] }),
    );
    await t.manager.post(
      '/programmes',
      programmeOn('LAKE', { activities: [{ activityType: 'Lake fair', sharePercent: 50 }] }),
    );
    await t.admin.post(`/dealers/code/${NORTH}/members`, {
      email: 'clerk@lake.example',
      displayName: 'Clerk',
      access: 'READ',
    });
    own = await claimAt(t, 6, { proposed: 1_000, budgetCode: 'S' });
    other = await claimAt(t, 6, {
      title: 'Lake ride',
      activityType: 'Lake fair',
      dealerCode: NORTH,
      proposed: { amount: 73_737, category: 'Lake boats' },
    });
    custom = await openRequest(t, ['lead'], { title: 'Lake house' });
    await t.asha.post(`${own.path}/attachments`, formWith(pdfOf('one bill')));
    ({ attachmentId } = await t.asha.post(`${other.path}/attachments`, formWith(pdfOf('one bill'))));
    await t.manager.put(`/dealers/code/${NORTH}/payee`, account);
    await invoice(own, t.dealer, 'I-1');
    await invoice(other, t.northern, 'I-2');
    await t.caughtUp();
  });

  it('have only their own claims to settle, and are told only of those', async () => {
    for (const [person, claim] of [
      [payer, own],
      [northPayer, other],
    ]) {
      expect(pluck(await person.all('/tasks'), 'requestId')).to.deep.equal([claim.requestId]);
      await eventually(async () =>
        expect(pluck(await person.all('/notifications'), 'requestId')).to.deep.equal([claim.requestId]),
      );
    }
  });

  it('find nothing of another region in the answer of any route that reads', async () => {
    run = await t.manager.post('/payment-runs', {
      method: 'BANK',
      date,
      requestIds: [other.requestId],
      includeFlagged: true,
    });
    await eventually(
      async () => ([{ paymentId }] = await t.manager.all(`/payment-runs/${run.runId}/payments`)),
    );
    const foreign = {
      requestId: [other.requestId, custom.requestId],
      dealerCode: [NORTH],
      email: [t.northern.email],
      userId: [t.northern.userId],
      budgetCode: ['LAKE', 'ALL', `ALL-${NORTH}`],
      programmeCode: ['ON-LAKE'],
      runId: [run.runId],
      paymentId: [paymentId],
    };
    const near = {
      requestId: [own.requestId],
      dealerCode: [SOUTH],
      email: [t.dealer.email],
      budgetCode: ['S'],
      programmeCode: ['ON-ALL'],
      templateCode: ['DEALER_CLAIM'],
    };
    const queries = {
      '/dealers/search': ['q=e'],
      '/cost-items': ['kind=COMPLETION'],
      '/cost-items/export': ['kind=COMPLETION'],
      '/dealer-claims': ['', 'region=North', 'q=lake', 'sort=-utilizedBudget', `dealerCode=${NORTH}`],
      '/workflows': ['', 'q=lake', `pendingWith=${t.lead.email}`],
      '/budgets': ['', 'rootsOnly=true', 'parentCode=ALL', `dealerCode=${NORTH}`, 'q=lake'],
      '/kpis/budget-vs-actual': [
        '',
        'groupBy=dealer',
        'groupBy=activityType',
        'region=North',
        'groupBy=month',
      ],
    };
    const marks = [
      'lake',
      'north',
      'chandigarh',
      NORTH,
      '73,?737',
      '74,?737',
      '868,?68',
      '9090909',
      other.requestNumber,
      other.requestId,
      custom.requestId,
      t.northern.userId,
    ];
    const mark = new RegExp(`(?<![\\da-f])(${marks.join('|')})`, 'i');
    const pathsOf = (path, values) => {
      const [, name] = /:(\w+)/.exec(path) ?? [];
      return name
        ? (values[name] ?? []).map((value) => path.replace(`:${name}`, value).replace(/:\w+/, attachmentId))
        : [];
    };
    let marked = 0;
    for (const { path } of ROUTES.filter(({ method }) => method === 'get')) {
      const plain = path.includes(':')
        ? pathsOf(path, near)
        : (queries[path] ?? ['']).map((query) => `${path}?${query}`);
      for (const each of plain) {
        const { status, bytes } = await south.call('get', each);
        if (!path.includes(':')) expect(status, `${each} ${bytes}`).to.be.oneOf([200, 403]);
        // Staff are known in all regions, with the regions to which they are limited.
        expect(String(bytes).replace('"regions":["North"],"isActive"', ''), each).not.to.match(mark);
        if (mark.test(String((await t.manager.call('get', each)).bytes))) marked++;
      }
      for (const each of pathsOf(path, foreign)) {
        const { status, body } = await south.call('get', each);
        expect(status, each).to.be.oneOf([403, 404]);
        expect(body.detail, each).not.to.match(mark);
      }
    }
    expect(marked, 'answers in which a manager of all regions finds a mark').to.be.above(25);
  });

  it('find all of their own, with totals and KPIs that agree', async () => {
    for (const path of ['/dealer-claims', '/workflows', '/workflows?q=monsoon&status=APPROVED'])
      expect(await numbersIn(south, path)).to.deep.equal([own.requestNumber]);
    expect(await numbersIn(south, '/activities')).to.include(own.requestNumber);
    expect(await south.get('/dealer-claims/totals')).to.include({ claims: 1, utilizedBudget: 1_000 });
    expect(pluck(await south.get('/kpis/budget-vs-actual'), 'utilizedBudget')).to.deep.equal([1_000]);
    expect(pluck(await south.all('/budgets?rootsOnly=true'), 'budgetCode')).to.deep.equal([
      `ALL-${SOUTH}`,
      'S',
    ]);
    expect(pluck(await south.all('/dealers'), 'region')).to.deep.equal(['South', 'South']);
    expect(await south.get('/programmes/ON-ALL')).to.deep.include({
      isShared: true,
      teams: [team('South', 'asha')],
    });
    expect((await northPayer.get(`/payments/${paymentId}`)).paymentId).to.equal(paymentId);
    const flagsFor = async (person) => pluck((await own.claim(person)).flags, 'type');
    expect(await flagsFor(t.manager)).to.include('DUPLICATE_FILE');
    expect(await flagsFor(south)).not.to.include('DUPLICATE_FILE');
  });

  it('are unlike finance with all regions, who see every claim but no custom request', async () => {
    const finance = await t.hire('payer3', { role: 'FINANCE' });
    expect(await numbersIn(finance, '/workflows')).to.deep.equal([other.requestNumber, own.requestNumber]);
    expect(await numbersIn(finance, '/activities'))
      .to.include(other.requestNumber)
      .and.not.include(custom.requestNumber);
    await refused(404, finance.get(custom.path));
  });

  it('change nothing in another region, or in what all regions share', async () => {
    await refused(400, openClaim(t, { dealerCode: NORTH }, south), 'UNKNOWN_DEALER');
    await refused(400, openClaim(t, { budgetCode: 'LAKE' }, south), 'UNKNOWN_BUDGET');
    await refused(400, openClaim(t, { programmeCode: 'ON-LAKE' }, south), 'UNKNOWN_PROGRAMME');
    await refused(400, openRequest(t, ['northern'], {}, south), 'UNKNOWN_USER');
    await refused(404, south.put(`/dealers/code/${NORTH}/payee`, account));
    await refused(404, south.post('/budgets/LAKE/adjust', { amount: 1, reason }));
    await refused(
      404,
      south.post('/budgets/ALL/allocations', { allocations: [{ dealerCode: SOUTH, amount: 1 }] }),
    );
    await refused(
      400,
      south.post('/budgets/S/transfer', { toCode: 'LAKE', amount: 1, reason }),
      'UNKNOWN_BUDGET',
    );
    const { errors } = await refused(
      400,
      south.post('/budgets/S/allocations/import', formWith(`dealerCode,amount\n${NORTH},1`, 'a.csv', 'file')),
    );
    expect(errors[0].message).to.include('is not a known dealer');
    const budget = { budgetCode: 'NEW', name: 'New', amount: 1 };
    for (const attempt of [
      () => south.post('/budgets', budget),
      () => south.post('/budgets', { ...budget, region: 'North' }),
      () => south.post('/budgets', { ...budget, region: 'South', parentCode: 'ALL' }),
      () => south.post('/budgets/S/adjust', { amount: 200_000, reason }),
      () => south.post('/budgets/S/close', { reason }),
      () => south.post('/budgets/S/carry-forward', { toCode: 'ALL', percent: 1, reason }),
      () => south.patch('/budgets/S', { region: null }),
      () => south.patch('/budgets/S', { expiresOn: '2020-01-01' }),
      () => south.post('/programmes', programmeOn('ALL', { programmeCode: 'P' })),
      () => south.put('/programmes/ON-ALL', programmeOn('S', { programmeCode: undefined })),
    ])
      await refused(403, attempt(), 'ALL_REGIONS_REQUIRED');
    await south.post('/budgets/S/allocations', { allocations: [{ dealerCode: SOUTH, amount: 10 }] });
    await south.post('/programmes', programmeOn('S'));
    const shared = await openClaim(t, { budgetCode: 'ALL' }, south);
    expect(shared.opened.budget).to.equal(null);
    await south.post(`${shared.path}/cancel`, { reason });
  });

  it('decide a claim elsewhere as cover or by a handover, but do not settle it', async () => {
    const claim = await claimAt(t, 3, { dealerCode: NORTH });
    await refused(404, claim.claim(south));
    const { delegationId } = await t.lead.post('/delegations', {
      delegateEmail: south.email,
      from: date,
      to: date,
    });
    expect(await numbersIn(south, '/dealer-claims?region=North')).to.deep.equal([claim.requestNumber]);
    await claim.approve(south);
    await t.lead.delete(`/delegations/${delegationId}`);
    await claim.report(100);
    await claim.approve();
    await refused(403, invoice(claim, south, 'I-3'), 'OUTSIDE_REGIONS');
    await refused(403, south.post(`${claim.claimPath}/withdraw`, { reason }), 'OUTSIDE_REGIONS');
    await invoice(claim, t.northern, 'I-3');
    await refused(
      403,
      south.post(`${claim.claimPath}/credit-note`, { creditNoteNumber: 'C-3', kind: 'COMMERCIAL', date }),
      'OUTSIDE_REGIONS',
    );

    const left = await openClaim(t, { dealerCode: NORTH }, t.stranger);
    await t.admin.post('/handovers', { fromEmail: t.stranger.email, toEmail: south.email, reason });
    expect((await left.workflow(south)).initiator.email).to.equal(south.email);
  });

  it('keep the earlier claims of a dealer that moves away, and lose the dealer', async () => {
    const moved = { ...DEALERS.dealer, email: t.dealer.email, region: 'North' };
    await seedDealers(t.context, numbered([moved]), { mayWrite: true });
    await refused(404, payer.get(`/dealers/code/${SOUTH}`));
    await refused(404, payer.get(`/budgets/ALL-${SOUTH}`));
    await refused(404, own.claim(northPayer));
    const statement = `/dealers/code/${SOUTH}/statement`;
    const ledger = `/dealers/code/${SOUTH}/ledger`;
    for (const path of [statement, ledger])
      await refused(403, northPayer.get(`${path}?from=2090-01-01`), 'ALL_REGIONS_REQUIRED');
    await payer.post(`${own.claimPath}/credit-note`, { creditNoteNumber: 'C-1', kind: 'COMMERCIAL', date });
    await refused(403, northPayer.get(statement), 'ALL_REGIONS_REQUIRED');
    for (const reading of [`${ledger}?from=${date}`, `${ledger}/export`])
      await refused(403, northPayer.get(reading), 'ALL_REGIONS_REQUIRED');
    await refused(404, payer.get(ledger));
    expect(await northPayer.get(`${ledger}?from=2090-01-01`)).to.include({ closingBalance: 0 });
    const { allocations } = await northPayer.get(`${statement}?from=2090-01-01`);
    expect(pluck(allocations, 'budgetCode')).to.deep.equal([`ALL-${SOUTH}`]);
    await south.post('/budgets/S/allocations', { allocations: [{ dealerCode: SOUTH, amount: 0 }] });
  });

  it('get their regions from an administrator, who is told of a wrong one', async () => {
    const path = `/users/${t.boss.userId}`;
    const { errors } = await refused(400, t.admin.patch(path, { regions: ['Sooth'] }));
    expect(errors[0]).to.include({ path: 'regions' }).and.property('message').includes('North, South');
    for (const [userId, fields] of [
      [t.admin.userId, { regions: ['South'] }],
      [t.rival.userId, { regions: ['South'] }],
      [south.userId, { role: 'ADMIN' }],
    ])
      expect(await badFields(t.admin.patch(`/users/${userId}`, fields))).to.deep.equal(['regions']);
    expect((await t.admin.patch(path, { regions: ['SOUTH', 'north', 'South'] })).regions).to.deep.equal([
      'North',
      'South',
    ]);
    const [entry] = await t.admin.get('/audit-log?limit=1');
    expect([entry.before, entry.after]).to.deep.equal([{ regions: [] }, { regions: ['North', 'South'] }]);
  });

  it('get them from the staff file too, unless it does not say', async () => {
    const load = (header, cells, query = '') =>
      t.admin.post(
        `/imports/staff${query}`,
        formWith(`email,name,${header}\n${t.boss.email},Bela Shah,${cells}`, 's.csv'),
      );
    expect(await load('Regions', '"south, NORTH"')).to.include({ unchanged: 1 });
    expect(await load('Region', 'East')).to.include({ unchanged: 1 });
    const { problems } = await load('Regions', 'East', '?dryRun=true');
    expect(problems[0].message).to.include('North, South');
    const { preview } = await load('Role,Regions', 'Fund manager,All', '?dryRun=true');
    expect(preview[0].changedFields).to.deep.equal(['role', 'regions']);
    await load('Regions', 'north');
    expect((await t.boss.get('/me')).regions).to.deep.equal(['North']);
  });
});
