import { expect } from 'chai';
import { PHONE, useBrowser } from '../support/browser.ts';
import { clientFor, eventually } from '../support/client.ts';
import { account } from '../support/payments.ts';
import { claimAt, finishedClaim, invoicedClaim, programmeOn } from '../support/requests.ts';
import { useService } from '../support/service.ts';

describe('the console, for each role', function () {
  this.timeout(240_000);
  const t = useService({ WEBHOOK_ALLOW_PRIVATE: 'true' });
  const tabOf = useBrowser(t);
  let details;

  before(async () => {
    await t.manager.post('/budgets', { budgetCode: 'EVENTS', name: 'Events', amount: 100_000 });
    await t.manager.post('/programmes', programmeOn('EVENTS'));
    await t.admin.post('/webhooks', { url: 'http://127.0.0.1:9/hook', events: ['PAYMENT_PAID'] });
    await t.admin.put('/dealers/code/RE-KA-014/payee', account);
    await invoicedClaim(t, 'OLD-1', '2025-08-01');
    const { runId } = await t.manager.post('/payment-runs', {
      method: 'CREDIT_NOTE',
      date: new Date().toISOString().slice(0, 10),
      includeFlagged: true,
    });
    await eventually(async () =>
      expect(await t.manager.get(`/payment-runs/${runId}`)).to.include({ isBusy: false, payments: 1 }),
    );
    details = {
      claim: `/requests/${(await claimAt(t, 2)).requestId}`,
      budget: '/budgets/EVENTS',
      dealer: '/dealers/RE-KA-014',
      run: `/payments/${runId}`,
    };
  });

  /** Opens these pages and each that the menu offers. None may be refused. Gives the labels of all their buttons. */
  async function buttonsFor(role, paths) {
    const { page, ...tab } = await tabOf(await t.hire(`new-${role.toLowerCase()}`, { role }));
    const refusals = [];
    page.on('response', (response) => response.status() === 403 && refusals.push(response.url()));
    const waiting = new Set(paths.map((path) => `#${path}`));
    const labels = [];
    for (const hash of waiting) {
      await tab.visit(hash.slice(1));
      await page.locator('[aria-busy=true]').first().waitFor({ state: 'detached' });
      for (const link of await page.locator('nav a').all()) waiting.add(await link.getAttribute('href'));
      labels.push(...(await page.locator('main :is(button:enabled, a.button):visible').allTextContents()));
    }
    expect([...refusals, ...tab.errors]).to.deep.equal([]);
    return labels.map((label) => label.trim());
  }

  const CHANGES =
    /^(New (?!key)|Add|Edit|Save the|Make|Approve|Cancel|Change|Move|Allocate|Load|Pay |Remove|Mark|Hand|Count|Close|Revoke|Put on|Recover)/;

  it('shows an auditor every page, and nothing that would change one', async () => {
    const labels = await buttonsFor('AUDITOR', Object.values(details));
    expect(labels).to.include.members(['Download the journal', 'Deliveries', 'Versions']);
    expect(labels.filter((label) => CHANGES.test(label))).to.deep.equal([]);
  });

  it('gives budgets to a fund manager, and payments to finance', async () => {
    const funds = await buttonsFor('FUND_MANAGER', [details.budget]);
    expect(funds).to.include.members(['New budget', 'New programme']).and.not.include('Make a payment run');
    const finance = await buttonsFor('FINANCE', [details.run, details.dealer]);
    expect(finance)
      .to.include.members(['Make a payment run', 'Cancel the run', 'Change the account'])
      .and.not.include('New budget');
  });

  it('lets finance close a month on a phone, and an administrator reopen it', async () => {
    await t.import([finishedClaim('OWED-1', { settled: false })]);
    const clerk = await tabOf(await t.hire('closer', { role: 'FINANCE' }), PHONE, '/month-end');
    await clerk.sees('OWED-1');
    await clerk.press('Choose another day');
    await clerk.fill({ 'Last day of the period': '2025-08-30' });
    await clerk.press('Show it');
    await clerk.sees('Still open on 30 Aug 2025');
    await clerk.isSound();
    await clerk.press('Close the period');
    await clerk.sees('This accrues ₹58,250.50 for 1 claim');
    await clerk.press('Close the period');
    await clerk.sees('is not the last day of a month');
    await clerk.press('Go on anyway');
    await clerk.sees('Closed on 30 Aug 2025');
    expect(await clerk.downloaded('Download CSV')).to.include('OWED-1');
    await clerk.isSound();

    const admin = await tabOf(t.admin, undefined, '/month-end');
    await admin.press('Reopen');
    await admin.fill({ Reason: 'The wrong day' });
    await t.finance.post('/periods/close', { through: '2025-08-31' });
    await admin.press('Reopen');
    await admin.sees('Someone changed this');
    await admin.sees('Closed through 31 Aug 2025');
    await admin.press('Reopen');
    await admin.sees('Reopened after 31 Jul 2025');
    await admin.isSound();
  });

  it('lets finance hold a dealer and recover money on a phone, and shows the dealer why', async () => {
    await t.import([finishedClaim('PAID-1', { dealerCode: 'RE-TN-003', settled: true })]);
    const asker = await tabOf(t.manager, PHONE, '/dealers/RE-TN-003');
    await asker.press('Put on hold');
    await asker.fill({ Reason: 'Under inquiry' });
    const stale = await asker.another('/dealers/RE-TN-003');
    await stale.press('Put on hold');
    await stale.fill({ Reason: 'Under inquiry too' });
    await asker.press('Put on hold');
    await asker.sees('On hold since');
    await stale.press('Put on hold');
    await stale.sees('On hold since');
    await stale.sees('Someone changed this');
    await stale.page.locator('dialog[open]').waitFor({ state: 'detached' });
    await stale.page.close();
    await asker.visit('/holds');
    await asker.sees('Under inquiry');
    await asker.isSound();
    await asker.press('Release');
    await asker.fill({ Reason: 'The inquiry is over' });
    await asker.press('Release');
    await asker.sees('No dealer is on hold');

    await asker.visit('/requests/PAID-1');
    await asker.press('Recover money');
    await asker.fill({ 'Amount without GST (₹)': '90000', Reason: 'The hall was never hired' });
    await asker.press('Ask for the recovery');
    await asker.sees('At most ₹58,250.50');
    await asker.fill({ 'Amount without GST (₹)': '9000' });
    await asker.press('Ask for the recovery');
    await asker.follow('REC-PAID-1-1');
    await asker.sees('You asked for this');

    const approver = await tabOf(t.finance, PHONE);
    await approver.follow('Recovery');
    await approver.press('Recover ₹9,000');
    await approver.press('Recover ₹9,000');
    await approver.press('Record a repayment');
    await approver.fill({ 'Amount (₹)': '4000', "The bank's reference": 'UTR1' });
    await approver.press('Record a repayment');
    await approver.sees('still owes ₹5,000');
    await approver.isSound();
    await approver.press('Ask for a waiver');
    await approver.fill({ Reason: 'It has closed down' });
    await approver.press('Ask for a waiver');
    await approver.sees('asks to waive ₹5,000');
    await approver.press('Void a repayment');
    await approver.fill({ Reason: 'The cheque bounced' });
    await approver.press('Void a repayment');
    await approver.sees('still owes ₹9,000');

    const dealer = await tabOf(t.rival, PHONE);
    await dealer.sees('You owe ₹9,000 back');
    await dealer.follow('See why');
    await dealer.sees('The hall was never hired');
    await dealer.isSound();
    await dealer.visit('/dealers/RE-TN-003');
    await dealer.sees('The cheque bounced');
    await dealer.isSound();
    await dealer.visit('/ledgers/RE-TN-003');
    await dealer.sees('Recovery REC-PAID-1-1 for PAID-1');
    await dealer.lacks('Against REC-PAID-1-1: debit ₹9,000');

    const date = new Date().toISOString().slice(0, 10);
    await t.admin.put('/dealers/code/RE-TN-003/payee', { ...account, accountNumber: '70707070' });
    await t.import([finishedClaim('DUE-1', { dealerCode: 'RE-TN-003', settled: false })]);
    await t.rival.post('/dealer-claims/DUE-1/invoice', {
      invoiceNumber: 'D-1',
      invoiceDate: date,
      gstRate: 0,
    });
    const terms = { method: 'BANK', date, requestIds: ['DUE-1'], includeFlagged: true };
    const run = `/payment-runs/${(await t.manager.post('/payment-runs', terms)).runId}`;
    await t.finance.post(`${run}/approve`, {});
    await dealer.visit('/requests/DUE-1');
    await dealer.sees('This payment is reduced by ₹9,000 for the recovery REC-PAID-1-1');
    await dealer.isSound();
    const [{ paymentId }] = await t.manager.get(`${run}/payments`);
    await t.manager.post(`${run}/results`, {
      results: [{ paymentId, status: 'FAILED', failureReason: 'Account frozen' }],
    });
    await dealer.page.reload();
    await dealer.sees('the bank returned it. The reason is “Account frozen”.');
  });

  it('limits a key to some permissions, and a level to a region', async () => {
    const admin = await tabOf(t.admin, undefined, '/account');
    await admin.press('New key');
    await admin.fill({ Name: 'Nightly job' });
    await admin.page.getByText('Limit it to some').click();
    await admin.field('kpis.read').check();
    await admin.press('Make the key');
    const job = clientFor(t.url, await admin.page.locator('dialog code').textContent());
    expect((await job.get('/me')).permissions).to.deep.equal(['kpis.read']);

    await admin.visit('/admin/templates');
    await admin.press('Edit');
    await admin.page.getByText('More about this level').nth(2).click();
    await admin.fill({ 'Only in these regions': 'Soth' }, 'Level 3');
    await admin.press('Save the template');
    await admin.sees('The regions are: North, South');
    await admin.fill({ 'Only in these regions': 'South' }, 'Level 3');
    await admin.press('Save the template');
    await admin.sees('version 2');
    await admin.press('Versions');
    await admin.sees('only in South');
  });

  it('lets an auditor schedule a list with its filters, see why it cannot be sent, and edit and delete it', async () => {
    const auditor = await t.hire('reader', { role: 'AUDITOR' });
    const tab = await tabOf(auditor, PHONE, '/claims?region=South&from=2026-01-01&utilizedBudget[gt]=5');
    await tab.follow('Send me this');
    await tab.sees('Utilized budget over: 5');
    await tab.choose('How often', 'Every month');
    await tab.choose('Day of the month', 'The last');
    await tab.choose('Days that it covers', 'The month before');
    await tab.isSound();
    await tab.press('Schedule it');
    await tab.sees('The last day of each month at 08:00');
    const terms = {
      query: { region: 'South', 'utilizedBudget[gt]': '5' },
      period: 'LAST_MONTH',
      recipients: [auditor.email],
    };
    expect((await auditor.get('/reports'))[0]).to.deep.include({
      ...terms,
      source: '/dealer-claims',
      cron: '0 8 L * *',
    });
    await tab.isSound();
    await tab.press('Edit');
    await tab.choose('How often', 'Every day');
    await tab.press('Save');
    await tab.sees('Every day at 08:00');
    expect((await auditor.get('/reports'))[0]).to.deep.include({ ...terms, cron: '0 8 * * *' });
    await tab.press('Send now');
    await tab.press('Send now');
    await tab.page.locator('dialog').getByText('has no mail server').waitFor();
    await tab.press('Close');
    await tab.press('Delete');
    await tab.press('Delete');
    await tab.sees('There are none');
  });
});
