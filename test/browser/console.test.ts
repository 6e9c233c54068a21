import { expect } from 'chai';
import { DESKTOP, PHONE, useBrowser } from '../support/browser.ts';
import { claimAt, handleOfClaim, programmeOn } from '../support/requests.ts';
import { useService } from '../support/service.ts';

const MARKUP = '<img src=x onerror="document.title=1"> Monsoon <b>ride</b>';
const PAGES = `/ /tasks /requests /activity /new-request /new-claim /claims /cost-items /dashboard /budgets /budgets/EVENTS
  /programmes /payments /dealers /dealers/RE-KA-014 /summaries /notifications /cover /account /imports /admin
  /admin/people /admin/templates /admin/calendar /admin/tax /admin/webhooks /admin/access /admin/audit-log /sign-in`;

describe('the console', function () {
  this.timeout(240_000);
  const t = useService();
  const tabOf = useBrowser(t);

  it('takes a claim from its opening to its shared summary, and shows markup as text', async () => {
    const asha = await tabOf(t.asha);
    await asha.follow('New claim');
    await asha.fill({
      Title: MARKUP,
      Activity: 'Ride Event',
      Dealer: 'RE-KA-014',
      'Department lead': t.lead.email,
    });
    await asha.press('Open the claim');
    await asha.sees('opened the claim');
    expect(await asha.page.locator('h1').textContent()).to.equal(MARKUP);
    expect(await asha.page.locator('main img, main b').count()).to.equal(0);
    const claim = await handleOfClaim(t, (await t.asha.get('/dealer-claims'))[0].requestNumber);

    await claim.propose(123_456);
    await claim.reject();
    await claim.propose(100_000);
    await asha.page.reload();
    await asha.sees('the proposal went from ₹1,23,456 to ₹1,00,000');
    await asha.press('Add an approver');
    await asha.fill({ Approver: t.extra.email, 'Name of the level': 'Brand Check' });
    await asha.isSound();
    await asha.press('Add an approver');
    await asha.sees('added Esha Das as an approver, at “Brand Check”');
    await asha.press('Approve ₹1,00,000');
    await asha.sees('Waiting for Esha Das');
    await claim.approve();
    await claim.approve();
    await claim.report(88_000.5);
    await claim.approve();

    await asha.page.reload();
    await asha.press('Close the claim');
    await asha.press('Draft them for me');
    await asha.page.getByRole('button', { name: 'Draft them for me' }).waitFor({ state: 'detached' });
    const dealer = await tabOf(t.dealer, PHONE);
    await dealer.follow('Monsoon');
    await dealer.fill({ 'Invoice number': 'HM/1' });
    await dealer.isSound();
    await dealer.sees('₹1,03,840.60');
    await dealer.press('Send the invoice');
    await dealer.sees("The invoice's file is not attached");
    await dealer.press('Go on anyway');
    await dealer.sees('Invoiced for ₹1,03,840.60');

    // The dealer's invoice came after this page was read.
    await asha.press('Close the claim');
    await asha.sees('Someone changed this');
    await asha.sees('recorded invoice HM/1');
    await asha.isSound();
    await asha.press('Close the claim');
    await asha.press('Make the summary');
    await asha.fill({ 'Share with': t.finance.email });
    await asha.press('Share the summary');
    await asha.sees('Stop sharing');
    await asha.press('Correct the remarks');
    await asha.fill({ 'Closing remarks': 'Forty riders came' });
    await asha.press('Save');
    await asha.sees('The summary is corrected');

    const finance = await tabOf(t.finance);
    await finance.follow('Summaries');
    await finance.follow('Monsoon');
    await finance.sees('₹88,000.50');
    await finance.sees('Forty riders came');
    await finance.isSound();
  });

  it('shares a budget out among dealers, and draws the tree', async () => {
    await t.manager.post('/budgets', { budgetCode: 'EVENTS', name: 'Events', amount: 1e6 });
    const manager = await tabOf(t.manager);
    await manager.follow('Budgets');
    await manager.follow('Events');
    await manager.press('Allocate to dealers');
    await manager.fill({ Dealer: 'RE-KA-014', 'Amount (₹)': '2 lakh' }, 'Dealer 1');
    await manager.press('Show what changes');
    await manager.press('Set the allocations');
    await manager.sees('The allocations are set');
    await manager.follow('Budgets');
    await manager.page.locator('.tree .tree').getByText('₹2,00,000 left').waitFor();

    await manager.follow('Events');
    await manager.fill({ 'Search by code, name or dealer': 'nobody' });
    await manager.field('Search by code, name or dealer').press('Enter');
    await manager.sees('Nothing below it matches.');
    await manager.visit('/budgets/EVENTS?q=hill');
    expect(await manager.downloaded('Download CSV')).to.include('Hill Moto (East)');
  });

  for (const [name, device] of Object.entries({
    'a phone, in the dark': { ...PHONE, colorScheme: 'dark' },
    'a desktop': DESKTOP,
  })) {
    it(`gives axe nothing to find on any page, and fits ${name}`, async () => {
      await t.manager.post(
        '/programmes',
        programmeOn('EVENTS', { programmeCode: `P${device.viewport.width}` }),
      );
      const claim = await claimAt(t, 5, { budgetCode: 'EVENTS' });
      const admin = await tabOf(t.admin, device);
      for (const hash of [`/requests/${claim.requestId}`, ...PAGES.split(/\s+/)]) {
        const earlier = await admin.page.locator('h1').elementHandle();
        await admin.page.evaluate((target) => (globalThis.location.hash = target), hash);
        await earlier.waitForElementState('hidden');
        expect(await admin.page.locator('h1').textContent(), hash).not.to.match(
          /No such page|could not be shown/,
        );
        await admin.isSound();
        expect(await admin.page.getByRole('alert').allTextContents(), hash).to.deep.equal([]);
      }
    });
  }

  it('shows the API reference under the same policy', async () => {
    const visitor = await tabOf(null);
    await visitor.page.goto(`${t.url}/docs`);
    await visitor.page.getByRole('heading', { name: /^Dealer claims/ }).click();
    await visitor.sees('Open a claim for a dealer');
    expect(visitor.errors).to.deep.equal([]);
  });
});
