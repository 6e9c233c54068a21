import { expect } from 'chai';
import { today } from '../../src/services/context.ts';
import { PHONE, useBrowser } from '../support/browser.ts';
import { claimAt, invoicedClaim } from '../support/requests.ts';
import { useService } from '../support/service.ts';

describe('regions in the console', function () {
  this.timeout(120_000);
  const t = useService();
  const tabOf = useBrowser(t);

  it('limits a manager, whose pages then show no refusal, and lifts the limit', async () => {
    await t.manager.post('/budgets', { budgetCode: 'ALL', name: 'India', amount: 9e6 });
    await t.manager.post('/budgets', {
      budgetCode: 'S',
      name: 'Events',
      amount: 1e6,
      parentCode: 'ALL',
      region: 'South',
    });
    const claim = await claimAt(t, 2, { budgetCode: 'S' });
    const admin = await tabOf(t.admin, undefined, '/admin/people?q=meera');
    const toggleSouth = async () => {
      await admin.press('Edit');
      await admin.field('South').click();
      await admin.isSound();
      await admin.press('Save');
    };
    await toggleSouth();
    await admin.page.getByRole('cell', { name: 'South' }).waitFor();

    const manager = await tabOf(t.manager, PHONE);
    const refusals = [];
    manager.page.on('response', (answer) => answer.status() >= 400 && refusals.push(answer.url()));
    for (const page of [
      '/dashboard',
      '/budgets',
      '/budgets/S',
      '/programmes',
      `/requests/${claim.requestId}`,
    ]) {
      await manager.visit(page);
      await manager.sees('You see South only');
      await manager.page.locator('[aria-busy=true]').first().waitFor({ state: 'detached' });
    }
    expect(refusals).to.deep.equal([]);

    await toggleSouth();
    await admin.page.getByRole('cell', { name: 'All', exact: true }).waitFor();
  });

  it('offers no remittance advice of a payment that is hidden from someone whom its claim names', async () => {
    const date = today(t.context);
    const requestIds = [await invoicedClaim(t, 'PAID-1', date)];
    const { runId } = await t.manager.post('/payment-runs', { method: 'CREDIT_NOTE', date, requestIds });
    await t.finance.post(`/payment-runs/${runId}/approve`, {});
    await t.admin.patch(`/users/${t.asha.userId}`, { role: 'MANAGEMENT', regions: ['South'] });
    const { requestId } = await t.asha.get('/dealer-claims/PAID-1');
    const asha = await tabOf(t.asha, undefined, `/requests/${requestId}`);
    await asha.sees('Remittance advice');

    await t.admin.patch(`/users/${t.asha.userId}`, { regions: ['North'] });
    await asha.page.reload();
    await asha.sees('Invoice I-PAID-1');
    await asha.lacks('Remittance advice');
  });

  it("keeps a user's regions when the list of regions cannot be read", async () => {
    await t.hire('southern', { role: 'MANAGEMENT', regions: ['South'] });
    const admin = await tabOf(t.admin, undefined, '/admin/people?q=southern');
    await admin.page.route('**/filter-values', (route) => route.abort());
    await admin.press('Edit');
    await admin.sees('cannot be reached');
    await admin.fill({ Designation: 'Zonal head' });
    await admin.press('Save');
    await admin.sees('The user is saved');
    const [user] = await t.admin.get('/users?q=southern');
    expect(user).to.deep.include({ designation: 'Zonal head', regions: ['South'] });
  });
});
