import { expect } from 'chai';
import { prepare } from '../../src/services/installation/installation.ts';
import { addEarlierRenames } from '../../src/store/migrations/add-renames.ts';
import { clientFor, eventually, pluck, refused } from '../support/client.ts';
import { claimAt, finishedClaim, invoicedClaim } from '../support/requests.ts';
import { useService } from '../support/service.ts';
import { browserAfter } from '../support/sessions.ts';

describe('a new address, name or code', () => {
  const t = useService();
  const count = async (query) => (await t.manager.get(`/dealer-claims/totals?${query}`)).claims;
  const byDealer = async (query = '') =>
    (await t.manager.get(`/kpis/budget-vs-actual?groupBy=dealer${query}`)).map(({ key, name, claims }) => [
      key,
      name,
      claims,
    ]);

  it("takes a dealer's whole history along, and keeps a claim's vouchers in one ledger", async () => {
    await t.import(Array.from({ length: 130 }, (_, index) => finishedClaim(`OLD-${index}`)));
    const invoiced = await invoicedClaim(t, 'OLD-INVOICED', '2025-06-01');
    const open = await claimAt(t, 1);
    await t.manager.post('/budgets', { budgetCode: 'B', name: 'B', amount: 10 });
    await t.manager.post('/budgets/B/allocations', { allocations: [{ dealerCode: 'RE-KA-014', amount: 5 }] });
    const { etag } = await t.dealer.get(open.claimPath);

    await t.admin.patch(`/users/${t.dealer.userId}`, { displayName: 'Valley Motors', employeeId: 'RE-NEW' });
    await eventually(async () => expect(await count('dealerCode=RE-NEW')).to.equal(132));
    await t.caughtUp();
    expect([
      await count('q=valley'),
      await count('q=hill'),
      await count('dealerCode=RE-KA-014'),
    ]).to.deep.equal([132, 0, 0]);
    expect(await byDealer()).to.deep.equal([['RE-NEW', 'Valley Motors', 132]]);
    expect(await t.manager.get('/budgets/B-RE-KA-014')).to.include({
      dealerCode: 'RE-NEW',
      name: 'B: Valley Motors',
    });
    const [row] = await t.manager.get('/workflows?status=PENDING');
    expect(JSON.stringify(row)).to.include('Valley Motors').and.not.include('Hill Moto');
    expect((await t.dealer.get(open.claimPath)).etag).to.equal(etag);
    expect((await t.dealer.get(`${open.path}/activities`)).at(-1).message).to.equal(
      'The dealer Hill Moto (East) (RE-KA-014) is now called Valley Motors (RE-NEW).',
    );

    await t.manager.post(`/dealer-claims/${invoiced}/invoice/void`, { reason: 'Wrong.' });
    expect(await t.db.dealerLedgers.distinct('code')).to.deep.equal(['RE-KA-014']);
  });

  it('reaches the claims of a dealer that an earlier release renamed', async () => {
    await t.db.users.updateOne({ _id: t.dealer.userId }, { displayName: 'Earlier Motors' });
    await addEarlierRenames(t.db);
    await eventually(async () => expect(await count('q=earlier')).to.equal(132));
  });

  it("ends the former owner's session, key, token and login, and names the members who stay", async () => {
    const browser = browserAfter(t.url, await t.signInByLink(t.rival.email));
    const key = clientFor(t.url, (await t.rival.post('/api-keys', { name: 'Mine' })).token);
    const member = { email: 'former@x.example', displayName: 'Former', access: 'FULL' };
    await t.rival.post('/dealers/code/RE-TN-003/members', member);
    await t.db.users.updateOne({ _id: t.rival.userId }, { oktaSub: 'former-owner' });
    await t.admin.patch('/dealers/code/RE-TN-003', { city: 'Salem' });
    for (const way of [browser, key, t.rival]) await way.get('/me');

    const { body } = await t.admin.whole('patch', '/dealers/code/RE-TN-003', { email: 'owner@x.example' });
    expect(body.meta.warnings.join()).to.match(/ends every session.*keep their access: former@x.example/);
    for (const way of [browser, key, t.rival]) await refused(401, way.get('/me'));
    expect(await t.db.users.exists({ oktaSub: 'former-owner' })).to.equal(null);
    expect(await (await t.signIn('owner@x.example')).get('/api-keys')).to.deep.equal([]);
  });

  it("keeps an approver's decisions and acts together", async () => {
    await claimAt(t, 4, { dealerCode: 'RE-NEW' });
    await t.lead.post('/api-keys', { name: 'Before' });
    await t.admin.patch(`/users/${t.lead.userId}`, { email: 'head@maker.example', displayName: 'Head' });
    await refused(401, t.lead.get('/me'));
    t.lead = await t.signIn('head@maker.example');
    await claimAt(t, 4, { dealerCode: 'RE-NEW' });
    await t.caughtUp();
    const rows = await t.manager.get('/kpis/turnaround?groupBy=approver');
    expect(pluck(rows, 'key')).to.deep.equal([t.asha.email, t.dealer.email, 'head@maker.example']);
    expect(rows[2]).to.include({ name: 'Head', decisions: 2 });
    expect(pluck(await t.admin.get('/audit-log?actorEmail=head@maker.example'), 'label')).to.deep.equal([
      'Before',
    ]);
  });

  it('never makes a dealer the administrator', async () => {
    const setAdminActive = (isActive) => t.db.users.updateOne({ _id: t.admin.userId }, { isActive });
    await setAdminActive(false);
    const config = { ...t.context.config, ADMIN_EMAIL: t.northern.email };
    const error = await prepare({ ...t.context, config }).catch((thrown) => thrown);
    await setAdminActive(true);
    expect(error.message).to.include('northern@dealer.example, who is not staff');
  });
});
