import { expect } from 'chai';
import { numbered } from '../../scripts/samples/people.ts';
import { LIMITS } from '../../src/domain/limits.ts';
import { linkLogin } from '../../src/domain/people/login.ts';
import { newUser } from '../../src/domain/people/user.ts';
import { newId } from '../../src/platform/ids.ts';
import { existingUser } from '../../src/services/access/tokens.ts';
import { today } from '../../src/services/context.ts';
import { verify } from '../../src/services/installation/verify.ts';
import { seedDealers, seedStaff } from '../../src/services/people/roster.ts';
import { inTransaction } from '../../src/store/database/db.ts';
import { saveUsers } from '../../src/store/people/users.ts';
import { badFields, clientFor, eventually, pluck, refused } from '../support/client.ts';
import { useServiceWithMail } from '../support/mailbox.ts';
import { account } from '../support/payments.ts';
import {
  claimAt,
  formWith,
  inboxOf,
  invoicedClaim,
  linesOf,
  openOwnClaim,
  pdfOf,
  programmeOn,
} from '../support/requests.ts';
import { DEALERS } from '../support/service.ts';
import { postJson } from '../support/sessions.ts';

const [KA, TN, CH] = ['dealer', 'rival', 'northern'].map((name) => DEALERS[name].dealerCode);

