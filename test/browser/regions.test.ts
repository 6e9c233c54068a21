import { expect } from 'chai';
import { PHONE, useBrowser } from '../support/browser.ts';
import { claimAt } from '../support/requests.ts';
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
