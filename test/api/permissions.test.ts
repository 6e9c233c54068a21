import { readFileSync } from 'node:fs';
import { expect } from 'chai';
import { ROUTES } from '../../src/http/routes.ts';
import { clientFor, openApi, pluck, refused } from '../support/client.ts';
import { claimAt, invoicedClaim, openClaim, openRequest } from '../support/requests.ts';
import { DEALERS, emailOf, useService } from '../support/service.ts';

/** Maps each route of the table to those who may use it. */
function readTable() {
  const groups = readFileSync('test/api/who-may.txt', 'utf8')
    .replace(/^#.*\n/gm, '')
    .trim()
    .split('\n\n');
  return groups.flatMap((group) => {
    const [heading, ...routes] = group.split('\n');
    return routes.map((route) => [route.trim(), heading.slice(0, -1)]);
  });
}

describe('permissions', () => {
  const t = useService();
  let callers;

  before(async () => {
    const member = async (name, access) => {
      const email = `${name}@dealer.example`;
      await t.dealer.post(`/dealers/code/${DEALERS.dealer.dealerCode}/members`, {
        email,
        displayName: name,
        access,
      });
      return t.signIn(email);
    };
    callers = {
      user: t.stranger,
      management: t.manager,
      admin: t.admin,
      funds: await t.hire('funds', { role: 'FUND_MANAGER' }),
      finance: await t.hire('clerk', { role: 'FINANCE' }),
      auditor: await t.hire('auditor', { role: 'AUDITOR' }),
      regional: await t.hire('regional', { role: 'MANAGEMENT', regions: ['South'] }),
      dealer: t.dealer,
      member: await member('member', 'FULL'),
      reader: await member('reader', 'READ'),
    };
    // A role counts only for staff, so the table holds for a dealer who has been given one.
    await t.admin.patch(`/users/${t.dealer.userId}`, { role: 'ADMIN' });
  });

  it('let each role past the routes of the table, and no others', async () => {
    const found = [];
    for (const { method, path } of ROUTES) {
      // The query is unknown to every route. So a caller who is let past gets 400, and nothing is changed.
      const url = `${path.replace(/:\w+/g, 'x')}?unknown=1`;
      const answers = await Promise.all(Object.values(callers).map((caller) => caller.call(method, url)));
      for (const { status } of answers) expect(status, `${method} ${path}`).to.be.oneOf([400, 403, 404]);
      const who = Object.keys(callers).filter((_name, position) => answers[position].status === 400);
      found.push([`${method.toUpperCase()} ${path}`, who.join(' ')]);
    }
    expect(found.sort()).to.deep.equal(readTable().sort());
  });

  it('are in the OpenAPI document, and in /me', async () => {
    expect(openApi.paths['/api/v1/payment-runs/{runId}/approve'].post['x-permissions']).to.deep.equal([
      'payments.approve',
    ]);
    expect(await t.dealer.get('/me')).to.deep.include({
      permissions: [
        'account.manage',
        'requests.read',
        'requests.act',
        'business.read',
        'members.write',
        'programmes.read',
      ],
      regions: [],
      dealerCodes: ['RE-KA-014'],
    });
    expect((await refused(400, t.hire('odd', { role: 'CLERK' }))).errors[0].message).to.include(
      'FUND_MANAGER',
    );
  });

  it('show an auditor everything, and offer no action', async () => {
    const { auditor, funds } = callers;
    const [claim, request] = [await claimAt(t, 2), await openRequest(t, ['lead'])];
    for (const each of [claim, request])
      expect((await each.workflow(auditor)).allowedActions).to.deep.equal([]);
    expect((await claim.claim(funds)).requestId).to.equal(claim.requestId);
    await refused(404, request.workflow(funds));
    await refused(400, openRequest(t, ['auditor']), 'UNFIT_APPROVER');
    const tomorrow = new Date(Date.now() + 86_400_000).toISOString().slice(0, 10);
    await refused(
      400,
      t.lead.post('/delegations', { delegateEmail: auditor.email, from: tomorrow, to: tomorrow }),
    );
    await refused(
      400,
      t.admin.post('/handovers', { fromEmail: t.lead.email, toEmail: auditor.email, reason: 'Left' }),
    );
  });

  it('let management hold a level that asks for finance, and not the other way round', async () => {
    const at = (name, requiredRole) => openRequest(t, [{ email: emailOf(name), requiredRole }]);
    for (const name of ['clerk', 'manager'])
      expect((await (await at(name, 'FINANCE')).approve()).status).to.equal('APPROVED');
    await refused(400, at('clerk', 'MANAGEMENT'), 'UNFIT_APPROVER');
    await refused(400, at('funds', 'FINANCE'), 'UNFIT_APPROVER');
  });

  it('let finance settle a claim, and tell it that one waits', async () => {
    const { finance, funds } = callers;
    const requestNumber = await invoicedClaim(t, 'OLD-1', '2025-08-01');
    expect(pluck(await finance.all('/tasks?kind=SETTLE'), 'number')).to.deep.equal([requestNumber]);
    expect(await funds.all('/tasks?kind=SETTLE')).to.deep.equal([]);
    const note = { creditNoteNumber: 'CN-1', date: '2025-08-02', kind: 'COMMERCIAL' };
    await refused(403, funds.post(`/dealer-claims/${requestNumber}/credit-note`, note));
    expect(
      (await finance.post(`/dealer-claims/${requestNumber}/credit-note`, note)).settlementState,
    ).to.equal('SETTLED');
  });

  it("limit an API key to some of its maker's, as they are at each call", async () => {
    const maker = await t.hire('maker', { role: 'MANAGEMENT' });
    const keyWith = (permissions) => maker.post('/api-keys', { name: 'Nightly', permissions });
    const made = await keyWith(['kpis.read']);
    expect(pluck(await maker.get('/api-keys'), 'permissions')).to.deep.equal([['kpis.read']]);
    const job = clientFor(t.url, made.token);
    expect((await job.get('/me')).permissions).to.deep.equal(['kpis.read']);
    expect(await job.get('/kpis/pipeline')).to.be.an('array');
    await refused(403, job.get('/dealer-claims'), 'KEY_LIMITED');
    await refused(403, openClaim(t, {}, job), 'KEY_LIMITED');
    expect((await refused(400, keyWith(['users.write']))).errors[0].message).to.match(
      /lack users.write.*kpis.read/,
    );
    expect((await refused(400, keyWith(['kpis.write']))).errors[0].message).to.include('kpis.read');
    await refused(400, keyWith([]));
    await t.admin.patch(`/users/${maker.userId}`, { role: 'USER' });
    await refused(403, job.get('/kpis/pipeline'), 'ROLE_REQUIRED');
  });
});
