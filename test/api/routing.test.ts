import { expect } from 'chai';
import { badFields, pluck, refused } from '../support/client.ts';
import { claimAt, inboxOf, openClaim, openRequest } from '../support/requests.ts';
import { useService } from '../support/service.ts';

describe('routing', () => {
  const t = useService();
  const panel = (quorum) => ({ emails: [t.lead.email, t.boss.email, t.extra.email], quorum });

  it('settles one level with one decision, even if the same person holds the next', async () => {
    const request = await openRequest(t, ['lead', 'lead']);
    expect(await request.approve()).to.include({ currentLevel: 2 });
    expect(
      [
        await t.manager.get('/workflows?waitingAt=Level 1'),
        await t.manager.get('/workflows?waitingAt=Level 2'),
      ].map(({ length }) => length),
    ).to.deep.equal([0, 1]);
    expect(await request.reject()).to.include({ status: 'REJECTED', currentLevel: null });
    await refused(400, openRequest(t, ['asha']), 'UNFIT_APPROVER');
    await refused(400, openRequest(t, ['nobody']), 'UNKNOWN_USER');
  });

  it('waits for the quorum, counts each approver once, and needs one rejection only', async () => {
    const request = await openRequest(t, [panel(2), panel('ALL')]);
    expect(await request.approve(t.boss)).to.include({ currentLevel: 1 });
    await refused(409, request.approve(t.boss), 'ALREADY_VOTED');
    expect(await inboxOf(t.boss)).not.to.include(request.requestId);
    expect(await request.approve(t.extra)).to.include({ currentLevel: 2 });
    await request.approve(t.lead);
    expect(await request.approve(t.boss)).to.include({ currentLevel: 2 });
    expect(await request.reject(t.extra)).to.include({ status: 'REJECTED' });
  });

  it('shows a draft to its initiator alone', async () => {
    const draft = await openRequest(t, ['lead'], {
      title: 'Secret plan',
      draft: true,
      spectators: [{ email: t.boss.email }],
    });
    for (const person of [t.lead, t.boss, t.admin]) {
      await refused(404, draft.workflow(person));
      expect(
        JSON.stringify([
          await person.get('/workflows'),
          await person.get('/workflows?q=secret'),
          await person.get('/activities'),
        ]),
      ).not.to.include('Secret');
    }
    await t.asha.patch(draft.path, { title: 'Open plan' });
    expect(await t.asha.post(`${draft.path}/submit`)).to.include({
      title: 'Open plan',
      status: 'PENDING',
      currentLevel: 1,
    });
    expect((await draft.workflow(t.boss)).allowedActions).to.deep.equal(['comment', 'attach']);
    await t.asha.delete(`${draft.path}/spectators/${t.boss.userId}`);
    await refused(404, draft.workflow(t.boss));
    expect(pluck(await t.boss.get('/activities'), 'requestId')).not.to.include(draft.requestId);
  });

  it('lets an ADMIN or whoever added a level skip it, but not on their own request', async () => {
    const request = await openRequest(t, ['lead', 'boss']);
    const skip = async (by) => by.post(`${await request.levelPath()}/skip`, { reason: 'On leave' });
    await refused(403, skip(t.asha));
    await skip(t.admin);
    await request.addApprover('extra', 2);
    expect(pluck((await skip(t.asha)).approvalLevels, 'status')).to.deep.equal([
      'SKIPPED',
      'SKIPPED',
      'PENDING',
    ]);
    const own = await openRequest(t, ['lead'], {}, t.admin);
    await refused(403, t.admin.post(`${await own.levelPath()}/skip`, { reason: 'Mine' }), 'SELF_APPROVAL');
  });

  it('takes a reassigned level from its old approver', async () => {
    const claim = await claimAt(t, 3);
    const reassign = async (by) =>
      by.post(`${await claim.levelPath()}/reassign`, { email: t.boss.email, reason: 'Moved' });
    await refused(403, reassign(t.asha));
    await refused(
      400,
      t.admin.post(`${await claim.levelPath()}/reassign`, { email: t.rival.email, reason: 'Moved' }),
      'UNFIT_APPROVER',
    );
    await reassign(t.admin);
    await refused(403, claim.approve(t.lead));
    expect(await inboxOf(t.lead)).not.to.include(claim.requestId);
    expect(await inboxOf(t.boss)).to.include(claim.requestId);
  });

  it("hands over all of a leaver's open levels, and keeps their past decisions", async () => {
    const leaver = await t.hire('leaver');
    const claims = await Promise.all(
      [3, 3, 1, 4].map((level) => claimAt(t, level, { departmentLeadEmail: leaver.email })),
    );
    await t.admin.patch(`/users/${leaver.userId}`, { isActive: false });
    await refused(400, openClaim(t, { departmentLeadEmail: leaver.email }), 'INACTIVE_USER');
    expect(await t.admin.get(`/workflows?pendingWith=${leaver.email}`)).to.have.length(2);
    const results = await t.admin.post('/handovers', {
      fromEmail: leaver.email,
      toEmail: t.extra.email,
      reason: 'Left',
    });
    expect(pluck(results, 'ok')).to.deep.equal([true, true, true, true]);
    expect(
      await Promise.all(claims.map(async (claim) => (await claim.level(3)).approvers[0].email)),
    ).to.deep.equal([...Array(3).fill(t.extra.email), leaver.email]);
    expect((await claims[0].trail()).at(-1)).to.include({ type: 'LEVEL_REASSIGNED', remarks: 'Left' });
  });

  it("tells an ADMIN, not the leaver's delegate, when a level opens for someone who has left", async () => {
    const leaver = await t.hire('gone');
    const cover = await t.hire('stand-in');
    await leaver.post('/delegations', { delegateEmail: cover.email, from: '2020-01-01', to: '2099-01-01' });
    const claim = await claimAt(t, 5, { departmentLeadEmail: leaver.email, spent: 60_000 });
    await t.caughtUp();
    await t.admin.patch(`/users/${leaver.userId}`, { isActive: false });
    await claim.approve();
    await t.caughtUp();
    expect((await t.admin.get('/notifications'))[0]).to.include({
      type: 'TASK_STRANDED',
      requestId: claim.requestId,
      isWaiting: true,
    });
    expect(pluck(await cover.get('/notifications'), 'type')).to.deep.equal(['TASK_ASSIGNED', 'COVER_SET']);
  });

  it('keeps the votes and the breach of a level whose place an added one takes', async () => {
    const request = await openRequest(t, [panel(2)]);
    await request.approve(t.boss);
    t.at(Date.now() + 30 * 86_400_000);
    await request.addApprover('finance', 1, t.lead);
    await t.lead.post(`${await request.levelPath()}/skip`, { reason: 'Not needed' });
    expect(await request.level()).to.deep.include({ breached: true, decidedBy: [t.boss.userId] });
    await request.approve(t.lead);
    t.at(null);
    await t.caughtUp();
    expect(pluck(await t.extra.get('/notifications'), 'type')).to.include('REQUEST_APPROVED');
  });

  it('takes no decision while paused', async () => {
    const request = await openRequest(t, ['lead']);
    expect(await t.lead.post(`${request.path}/pause`, { reason: 'Waiting for a quote' })).to.include({
      status: 'PAUSED',
      dueAt: null,
    });
    await refused(409, request.approve());
    await t.asha.post(`${request.path}/resume`);
    expect(await request.approve()).to.include({ status: 'APPROVED' });
  });

  it('lets a delegate act on the given days, but never on their own request', async () => {
    const away = await t.hire('away');
    const cover = await t.hire('cover');
    t.at('2031-03-02T12:00+05:30');
    await away.post('/delegations', { delegateEmail: cover.email, from: '2031-03-03', to: '2031-03-04' });
    const first = await openRequest(t, ['away']);
    const later = await openRequest(t, ['away']);
    const own = await openRequest(t, ['away'], {}, cover);
    await refused(404, first.approve(cover));
    t.at('2031-03-03T00:00+05:30');
    expect(await inboxOf(cover)).to.have.members([first.requestId, later.requestId]);
    await refused(403, own.approve(cover), 'SELF_APPROVAL');
    await cover.post(`${first.path}/pause`, { reason: 'Asking' });
    await cover.post(`${first.path}/resume`);
    await first.approve(cover);
    expect(pluck(await first.trail(cover), 'message')).to.include('cover, for away, approved “Level 1”.');
    t.at('2031-03-05T00:00+05:30');
    await refused(404, later.approve(cover));
    t.at(null);
  });

  it('approves in bulk, with a result for each', async () => {
    const requests = [
      await openRequest(t, ['lead']),
      await openRequest(t, ['boss', 'lead']),
      await openRequest(t, ['boss']),
      await openRequest(t, ['lead']),
    ];
    const items = await Promise.all(
      requests.map(async ({ requestId, level }) => ({ requestId, levelId: (await level()).levelId })),
    );
    const results = await t.lead.post('/workflows/bulk-approve', {
      items: items.with(3, { ...items[3], ifMatch: '"7"' }),
    });
    expect(pluck(results, 'status')).to.deep.equal([200, 403, 404, 412]);
    expect((await requests[0].workflow()).status).to.equal('APPROVED');
    expect(
      await badFields(t.lead.post('/workflows/bulk-approve', { items: Array(101).fill(items[0]) })),
    ).to.deep.equal(['items']);
  });

  describe('templates', () => {
    it('give a custom flow a proposal, revisions and a conditional level by tags alone', async () => {
      await t.admin.post('/templates', {
        templateCode: 'capex',
        name: 'Capital spend',
        levels: [
          { levelName: 'Quote', stepAction: 'DEALER_PROPOSAL', stepPersona: 'INITIATOR' },
          {
            levelName: 'Finance Head',
            email: t.finance.email,
            requiredRole: 'MANAGEMENT',
            condition: { totalOver: 500_000 },
          },
          { levelName: 'Manager', stepAction: 'PROPOSAL_EVALUATION', initiatorManager: true },
        ],
      });
      await claimAt(t, 2).then(t.caughtUp);
      const before = await t.manager.get('/kpis/pipeline');
      expect(before).not.to.have.length(0);
      const request = await openRequest(t, undefined, { templateCode: 'CAPEX' });
      await request.propose(500_000);
      expect(await request.waitsAt()).to.equal('Manager');
      await request.reject(t.lead);
      await request.propose(500_000.01);
      expect(await request.waitsAt()).to.equal('Finance Head');
      expect((await t.asha.get(`${request.path}/revisions`))[0].snapshot.totalAmount).to.equal(500_000);
      await t.caughtUp();
      expect(await t.manager.get('/kpis/pipeline')).to.deep.equal(before);
      await refused(
        400,
        openRequest(t, undefined, { templateCode: 'CAPEX' }, t.stranger),
        'MISSING_APPROVER',
      );
    });

    it('leave running claims on the levels they started with', async () => {
      const { name, levels } = await t.admin.get('/templates/DEALER_CLAIM');
      await t.admin.post('/templates', {
        templateCode: 'LONG',
        name,
        templateType: 'DEALER_CLAIM',
        levels: levels.toSpliced(2, 0, { levelName: 'Brand Check', email: t.extra.email }),
      });
      const old = await claimAt(t, 3, { templateCode: 'LONG' });
      expect(await t.admin.put('/templates/LONG', { name, levels })).to.include({ version: 2 });
      expect((await (await openClaim(t, { templateCode: 'LONG' })).workflow()).approvalLevels).to.have.length(
        5,
      );
      await old.approve(t.extra);
      await old.approve(t.lead);
      expect(await old.level()).to.include({ levelNumber: 5, stepPersona: 'DEALER' });
      await old.report(100);
      expect(await old.approve()).to.include({ status: 'APPROVED' });
    });

    it("give an overrun the lead level's quorum", async () => {
      const { name, levels } = await t.admin.get('/templates/DEALER_CLAIM');
      await t.admin.post('/templates', {
        templateCode: 'BOARD',
        name,
        templateType: 'DEALER_CLAIM',
        levels: levels.with(2, { ...levels[2], ...panel(2) }),
      });
      const claim = await claimAt(t, 4, { templateCode: 'BOARD' });
      await claim.approve(t.boss);
      await claim.report(900_000);
      await claim.approve();
      expect(await claim.level()).to.include({ levelName: 'Overrun Approval', quorum: 2 });
    });

    it('are refused when they cannot run', async () => {
      const save = (levels) => t.admin.post('/templates', { templateCode: 'BAD', name: 'Bad', levels });
      expect(await badFields(save([{ levelName: 'Nobody' }, panel(4)]))).to.deep.equal([
        'levels.0',
        'levels.1',
      ]);
      await refused(400, save([{ email: t.lead.email, requiredRole: 'MANAGEMENT' }]), 'UNFIT_APPROVER');
      await refused(404, t.admin.get('/templates/BAD'));
    });
  });
});
