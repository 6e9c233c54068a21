import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import { csvOf, PHONE, useBrowser } from '../support/browser.ts';
import { eventually, pluck } from '../support/client.ts';
import { claimAt, inboxOf, openRequest, programmeOn } from '../support/requests.ts';
import { useService } from '../support/service.ts';

describe('the console sends only what it shows', function () {
  this.timeout(180_000);
  const t = useService();
  const tabOf = useBrowser(t);
  const tabAt = (request, person, device) => tabOf(person, device, `/requests/${request.requestId}`);

  it('approves nothing by a key while a panel is open, nor a request that has only just opened', async () => {
    const requests = [];
    for (const title of ['First', 'Second', 'Third'])
      requests.push(await openRequest(t, ['boss'], { title }));
    const boss = await tabAt(requests[0], t.boss);
    await boss.press('Reject…');
    await sleep(1_600);
    await boss.page.keyboard.press('Control+Enter');
    await boss.press('Close');
    expect(await inboxOf(t.boss)).to.have.length(3);

    // The keys are pressed as soon as the next request is there, from inside the page so that no delay can come between.
    await boss.page.evaluate(`new MutationObserver((_changes, observer) => {
      if (document.querySelector('h1')?.textContent !== 'Second' || !document.querySelector('[value=next]')) return;
      observer.disconnect();
      setTimeout(() => document.body.dispatchEvent(new KeyboardEvent('keydown', { key: 'Enter', code: 'Enter', ctrlKey: true, bubbles: true })), 700);
    }).observe(document.body, { childList: true, subtree: true })`);
    await boss.page.keyboard.press('Control+Enter');
    await boss.sees('This one has only just opened');
    expect(await inboxOf(t.boss)).to.have.length(2);

    // The second click of a double click comes after the next request has taken the first one's place.
    const next = boss.page.getByRole('button', { name: 'Approve and next' });
    await next.click();
    await boss.page.getByRole('heading', { name: 'Third' }).waitFor();
    await next.click({ trial: true });
    await next.hover();
    await boss.page.mouse.down({ clickCount: 2 });
    await boss.page.mouse.up({ clickCount: 2 });
    await boss.isSound();
    expect(await inboxOf(t.boss)).to.deep.equal([requests[2].requestId]);
  });

  it('holds a changed request back from its reviewer, and says so if their decision is too late', async () => {
    const claim = await claimAt(t, 3, { proposed: 1_000 });
    const lead = await tabAt(claim, t.lead);
    await lead.sees('Approve ₹1,000');
    await claim.reject();
    await claim.propose(9_000);
    await claim.approve();
    await lead.comeBack();
    await lead.sees('Someone has changed this since you opened it');
    await lead.sees('Approve ₹1,000');
    await lead.press('Show it as it is now');
    await lead.sees('Approve ₹9,000');

    await claim.reject();
    await lead.press('Approve ₹9,000');
    await lead.sees('Waiting for Hill Moto (East) to propose');
    await lead.page.locator('.announcements').getByText('so nothing was saved').waitFor();
    await lead.isSound();
  });

  it("restores a declined line to the earlier level's cut, and shows a raise in the history", async () => {
    const claim = await claimAt(t, 2, { proposed: 1_000 });
    const [{ costItemId }] = (await claim.claim()).proposalDetails.costItems;
    await claim.approve(t.asha, { items: [{ itemId: costItemId, approvedAmount: 600 }] });
    const lead = await tabAt(claim, t.lead);
    await lead.press('Decline');
    await lead.press('Restore');
    await lead.sees('Approve ₹600');
    await lead.fill({ 'Amount to approve': '99999' });
    await lead.sees('This is above the ₹1,000 that was asked');
    await lead.press('Approve');
    await lead.sees('Nothing was sent');
    await lead.lacks('Go on anyway');
    await lead.fill({ 'Amount to approve': '800' });
    await lead.press('Approve ₹800');
    await lead.press('Go on anyway');
    await lead.sees('Item 1: raised from ₹600 to ₹800');
  });

  it('undoes no cut and ignores no draft without asking, also in bulk and after a line is renamed', async () => {
    const [same, renamed, obeyed, drafted] = await Promise.all(
      ['Same', 'Renamed', 'Obeyed', 'Drafted'].map((title) =>
        claimAt(t, 2, { title, proposed: [2_000, 900] }),
      ),
    );
    for (const claim of [same, renamed, obeyed]) {
      const [{ costItemId }] = (await claim.claim()).proposalDetails.costItems;
      await claim.reject(t.asha, { items: [{ itemId: costItemId, approvedAmount: 1_500 }] });
    }
    expect((await t.dealer.get('/tasks')).find(({ title }) => title === 'Same')).to.include({
      amount: 2_400,
      askedAmount: 2_900,
      undoesCut: false,
    });
    await (await tabOf(t.dealer, PHONE)).sees('₹2,400cut from ₹2,900');
    // The total is no higher than was allowed, so only the line shows that its cut is undone.
    await same.propose(2_000, 400);
    await obeyed.propose(1_500, 900);
    await t.dealer.post(`${renamed.claimPath}/proposal`, {
      costBreakup: [
        { description: 'Tent hire', amount: 2_000 },
        { description: 'Item 2', amount: 900 },
      ],
    });
    await claimAt(t, 2, { title: 'Plain', proposed: 100 });

    const asha = await tabAt(renamed, t.asha, PHONE);
    await asha.sees('Item 1, ₹2,000: Cut to ₹1,500');
    await asha.press('Approve ₹2,900');
    await asha.sees('The total was cut to ₹2,400 before, and you now approve ₹2,900.');
    await asha.visit(`/requests/${drafted.requestId}`);
    await asha.fill({ 'Amount to approve': '1k' }, 'Item 1');
    await asha.follow('Tasks');
    await asha.press('Choose all without flags');
    await asha.sees('Approve 2 for ₹2,500');
    expect(await asha.page.getByText('Undoes an earlier cut').count()).to.equal(2);
    for (const title of ['Same', 'Drafted'])
      await asha.page.getByRole('listitem').filter({ hasText: title }).getByRole('checkbox').check();
    await asha.press('Approve 4 for ₹7,800');
    await asha.press('Approve 4 for ₹7,800');
    await asha.sees('Same: It was cut before');
    await asha.sees('Drafted: You typed a decision on its page');
    await asha.isSound();
    await asha.press('Go on anyway');
    await asha.sees('Approved 4 requests');
  });

  it('lists what a bulk approval left out, and why', async () => {
    const [kept, early, late] = await Promise.all(
      ['Kept', 'Early', 'Late'].map((title) => openRequest(t, ['stranger'], { title })),
    );
    const stranger = await tabOf(t.stranger);
    await stranger.press('Choose all');
    await t.asha.post(`${early.path}/spectators`, { email: t.extra.email });
    await stranger.comeBack();
    await stranger.sees(`Left out: ${early.requestNumber}, Early: It has changed`);
    await stranger.press('Approve 2');
    await t.asha.post(`${late.path}/cancel`, { reason: 'Not needed' });
    await stranger.press('Approve 2');
    await stranger.sees('2 of the 3 that you chose were not approved');
    await stranger.sees(`${late.requestNumber}, Late: It has changed`);
    await stranger.isSound();
    expect([(await kept.workflow()).status, await inboxOf(t.stranger)]).to.deep.equal([
      'APPROVED',
      [early.requestId],
    ]);
  });

  it("keeps a colleague's change of a programme or of the calendar, and what was typed beside it", async () => {
    await t.manager.post('/budgets', { budgetCode: 'B', name: 'Events', amount: 1e6 });
    await t.manager.post('/programmes', programmeOn('B'));
    const admin = await tabOf(t.admin, PHONE, '/programmes');
    await admin.press('Edit');
    await admin.fill({ Name: 'Long rides' });
    await t.manager.put('/programmes/ON-B', programmeOn('B', { claimWithinDays: 45 }));
    await admin.press('Save the programme');
    await admin.sees('so nothing was saved');
    await admin.sees(
      'Changed by someone else, and now shown here: Days to report spending. What you typed is kept.',
    );
    await admin.isSound();
    await admin.press('Save the programme');
    await admin.sees('The programme is saved');
    expect(await t.manager.get('/programmes/ON-B')).to.include({ name: 'Long rides', claimWithinDays: 45 });

    await admin.visit('/admin/calendar');
    await admin.fill({ 'Work ends': '17:00' });
    await t.admin.put('/calendar', { ...(await t.admin.get('/calendar')), end: '19:00' });
    await admin.press('Save the calendar');
    await admin.sees('This has replaced what you typed in: Work ends.');
    expect([await admin.field('Work ends').inputValue(), (await t.admin.get('/calendar')).end]).to.deep.equal(
      ['19:00', '19:00'],
    );
  });

  it('moves money once when the answer is lost, and asks before a past expiry closes a budget', async () => {
    for (const budgetCode of ['FROM', 'TO'])
      await t.manager.post('/budgets', { budgetCode, name: budgetCode, amount: 1_000 });
    const manager = await tabOf(t.manager, undefined, '/budgets/FROM');
    const move = async () => {
      await manager.press('Move money');
      await manager.fill({ 'To the budget': 'TO', 'Amount (₹)': '100', Reason: 'Needed there' });
      await manager.press('Move money');
    };
    await manager.loseAnswer('**/transfer');
    await move();
    await manager.sees('this may not have been done');
    await manager.page.reload();
    await move();
    await manager.sees('Your earlier try had gone through');
    expect((await t.manager.get('/budgets/TO')).amount).to.equal(1_100);

    await manager.press('Edit');
    await manager.fill({ 'Expires after': '2020-03-31' });
    await manager.press('Save');
    await manager.sees('31 Mar 2020 is in the past. This closes the budget');
    expect((await t.manager.get('/budgets/FROM')).expiresOn).to.equal(null);
  });

  it('carries a budget forward only as its preview showed', async () => {
    for (const budgetCode of ['OLD', 'NEXT'])
      await t.manager.post('/budgets', { budgetCode, name: budgetCode, amount: 1_000 });
    await t.manager.post('/budgets/OLD/allocations', {
      allocations: [{ dealerCode: 'RE-KA-014', amount: 400 }],
    });
    const manager = await tabOf(t.manager, PHONE, '/budgets/OLD');
    await manager.press('Carry forward');
    await manager.fill({ 'To the budget': 'NEXT', 'Share to carry (%)': '25', Reason: 'Year end' });
    await manager.press('Show what changes');
    await manager.sees('This carries ₹100 out of 1 allocation to NEXT. The other ₹900 that is left lapses.');
    await manager.isSound();
    // An edit takes the preview away, and the button in its place must only make a new one.
    await manager.fill({ Reason: 'The end of the year' });
    await manager.press('Show what changes');
    await manager.sees('This carries ₹100 out of');
    expect((await t.manager.get('/budgets/NEXT')).amount).to.equal(1_000);
    await claimAt(t, 4, { budgetCode: 'OLD-RE-KA-014', proposed: 200 });
    await manager.press('Carry forward and close');
    await manager.sees('so nothing was saved');
    await manager.sees('This carries ₹50 out of');
    await manager.press('Carry forward and close');
    await manager.sees('25% of what dealers had left, ₹50, was carried forward to NEXT.');
  });

  it('adds an approver where the dialog showed, warns of a second time, and takes one off again', async () => {
    const request = await openRequest(t, ['lead', 'boss', 'manager']);
    const asha = await tabAt(request, t.asha);
    await asha.press('Add an approver');
    await asha.fill({ Approver: t.extra.email });
    await asha.choose('Where', 'Before Level 3');
    await request.addApprover('extra', 2, t.lead);
    await asha.comeBack();
    await asha.press('Add an approver');
    await asha.sees('so nothing was saved');
    await asha.press('Add an approver');
    await asha.sees('already approves at “Extra Check”');
    await asha.press('Go on anyway');
    await asha.sees('The approver is added');
    const levels = async () => pluck((await request.workflow()).approvalLevels, 'levelName');
    expect(await levels()).to.deep.equal([
      'Level 1',
      'Extra Check',
      'Level 2',
      'Additional Approval',
      'Level 3',
    ]);
    await asha.press('Take off');
    await asha.press('Take off');
    await asha.sees('Esha Das is taken off');
    expect(await levels()).to.deep.equal(['Level 1', 'Extra Check', 'Level 2', 'Level 3']);
  });

  it('marks as read only the notifications that it has shown', async () => {
    const unread = async () => pluck(await t.finance.get('/notifications?isRead=false'), 'title');
    const notify = async (title) => {
      await openRequest(t, ['finance'], { title });
      await eventually(async () => expect(await unread()).to.include(title));
    };
    await notify('Shown');
    const finance = await tabOf(t.finance, PHONE);
    await finance.follow('News 1 unread');
    await finance.sees('It now waits for you');
    await notify('Not shown');
    await finance.press('Mark all as read');
    await finance.sees('1 notification marked as read');
    expect(await unread()).to.deep.equal(['Not shown']);
    await finance.follow(/^Unread$/);
    await finance.press('Clear');
    await finance.sees('You have read them all.');
  });

  it('lets a dealer earn from a sales register, and previews a change of tiers', async () => {
    await t.manager.post('/budgets', {
      budgetCode: 'COOP',
      name: 'Co-op',
      amount: 2_500,
      expiresOn: '2099-03-31',
    });
    await t.manager.post('/programmes', programmeOn('COOP', { name: 'Co-op', allocationRequired: true }));
    const funds = await tabOf(await t.hire('funds', { role: 'FUND_MANAGER' }), PHONE, '/programmes');
    const edit = () =>
      funds.page
        .getByRole('row', { name: /ON-COOP/ })
        .getByRole('button', { name: 'Edit' })
        .click();
    await edit();
    for (const [tier, over, percent] of [
      ['Tier 1', '0', '1'],
      ['Tier 2', '5 lakh', '2'],
    ]) {
      await funds.press('Add tier');
      await funds.fill({ 'Purchases over (₹)': over, 'Earn (%)': percent }, tier);
    }
    await funds.press('Save the programme');
    await funds.sees('The programme is saved');
    await funds.follow('See the earnings');
    await funds.press('Load a sales register');
    const header = 'Dealer Code,Invoice No,Date,Amount';
    await funds.pick('Choose a file', csvOf(header, 'NOBODY,1,2026-05-04,5'));
    await funds.sees('NOBODY is not a known dealer');
    await funds.pick(
      'Choose a file',
      csvOf(header, 'RE-KA-014,1,2026-05-04,250000', 'RE-KA-014,C1,2026-05-05,(50000)'),
    );
    await funds.sees('This records 2 rows of 1 dealer');
    await funds.isSound();
    await funds.press('Load the file');
    await funds.sees('Earns 1% now, and 2% after ₹3,00,000 more.');
    await funds.isSound();
    expect(await funds.downloaded('Download CSV')).to.include('ON-COOP,RE-KA-014');

    await funds.follow('Purchases');
    await funds.press('Add a purchase');
    await funds.fill({
      Dealer: 'RE-KA-014',
      'Invoice or credit note number': '1',
      'Amount without GST (₹)': '100',
    });
    await funds.press('Record it');
    await funds.sees('has ₹2,50,000.00 on record');
    await funds.fill({ 'Invoice or credit note number': '2' });
    await funds.press('Record it');
    await funds.sees('It is recorded');
    await funds.sees(/^₹100$/);
    await funds.press('Void');
    await funds.fill({ Reason: 'Typed twice' });
    await funds.press('Void it');
    await funds.sees('It is voided');
    await funds.isSound();

    await funds.visit('/programmes');
    await edit();
    await funds.fill({ 'Earn (%)': '1.5' }, 'Tier 1');
    await funds.press('Save the programme');
    await funds.sees('earnings rise by ₹1,000.00');
    await funds.isSound();
    expect(await t.manager.get('/earnings/totals')).to.include({ earned: 2_000 });
    await funds.press('Save with these changes');
    await funds.sees('The programme is saved');

    const dealer = await tabOf(t.dealer, PHONE);
    await dealer.sees('What is left expires after 31 Mar 2099');
    await dealer.sees('₹500 is earned and not granted yet');
    await dealer.isSound();
    await dealer.follow('Your purchases');
    await dealer.sees('Purchase return');
    await dealer.isSound();

    await t.manager.post('/budgets', { budgetCode: 'OTHER', name: 'Other', amount: 1 });
    await t.manager.post('/programmes', programmeOn('OTHER'));
    await t.manager.post('/budgets/COOP/close', { reason: 'The year is over' });
    await dealer.visit('/');
    await dealer.sees('further purchases add nothing');
    await dealer.sees('₹500 is earned and not granted.');
    await dealer.visit('/dealers/RE-KA-014');
    await dealer.page.getByRole('row', { name: /^Co-op: .*Closed/ }).waitFor();
    await dealer.visit('/new-claim?programmeCode=ON-COOP');
    await dealer.sees('ON-COOP is not open to RE-KA-014 now');

    await funds.visit('/purchases/ON-COOP');
    await funds.press('Void from a file');
    await funds.pick('Choose a file', csvOf(header));
    await funds.sees('It has no rows below its header');
    await funds.pick('Choose a file', csvOf(header, 'RE-KA-014,NONE,2026-05-04,1'));
    await funds.sees('there is nothing to void');
    await funds.pick('Choose a file', csvOf(header, 'RE-KA-014,1,2026-05-04,250000'));
    await funds.sees('The budget is closed, so nothing makes it good');
    await funds.press('Void these purchases');
    await funds.sees('Voided 1 row');
  });
});
