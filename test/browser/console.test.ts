import { expect } from 'chai';
import { useBrowser } from '../support/browser.ts';
import { claimAt, pdfOf } from '../support/requests.ts';
import { useService } from '../support/service.ts';

const MARKUP = '<img src=x onerror="document.title=1"> Monsoon <b>ride</b>';

describe('the console in Chromium', function () {
  this.timeout(180_000);
  const t = useService();
  const tabOf = useBrowser(t);

  async function fromInbox(tab) {
    await tab.visit('/');
    await tab.follow('Monsoon');
    return tab;
  }

  async function approve(tab, thenSees) {
    await tab.press('Approve');
    await tab.sees(thenSees);
  }

  it('takes a claim from opening to its shared summary, with a rejection and an added approver', async () => {
    const [asha, dealer, extra, lead, finance] = await Promise.all(
      [t.asha, t.dealer, t.extra, t.lead, t.finance].map((person) => tabOf(person)),
    );
    await asha.follow('New claim');
    await asha.fill({
      Title: MARKUP,
      'Activity type': 'Ride Event',
      'Dealer code': 'RE-KA-014',
      'Department lead': t.lead.email,
    });
    await asha.press('Open the claim');
    await asha.sees('opened the request');
    expect(await asha.page.locator('h1').textContent()).to.equal(MARKUP);
    expect(await asha.page.locator('main img, main b').count()).to.equal(0);

    await (
      await fromInbox(dealer)
    ).fill({ Description: 'Tent', Category: 'Venue', 'Amount (₹)': '1,23,456' }, 'Cost item 1');
    await dealer.press('Add cost item');
    await dealer.fill({ Description: 'Band', Category: 'Sound', 'Amount (₹)': '9000.005' }, 'Cost item 2');
    await dealer.press('Submit the proposal');
    await dealer.page.getByRole('group', { name: 'Cost item 2' }).getByText('at most two decimals').waitFor();
    await dealer.isSound();
    await dealer.page.reload();
    await dealer.fill({ 'Amount (₹)': '9000' }, 'Cost item 2');
    await dealer.press('Submit the proposal');
    await dealer.sees('₹1,32,456.00');

    await (await fromInbox(asha)).press('Add an approver');
    await asha.fill({ Approver: t.extra.email, 'Name of the level': 'Brand Check' });
    await asha.press('Add the approver');
    await asha.sees('added the level “Brand Check”');
    await asha.isSound();
    await approve(asha, 'approved “Initiator Review”');
    await (await fromInbox(extra)).press('Reject…');
    await extra.fill({ Reason: 'The tent is too dear' });
    await extra.press('Reject');
    await extra.sees('rejected “Brand Check”');

    await (await fromInbox(dealer)).fill({ 'Amount (₹)': '100000' }, 'Cost item 1');
    await dealer.press('Submit the proposal');
    await dealer.page.getByRole('tab', { name: 'Revisions' }).click();
    await dealer.sees('Changed Tent: amount ₹1,23,456.00 → ₹1,00,000.00');
    await (await fromInbox(asha)).fill({ 'Approved amount (₹)': '90000' }, 'Tent');
    await asha.field('Approve this line', 'Band').uncheck();
    await approve(asha, 'Tent: cut from ₹1,00,000.00 to ₹90,000.00');
    await approve(await fromInbox(extra), 'approved “Brand Check”');
    await approve(await fromInbox(lead), 'approved “Lead Approval”');

    await (await fromInbox(dealer)).fill({ 'Amount (₹)': '88000.50', 'Bill number': 'B-1' }, 'Expense 1');
    await dealer
      .field('Receipt', 'Expense 1')
      .setInputFiles({ name: 'रसीद 1.pdf', mimeType: 'application/pdf', buffer: pdfOf('tent') });
    await dealer.sees('A receipt is attached');
    await dealer.press('Submit the expenses');
    await dealer.sees('submitted the expenses');
    await fromInbox(asha);
    const [download] = await Promise.all([asha.page.waitForEvent('download'), asha.press('Receipt')]);
    expect(await download.failure()).to.equal(null);
    await approve(asha, 'marked the request approved');

    await dealer.page.reload();
    await dealer.fill({ 'Invoice number': 'HM/1' });
    await dealer.press('Record the invoice');
    await dealer.sees('₹1,03,840.60');
    await asha.press('Close');
    await asha.press('Draft them for me');
    await asha.page.getByRole('button', { name: 'Draft them for me' }).waitFor({ state: 'detached' });
    await asha.press('Close the request');
    // The dealer's invoice came after this page was read.
    await asha.sees('Someone changed this request');
    await asha.sees('recorded invoice HM/1');
    await asha.press('Close the request');
    await asha.press('Make the summary');
    await asha.fill({ 'Share with': t.finance.email });
    await asha.press('Share the summary');
    await asha.sees('Stop sharing');
    await asha.isSound();

    await finance.visit('/summaries');
    await finance.sees('Unread');
    await finance.follow('Monsoon');
    await finance.sees('₹88,000.50 utilized');
    await finance.isSound();
    expect((await t.asha.get('/dealer-claims'))[0].budgetTracking).to.include({
      proposedBudget: 109_000,
      approvedBudget: 90_000,
      payableAmount: 88_000.5,
    });
  });

  it('opens the claims of a bar, and keeps filters in the address', async () => {
    await claimAt(t, 6, { title: 'Lake ride', dealerCode: 'RE-CH-001', proposed: 70_000 });
    await t.caughtUp();
    const manager = await tabOf(t.manager);
    await manager.follow('Dashboard');
    const chart = manager.page.locator('canvas[width]').first();
    const { width, height } = await chart.boundingBox();
    await chart.click({ position: { x: width * 0.3, y: height * 0.6 } });
    await manager.sees('Lake ride');
    expect(manager.page.url()).to.include('#/claims?region=North');
    await manager.fill({ 'Utilized over (₹)': '70,000' });
    await manager.page.keyboard.press('Enter');
    await manager.sees('No claim matches.');
    await manager.page.reload();
    expect(await manager.field('Utilized over (₹)').inputValue()).to.equal('70000');
  });

  it('sends a command again under the same key when its answer was lost', async () => {
    const claim = await claimAt(t, 3);
    const lead = await tabOf(t.lead);
    await lead.visit(`/requests/${claim.requestId}`);
    await lead.page.route('**/approve', (route) => route.fetch().then(() => route.abort()), { times: 1 });
    await approve(lead, 'cannot be reached');
    await approve(lead, 'approved “Lead Approval”');
    expect(await lead.page.getByRole('alert').count()).to.equal(0);
  });

  it('has no serious accessibility violation on any page, and fits a phone', async () => {
    await t.manager.post('/budgets', { budgetCode: 'EVENTS', name: 'Events', amount: 1e6 });
    const claim = await claimAt(t, 5, { budgetCode: 'EVENTS' });
    const phone = await tabOf(t.admin, { width: 360, height: 740 });
    const pages = [
      '/',
      '/requests',
      `/requests/${claim.requestId}`,
      '/new-request',
      '/new-claim',
      '/claims',
      '/dashboard',
      '/budgets',
      '/budgets/EVENTS',
      '/summaries',
      '/notifications',
      '/cover',
      '/tasks',
      '/payments',
      '/sign-in',
    ];
    for (const hash of pages) {
      await phone.visit(hash);
      await phone.isSound();
    }
  });

  it('shows the API reference under the same policy', async () => {
    const visitor = await tabOf(null);
    await visitor.page.goto(`${t.url}/docs`);
    await visitor.sees('Open a claim for a dealer');
    expect(visitor.errors).to.deep.equal([]);
  });
});
