import { expect } from 'chai';
import { DAY_MS } from '../../src/domain/calendar/days.ts';
import { memoize } from '../../src/domain/lists.ts';
import { today } from '../../src/services/context.ts';
import { inventedGstin } from '../../scripts/samples/people.ts';
import { billPdf } from '../support/bills.ts';
import { csvOf, PHONE, useBrowser } from '../support/browser.ts';
import { eventually, pluck } from '../support/client.ts';
import { claimAt, finishedClaim, formWith, inboxOf, linesOf } from '../support/requests.ts';
import { DEALERS, useService } from '../support/service.ts';

describe("the staff's day in the console", function () {
  this.timeout(240_000);
  const t = useService({ RECEIPT_READERS: '1' });
  const tabOf = useBrowser(t);
  const several = (count, make) => Promise.all(Array.from({ length: count }, (_claim, index) => make(index)));

  it('lets a lead approve 20 claims at once, after showing them', async () => {
    await several(20, (index) => claimAt(t, 3, { proposed: 1_000 + index }));
    const lead = await tabOf(t.lead, PHONE);
    await lead.sees('Review 20 requests');
    await t.caughtUp();
    await lead.comeBack();
    await lead.page.getByRole('link', { name: /^News \d\d/ }).waitFor();
    expect((await lead.page.locator('header').boundingBox()).height, 'the header wraps').to.be.below(60);
    expect(
      await lead.page.locator('.brand').evaluate((name) => name.scrollWidth - name.clientWidth),
    ).to.equal(0);
    await lead.press('Choose all');
    await lead.press('Approve 20 for ₹20,190');
    expect(await lead.page.locator('dialog tbody tr').count()).to.equal(20);
    await lead.isSound();
    await lead.press('Approve 20 for ₹20,190');
    await lead.sees('Nothing is waiting for you.');
    expect(await inboxOf(t.lead)).to.deep.equal([]);
  });

  it('shows a reviewer one table, the receipt, the flags and the budget', async () => {
    await t.manager.post('/budgets', { budgetCode: 'B', name: 'Events', amount: 1e6 });
    const claim = await claimAt(t, 4, { title: 'Lake ride', budgetCode: 'B', proposed: [5_000, 373_000] });
    const { attachmentId } = await t.dealer.post(`${claim.path}/attachments`, formWith(await billPdf()));
    await claim.report({ amount: 4_000, attachmentId }, 372_000);
    await eventually(
      async () => expect(pluck((await claim.claim()).flags, 'type')).to.include('RECEIPT_MISMATCH'),
      100_000,
    );

    const asha = await tabOf(t.asha, PHONE);
    await asha.follow('Lake ride');
    for (const text of ['Waiting for you to review ₹3,76,000 spent', '₹1,180', 'Events has ₹6,22,000 left'])
      await asha.sees(text);
    expect(
      await asha.page.getByRole('row', { name: 'Item 1' }).locator('.money').allTextContents(),
    ).to.deep.equal(['₹5,000', '₹5,000', '₹4,000']);
    expect(
      await asha.page
        .getByAltText('The bill')
        .evaluate((image) => image.decode().then(() => image.naturalWidth)),
    ).to.be.above(100);
    await asha.fill({ 'Amount to approve': '1k' }, 'Item 1');
    await asha.isSound();
    await asha.press('Approve ₹3,73,000');
    await asha.sees('Waiting for an invoice for ₹3,73,000');
    expect((await claim.figures()).payableAmount).to.equal(373_000);
  });

  it('settles 20 claims between two people, and says why another is held', async () => {
    await t.manager.put('/dealers/code/RE-KA-014/payee', {
      accountName: 'Hill',
      accountNumber: '00123456',
      ifsc: 'ZZZZ0000001',
    });
    const rival = { ...DEALERS.rival, email: t.rival.email, gstin: inventedGstin('TN', 3) };
    await t.admin.post('/imports/dealers', formWith(JSON.stringify([rival]), 'dealers.json'));
    const [paid] = await several(21, async (index) => {
      const claim = await claimAt(t, 6, {
        proposed: 1_000 + 100 * index,
        ...(index === 20 && { dealerCode: 'RE-TN-003' }),
      });
      await (index === 20 ? t.rival : t.dealer).post(`${claim.claimPath}/invoice`, {
        invoiceNumber: `I-${index}`,
        invoiceDate: today(t.context),
        gstRate: 18,
      });
      return claim;
    });
    const manager = await tabOf(t.manager);
    await manager.sees('Pay 21 invoices');
    await manager.press('Make a payment run');
    await manager.press('Gather the invoices');
    await manager.sees("It waits for someone else's approval");
    await manager.sees('The dealer has no bank account on record.');
    await manager.visit('/claims?settlementState=AWAITING_CREDIT_NOTE&dealerCode=RE-KA-014');
    await manager.sees(/^In a run$/);
    await manager.press('Pay these in a run');
    await manager.press('Gather the invoices');
    await manager.sees('is already in RUN-0001.');

    const finance = await tabOf(t.finance, PHONE);
    await finance.follow('Payment run');
    await finance.sees('00123456');
    await finance.isSound();
    await finance.press('Approve ₹46,020');
    await finance.page.locator('dialog .notice.warn').getByText('Hill Moto').waitFor();
    await finance.page.keyboard.press('Enter');
    await finance.isSound();
    expect((await t.finance.get('/payment-runs'))[0].status, 'Enter approved it').to.equal('DRAFT');
    await finance.press('Approve ₹46,020');
    await finance.sees('Give the bank its file');
    expect(await finance.downloaded('Bank file (CSV)')).to.include('00123456,ZZZZ0000001,46020.00');
    const bank = { accountName: 'Maker', accountNumber: '00990099', ifsc: 'YYYY0000001' };
    await t.admin.put('/accounts', { bank: { ...bank, pain001: { neftServiceLevel: 'URNS' } } });
    await finance.page.reload();
    await finance.press('pain.001 by mode');
    expect(await finance.downloaded('NEFT')).to.include('<Cd>URNS</Cd>');
    await finance.press('RTGS');
    await finance.sees('No payment of this mode');
    await finance.isSound();
    await finance.press('Close');

    await finance.press('Mark as paid');
    await finance.fill({ Date: '2020-01-01' });
    await finance.press('Mark as paid');
    await finance.page.locator('dialog .field').getByText('Must be from').waitFor();
    await finance.press('Close');
    await finance.press("Load the bank's results");
    await finance.pick('Choose a file', csvOf('Payment No,Status,UTR', 'RUN-0001-1,Success,UTR77'));
    await finance.press('Load the file');
    await finance.sees('The results are recorded: 1 change');
    await finance.sees('1 of 1 payment made.');
    await finance.lacks('Mark all as paid');
    await finance.press('Correct');
    await finance.fill({ "The bank's reference": 'UTR78', Reason: 'A typo' });
    await finance.press('Correct');
    await finance.sees('The payment is corrected');
    await finance.sees(/^Paid on .*UTR78$/);
    const dealer = await tabOf(t.dealer);
    await dealer.visit(`/requests/${paid.requestId}`);
    await dealer.sees('The invoice for ₹1,180 was paid on');
    expect(await dealer.downloaded('Remittance advice')).to.match(/^%PDF/);
    expect(await t.manager.get('/dealer-claims/totals?settlementState=SETTLED')).to.include({ claims: 20 });
  });

  it('tells a manager who overspent, and keeps a search as a view', async () => {
    await t.import([
      finishedClaim('OLD-1', {
        title: 'Fair',
        dealerCode: 'RE-CH-001',
        completion: { expenses: linesOf([70_000]) },
      }),
    ]);
    const manager = await tabOf(t.manager);
    await manager.follow('Who overspent?');
    await manager.sees('1 claim: ₹62,000 approved, ₹70,000 spent');
    expect(await manager.page.getByRole('row', { name: 'Fair' }).textContent())
      .to.include('Lake Wheels')
      .and.include('₹8,000');
    await manager.isSound();

    await manager.fill({ 'Search by dealer, title or number': 'hill' });
    await manager.field('Search by dealer, title or number').press('Enter');
    await manager.sees('No claim matches.');
    await manager.press('Save this view');
    await manager.fill({ Name: 'Hill, over' });
    await manager.press('Save');
    await manager.visit('/claims');
    await manager.follow('Hill, over');
    expect(manager.page.url()).to.include('#/claims?overspent=true&q=hill');

    await manager.page.evaluate(() => {
      Storage.prototype.setItem = () => {
        throw new Error('The storage is full');
      };
    });
    await manager.press('Remove this view');
    await manager.sees('no room to keep your views');
    expect(await manager.page.getByRole('link', { name: 'Hill, over' }).count()).to.equal(1);
  });

  it('leads from every figure of the dashboard to claims whose total equals it', async () => {
    const lastYear = new Date(Date.now() - 366 * DAY_MS).toISOString();
    const completion = { expenses: linesOf([{ amount: 700.5, category: 'Food, Drinks' }, 300]) };
    await t.admin.post('/dealers', {
      dealerCode: 'RE-X-1',
      dealerName: 'Nowhere',
      email: 'x@dealer.example',
    });
    await t.import([
      finishedClaim('THEN', { createdAt: lastYear, settled: false }),
      finishedClaim('NOW', {
        createdAt: new Date().toISOString(),
        completion,
        dealerCode: 'RE-X-1',
        settled: false,
      }),
    ]);
    const southern = await t.hire('southern', { role: 'MANAGEMENT', regions: ['South'] });
    await claimAt(t, 3, { dealerCode: 'RE-CH-001', departmentLeadEmail: southern.email });
    await claimAt(t, 2);
    await t.caughtUp();

    const TOTALS = {
      claims: ['Claims', 'Up to 7 days'],
      proposedBudget: ['Proposed'],
      approvedBudget: ['Approved'],
      utilizedBudget: ['Spent', 'Spent before'],
      categoryAmount: ['Spent on it'],
      payableAmount: ["Company's share", 'A year before'],
      unpaidAmount: ['Still to pay'],
    };
    const seen = new Set();
    async function expectTotals(person, { page }, within = 'main') {
      await page.locator('[aria-busy=true]').first().waitFor({ state: 'detached' });
      const figures = await page
        .locator(`${within} a[href^="#/claims"]`)
        .evaluateAll((links) =>
          links.map((link) => [
            link.closest('td')?.dataset.label ?? link.closest('dd').previousSibling.textContent,
            link.hash.replace('#/claims', ''),
            Number(link.textContent.replace(/[₹,]/g, '')),
          ]),
        );
      expect(figures).not.to.have.length(0);
      const totals = memoize((query) => person.get(`/dealer-claims/totals${query}`));
      for (const [label, query, value] of figures) {
        const total = Object.keys(TOTALS).find((name) => TOTALS[name].includes(label));
        expect((await totals(query))[total], `${label} ${query}`).to.equal(value);
        seen.add(label).add(/without=\w+/.exec(query)?.[0]);
      }
    }

    const manager = await tabOf(t.manager, undefined, '/dashboard');
    await expectTotals(t.manager, manager);
    for (const group of ['state', 'dealer', 'month', 'financialYear', 'budget']) {
      await manager.choose('Group the money', group);
      await expectTotals(t.manager, manager, 'section:has(select)');
    }
    const absent = ['region', 'state', 'budget', 'programme'].map((name) => `without=${name}`);
    expect([...seen]).to.include.members([...Object.values(TOTALS).flat(), ...absent]);
    await manager.page.getByText('Table: Spent by category').click();
    await manager.isSound();
    await manager.page.locator('.chart [data-to*=Drinks] line').click({ force: true });
    await manager.sees(
      /^1 claim: .*₹700.50 of it on Food, Drinks, ₹1,000.50 payable, ₹1,000.50 still to pay/,
    );

    await manager.visit('/dashboard?dateBasis=approved');
    await manager.follow('This month');
    await manager.page.locator('[aria-current]', { hasText: 'This month' }).waitFor();
    await expectTotals(t.manager, manager);
    await expectTotals(southern, await tabOf(southern, undefined, '/dashboard?period=all'));
  });
});
