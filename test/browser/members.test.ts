import { DESKTOP, PHONE, useBrowser } from '../support/browser.ts';
import { claimAt, programmeOn } from '../support/requests.ts';
import { useService } from '../support/service.ts';

describe('dealers and their members in the console', function () {
  this.timeout(240_000);
  const t = useService();
  const tabOf = useBrowser(t);

  it('lets an admin add, edit, deactivate and reactivate a dealer', async () => {
    const admin = await tabOf(t.admin, DESKTOP, '/dealers');
    await admin.press('Add a dealer');
    await admin.fill({ 'Dealer code': 'G1', Name: 'Sea Cycles', 'E-mail address': 'sea@dealer.example' });
    await admin.press('Add a dealer');
    await admin.sees('Nobody else signs in for this dealer.');
    await admin.press('Edit');
    await admin.fill({ 'Vendor code': 'V7' });
    await admin.choose('GST registration', 'Unregistered');
    await admin.press('Save');
    await admin.sees('GST: Unregistered · Vendor code V7');
    await admin.isSound();
    await admin.press('Deactivate');
    await admin.press('Deactivate');
    await admin.sees('Sea Cycles is deactivated');
    await admin.follow('Dealers');
    await admin.follow('Deactivated');
    await admin.press('Reactivate');
    await admin.press('Reactivate');
    await admin.sees('No deactivated dealer matches.');
  });

  it('lets a dealer add a member, who works for one outlet and reads another, until removed', async () => {
    await t.manager.post('/budgets', { budgetCode: 'B', name: 'Events', amount: 1e6 });
    await t.manager.post('/programmes', programmeOn('B'));
    await claimAt(t, 1, { title: 'Café ride', dealerCode: 'RE-TN-003' });
    const ravi = { email: 'ravi@shop.example', displayName: 'Ravi' };
    const dealer = await tabOf(t.dealer, PHONE, '/members');
    await dealer.press('Add a member');
    await dealer.fill({ Name: 'Ravi', 'E-mail address': ravi.email });
    await dealer.choose('Access', 'Full access');
    await dealer.press('Add a member');
    await dealer.sees('Ravi can now sign in');
    await dealer.isSound();
    const { userId } = await t.rival.post('/dealers/code/RE-TN-003/members', { ...ravi, access: 'READ' });

    const member = await tabOf(ravi, PHONE);
    await member.sees('What your outlets are owed');
    await member.isSound();
    await member.choose('Outlet', 'RE-TN-003');
    await member.sees('You can read, but not change, the claims of Café Moteurs.');
    await member.lacks('New claim');
    await member.visit('/new-claim');
    await member.fill({ 'What is it for?': 'Lake ride' });
    await member.press('Open the claim');
    await member.sees('The claim is open');
    await member.sees('Ravi, for Hill Moto (East),');
    await member.visit('/claims');
    await member.sees('Café ride');
    await member.choose('Outlet', 'RE-KA-014');
    await member.lacks('Café ride');
    await member.sees('Lake ride');

    await dealer.press('Remove');
    await dealer.press('Remove');
    await dealer.sees('Ravi is removed');
    await t.rival.delete(`/dealers/code/RE-TN-003/members/${userId}`);
    await member.visit('/');
    await member.sees('You no longer have access to any dealer.');
  });
});