describe("a dealer's members", () => {
  const t = useServiceWithMail({ EMAIL_SIGN_IN: 'dealers' });
  const add = (code, email, access, displayName = 'Someone', by = t.admin) =>
    by.post(`/dealers/code/${code}/members`, { email, displayName, access });
  const remove = (code, { userId }, by = t.admin) => by.delete(`/dealers/code/${code}/members/${userId}`);
  async function member(name, accesses) {
    for (const [code, access] of Object.entries(accesses))
      await add(code, `${name}@shop.example`, access, name);
    return t.signIn(`${name}@shop.example`);
  }
  const propose = (claim, by) => by.post(`${claim.claimPath}/proposal`, { costBreakup: linesOf([900]) });
  const news = async (person, { requestId }) =>
    pluck(
      (await person.all('/notifications')).filter((each) => each.requestId === requestId),
      'type',
    );

  before(async () => {
    await t.manager.post('/budgets', { budgetCode: 'B', name: 'Fund', amount: 500_000 });
    const allocations = [KA, TN, CH].map((dealerCode, at) => ({ dealerCode, amount: 10_000 * (at + 1) }));
    await t.manager.post('/budgets/B/allocations', { allocations });
    await t.manager.post('/programmes', programmeOn('B'));
  });

  it('are told, sign in by link, and take a claim from opening to invoice in their own name', async () => {
    await add(KA, 'ravi@shop.example', 'FULL', 'Ravi', t.dealer);
    const ravi = await t.signIn('ravi@shop.example');
    await t.mailbox.waitFor(ravi, 'gave you access to Hill Moto');
    await postJson(`${t.url}/auth/email-link`, { email: ravi.email });
    await t.mailbox.waitFor(ravi, 'code=');
    const claim = await openOwnClaim(t, 'ON-B', {}, ravi);
    expect(await inboxOf(ravi)).to.include(claim.requestId);
    await propose(claim, ravi);
    await claim.reject();
    await t.mailbox.waitFor(ravi, 'sent your proposal back');
    await propose(claim, ravi);
    await claim.approve();
    await claim.approve();
    await t.mailbox.waitFor(ravi, 'Your proposal was approved');
    const { attachmentId } = await ravi.post(`${claim.path}/attachments`, formWith(pdfOf('bill')));
    const { completion } = await ravi.post(`${claim.claimPath}/completion`, { expenses: linesOf([900]) });
    const linePath = `${claim.path}/attachments/${attachmentId}/line`;
    await t.dealer.put(linePath, { itemId: completion.expenses[0].expenseId });
    await ravi.put(linePath, { itemId: null });
    await claim.approve();
    expect(pluck(await ravi.get('/tasks?kind=SEND_INVOICE'), 'requestId')).to.include(claim.requestId);
    await ravi.post(`${claim.claimPath}/invoice`, {
      invoiceNumber: 'R1',
      invoiceDate: today(t.context),
      gstRate: 18,
    });
    await ravi.post(`${claim.claimPath}/invoice/void`, { reason: 'Mistyped' });
    const own = (await claim.trail(t.asha)).filter(({ actor }) => actor?.userId === ravi.userId);
    expect(own).to.have.length(8);
    for (const { message, details } of own) {
      expect(message).to.include('Ravi, for Hill Moto (East),');
      expect(details).not.to.have.property('isByMember');
    }
    const other = await openOwnClaim(t, 'ON-B');
    await ravi.post(`${other.path}/cancel`, { reason: 'Rain' });
  });

  it('have their own access to each outlet, and see them together or one at a time', async () => {
    const [own, read, foreign] = await Promise.all(
      [KA, TN, CH].map((dealerCode) => claimAt(t, 1, { dealerCode })),
    );
    const imported = await invoicedClaim(t, 'OLD-1', '2025-08-01', 'rival');
    await t.manager.put(`/dealers/code/${TN}/payee`, account);
    const owner = await member('owner', { [KA]: 'FULL', [TN]: 'READ' });
    expect((await owner.get('/me')).dealerCodes).to.deep.equal([KA, TN]);
    const codesIn = async (path) =>
      [...new Set((await owner.all(path)).map((row) => row.dealerCode ?? row.dealer.code))].sort();
    for (const path of ['/dealer-claims', '/budgets']) {
      expect(await codesIn(path)).to.deep.equal([KA, TN]);
      expect(await codesIn(`${path}?dealerCode=${TN}`)).to.deep.equal([TN]);
    }
    expect(await codesIn('/dealer-claims?q=monsoon')).to.deep.equal([KA, TN]);
    expect(pluck(await owner.get('/programmes'), 'available')).to.deep.equal([null]);
    expect(pluck(await owner.get(`/programmes?dealerCode=${TN}`), 'available')).to.deep.equal([20_000]);
    expect(pluck(await owner.get('/tasks'), 'requestId'))
      .to.include(own.requestId)
      .and.not.include(read.requestId);
    expect(await owner.get(`/tasks?dealerCode=${TN}`)).to.deep.equal([]);
    for (const part of ['', '/statement', '/ledger', '/payee', '/members']) {
      expect(await owner.get(`/dealers/code/${TN}${part}`)).to.deep.equal(
        await t.rival.get(`/dealers/code/${TN}${part}`),
      );
      await refused(403, owner.get(`/dealers/code/${CH}${part}`));
    }
    await refused(404, foreign.claim(owner));
    expect((await read.workflow(owner)).allowedActions).to.deep.equal([]);
    expect((await own.workflow(owner)).allowedActions).to.deep.equal(
      (await own.workflow(t.dealer)).allowedActions,
    );
    for (const attempt of [
      () => propose(read, owner),
      () => owner.post(`${read.path}/comments`, { text: 'Hello' }),
      () => owner.post(`${read.path}/attachments`, formWith(pdfOf('x'))),
      () => owner.post(`${read.path}/cancel`, { reason: 'No' }),
      () => owner.post(`/dealer-claims/${imported}/invoice/void`, { reason: 'No' }),
      () => openOwnClaim(t, 'ON-B', { dealerCode: TN }, owner),
    ])
      await refused(403, attempt(), 'READ_ONLY_MEMBER');
    expect(await badFields(openOwnClaim(t, 'ON-B', {}, owner))).to.deep.equal(['dealerCode']);
    await refused(403, openOwnClaim(t, 'ON-B', { dealerCode: CH }, owner));
    await add(TN, owner.email, 'FULL');
    await owner.post(`/dealer-claims/${imported}/invoice/void`, { reason: 'Wrong' });
    const path = `/dealer-claims/${imported}`;
    await owner.post(`${path}/invoice`, { invoiceNumber: 'N1', invoiceDate: '2025-08-01', gstRate: 0 });
    const { runId } = await t.manager.post('/payment-runs', {
      method: 'CREDIT_NOTE',
      date: today(t.context),
    });
    await eventually(() => t.finance.post(`/payment-runs/${runId}/approve`, {}), 10_000);
    const [{ paymentId }] = await t.manager.get(`/payment-runs/${runId}/payments`);
    expect(await owner.get(`/payments/${paymentId}`)).to.deep.equal(
      await t.rival.get(`/payments/${paymentId}`),
    );
    await t.mailbox.waitFor(owner, 'was credited to you');
    await remove(TN, owner);
    await refused(404, owner.get(`/payments/${paymentId}`));
  });

  it('never read staff-only text, also as a spectator, and lose everything at once', async () => {
    const clerk = await member('clerk', { [KA]: 'FULL', [TN]: 'READ' });
    const key = clientFor(t.url, (await clerk.post('/api-keys', { name: 'Books' })).token);
    const [acted, watched, kept] = [
      await claimAt(t, 1),
      await claimAt(t, 1),
      await claimAt(t, 1, { dealerCode: TN }),
    ];
    await propose(acted, clerk);
    await t.asha.post(`${watched.path}/spectators`, { email: clerk.email });
    await t.asha.post(`${watched.path}/comments`, { text: 'Secret', staffOnly: true });
    await t.asha.post(`${watched.path}/attachments?staffOnly=true`, formWith(pdfOf('x'), 'Secret.pdf'));
    await t.asha.post(`${watched.path}/comments`, { text: 'Open' });
    await eventually(async () => expect(await news(clerk, watched)).to.include('COMMENT_ADDED'));
    expect((await news(clerk, watched)).filter((type) => type === 'COMMENT_ADDED')).to.have.length(1);
    for (const path of [
      `${watched.path}/activities`,
      `${watched.path}/attachments`,
      '/activities',
      '/notifications',
    ])
      expect(JSON.stringify(await clerk.all(path))).not.to.include('Secret');
    await eventually(async () => expect(await news(clerk, acted)).to.deep.equal(['TASK_ASSIGNED']));

    await remove(KA, clerk, t.dealer);
    await refused(404, remove(KA, clerk));
    for (const caller of [clerk, key]) await refused(404, acted.claim(caller));
    expect(await news(clerk, acted)).to.deep.equal([]);
    await t.admin.patch(`/dealers/code/${TN}`, { isActive: false });
    for (const path of ['/dealer-claims', '/workflows', '/activities', '/budgets', '/programmes', '/tasks'])
      expect(await key.get(path), path).to.deep.equal([]);
    await refused(404, watched.claim(clerk));
    await t.admin.patch(`/dealers/code/${TN}`, { isActive: true });
    await kept.claim(clerk);
    const log = await t.admin.get(`/audit-log?subjectId=${clerk.userId}&subject=MEMBER`);
    expect(pluck(log, 'action')).to.have.members(['CREATED', 'CREATED', 'REMOVED']);
  });

  it('are managed only by their dealer, who learns nothing of other people and renames nobody', async () => {
    const shared = await member('shared', { [KA]: 'FULL' });
    await refused(403, add(KA, 'x@shop.example', 'FULL', 'X', t.rival));
    await refused(403, add(KA, 'x@shop.example', 'FULL', 'X', shared));
    await refused(403, remove(KA, shared, t.rival));
    await refused(404, remove(TN, shared, t.rival));
    const [staff, dealer] = await Promise.all(
      [t.asha, t.dealer].map(({ email }) => refused(400, add(TN, email, 'READ', 'X', t.rival))),
    );
    expect(staff.errors).to.deep.equal(dealer.errors);
    await add(TN, shared.email, 'READ', 'Nickname', t.rival);
    expect(pluck(await t.rival.get(`/dealers/code/${TN}/members`), 'displayName'))
      .to.include('Nickname')
      .and.not.include('shared');
    expect((await shared.get('/me')).displayName).to.equal('shared');
    const memberships = [{ dealerId: t.northern.userId, access: 'READ' }];
    const crowd = Array.from({ length: LIMITS.membersOfDealer }, (_each, at) => ({
      before: null,
      after: newUser({
        kind: 'MEMBER',
        userId: newId(),
        email: `n${at}@shop.example`,
        displayName: 'N',
        memberships,
      }),
    }));
    await inTransaction(t.db, (session) => saveUsers(t.db, crowd, session));
    await refused(409, add(CH, shared.email, 'READ'), 'LIMIT_REACHED');
    await add(CH, 'n0@shop.example', 'FULL');
  });

  it('never become staff, dealers, cover or successors, also once removed', async () => {
    const gone = await member('gone', { [KA]: 'FULL' });
    const { email, userId } = gone;
    const day = today(t.context);
    await refused(400, t.lead.post('/delegations', { delegateEmail: email, from: day, to: day }));
    await refused(
      400,
      t.admin.post('/handovers', { fromEmail: t.lead.email, toEmail: email, reason: 'Left' }),
    );
    await remove(KA, gone);
    await t.admin.patch(`/users/${userId}`, {
      role: 'ADMIN',
      employeeId: 'E7',
      designation: 'Dealer accountant',
    });
    await refused(400, t.admin.patch(`/users/${userId}`, { employeeId: 'RE-X' }));
    await refused(409, t.admin.patch(`/users/${t.dealer.userId}`, { employeeId: null }), 'HAS_MEMBERS');
    const rows = numbered([{ email, displayName: 'Gone', dealerName: 'Gone', dealerCode: 'X1' }]);
    for (const seed of [seedStaff, seedDealers])
      expect((await seed(t.context, rows, { mayWrite: true })).problems[0].message).to.include('member');
    const identity = { subject: 's', email, emailVerified: true, name: 'Gone', domain: null };
    const policy = { allowedDomains: [], knownUsersOnly: false };
    expect(linkLogin(identity, await existingUser(t.context, email), policy).kind).to.equal('MEMBER');
    await refused(403, gone.get('/users'));
    expect(pluck(await t.asha.get('/dealers'), 'email')).not.to.include(email);
  });

  it('never review a claim of their own business, and nor does an outlet with its PAN', async () => {
    const [both, outsider] = [
      await member('both', { [KA]: 'READ', [TN]: 'FULL' }),
      await member('out', { [TN]: 'FULL' }),
    ];
    const ask = async (email) => {
      const claim = await claimAt(t, 2);
      await t.asha.post(`${claim.path}/approvers/at-level`, { email, level: 2 });
      return claim;
    };
    await refused(400, ask(outsider.email), 'UNFIT_APPROVER');
    const [first, second] = [await ask(t.rival.email), await ask(t.rival.email)];
    await refused(403, first.approve(both));
    expect(await inboxOf(both)).not.to.include(first.requestId);
    await first.approve(outsider);
    await t.admin.patch(`/dealers/code/${TN}`, { pan: DEALERS.dealer.gstin.slice(2, 12) });
    for (const reviewer of [t.rival, outsider]) await refused(403, second.approve(reviewer), 'SELF_APPROVAL');
    await refused(400, ask(t.rival.email), 'UNFIT_APPROVER');
  });

  it('are checked by verify', async () => {
    const odd = await member('odd', { [KA]: 'FULL' });
    const claim = await claimAt(t, 1);
    await propose(claim, odd);
    await t.caughtUp();
    const forge = async (dealerId) => {
      await t.db.driver.users.updateOne(
        { _id: odd.userId },
        { $set: { 'memberships.0.dealerId': dealerId } },
      );
      await t.db.driver.trail.updateOne(
        { requestId: claim.requestId, type: 'PROPOSAL_SUBMITTED' },
        { $set: { 'onBehalfOf.userId': dealerId } },
      );
    };
    await forge(t.asha.userId);
    const { faults } = await verify(t.context);
    await forge(t.dealer.userId);
    expect(faults.join()).to.include('not a dealer').and.include("a level that was not their dealer's");
  });
});
