import { expect } from 'chai';
import { clientFor, eventually, pluck } from '../support/client.ts';
import { csvOf, DESKTOP, PHONE, useBrowser } from '../support/browser.ts';
import { claimAt, inboxOf } from '../support/requests.ts';
import { useService } from '../support/service.ts';

describe("an administrator's first day in the console", function () {
  this.timeout(240_000);
  const t = useService({ WEBHOOK_ALLOW_PRIVATE: 'true' }, { hasPeople: false });
  const tabOf = useBrowser(t);

  it('runs approvals in an empty installation, and shows nobody tax or banks', async () => {
    const admin = await tabOf(t.admin);
    await admin.follow('Set Claimflow up');
    await admin.follow('Load your staff');
    await admin.pick(
      'Choose a file',
      csvOf(
        'Name,Email,Role',
        'Asha Rao,asha@maker.example,USER',
        'Vikram Nair,lead@maker.example,MANAGEMENT',
      ),
    );
    await admin.press('Load the file');
    await admin.follow('Back to the checklist');

    const asha = await tabOf({ email: 'asha@maker.example' }, PHONE);
    await asha.follow('New request');
    await asha.fill({ Title: 'New laptop', Approver: 'lead@maker.example' });
    await asha.press('Open the request');
    await asha.sees('The request is open');
    const vikram = await tabOf({ email: 'lead@maker.example' });
    await vikram.follow('New laptop');
    await vikram.press('Approve');
    await eventually(async () =>
      expect(pluck(await t.admin.get('/workflows'), 'status')).to.deep.equal(['APPROVED']),
    );

    const everyones = ['/', '/requests', '/new-request', '/notifications'];
    for (const [tab, pages] of [
      [asha, everyones],
      [vikram, ['/', '/dashboard']],
      [admin, ['/admin/people', '/imports', '/admin', '/']],
    ])
      for (const page of pages) {
        await tab.visit(page);
        await tab.isSound();
        expect(await tab.page.locator('.shell').textContent(), page).not.to.match(
          /GST|TDS|[Tt]ax|[Bb]ank|[Ii]nvoice|[Pp]ayment|Budget|Programme|Register|Month end|New claim|overspent/,
        );
      }
    await admin.lacks('Set Claimflow up');
    await admin.follow('Dealers');
    await admin.sees('The first dealer brings the pages');
  });

  it('brings the pages for money with the first dealer, and follows the checklist to the first claim', async () => {
    const admin = await tabOf(t.admin, DESKTOP, '/admin');
    await admin.follow('Load your dealers');
    await admin.pick(
      'Choose a file',
      csvOf('Outlet key,Name,Email,Notes', 'RE-KA-014,Lotus,dealer@dealer.example,New'),
    );
    await admin.choose('Outlet key', 'dealerCode');
    await admin.sees('dealer@dealer.example');
    await admin.isSound();
    expect(await t.admin.get('/dealers'), 'the preview wrote').to.deep.equal([]);
    await admin.press('Load the file');
    await admin.follow('Back to the checklist');

    for (const name of ['Payments', 'GST returns', 'Tax and accounts'])
      await admin.page.getByRole('link', { name, exact: true }).waitFor();
    await admin.follow('Set money aside');
    await admin.press('New budget');
    await admin.fill({ Code: 'EVENTS', Name: 'Events', 'Amount (₹)': '10 lakh' });
    await admin.press('Create the budget');
    await admin.sees('₹10,00,000 left');

    await admin.follow('Programmes');
    await admin.press('New programme');
    expect(await admin.field('Share (%)', 'Activity 1').inputValue()).to.equal('');
    await admin.fill({ Code: 'RIDES', Name: 'Rides', 'Budget code': 'EVENTS', To: '2099-03-31' });
    await admin.fill({ Activity: 'Ride Event', 'Share (%)': '100' }, 'Activity 1');
    await admin.fill({ Owner: 'asha@maker.example' }, 'Team 1');
    await admin.field('Department lead', 'Team 1').click();
    await admin.page.keyboard.type('vik');
    await admin.page.getByRole('option', { name: 'Vikram Nair' }).click();
    await admin.isSound();
    await admin.press('Save the programme');
    await admin.sees('Ride Event: 100% of the cost.');
    await admin.press('Edit');
    await admin.fill({ 'Or a fixed amount (₹)': '5k' }, 'Activity 1');
    await admin.press('Save the programme');
    await admin.sees('takes the place of a share');
    await admin.fill({ 'Share (%)': '' }, 'Activity 1');
    await admin.press('Save the programme');
    await admin.sees('Ride Event: a fixed ₹5,000, or the cost if that is less.');

    await admin.follow('Set-up');
    await admin.follow('Open the first claim');
    await admin.fill({ Title: 'First ride', Dealer: 'RE-KA-014' });
    await admin.choose('Programme', 'RIDES');
    await admin.press('Open the claim');
    await admin.sees('Waiting for Lotus to propose the costs');
    await admin.follow('Set-up');
    await admin.page
      .locator('section', { hasText: 'Up to the first claim' })
      .getByText('Done')
      .nth(4)
      .waitFor();
  });

  it('sets tax, accounts, the calendar, a template, a webhook and a key, and finds each in the audit log', async () => {
    const admin = await tabOf(t.admin);
    const saved = async (button, text) => {
      await admin.press(button);
      await admin.sees(text);
    };
    await admin.visit('/admin/tax');
    await admin.fill({ 'Without a PAN (%)': '21', 'Account number': '55667788', Expense: 'Promotion' });
    expect(await admin.page.evaluate('JSON.stringify(localStorage)')).not.to.include('55667788');
    await admin.visit('/admin/tax');
    for (const [label, kept] of [
      ['Without a PAN (%)', '21'],
      ['Expense', 'Promotion'],
    ])
      expect(await admin.field(label).inputValue()).to.equal(kept);
    await saved('Save the rates', 'The rates are saved');
    await admin.fill({ 'Name on the account': 'Maker', 'Account number': '00990099', IFSC: 'ZZZZ0000001' });
    await admin.field('Layout of the bank file').selectOption('hdfc');
    await admin.page.getByText('N,,001234567891,46020.50,Hill and Sons').waitFor();
    await saved('Save the accounts', 'The accounts are saved');
    expect((await t.admin.get('/accounts')).bank)
      .to.include({ layout: 'hdfc' })
      .and.not.have.property('pain001');
    await admin.follow('Calendar');
    await admin.press('Add holiday');
    await admin.fill({ Date: '2099-01-26', Name: 'Republic Day' }, 'Holiday 1');
    await t.admin.put('/calendar', {
      ...(await t.admin.get('/calendar')),
      holidays: [{ date: '2099-01-01', name: 'New Year' }],
    });
    await saved('Save the calendar', 'now shown here: Holidays. What you typed is kept.');
    await saved('Save the calendar', 'The calendar is saved');
    await admin.follow('Templates');
    const { levels } = await t.admin.get('/templates/DEALER_CLAIM');
    await admin.press('Edit');
    await admin.press('Remove', 'Level 1');
    await saved('Save the template', 'Levels must include one at which');
    await admin.press('Close');
    await admin.press('Edit');
    await admin.fill({ 'Hours allowed': '9' }, 'Level 2');
    await admin.isSound();
    await saved('Save the template', 'version 2');
    await admin.press('Versions');
    await admin.sees('9 hours');
    await admin.choose('Version', '1');
    await admin.lacks(/^9 hours/);
    await admin.press('Close');
    await admin.follow('Keys and sessions');
    await admin.press('New key');
    await admin.fill({ Name: 'Nightly job' });
    await saved('Make the key', 'It is not shown again');
    expect(
      await clientFor(t.url, await admin.page.locator('dialog code').textContent()).get('/me'),
    ).to.include({ role: 'ADMIN' });
    await admin.press('Close');
    await admin.follow('Webhooks');
    await admin.press('New webhook');
    await admin.fill({ URL: 'hook', Events: 'paid' });
    await saved('Register it', 'Must be a web address');
    await admin.sees('“paid” is not one of the choices');
    await admin.fill({ URL: 'http://127.0.0.1:9/hook', Events: 'PAYMENT_PAID' });
    await saved('Register it', 'Your new secret');
    await admin.press('Close');

    expect((await t.admin.get('/templates/DEALER_CLAIM')).levels).to.deep.equal(
      levels.with(1, { ...levels[1], tatHours: 9 }),
    );
    expect(await t.admin.get('/tds')).to.include({ rate: 2, yearOver: 100_000 });
    expect((await t.admin.get('/accounts')).bank).to.include({ accountNumber: '00990099' });
    expect(pluck((await t.admin.get('/calendar')).holidays, 'name')).to.deep.equal([
      'New Year',
      'Republic Day',
    ]);
    await admin.follow('Audit log');
    for (const text of [
      'Nightly job',
      'calendar',
      '127.0.0.1:9',
      'accounts',
      'Levels 2, hours allowed: 18 → 9',
    ])
      await admin.sees(text);
  });

  it("hands a leaver's work over", async () => {
    const [asha, lead, successor] = [
      await t.signIn('asha@maker.example'),
      await t.signIn('lead@maker.example'),
      await t.hire('extra'),
    ];
    const claim = await claimAt({ ...t, asha, lead }, 3);
    const admin = await tabOf(t.admin);
    await admin.visit('/admin/people?q=vikram');
    await admin.press('Edit');
    await admin.fill({ 'Employee id': 'RE-1234' });
    await admin.press('Save');
    await admin.sees('makes Vikram Nair a dealer');
    await admin.fill({ 'Employee id': '' });
    await admin.field('Active').uncheck();
    await admin.press('Save');
    await admin.sees(/still has work.*the programme Rides.*Hand over/);
    await admin.press('Dismiss');
    await admin.press('Hand over');
    await admin.fill({ Successor: 'dealer@dealer.example', Reason: 'By mistake' });
    await admin.press('Hand over');
    await admin.sees('No request, template or programme was handed over.');
    await admin.lacks('Handed over 0');
    await admin.press('Dismiss');
    await admin.press('Hand over');
    await admin.fill({ Successor: successor.email, Reason: 'He has left' });
    await admin.press('Hand over');
    await admin.sees('Handed over 2 requests');
    expect(await inboxOf(successor)).to.deep.equal([claim.requestId]);
    await admin.follow('Audit log');
    await admin.sees('Handover refused');
  });

  it('gives a template own fields, which a request then asks for, shows, and is found and exported by', async () => {
    const fields = [
      { key: 'nights', label: 'Nights', type: 'NUMBER' },
      { key: 'advance', label: 'Advance', type: 'BOOLEAN' },
    ];
    await t.admin.post('/templates', {
      templateCode: 'A-TRIP',
      name: 'Trip',
      levels: [{ email: 'asha@maker.example' }],
      fields,
    });
    const admin = await tabOf(t.admin, undefined, '/admin/templates');
    await admin.press('Edit');
    await admin.press('Add field');
    await admin.choose('It holds', 'CHOICE', 'Field 3');
    await admin.fill({ Label: 'City', Key: 'city', Choices: 'Pune\nPanaji, Goa' }, 'Field 3');
    await admin.field('It must be filled in', 'Field 3').check();
    await admin.press('Save the template');
    await admin.sees('A-TRIP · version 2');

    await admin.visit('/new-request');
    await admin.choose('Template', 'A-TRIP');
    await admin.fill({ Title: 'Dealer visit', Nights: '1,200.5' });
    await admin.choose('Advance', 'No');
    const template = await t.admin.get('/templates/A-TRIP');
    template.fields.push({ key: 'cc', label: 'Cost centre', type: 'TEXT', required: true });
    await t.admin.put('/templates/A-TRIP', template);
    await admin.press('Open the request');
    await admin.sees('“City” must be filled in');
    await admin.fill({ 'Cost centre': 'Sales' });
    await admin.field('Keep it as a draft for now').check();
    await admin.press('Save the draft');
    await admin.press('Edit the draft');
    await admin.choose('City', 'Panaji, Goa');
    await admin.press('Save');
    await admin.page.locator('dd', { hasText: 'Panaji, Goa' }).waitFor();
    await admin.isSound();
    const [draft] = await t.admin.get('/workflows?templateCode=A-TRIP');
    expect(draft.fields).to.deep.equal({ nights: 1200.5, advance: false, city: 'Panaji, Goa', cc: 'Sales' });

    await admin.follow('All requests');
    await admin.press('Filter');
    await admin.choose('Template', 'A-TRIP');
    await admin.choose('City', { label: 'Panaji, Goa' });
    await admin.fill({ 'Cost centre': 'Sales' });
    await admin.press('Show');
    await admin.sees('City: Panaji, Goa');
    await admin.sees('Cost centre: Sales');
    await admin.sees(/^1 request$/);
    expect(await admin.downloaded('Download CSV')).to.include('1200.5,false,"Panaji, Goa"');
  });
});
