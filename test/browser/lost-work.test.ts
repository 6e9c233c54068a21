import { expect } from 'chai';
import { fileOf, PHONE, useBrowser } from '../support/browser.ts';
import { pluck } from '../support/client.ts';
import { claimAt, finishedClaim, pdfOf, programmeOn } from '../support/requests.ts';
import { useService } from '../support/service.ts';

describe('the console loses no work', function () {
  this.timeout(180_000);
  const t = useService();
  const tabOf = useBrowser(t);

  const tabAt = (claim, person, device) => tabOf(person, device, `/requests/${claim.requestId}`);
  const filesOn = async (claim) =>
    (await claim.claim()).completion.expenses.map(({ description, attachmentIds }) => [
      description,
      attachmentIds.length,
    ]);

  it('when a line is removed and the form is sent while a bill is on its way', async () => {
    const claim = await claimAt(t, 4, { proposed: [100, 200, 300] });
    const dealer = await tabAt(claim, t.dealer, PHONE);
    const release = await dealer.hold(/attachments$/);
    await dealer.page
      .getByRole('group', { name: 'Line 2' })
      .locator('[type=file]')
      .setInputFiles(fileOf('bill.pdf', pdfOf('second')));
    await dealer.press('More', 'Line 1');
    await dealer.press('Remove the line', 'Line 1');
    await dealer.press('Send the expenses');
    await dealer.page.locator('form[aria-busy=true]').waitFor();
    release();
    await dealer.sees('The expenses are sent');
    expect(await filesOn(claim)).to.deep.equal([
      ['Item 2', 1],
      ['Item 3', 0],
    ]);
  });

  it('when a file is too large, or the connection is lost and the page is left and closed', async () => {
    const claim = await claimAt(t, 4, { title: 'In a tunnel' });
    const dealer = await tabAt(claim, t.dealer, PHONE);
    await dealer.pick('Add a bill', fileOf('large.pdf', pdfOf('x'.repeat(11 * 2 ** 20))));
    await dealer.sees('10 MB');
    await dealer.press('Remove');
    await dealer.setOffline(true);
    await dealer.pick('Add a bill', fileOf('bill.pdf', pdfOf('offline')));
    await dealer.sees('Not sent yet');
    await dealer.press('Send the expenses');
    await dealer.sees('bill.pdf could not be sent');
    await dealer.isSound();
    await dealer.follow('Claimflow');
    await dealer.page.getByRole('link', { name: 'bill.pdf' }).waitFor();

    const address = dealer.page.url();
    await dealer.page.goto('about:blank');
    await dealer.setOffline(false);
    await dealer.page.goto(address);
    await dealer.follow('In a tunnel');
    await dealer.field('Line for bill.pdf', 'Line 1').waitFor();
    await dealer.press('Send the expenses');
    await dealer.sees('The expenses are sent');
    expect(await filesOn(claim)).to.deep.equal([['Item 1', 1]]);
    expect(await t.dealer.get(`${claim.path}/attachments`)).to.have.length(1);
  });

  it('when a reviewer cuts lines and sends the claim back, and Enter approves nothing', async () => {
    const claim = await claimAt(t, 2, { title: 'Dear tent', proposed: [373_000, 22_000] });
    const asha = await tabAt(claim, t.asha);
    await asha.fill({ 'Amount to approve': '3 lakh' }, 'Item 1');
    await asha.field('Amount to approve', 'Item 1').press('Enter');
    await asha.press('Note', 'Item 1');
    await asha.fill({ Note: 'Get another quote' }, 'Item 1');
    await asha.field('Note', 'Item 1').press('Enter');
    await asha.field('Add a message').press('Control+Enter');
    await asha.press('Send back');
    await asha.sees('Say why');
    await asha.fill({ Comment: 'The tent is too dear' });
    await asha.press('Send back');
    await asha.sees('Sent back REQ');

    const dealer = await tabAt(claim, t.dealer, PHONE);
    await dealer.sees('Cut to ₹3,00,000 · Get another quote');
    await dealer.sees('Sent back by Asha Rao');
    expect(await dealer.page.locator('main > .heading + *').textContent()).to.include('The tent is too dear');
    await dealer.press('Send the proposal');
    await dealer.sees('The proposal is sent');

    // The page follows the resubmission, and shows the earlier cut before it lets that be undone.
    await asha.comeBack();
    await asha.sees('Cut to ₹3,00,000 before · Get another quote');
    await asha.press('Decline', 'Item 2');
    await asha.press('Approve ₹3,73,000');
    await asha.sees('Item 1 was cut to ₹3,00,000 before, and you now approve ₹3,73,000.');
    await asha.press('Go on anyway');
    await asha.sees('Approved REQ');
    expect(
      pluck(
        (await claim.trail()).filter(({ remarks }) => remarks),
        'type',
      ),
    ).to.deep.equal(['LEVEL_REJECTED']);
    const lead = await tabOf(t.lead);
    expect(await lead.page.getByRole('listitem').filter({ hasText: 'Dear tent' }).textContent()).to.include(
      '₹3,73,000',
    );
    await lead.follow('Dear tent');
    await lead.sees('Approve ₹3,73,000');
  });

  it('in two tabs, which say that they differ and ask which is meant', async () => {
    const claim = await claimAt(t, 1);
    const first = await tabAt(claim, t.dealer);
    const amountIn = (tab) => tab.field('Amount', 'Line 1').inputValue();
    await first.fill({ Item: 'Tent', Category: 'Venue', Amount: '12k' }, 'Line 1');
    const second = await first.another(`/requests/${claim.requestId}`);
    await second.sees('This is your unsent draft of');
    expect(await amountIn(second)).to.equal('12k');

    await second.fill({ Amount: '15k' }, 'Line 1');
    await first.sees('You have changed this in another tab');
    await first.fill({ Amount: '1' }, 'Line 1');
    await first.isSound();
    await second.page.reload();
    expect(await amountIn(second), 'the first tab wrote over the draft').to.equal('15k');
    await first.press('Show that version');
    expect(await amountIn(first)).to.equal('15k');

    await second.press('Discard it');
    expect(await amountIn(second)).to.equal('');
    await first.sees('You have sent or discarded this in another tab');
    await second.press('Sign out');
    await first.sees('Sign in to Claimflow');
    expect(await first.page.locator('main').textContent()).not.to.match(/npm|npx|token/);
  });

  it('but a dialog that was closed starts fresh, and one that was reloaded says what it restores', async () => {
    const admin = await tabOf(t.admin, undefined, '/payments');
    await admin.press('Make a payment run');
    await admin.field('Pay flagged claims too').check();
    await admin.page.keyboard.press('Escape');
    await admin.press('Make a payment run');
    expect(await admin.field('Pay flagged claims too').isChecked()).to.equal(false);

    await admin.visit('/admin/templates');
    await admin.press('Edit');
    const name = await admin.field('Name').inputValue();
    await admin.fill({ Name: 'Half typed' });
    await admin.page.reload();
    await admin.press('Edit');
    await admin.sees('This is your unsent draft of');
    expect(await admin.field('Name').inputValue()).to.equal('Half typed');
    await admin.press('Close');
    await admin.press('Edit');
    expect(await admin.field('Name').inputValue()).to.equal(name);
    await admin.lacks('This is your unsent draft');
  });

  it('and says why it asks to sign in again', async () => {
    const dealer = await tabAt(await claimAt(t, 1), t.dealer);
    await dealer.page.context().clearCookies();
    await dealer.page.evaluate("location.hash = '#/claims'");
    await dealer.sees('Your session has ended');
  });

  it('and opens one claim when the answer is lost, the page reloaded and the button pressed again', async () => {
    await t.manager.post('/budgets', { budgetCode: 'B', name: 'Events', amount: 1e6 });
    await t.manager.post('/programmes', programmeOn('B'));
    const dealer = await tabOf(t.dealer);
    await dealer.follow('New claim');
    await dealer.fill({ 'What is it for?': 'Only once' });
    await dealer.loseAnswer('**/dealer-claims');
    await dealer.press('Open the claim');
    await dealer.sees('cannot be reached');
    await dealer.page.reload();
    await dealer.press('Open the claim');
    await dealer.sees('The claim is open');
    expect(await t.dealer.get('/dealer-claims?q=once')).to.have.length(1);
  });

  it('on the way back from a claim to a long list', async () => {
    await t.import(
      Array.from({ length: 70 }, (_claim, index) =>
        finishedClaim(`OLD-${index}`, { title: `Fair ${index}.` }),
      ),
    );
    const manager = await tabOf(t.manager);
    await manager.visit('/claims?q=fair');
    await manager.press('Show more');
    const rows = manager.page.locator('tbody a');
    await rows.nth(30).scrollIntoViewIfNeeded();
    const before = [await rows.count(), await manager.page.evaluate('scrollY')];
    await rows.nth(30).click();
    await manager.sees('History');
    await manager.page.goBack();
    await manager.sees('70 claims');
    expect([await rows.count(), await manager.page.evaluate('scrollY')]).to.deep.equal(before);
    expect(before[1]).to.be.above(500);
  });
});
