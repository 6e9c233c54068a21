import { expect } from 'chai';
import { signInLinkFor } from '../../src/services/access/tokens.ts';
import { clientFor, pluck, refused } from '../support/client.ts';
import { openClaim, openRequest } from '../support/requests.ts';
import { startApi, useService } from '../support/service.ts';

describe('people', () => {
  const t = useService();

  it('are listed as dealers by code, designation or department, which grants and denies nothing', async () => {
    await t.hire('coded', { employeeId: 're-mh-009' });
    await t.hire('titled', { designation: 'Senior DEALER' });
    const staff = await t.hire('placed', { department: 'Dealer Management' });
    await t.admin.post('/users', {
      email: 'gone@maker.example',
      displayName: 'gone',
      employeeId: 'RE-MH-010',
      isActive: false,
    });
    expect(pluck(await t.asha.all('/dealers', 2), 'dealerName')).to.deep.equal([
      'placed',
      'titled',
      'Lake Wheels',
      'Hill Moto (East)',
      'coded',
      'Café Moteurs',
    ]);
    expect((await openClaim(t, { dealerCode: 'RE-MH-009' }, staff)).requestId).to.be.a('string');
    await refused(404, t.asha.get('/dealers/code/RE-MH-010'));
  });

  it('are searched literally', async () => {
    const found = async (text) =>
      pluck(await t.asha.get(`/dealers/search?q=${encodeURIComponent(text)}`), 'dealerCode');
    for (const text of ['Hill Moto (East', 'ka-014', 'MYSURU', 'dealer@dealer'])
      expect(await found(text), text).to.deep.equal(['RE-KA-014']);
    for (const text of ['+91', '.*', '\\']) expect(await found(text), text).to.deep.equal([]);
    for (const text of ['CAFÉ', 'cafe']) expect(await found(text), text).to.deep.equal(['RE-TN-003']);
    expect(await t.asha.get('/dealers/email/RIVAL@dealer.example')).to.deep.equal(
      await t.asha.get('/dealers/code/re-tn-003'),
    );
  });

  it('cannot be browsed by a dealer', async () => {
    for (const path of [
      '/users',
      '/dealers',
      '/dealers/search?q=a',
      '/dealers/code/RE-TN-003',
      '/dealers/code/RE-NO-000',
      '/templates',
    ])
      await refused(403, t.dealer.get(path));
    await refused(400, openRequest(t, ['rival'], {}, t.dealer), 'UNKNOWN_USER');
    expect(await t.dealer.get('/dealers/code/RE-KA-014')).to.include({ city: 'Mysuru' });
  });

  it('are unique by e-mail and employee id, but not by lacking one', async () => {
    await Promise.all([t.hire('plain1'), t.hire('plain2')]);
    await refused(409, t.hire('PLAIN1'), 'DUPLICATE_USER');
    await refused(409, t.hire('plain3', { employeeId: 'RE-KA-014' }), 'DUPLICATE_USER');
  });

  it('become dealers by their employee id, with a warning', async () => {
    const { userId } = await t.hire('turned');
    const { data, meta } = (await t.admin.whole('patch', `/users/${userId}`, { employeeId: 'RE-1234' })).body;
    expect(data.kind).to.equal('DEALER');
    expect(meta.warnings.join()).to.include('is now a dealer');
  });

  it('always include an ADMIN', async () => {
    await refused(409, t.admin.patch(`/users/${t.admin.userId}`, { role: 'USER' }), 'LAST_ADMIN');
  });

  it('change in every process at once', async () => {
    const second = await startApi(t.env);
    const leaver = await t.hire('leaver');
    try {
      const names = async () =>
        pluck(await clientFor(second.url, t.asha.token).get('/users?q=leaver@'), 'displayName');
      expect(await names()).to.deep.equal(['leaver']);
      await clientFor(second.url, leaver.token).get('/me');
      await t.admin.patch(`/users/${leaver.userId}`, { isActive: false, displayName: 'Left' });
      await refused(401, clientFor(second.url, leaver.token).get('/me'));
      expect(await names()).to.deep.equal(['Left']);
    } finally {
      await second.stop();
    }
  });

  it('get no answer that rests on the role or the standing which a process last saw', async () => {
    const chief = await t.hire('chief', { role: 'MANAGEMENT' });
    const claim = await openClaim(t);
    const becomes = async (change) => {
      await chief.get('/me');
      await t.admin.patch(`/users/${chief.userId}`, change);
    };
    await becomes({ role: 'USER' });
    expect(await chief.get('/dealer-claims')).to.deep.equal([]);
    await becomes({ role: 'MANAGEMENT' });
    await chief.get('/kpis/pipeline');

    for (const [method, path, body] of [
      ['get', claim.claimPath],
      ['get', '/dealer-claims?limit=none'],
      ['get', '/dealer-claims/export'],
      ['get', '/no-such-route'],
      ['post', `${claim.path}/comments`, { text: 'Still here' }],
    ]) {
      await becomes({ isActive: false });
      const { status, headers } = await chief.call(method, path, body);
      expect([status, headers.get('etag'), headers.get('content-disposition')], path).to.deep.equal([
        401,
        null,
        null,
      ]);
      await t.admin.patch(`/users/${chief.userId}`, { isActive: true });
    }
    expect(pluck(await claim.trail(), 'type')).not.to.include('COMMENT_ADDED');
  });

  it('sign in by a link whose code is no token, and the other way round', async () => {
    const code = signInLinkFor(t.context, t.asha).split('code=')[1];
    const redeem = (given) =>
      fetch(`${t.url}/auth/link`, {
        method: 'POST',
        headers: { 'content-type': 'application/json' },
        body: JSON.stringify({ code: given }),
      });
    expect(
      (await clientFor(t.url, (await (await redeem(code)).json()).data.token).get('/me')).email,
    ).to.equal(t.asha.email);
    await refused(401, clientFor(t.url, code).get('/me'));
    expect((await redeem(t.asha.token)).status).to.equal(401);
  });
});
