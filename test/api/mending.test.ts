import { expect } from 'chai';
import { badFields, clientFor, pluck, refused } from '../support/client.ts';
import { claimAt, formWith, inboxOf, openRequest, pdfOf, programmeOn } from '../support/requests.ts';
import { emailOf, useService } from '../support/service.ts';

describe('mending a request', () => {
  const t = useService();
  const etagOf = async ({ path }) => (await t.asha.whole('get', path)).headers.get('etag');
  const lastMessage = async (request) => (await request.trail()).at(-1).message;
  const emailsOf = ({ approvalLevels }) =>
    approvalLevels.map(({ approvers }) => pluck(approvers, 'email').join());

  async function notificationsOf(person, { requestId } = { requestId: null }) {
    await t.caughtUp();
    return (await person.get('/notifications')).filter((each) => each.requestId === requestId);
  }

  describe("a draft's levels", () => {
    it('are replaced when an approver of its template has left', async () => {
      const leaver = await t.hire('leaver');
      await t.admin.post('/templates', { templateCode: 'T', name: 'T', levels: [{ email: leaver.email }] });
      const draft = await openRequest(t, undefined, { templateCode: 'T', draft: true });
      await t.admin.patch(`/users/${leaver.userId}`, { isActive: false });
      await refused(400, t.asha.post(`${draft.path}/submit`), 'INACTIVE_USER');
      const edit = (level, by = t.asha, headers = {}) =>
        by.patch(draft.path, { approvalLevels: [level] }, headers);
      for (const level of [{ email: leaver.email }, { email: t.asha.email }, { email: 'no@one.example' }, {}])
        expect(await badFields(edit(level))).to.deep.equal(['approvalLevels.0']);
      expect(await badFields(edit({ stepPersona: 'DEALER' }))).to.deep.equal(['dealerCode']);
      await refused(404, edit({ email: t.lead.email }, t.admin));

      const headers = { 'if-match': await etagOf(draft) };
      expect(await edit({ email: t.lead.email }, t.asha, headers)).to.include({ template: null });
      await refused(412, edit({ email: t.boss.email }, t.asha, headers));
      expect(await lastMessage(draft)).to.include('no longer follows the template T');
      await t.asha.post(`${draft.path}/submit`);
      expect((await refused(409, edit({ email: t.boss.email }))).detail).to.equal(
        'The request is already in progress.',
      );
      expect(await draft.approve(t.lead)).to.include({ status: 'APPROVED' });
    });

    it('are taken back as they are shown, and may lose and regain their form', async () => {
      const levels = [
        { stepAction: 'DEALER_PROPOSAL', stepPersona: 'DEALER' },
        { stepAction: 'PROPOSAL_EVALUATION', stepPersona: 'INITIATOR' },
        { stepPersona: 'DEPARTMENT_LEAD', condition: { totalOver: 10.5 } },
        { emails: [t.boss.email, t.manager.email], quorum: 'ALL', escalate: true },
        { initiatorManager: true },
      ];
      const people = { dealerCode: 'RE-KA-014', departmentLeadEmail: t.lead.email };
      const draft = await openRequest(t, levels, { draft: true, ...people });
      const shown = await draft.addApprover('extra', 6);
      const fields = [
        'levelName',
        'stepAction',
        'stepPersona',
        'quorum',
        'tatHours',
        'requiredRole',
        'condition',
        'escalate',
      ];
      const inputsOf = ({ approvalLevels }) =>
        approvalLevels.map((level) => ({
          ...Object.fromEntries(fields.map((field) => [field, level[field]])),
          emails: pluck(level.approvers, 'email'),
        }));
      await t.asha.patch(draft.path, { approvalLevels: [{ email: t.lead.email }] });
      expect(inputsOf(await t.asha.patch(draft.path, { approvalLevels: inputsOf(shown) }))).to.deep.equal(
        inputsOf(shown),
      );
      const changed = await t.asha.patch(draft.path, {
        dealerCode: 'RE-TN-003',
        departmentLeadEmail: t.finance.email,
      });
      expect(emailsOf(changed)).to.deep.equal(
        emailsOf(shown).with(0, t.rival.email).with(2, t.finance.email),
      );
      await t.asha.post(`${draft.path}/submit`);
      expect(await draft.propose(100)).to.include({ currentLevel: 2 });
    });
  });

  it('takes an added approver off, and tells them', async () => {
    const claim = await claimAt(t, 3);
    await claim.addApprover('extra', 3, t.lead);
    const path = await claim.levelPath(3);
    const mayRemove = async (reader) =>
      pluck((await claim.workflow(reader)).approvalLevels, 'mayRemove').indexOf(true);
    expect(await Promise.all([t.lead, t.admin, t.asha, t.extra].map(mayRemove))).to.deep.equal([
      2, 2, -1, -1,
    ]);
    await refused(403, t.asha.delete(path));
    await refused(412, t.lead.delete(path, undefined, { 'if-match': '"1"' }));
    expect((await t.lead.delete(path)).approvalLevels).to.have.length(5);
    await refused(404, t.lead.delete(path));
    expect(await inboxOf(t.lead)).to.include(claim.requestId);
    await refused(404, claim.workflow(t.extra));
    expect(pluck(await notificationsOf(t.extra, claim), 'message')).to.deep.equal([
      'Vikram Nair took Esha Das off as an approver.',
      'Vikram Nair added Esha Das as an approver, at “Extra Check”.',
    ]);
  });

  it('moves a file to another line, and its flag with it', async () => {
    const [other, claim] = [await claimAt(t, 1), await claimAt(t, 4)];
    const attach = ({ path }, by = t.dealer, query = '') =>
      by.post(`${path}/attachments${query}`, formWith(pdfOf('a bill')));
    await attach(other);
    const { attachmentId } = await attach(claim);
    const secret = await attach(claim, t.asha, '?staffOnly=true');
    const { completion, workflow } = await claim.report({ amount: 10, attachmentId }, 20);
    expect(workflow.allowedActions).to.include('placeFile');
    const itemId = completion.expenses[1].expenseId;
    const place = (by, headers, id = attachmentId) =>
      by.put(`${claim.path}/attachments/${id}/line`, { itemId }, headers);
    const headers = { 'if-match': await etagOf(claim) };
    await refused(403, place(t.asha));
    await refused(404, place(t.dealer, {}, secret.attachmentId));
    expect(pluck((await place(t.dealer, headers)).completion.expenses, 'attachmentId')).to.deep.equal([
      null,
      attachmentId,
    ]);
    await refused(412, place(t.dealer, headers));
    await place(t.dealer);
    expect(await lastMessage(claim)).to.equal(
      'Hill Moto (East) moved receipt.pdf from “Item 1” to “Item 2”.',
    );
    expect((await claim.claim()).flags[0]).to.include({ type: 'DUPLICATE_FILE', itemId });
    await claim.approve();
    await refused(409, place(t.dealer));
  });

  it("takes a draft's wrong file back", async () => {
    const { path } = await openRequest(t, ['lead'], { draft: true });
    await t.asha.post(`${path}/attachments`, formWith(pdfOf('wrong')));
    const [{ attachmentId, mayTakeBack }] = await t.asha.get(`${path}/attachments`);
    await t.asha.delete(`${path}/attachments/${attachmentId}`);
    expect([mayTakeBack, await t.asha.get(`${path}/attachments`)]).to.deep.equal([true, []]);
  });

  describe('a notification', () => {
    it('waits only while its own task does', async () => {
      const claim = await claimAt(t, 2);
      const states = async (person) =>
        (await notificationsOf(person, claim)).map(({ message, isWaiting }) => [message, isWaiting]);
      await claim.reject();
      expect(await states(t.dealer)).to.deep.equal([
        ['Asha Rao sent your proposal back for changes. It now waits for you.', true],
        ['A claim was opened for you to propose its costs.', false],
      ]);
      await claim.propose(10);
      await claim.approve();
      await t.admin.post(`${await claim.levelPath()}/reassign`, { email: t.boss.email, reason: 'Away' });
      expect((await states(t.lead)).at(-1)).to.deep.equal(['Asha Rao approved “Initiator Review”.', false]);
      expect((await states(t.boss))[0][1]).to.equal(true);
    });

    it('stops waiting once its claim is settled', async () => {
      const claim = await claimAt(t, 6);
      const date = new Date().toISOString().slice(0, 10);
      await t.dealer.post(`${claim.claimPath}/invoice`, {
        invoiceNumber: 'B-1',
        invoiceDate: date,
        gstRate: 0,
      });
      expect((await notificationsOf(t.finance, claim))[0]).to.include({
        type: 'SETTLEMENT_DUE',
        isWaiting: true,
      });
      await t.manager.post(`${claim.claimPath}/credit-note`, {
        creditNoteNumber: 'CN-1',
        date,
        kind: 'COMMERCIAL',
      });
      expect((await notificationsOf(t.finance, claim))[0]).to.include({
        message: 'Hill Moto (East) recorded invoice B-1.',
        isWaiting: false,
      });
      expect((await notificationsOf(t.dealer, claim))[0].message).to.include(
        'by credit note CN-1 for ₹50,000.00',
      );
    });

    it('is marked only if it is named, and can be cleared', async () => {
      const reader = await t.hire('reader');
      for (let time = 0; time < 3; time++) await openRequest(t, ['reader']);
      await t.caughtUp();
      const ids = async (query = '') => pluck(await reader.get(`/notifications${query}`), 'notificationId');
      const [first, second, third] = await ids();
      const mark = (by, notificationIds) => by.post('/notifications/read-all', { notificationIds });
      expect([
        await mark(t.asha, [first]),
        await mark(reader, []),
        await mark(reader, [first]),
      ]).to.deep.equal([{ marked: 0 }, { marked: 0 }, { marked: 1 }]);
      await refused(400, mark(reader, Array(1_001).fill(first)));
      await refused(404, t.asha.delete(`/notifications/${second}`));
      for (let time = 0; time < 2; time++) await reader.delete(`/notifications/${second}`);
      expect([await ids(), await ids('?isRead=false'), await ids('?isRead=true')]).to.deep.equal([
        [first, third],
        [third],
        [first],
      ]);
      expect(await reader.post('/notifications/read-all')).to.deep.equal({ marked: 1 });
    });
  });

  it('tells a delegate of cover, enters it once, and shows it on the level', async () => {
    const [away, helper] = [await t.hire('away'), await t.hire('helper')];
    const request = await openRequest(t, ['away', 'lead']);
    const cover = (from, to, delegateEmail = helper.email) =>
      away.post('/delegations', { delegateEmail, from, to });
    const [set, again] = await Promise.all([
      cover('2020-01-01', '2099-01-31'),
      cover('2020-01-01', '2099-01-31'),
    ]);
    expect([again, await cover('2099-01-02', '2099-01-03')]).to.deep.equal([set, set]);
    await cover('2020-01-01', '2099-01-31', t.asha.email);
    expect(pluck((await request.workflow()).approvalLevels, 'coveredBy')).to.deep.equal([
      [{ userId: helper.userId, displayName: 'helper', email: helper.email, forId: away.userId }],
      [],
    ]);
    expect(pluck((await request.approve(helper)).approvalLevels, 'actedBy')).to.deep.equal([['helper'], []]);
    await away.delete(`/delegations/${set.delegationId}`);
    expect(pluck(await notificationsOf(helper), 'message')).to.deep.equal([
      'away ended the cover that you had for them from 1 Jan 2020 to 31 Jan 2099.',
      `away asked you to decide their requests from 1 Jan 2020 to 31 Jan 2099. 1 request was already waiting: ${request.requestNumber}.`,
    ]);
  });

  it('warns of a handover that leaves one person, and logs what moved and by which key', async () => {
    await t.hire('going');
    const [alone, shared] = [
      await openRequest(t, ['going', 'lead']),
      await openRequest(t, ['going', 'boss']),
    ];
    await t.admin.post('/templates', { templateCode: 'G', name: 'G', levels: [{ email: emailOf('going') }] });
    await t.manager.post('/budgets', { budgetCode: 'B', name: 'B', amount: 1 });
    await t.manager.post(
      '/programmes',
      programmeOn('B', { teams: [{ ownerEmail: emailOf('going'), departmentLeadEmail: t.lead.email }] }),
    );
    const { token, keyId } = await t.admin.post('/api-keys', { name: 'HR system' });
    const handover = { fromEmail: emailOf('going'), toEmail: t.lead.email, reason: 'Left' };
    const { warnings } = (await clientFor(t.url, token).whole('post', '/handovers', handover)).body.meta;
    expect(warnings).to.have.length(2);
    expect(warnings[0]).to.include(`Vikram Nair is left with all reviews of ${alone.requestNumber}. `);
    expect(warnings[1]).to.include('both owner and department lead of a team in Rides');
    const log = await t.admin.get('/audit-log?limit=4');
    const apiKey = { keyId, name: 'HR system' };
    expect(pluck(log, 'apiKey')).to.deep.equal([apiKey, apiKey, apiKey, null]);
    expect(log[0].after).to.deep.include({ requests: 2, templates: ['G'], programmes: [], refused: 1 });
    expect(log[0].after.requestNumbers).to.have.members([alone.requestNumber, shared.requestNumber]);
  });

  it("refuses a form's fields in plain words", async () => {
    const approvalLevels = [{ emails: [] }, { emails: [t.lead.email, t.lead.email], tatHours: 0 }];
    const { errors } = await refused(400, t.asha.post('/workflows', { title: '', approvalLevels }));
    expect(pluck(errors, 'message')).to.deep.equal([
      'must not be blank',
      'must not be empty',
      'repeats an earlier entry',
      'must be more than 0',
    ]);
  });
});
