import { expect } from 'chai';
import { csvOf, DESKTOP, fileOf, PHONE, useBrowser } from '../support/browser.ts';
import { eventually } from '../support/client.ts';
import { claimAt, finishedClaim, pdfOf } from '../support/requests.ts';
import { useServiceWithMail } from '../support/mailbox.ts';

describe("the console's files and figures", function () {
  this.timeout(180_000);
  const t = useServiceWithMail({ EMAIL_SIGN_IN: 'all' });
  const tabOf = useBrowser(t);

  it('loads a file only as its preview showed, through doubt, a change from another tab and a lost connection', async () => {
    await t.manager.post('/budgets', { budgetCode: 'EVENTS', name: 'Events', amount: 1e6 });
    const allocated = async () => (await t.manager.get('/budgets/EVENTS')).allocated;
    const manager = await tabOf(t.manager, PHONE, '/budgets/EVENTS');
    await manager.press('Allocate from a file');
    await manager.pick('Choose a file', csvOf('Dealer,Sanctioned', 'RE-KA-014,lots'));
    await manager.page.getByRole('cell', { name: 'Sanctioned' }).waitFor();

    await manager.setOffline(true);
    await manager.pick('Choose a file', csvOf('Dealer,Budget,Revised Budget', 'RE-KA-014,1000,1500'));
    await manager.sees('The file is still chosen');
    await manager.setOffline(false);
    await manager.press('Check it again');
    await manager.sees('"Budget" and "Revised Budget" could both be the amount');
    await manager.choose('Revised Budget', 'amount');
    await manager.sees('₹1,500');
    await manager.isSound();
    expect(await allocated()).to.equal(0);

    const other = await manager.another('/budgets/EVENTS');
    await other.press('Allocate to dealers');
    await other.fill({ Dealer: 'RE-KA-014', 'Amount (₹)': '7000' }, 'Dealer 1');
    await other.press('Show what changes');
    await other.page.getByRole('cell', { name: 'None' }).waitFor();
    await t.manager.post('/budgets/EVENTS/allocations', {
      allocations: [{ dealerCode: 'RE-KA-014', amount: 9_000 }],
    });
    await other.press('Set the allocations');
    await other.sees('so nothing was saved');
    await other.page.locator('dialog').getByText('₹9,000').waitFor();
    await other.isSound();
    await other.press('Set the allocations');
    await other.sees('The allocations are set');
    await manager.press('Load the file');
    await manager.sees('so nothing was saved');
    await manager.page.locator('dialog').getByText('₹7,000').waitFor();
    expect(await allocated()).to.equal(7_000);
    await manager.press('Load the file');
    await manager.sees('The allocations are set: 1 change');
    expect(await allocated()).to.equal(1_500);
  });

  it('keeps a chosen file over a visit to another page, and calls a second file loaded only once it is', async () => {
    const admin = await tabOf(t.admin, DESKTOP, '/imports?kind=staff');
    await admin.pick('Choose a file', csvOf('Name,Email', 'Ira Sen,ira@maker.example'));
    await admin.follow('People');
    await admin.page.goBack();
    await admin.press('Load the file');
    await admin.page.getByRole('heading', { name: 'Loaded' }).waitFor();
    await admin.pick('Choose a file', csvOf('Name,Email', 'Wrong File,wrong@maker.example'));
    await admin.pick(
      'Choose a file',
      csvOf('Name,Email,Role', 'Om Das,om@maker.example,', 'Ira Sen,ira@maker.example,ADMIN'),
    );
    await admin.sees('Role: User → Admin');
    await admin.sees('Row 3: This gives the role of administrator to ira@maker.example.');
    await admin.page.getByRole('heading', { name: 'Loaded' }).waitFor({ state: 'detached' });
    expect(await t.admin.get('/users?q=om@')).to.deep.equal([]);
    await admin.press('Load the file');
    await admin.page.getByRole('heading', { name: 'Loaded' }).waitFor();
    expect(await t.admin.get('/users?q=om@')).to.have.length(1);

    await admin.page.getByRole('button', { name: 'Undo' }).first().click();
    await admin.sees('Role: Admin → User');
    await admin.isSound();
    await admin.press('Undo the load');
    await admin.sees('The load is undone');
    expect(await t.db.users.findOne({ email: 'om@maker.example' }).lean()).to.include({ isActive: false });

    await admin.page.getByRole('link', { name: 'Dealers' }).last().click();
    await admin.sees('Earlier loads');
    await admin.page.waitForURL(/kind=dealers/);
    await admin.pick('Choose a file', csvOf('Code,Name,Email', 'D-9,Oak,oak@dealer.example'));
    await admin.page.getByLabel('Close the 3 dealers').check();
    await admin.page.getByLabel('Force it').check();
    await admin.sees('Of those, closed');
    await admin.isSound();
  });

  it('opens a draft with a file and a department lead, lists it on Home, and lets its levels be changed', async () => {
    const asha = await tabOf(t.asha, DESKTOP, '/new-request');
    await asha.fill({ Title: 'Old plan' });
    await asha.pick('Add files', fileOf('old.pdf', pdfOf('old')));
    await asha.follow('Home');
    await asha.follow('New request');
    await asha.sees('old.pdf');
    await asha.press('Discard it');
    await asha.lacks('old.pdf');
    await asha.fill({ Title: 'New printer' });
    await asha.press('Open the request');
    await asha.page.getByRole('group', { name: 'Level 1' }).locator('.problem').waitFor();
    expect(await asha.page.locator('form').textContent()).not.to.match(/approvalLevels|stepPersona|\w\.0/);
    await asha.choose('Or it belongs to the', 'Department lead');
    await asha.fill({ 'Department lead': t.lead.email });
    await asha.pick('Add files', fileOf('quote.pdf', pdfOf('quote')));
    await asha.field('Keep it as a draft for now').check();
    await asha.press('Save the draft');
    await asha.sees('Nobody sees it until you submit it');
    await asha.sees('attached quote.pdf');

    await asha.follow('Home');
    await asha.follow('New printer');
    await asha.press('Edit the draft');
    await asha.fill({ Approver: t.boss.email }, 'Level 1');
    await asha.isSound();
    await asha.press('Save');
    // A dialog keeps the version on which it was opened, so the page must show the saved one first.
    await asha.page.locator('main').getByText('Bela Shah').first().waitFor();
    await asha.press('Submit the draft');
    await asha.press('Submit the draft');
    await asha.sees('Waiting for Bela Shah to decide');
    expect(asha.notFound).to.deep.equal([]);
  });

  it('never shows a failure as 0, says how old stale figures are, and tries a busy service again', async () => {
    await t.import([finishedClaim('OLD-1', { createdAt: new Date().toISOString() })]);
    await t.caughtUp();
    const manager = await tabOf(t.manager);
    const busy = { status: 503, json: { status: 503, code: 'OVERLOADED', detail: 'Too busy.' } };
    await manager.page.route('**/kpis/**', (route) => route.abort());
    await manager.follow('Dashboard');
    await manager.sees('cannot be reached');
    await manager.page.locator('[aria-busy=true]').first().waitFor({ state: 'detached' });
    expect(await manager.page.locator('main').textContent()).not.to.match(/₹|Claims0/);

    await manager.page.unroute('**/kpis/**');
    await manager.page.route('**/kpis/ageing*', (route) => route.fulfill(busy), { times: 1 });
    await manager.comeBack();
    await manager.page.locator('.figures').getByText('₹62,000').waitFor();
    await manager.setOffline(true);
    await manager.comeBack();
    await manager.sees('and could not be read again');
    await manager.page.locator('.figures').getByText('₹62,000').waitFor();
    expect(await manager.page.getByRole('link', { name: /^Home/ }).textContent()).to.include('?');

    // While the worker is behind, the headline says so, and it follows once the worker is back.
    await manager.setOffline(false);
    await t.stopWorker();
    await claimAt(t, 4, { proposed: 1_000 });
    await manager.comeBack();
    await manager.page.locator('.figures + small').getByText('Catching up').waitFor();
    const admin = await tabOf(t.admin, PHONE, '/admin');
    await admin.sees('No worker is running');
    await admin.isSound();
    await t.startWorker();
    await manager.page.locator('.figures').getByText('₹63,000').waitFor();
    await admin.comeBack();
    await admin.lacks('No worker is running');
  });

  it("says how much a claim is for and whom it waits for, in the company's days", async () => {
    await t.import([finishedClaim('OLD-2', { title: 'Midnight', createdAt: '2025-11-14T19:00:00Z' })]);
    await claimAt(t, 3, { title: 'Waiting ride', proposed: 4_321 });
    const manager = await tabOf(t.manager, { ...PHONE, timezoneId: 'UTC' }, '/claims');
    const rowOf = (name) => manager.page.getByRole('row', { name }).textContent();
    expect(await rowOf('Waiting ride'))
      .to.include('₹4,321')
      .and.include('Waiting for Vikram Nair');
    expect(await rowOf('Midnight')).to.include('15 Nov 2025');
    await manager.press('Filter');
    await manager.fill({ 'Opened from': '2025-02-01', 'Opened to': '2025-01-01' });
    await manager.press('Show');
    await manager.page.locator('dialog .field').getByText('Must not be before the first day').waitFor();
    await manager.fill({ 'Opened to': '' });
    await manager.choose('Region', 'South');
    await manager.fill({ Category: 'Venue' });
    await manager.press('Show');
    await eventually(async () =>
      expect(await manager.page.locator('[data-label="Spent on Venue"]').allTextContents()).to.include(
        '₹58,250.50',
      ),
    );
  });

  it('keeps the confirmation of a sign-in link on screen', async () => {
    const visitor = await tabOf(null);
    await visitor.fill({ 'E-mail address': 'nobody@dealer.example' });
    await visitor.press('Send me a link');
    await visitor.sees('a link is on its way');
    await Promise.all([visitor.page.waitForResponse('**/me'), visitor.comeBack()]);
    await visitor.isSound();
    await visitor.sees('a link is on its way');
  });
});
