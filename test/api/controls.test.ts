import { expect } from 'chai';
import { inventedGstin, numbered } from '../../scripts/samples/people.ts';
import { seedDealers } from '../../src/services/people/roster.ts';
import { clientFor, eventually, pluck, refused } from '../support/client.ts';
import {
  claimAt,
  finishedClaim,
  formWith,
  inboxOf,
  openClaim,
  openRequest,
  pdfOf,
} from '../support/requests.ts';
import { startApi, useService } from '../support/service.ts';

describe('the controls', () => {
  const t = useService();
  const today = new Date().toISOString().slice(0, 10);
  const ALWAYS = { from: '2020-01-01', to: '2099-01-01' };
  let numbers = 0;

  const invoice = (claim, fields = {}, by = t.dealer) =>
    by.post(`${claim.claimPath}/invoice`, {
      invoiceNumber: `I-${++numbers}`,
      invoiceDate: today,
      gstRate: 18,
      ...fields,
    });
  const credit = (claim, by, fields = {}) =>
    by.post(`${claim.claimPath}/credit-note`, {
      creditNoteNumber: `C-${++numbers}`,
      date: today,
      kind: 'COMMERCIAL',
      ...fields,
    });
  const flagsOn = async (claim, reader = t.manager) => pluck((await claim.claim(reader)).flags, 'type');
  const skip = async (request) => t.admin.post(`${await request.levelPath()}/skip`, { reason: 'Away' });
  const handOver = (from, to) =>
    t.admin
      .whole('post', '/handovers', { fromEmail: from.email, toEmail: to.email, reason: 'Left' })
      .then(({ body }) => body);
  const deactivate = ({ userId }) => t.admin.patch(`/users/${userId}`, { isActive: false });
  const noticesOf = async (person, { requestId }) => {
    await t.caughtUp();
    return pluck(
      (await person.all('/notifications')).filter((each) => each.requestId === requestId),
      'type',
    );
  };
  async function claimTemplate(templateCode, change) {
    const { name, levels } = await t.admin.get('/templates/DEALER_CLAIM');
    await t.admin.post('/templates', {
      templateCode,
      name,
      templateType: 'DEALER_CLAIM',
      levels: change(levels),
    });
    return { templateCode };
  }

  describe('on who acted', () => {
    it('do not let a delegate who passed every level settle the claim', async () => {
      const owner = await t.hire('owner');
      const head = await t.hire('head', { role: 'MANAGEMENT' });
      await owner.post('/delegations', { delegateEmail: head.email, ...ALWAYS });
      const claim = await openClaim(t, { departmentLeadEmail: head.email }, owner);
      await claim.propose(1_000);
      for (const step of [1, 2]) await claim.approve(head, { comments: `Step ${step}` });
      await claim.report(80_000);
      await claim.approve(head);
      await head.post('/workflows/bulk-approve', {
        items: [{ requestId: claim.requestId, levelId: (await claim.level()).levelId }],
      });
      await invoice(claim);
      expect((await claim.workflow(head)).allowedActions).not.to.include('recordCreditNote');
      await refused(403, credit(claim, head), 'SEPARATION_OF_DUTIES');
      expect(await flagsOn(claim)).to.have.members(['OVER_BUDGET', 'SINGLE_APPROVER']);
      expect(await credit(claim, t.finance)).to.include({ settlementState: 'SETTLED' });
    });

    it('do not let an ADMIN who skipped every review settle the claim', async () => {
      const claim = await claimAt(t, 2);
      for (let level = 2; level <= 3; level++) await skip(claim);
      await claim.report(50_000);
      await skip(claim);
      await invoice(claim);
      await refused(403, credit(claim, t.admin), 'SEPARATION_OF_DUTIES');
      expect(await flagsOn(claim)).to.deep.equal(['UNREVIEWED']);
    });

    it("keep a form out of its submitter's inbox and notifications, and tell an ADMIN if nobody else can decide", async () => {
      const buyer = await t.hire('buyer');
      const checker = await t.hire('checker');
      await checker.post('/delegations', { delegateEmail: buyer.email, ...ALWAYS });
      const form = { email: buyer.email, stepAction: 'EXPENSE_CAPTURE' };
      const covered = await openRequest(t, [form, 'checker']);
      const own = await openRequest(t, [form, 'buyer']);
      for (const request of [covered, own]) {
        await request.report(64_000);
        await refused(403, request.approve(buyer), 'SELF_APPROVAL');
        expect(await noticesOf(buyer, request)).to.deep.equal(['TASK_ASSIGNED']);
      }
      expect([await inboxOf(buyer), await inboxOf(checker)]).to.deep.equal([[], [covered.requestId]]);
      expect([await noticesOf(t.admin, covered), await noticesOf(t.admin, own)]).to.deep.equal([
        [],
        ['TASK_STRANDED'],
      ]);
    });

    it('take a level out of the inbox of someone who has lost the role or become a dealer', async () => {
      const demoted = await t.hire('demoted', { role: 'MANAGEMENT' });
      const request = await openRequest(t, [{ email: demoted.email, requiredRole: 'MANAGEMENT' }]);
      const claim = await claimAt(t, 3, { departmentLeadEmail: demoted.email });
      await t.admin.patch(`/users/${demoted.userId}`, { role: 'USER' });
      await refused(403, request.approve(demoted), 'ROLE_REQUIRED');
      expect(await inboxOf(demoted)).to.deep.equal([claim.requestId]);
      await t.admin.patch(`/users/${demoted.userId}`, { employeeId: 'RE-NEW-1' });
      await refused(403, claim.approve(demoted), 'STAFF_ONLY');
      expect(await inboxOf(demoted)).to.deep.equal([]);
    });

    it('remind a delegate, and tell them of the breach', async () => {
      const away = await t.hire('away');
      const cover = await t.hire('cover');
      await away.post('/delegations', { delegateEmail: cover.email, ...ALWAYS });
      const request = await openRequest(t, [{ email: away.email, tatHours: 0.0001 }], {
        priority: 'EXPRESS',
      });
      await eventually(async () =>
        expect(await noticesOf(cover, request)).to.have.members([
          'TASK_ASSIGNED',
          'TAT_REMINDER',
          'TAT_REMINDER',
          'TAT_BREACHED',
        ]),
      );
    });
  });

  describe('on amounts', () => {
    it('send an overrun to a threshold that the proposal stayed under', async () => {
      const head = { levelName: 'Finance Head', email: t.finance.email, condition: { totalOver: 500_000 } };
      const template = await claimTemplate('THRESHOLD', (levels) => levels.toSpliced(3, 0, head));
      const claim = await claimAt(t, 6, { ...template, proposed: 490_000, spent: 2_000_000 });
      await claim.approve(t.lead);
      expect([await claim.waitsAt(), await inboxOf(t.finance)]).to.deep.equal([
        'Finance Head',
        [claim.requestId],
      ]);
      expect(await claim.approve(t.finance)).to.include({ status: 'APPROVED' });
    });

    it('show a send-back to the dealer on the lines, beside their own notes', async () => {
      const claim = await claimAt(t, 2, { proposed: { amount: 9_000, notes: 'Two days' } });
      const [{ costItemId: itemId }] = (await claim.claim()).proposalDetails.costItems;
      await claim.reject(t.asha, { items: [{ itemId, approvedAmount: 4_500, notes: 'One day only' }] });
      expect((await claim.claim(t.dealer)).proposalDetails.costItems[0]).to.include({
        approvedAmount: 4_500,
        notes: 'One day only',
        submitterNotes: 'Two days',
        reviewerNotes: 'One day only',
      });
    });

    it('give a withdrawn claim back to its budget, and take it out of the KPIs', async () => {
      await t.manager.post('/budgets', { budgetCode: 'W', name: 'Events', amount: 100_000 });
      const claim = await claimAt(t, 6, { budgetCode: 'W', activityType: 'Forged', spent: 40_000 });
      const withdraw = (by) => by.post(`${claim.claimPath}/withdraw`, { reason: 'Forged' });
      await refused(403, withdraw(t.asha));
      await invoice(claim);
      await refused(409, withdraw(t.manager));
      await t.dealer.post(`${claim.claimPath}/invoice/void`, { reason: 'Forged' });
      expect(await withdraw(t.manager)).to.nested.include({
        'workflow.status': 'CANCELLED',
        settlementState: 'NOT_DUE',
      });
      expect(await t.manager.get('/budgets/W')).to.include({ reserved: 0, spent: 0, available: 100_000 });
      expect(await noticesOf(t.dealer, claim)).to.include('REQUEST_CANCELLED');
      const rows = await t.manager.get('/kpis/budget-vs-actual?groupBy=activityType');
      expect(rows.find(({ key }) => key === 'Forged')).to.include({ utilizedBudget: 0, payableAmount: 0 });

      await t.import([finishedClaim('UNPAID', { settled: false }), finishedClaim('PAID')]);
      await t.manager.post('/dealer-claims/UNPAID/withdraw', { reason: 'Forged' });
      await refused(409, t.manager.post('/dealer-claims/PAID/withdraw', { reason: 'Forged' }));
    });
  });

  describe('on documents', () => {
    const outlet = { dealerCode: 'RE-KA-015' };
    before(() =>
      seedDealers(
        t.context,
        numbered([
          {
            ...outlet,
            dealerName: 'Hill Moto (West)',
            email: 'outlet@dealer.example',
            gstin: inventedGstin('KA', 14),
          },
        ]),
        { mayWrite: true },
      ),
    );

    it('let only one of two outlets with one GSTIN record an invoice, even at the same moment', async () => {
      const claims = [await claimAt(t, 6), await claimAt(t, 6, outlet)];
      const other = await startApi(t.env);
      const managers = [t.manager, clientFor(other.url, t.manager.token)];
      const body = { invoiceNumber: 'SAME', invoiceDate: today, gstRate: 18 };
      const answers = await Promise.all(
        claims.map((claim, index) => managers[index].call('post', `${claim.claimPath}/invoice`, body)),
      ).finally(other.stop);
      expect(pluck(answers, 'status')).to.have.members([200, 409]);
      const [winner, loser] = answers[0].status === 200 ? claims : claims.toReversed();
      await t.manager.post(`${winner.claimPath}/invoice/void`, { reason: 'Wrong outlet' });
      await invoice(loser, body, t.manager);
    });

    it('take an IRN once, and a credit note number for one dealer and date', async () => {
      const claims = [await claimAt(t, 6), await claimAt(t, 6), await claimAt(t, 6, outlet)];
      await invoice(claims[0], { irn: 'ab'.repeat(32) });
      await refused(409, invoice(claims[1], { irn: 'AB'.repeat(32) }), 'DUPLICATE_INVOICE');
      for (const claim of claims.slice(1)) await invoice(claim, {}, t.manager);
      const note = { creditNoteNumber: 'ONE' };
      for (const claim of claims.slice(0, 2)) await credit(claim, t.finance, note);
      await t.finance.post(`${claims[0].claimPath}/credit-note/void`, { reason: 'Wrong' });
      await refused(409, credit(claims[2], t.finance, note), 'DUPLICATE_CREDIT_NOTE');
    });

    it("flag another outlet's bill of the same year, to staff only", async () => {
      const bill = (date) => ({ spent: { amount: 100, billNumber: 'T-7', date } });
      const first = await claimAt(t, 5, bill('2025-03-31'));
      expect(await flagsOn(await claimAt(t, 5, bill('2025-04-01')))).to.deep.equal([]);
      await claimAt(t, 5, { ...outlet, ...bill('2024-04-01') });
      expect([await flagsOn(first), await flagsOn(first, t.dealer)]).to.deep.equal([['DUPLICATE_BILL'], []]);
    });

    it('hide a staff-only file from the dealer everywhere', async () => {
      const claim = await claimAt(t, 4);
      const upload = (by) =>
        by.post(`${claim.path}/attachments?staffOnly=true`, formWith(pdfOf('audit'), 'audit.pdf'));
      await refused(403, upload(t.dealer), 'STAFF_ONLY');
      const { attachmentId, staffOnly } = await upload(t.lead);
      expect([staffOnly, (await t.asha.get(`${claim.path}/attachments`)).length]).to.deep.equal([true, 1]);
      await refused(404, t.dealer.get(`${claim.path}/attachments/${attachmentId}`));
      await refused(400, claim.report({ amount: 1, attachmentId }));
      const seen = [
        await t.dealer.page(`${claim.path}/attachments?total=true`),
        await claim.trail(t.dealer),
        await t.dealer.get('/activities'),
      ];
      expect([seen[0].page.total, JSON.stringify(seen).includes('audit.pdf')]).to.deep.equal([0, false]);
    });

    it("take the invoice's file on a claim that was closed early", async () => {
      const claim = await claimAt(t, 6);
      await t.asha.post(`${claim.path}/close`);
      expect(await t.dealer.post(`${claim.path}/attachments`, formWith(pdfOf('invoice')))).to.include({
        staffOnly: false,
      });
    });
  });

  describe('when a person', () => {
    it('leaves, give their reopened level, requests, drafts, templates and reports to the successor', async () => {
      const leaver = await t.hire('leaver');
      const successor = await t.hire('successor');
      const report = await t.hire('report', { managerEmail: leaver.email });
      const template = await claimTemplate('BRAND', (levels) =>
        levels.with(1, { levelName: 'Brand', email: leaver.email }),
      );
      const returned = await claimAt(t, 3, template);
      const owned = await openClaim(t, {}, leaver);
      const ownDraft = await openRequest(t, ['lead'], { draft: true }, leaver);
      const othersDraft = await openRequest(t, ['leaver'], { draft: true });
      await deactivate(leaver);

      const { data, meta } = await handOver(leaver, successor);
      expect([pluck(data, 'ok'), meta.templates]).to.deep.equal([
        Array(4).fill(true),
        [{ templateCode: 'BRAND', ok: true, version: 2, problem: null }],
      ]);
      expect((await handOver(leaver, successor)).data).to.deep.equal([]);
      await returned.reject();
      await returned.propose(1);
      await t.asha.post(`${othersDraft.path}/submit`);
      expect(await inboxOf(successor)).to.have.members([returned.requestId, othersDraft.requestId]);
      await successor.post(`${ownDraft.path}/submit`);
      await successor.post(`${owned.path}/cancel`, { reason: 'Off' });
      await successor.post(`${owned.path}/close`);
      expect((await (await openClaim(t, template)).level(2)).approvers[0].email).to.equal(successor.email);
      expect(await report.get('/me')).to.include({ managerEmail: successor.email });
    });

    it("leaves a template's any-one-of-three level, open new claims without them", async () => {
      const leaver = await t.hire('third');
      const template = await claimTemplate('ANY', (levels) =>
        levels.with(1, { emails: [leaver.email, t.asha.email, t.boss.email] }),
      );
      const earlier = await openClaim(t, template);
      await deactivate(leaver);
      expect(pluck((await (await openClaim(t, template)).level(2)).approvers, 'email')).to.deep.equal([
        t.boss.email,
      ]);
      await earlier.propose(1);
      expect(await noticesOf(t.admin, earlier)).to.deep.equal([]);
    });

    it('changes address, follow them in templates, open requests and cover', async () => {
      const mover = await t.hire('mover');
      await mover.post('/delegations', { delegateEmail: t.extra.email, ...ALWAYS });
      await t.admin.post('/templates', {
        templateCode: 'MOVE',
        name: 'Move',
        levels: [{ emails: [mover.email, t.boss.email] }],
      });
      const waiting = await openRequest(t, undefined, {
        templateCode: 'MOVE',
        spectators: [{ email: mover.email }],
      });
      const own = await openClaim(t, {}, mover);
      const email = 'moved@maker.example';
      await t.admin.patch(`/users/${mover.userId}`, { email });
      await t.hire('mover');
      const next = await openRequest(t, undefined, { templateCode: 'MOVE' });
      expect((await next.level()).approvers[0]).to.include({ userId: mover.userId, email });
      const shown = [
        await waiting.workflow(),
        await own.workflow(t.manager),
        await t.extra.get('/delegations'),
      ];
      for (const each of shown) expect(JSON.stringify(each)).to.include(email).and.not.include(mover.email);
      await t.admin.post(`${await waiting.levelPath()}/reassign`, {
        fromEmail: email,
        email: t.lead.email,
        reason: 'Busy',
      });
    });
  });
});
