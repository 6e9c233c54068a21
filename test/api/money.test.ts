import { expect } from 'chai';
import { parse } from 'csv-parse/sync';
import { readSheet } from 'read-excel-file/node';
import { badFields, pluck, refused } from '../support/client.ts';
import { claimAt, finishedClaim, openClaim } from '../support/requests.ts';
import { useService } from '../support/service.ts';

describe('following the money', () => {
  const t = useService();

  describe('line decisions', () => {
    it('cut and decline lines, with before and after in the trail', async () => {
      const claim = await claimAt(t, 2, { proposed: [10_000, 5_000, 2_000] });
      const [tent, food] = pluck((await claim.claim()).proposalDetails.costItems, 'costItemId');
      expect(
        await badFields(
          claim.approve(t.asha, {
            items: [{ itemId: tent, approvedAmount: 10_000.01 }, { itemId: claim.requestId }],
          }),
        ),
      ).to.deep.equal(['items.0.approvedAmount', 'items.1.itemId']);
      await claim.approve(t.asha, {
        items: [
          { itemId: tent, approvedAmount: 7_500.5, notes: 'Last year’s rate' },
          { itemId: food, isApproved: false },
        ],
      });
      await claim.approve();
      expect(await claim.figures()).to.include({ proposedBudget: 17_000, approvedBudget: 9_500.5 });
      const entry = (await claim.trail()).find(({ type }) => type === 'LINES_DECIDED');
      expect(entry.actor.email).to.equal(t.asha.email);
      expect(entry.details.lines[0]).to.deep.include({
        itemId: tent,
        before: { approvedAmount: null, isApproved: null, notes: null },
        after: { approvedAmount: 7_500.5, isApproved: true, notes: 'Last year’s rate' },
      });

      const { completion } = await claim.report(
        { amount: 9_000, category: 'Marquee' },
        { amount: 3_000, category: 'MARQUEE' },
      );
      expect(
        await claim.approve(t.asha, {
          items: [{ itemId: completion.expenses[1].expenseId, approvedAmount: 500 }],
        }),
      ).to.include({ status: 'APPROVED' });
      await t.caughtUp();
      expect(await t.manager.get('/kpis/expense-categories')).to.deep.equal([
        { key: 'Marquee', claims: 1, amount: 9_500 },
      ]);
      expect(
        await t.manager.get(
          '/dealer-claims?category=marquee&categoryAmount[gte]=9500&categoryAmount[lte]=9500',
        ),
      ).to.have.length(1);
      expect(
        pluck(await t.dealer.get('/cost-items?category=VENUE&amount[gte]=5000'), 'approvedAmount'),
      ).to.deep.equal([7_500.5, 0]);
    });

    it("of the lead cannot be undone by an approver of the initiator's choosing", async () => {
      const claim = await claimAt(t, 3, { proposed: [900_000, 100] });
      const [itemId] = pluck((await claim.claim()).proposalDetails.costItems, 'costItemId');
      await claim.addApprover('extra', 4);
      await claim.approve(t.lead, { items: [{ itemId, approvedAmount: 500 }] });
      await refused(
        403,
        claim.approve(t.extra, { items: [{ itemId, approvedAmount: 500.01 }] }),
        'CANNOT_RAISE',
      );
      await claim.approve(t.extra, { items: [{ itemId, approvedAmount: 400 }] });
      expect(await claim.figures()).to.include({ approvedBudget: 500 });
    });

    it('are cleared by a resubmission', async () => {
      const claim = await claimAt(t, 2);
      await claim.approve(t.asha, {
        items: [{ itemId: (await claim.claim()).proposalDetails.costItems[0].costItemId, isApproved: false }],
      });
      await claim.reject();
      expect((await claim.propose(50_000)).proposalDetails.costItems[0]).to.include({
        isApproved: null,
        approvedAmount: null,
      });
    });
  });

  describe('budgets', () => {
    const budget = (budgetCode, fields) =>
      t.manager.post('/budgets', { budgetCode, name: 'Events', amount: 100_000, ...fields });
    const balances = async (code) => {
      const { reserved, spent, available } = await t.manager.get(`/budgets/${code}`);
      return [reserved, spent, available];
    };

    it('count spending once, and release what is not spent', async () => {
      await budget('A');
      await claimAt(t, 6, { budgetCode: 'A', proposed: 60_000, spent: 55_000 });
      const claim = await claimAt(t, 4, { budgetCode: 'a', proposed: 30_000 });
      expect(await balances('A')).to.deep.equal([30_000, 55_000, 15_000]);
      await claim.report(30_000);
      await claim.approve();
      expect(await balances('A')).to.deep.equal([0, 85_000, 15_000]);
      expect(
        (await t.manager.get('/budgets/A/movements')).map(
          ({ kind, amount, available }) => `${kind} ${amount} ${available}`,
        ),
      ).to.deep.equal([
        'RESERVE 60000 40000',
        'SPEND 55000 40000',
        'RELEASE 5000 45000',
        'RESERVE 30000 15000',
        'SPEND 30000 15000',
      ]);
    });

    it('get everything back on cancellation or final rejection', async () => {
      await budget('B');
      const cancelled = await claimAt(t, 4, { budgetCode: 'B' });
      const rejected = await claimAt(t, 5, { budgetCode: 'B' });
      await t.asha.post(`${cancelled.path}/cancel`, { reason: 'Rain' });
      await rejected.reject(t.asha, { final: true });
      expect(await balances('B')).to.deep.equal([0, 0, 100_000]);
    });

    it('refuse an overrun that they cannot bear, and leave the claim as it was', async () => {
      await budget('C');
      const claim = await claimAt(t, 6, { budgetCode: 'C', proposed: 90_000, spent: 100_000.01 });
      expect((await refused(409, claim.approve())).detail).to.include('₹10,000.00 left');
      expect(await claim.waitsAt()).to.equal('Overrun Approval');
    });

    it('serve only their region and period', async () => {
      await budget('NORTH', { region: 'north' });
      await budget('PAST', { from: '2020-04-01', to: '2021-03-31' });
      for (const budgetCode of ['NORTH', 'PAST', 'NONE'])
        expect(await badFields(openClaim(t, { budgetCode }))).to.deep.equal(['budgetCode']);
      await refused(409, budget('north'), 'DUPLICATE_BUDGET');
    });
  });

  describe('settlement', () => {
    const year = new Date().getFullYear();
    const invoice = (claim, fields, by = t.dealer) =>
      by.post(`${claim.claimPath}/invoice`, {
        invoiceNumber: 'B-207',
        invoiceDate: `${year}-03-01`,
        gstRate: 18,
        ...fields,
      });
    const credit = (claim, by, date = `${year}-03-05`) =>
      by.post(`${claim.claimPath}/credit-note`, {
        creditNoteNumber: `CN-${claim.requestNumber.slice(-4)}`,
        date,
        kind: 'GST',
      });

    it('adds GST to the payable amount, and is paid by someone else', async () => {
      const claim = await claimAt(t, 6, { proposed: 1_000.5, activityType: 'Settling' });
      await refused(403, invoice(claim, {}, t.asha));
      await refused(409, credit(claim, t.finance));
      expect((await invoice(claim, { invoiceNumber: 'GST/1' }, t.manager)).invoice).to.include({
        taxableValue: 1_000.5,
        cgst: 90.05,
        sgst: 90.05,
        utgst: 0,
        igst: 0,
        totalAmount: 1_180.6,
      });
      await refused(409, invoice(claim, { invoiceNumber: 'GST/2' }));
      await refused(403, credit(claim, t.manager), 'SEPARATION_OF_DUTIES');
      expect((await credit(claim, t.finance)).creditNote).to.include({ amount: 1_180.6 });
      const [row] = parse(
        (await t.manager.whole('get', '/dealer-claims/export?activityType=settling&settlementState=SETTLED'))
          .bytes,
        { columns: true, bom: true },
      );
      expect(row).to.include({ cgst: '90.05', sgst: '90.05', invoiceTotal: '1180.60' });
    });

    it('takes an invoice number once per dealer and financial year', async () => {
      const first = await claimAt(t, 6);
      const second = await claimAt(t, 6);
      const rivals = await claimAt(t, 6, { dealerCode: 'RE-TN-003' });
      await invoice(first);
      await refused(
        409,
        invoice(second, { invoiceNumber: 'b-207', invoiceDate: `${year}-03-31` }),
        'DUPLICATE_INVOICE',
      );
      expect((await invoice(rivals, {}, t.rival)).invoice).to.include({ igst: 9_000, cgst: 0 });
      expect(await badFields(invoice(second, { invoiceDate: '2999-01-01' }))).to.deep.equal(['invoiceDate']);
      await invoice(second, { invoiceDate: `${year}-04-01` });
      expect(await badFields(credit(second, t.finance))).to.deep.equal(['date']);
    });

    it('takes dates within a calendar year of the claim and of today, in India', async () => {
      t.at('2028-02-29T02:00+05:30');
      try {
        const claim = await claimAt(t, 6);
        for (const invoiceDate of ['2027-02-27', '2029-03-01'])
          expect(await badFields(invoice(claim, { invoiceDate }))).to.deep.equal(['invoiceDate']);
        await invoice(claim, { invoiceNumber: 'Y-1', invoiceDate: '2027-02-28' });
        expect(await badFields(credit(claim, t.finance, '2029-03-01'))).to.deep.equal(['date']);
        await credit(claim, t.finance, '2029-02-28');
      } finally {
        t.at(null);
      }
    });

    it('voids a mistake and takes it again', async () => {
      const claim = await claimAt(t, 6);
      const voidIt = (what, by) => by.post(`${claim.claimPath}/${what}/void`, { reason: 'Wrong rate' });
      await invoice(claim, { invoiceNumber: 'V-1', gstRate: 5 });
      await credit(claim, t.finance);
      await refused(409, voidIt('invoice', t.dealer));
      await voidIt('credit-note', t.finance);
      await voidIt('invoice', t.dealer);
      const { voided, invoice: again } = await invoice(claim, { invoiceNumber: 'V-1' });
      expect([voided[0].creditNote.amount, voided[1].invoice.gstRate, again.gstRate]).to.deep.equal([
        52_500, 5, 18,
      ]);
    });

    it('refuses rejected expenses, a bad number and an unknown rate', async () => {
      const claim = await claimAt(t, 5, { proposed: 22_000 });
      await claim.reject();
      await refused(409, invoice(claim));
      expect(await badFields(invoice(claim, { invoiceNumber: 'A'.repeat(17), irn: 'abc' }))).to.deep.equal([
        'invoiceNumber',
        'irn',
      ]);
      expect(await badFields(invoice(claim, { gstRate: 17 }))).to.deep.equal(['gstRate']);
    });

    it('ages what is approved but unpaid', async () => {
      const old = (number, closedAt, settled) =>
        finishedClaim(number, { dealerCode: 'RE-CH-001', closedAt, settled });
      await t.import([
        old('OLD-1', '2025-08-01T00:00:00Z', false),
        old('OLD-2', '2025-07-31T00:00:00Z', false),
        old('OLD-3', '2025-08-01T00:00:00Z'),
      ]);
      await t.caughtUp();
      t.at('2025-08-31T12:00Z');
      expect(
        (await t.manager.get('/kpis/ageing?region=North')).map(({ key, amount }) => `${key}: ${amount}`),
      ).to.deep.equal(['0-30: 58250.5', '31-60: 58250.5', '61-90: 0', 'over 90: 0']);
      for (const { key, claims } of await t.manager.get('/kpis/ageing?region=North'))
        expect(
          await t.manager.get(`/dealer-claims?region=North&daysSinceApproval=${key}`),
          key,
        ).to.have.length(claims);
      t.at(null);
    });
  });

  describe('exports', () => {
    it('keep text as text and numbers as numbers', async () => {
      await claimAt(t, 5, {
        title: '@SUM(A1)',
        activityType: '+Formula',
        proposed: { description: '=2+3', amount: 1_000 },
        spent: 1_750,
      });
      const file = async (path, format) =>
        (await t.manager.whole('get', `${path}/export?activityType=%2Bformula&format=${format}`)).bytes;
      const csv = async (path) => parse(await file(path, 'csv'), { columns: true, bom: true })[0];
      expect(await csv('/dealer-claims')).to.include({ title: "'@SUM(A1)", variance: '-750.00' });
      expect(await csv('/cost-items')).to.include({ description: "'=2+3", amount: '1000.00' });
      expect((await readSheet(await file('/dealer-claims', 'xlsx')))[1]).to.include.members([
        '@SUM(A1)',
        -750,
      ]);
      expect((await readSheet(await file('/cost-items', 'xlsx')))[1]).to.include('=2+3');
      await t.caughtUp();
      expect(
        String((await t.manager.whole('get', '/kpis/budget-vs-actual/export?groupBy=activityType')).bytes),
      ).to.include("'+Formula,,1,1000.00,1000.00,1750.00,0.00,-750.00");
    });

    it('count 00:15 on 1 April in India as April, like lists and KPIs', async () => {
      await t.import([finishedClaim('EDGE-1', { createdAt: '2025-03-31T18:45:00Z', activityType: 'Edge' })]);
      await t.caughtUp();
      expect(await t.manager.get('/dealer-claims?activityType=Edge&to=2025-03-31')).to.have.length(0);
      expect(
        String(
          (await t.manager.whole('get', '/dealer-claims/export?activityType=Edge&from=2025-04-01')).bytes,
        ),
      ).to.include('EDGE-1,APPROVED,2025-04-01,2025-26');
      expect(
        pluck(
          await t.manager.get('/kpis/budget-vs-actual?groupBy=month&from=2025-03-31&to=2025-04-01'),
          'key',
        ),
      ).to.include('2025-04');
      expect(
        await t.manager.get('/kpis/budget-vs-actual?groupBy=month&from=2025-03-31&to=2025-03-31'),
      ).to.have.length(0);
    });
  });
});
