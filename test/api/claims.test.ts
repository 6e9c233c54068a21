import { expect } from 'chai';
import { badFields, pluck, refused } from '../support/client.ts';
import { claimAt, inboxOf, linesOf, openClaim, openRequest } from '../support/requests.ts';
import { useService } from '../support/service.ts';

describe('a dealer claim', () => {
  const t = useService();
  const figures = (proposedBudget, approvedBudget, utilizedBudget, payableAmount, variance) => ({
    proposedBudget,
    approvedBudget,
    utilizedBudget,
    payableAmount,
    variance,
  });

  it('goes through five levels, with its figures exact at each', async () => {
    const claim = await openClaim(t);
    expect(claim.requestNumber).to.match(/^REQ-\d{4}-\d\d-0001$/);
    expect((await claim.workflow(t.dealer)).allowedActions).to.have.members([
      'submitProposal',
      'cancel',
      'comment',
      'attach',
    ]);

    const { proposalDetails } = await claim.propose(0.1, 0.2, 29_999.7);
    expect(proposalDetails.costBreakup[1]).to.deep.equal({ description: 'Item 2', amount: 0.2 });
    expect(proposalDetails.costItems[1]).to.include({
      itemDescription: 'Item 2',
      itemOrder: 1,
      approvedAmount: null,
      isApproved: null,
    });
    await claim.approve(t.asha);
    expect(await claim.figures()).to.deep.equal(figures(30_000, 0, 0, 0, 0));
    await claim.approve(t.lead);
    expect(await claim.figures()).to.deep.equal(figures(30_000, 30_000, 0, 0, 30_000));
    await claim.report(28_250.55);
    expect(await claim.figures()).to.deep.equal(figures(30_000, 30_000, 28_250.55, 0, 1_749.45));
    expect(await claim.approve(t.asha)).to.include({
      status: 'APPROVED',
      currentLevel: null,
      closedAt: null,
    });
    expect(await claim.figures()).to.deep.equal(figures(30_000, 30_000, 28_250.55, 28_250.55, 1_749.45));

    expect(await t.asha.post(`/workflows/${claim.requestNumber.toLowerCase()}/close`))
      .to.include({ status: 'APPROVED' })
      .and.to.have.property('closedAt')
      .that.is.a('string');
    expect(pluck(await claim.trail(), 'type')).to.deep.equal([
      'REQUEST_CREATED',
      'PROPOSAL_SUBMITTED',
      'LEVEL_APPROVED',
      'LEVEL_APPROVED',
      'COMPLETION_SUBMITTED',
      'LEVEL_APPROVED',
      'REQUEST_APPROVED',
      'REQUEST_CLOSED',
    ]);
    expect(await t.asha.get(`${claim.claimPath}/revisions`)).to.deep.equal([]);
    expect(JSON.stringify(await t.db.driver.workflows.findOne({ _id: claim.requestId }))).not.to.match(
      /RE-KA|Budget|amountPaise/,
    );
  });

  for (const [level, formLevel] of [
    [2, 1],
    [3, 1],
    [5, 4],
  ]) {
    it(`returns from level ${level} to level ${formLevel}, under the same level ids`, async () => {
      const claim = await claimAt(t, level);
      const before = await claim.workflow();
      const { approvalLevels, currentLevel, status } = await claim.reject();
      expect({ currentLevel, status }).to.deep.equal({ currentLevel: formLevel, status: 'PENDING' });
      expect(pluck(approvalLevels, 'levelId')).to.deep.equal(pluck(before.approvalLevels, 'levelId'));
      expect(pluck(approvalLevels.slice(formLevel), 'status')).to.deep.equal(
        Array(5 - formLevel).fill('WAITING'),
      );
      expect(await claim.figures()).to.include({
        approvedBudget: formLevel === 1 ? 0 : 50_000,
        utilizedBudget: 0,
      });
      expect(await inboxOf(t.dealer)).to.include(claim.requestId);
    });
  }

  it('keeps the replaced proposal as a revision, and comes back to the next inbox', async () => {
    const claim = await claimAt(t, 3, { proposed: [40_000, 20_000] });
    const first = (await claim.claim()).proposalDetails;
    await claim.reject();
    await claim.propose(35_000, { description: 'Banners', amount: 10_000 });
    expect(await inboxOf(t.asha)).to.include(claim.requestId);
    const [revision, ...others] = await t.dealer.get(`${claim.claimPath}/revisions`);
    expect(others).to.have.length(0);
    expect(revision).to.deep.include({
      revisionNumber: 1,
      kind: 'PROPOSAL',
      triggeredBy: 'SYSTEM_VERSION_SNAPSHOT',
      snapshot: first,
    });
    expect(revision.changes).to.deep.equal({
      totalBefore: 60_000,
      totalAfter: 45_000,
      added: [{ description: 'Banners', amount: 10_000 }],
      removed: [{ description: 'Item 2', amount: 20_000 }],
      changed: [{ description: 'Item 1', before: { amount: 40_000 }, after: { amount: 35_000 } }],
    });
  });

  it('takes an added approver, whose level survives its own rejection', async () => {
    const claim = await claimAt(t, 2);
    const other = await claimAt(t, 2);
    const { approvalLevels } = await claim.addApprover('extra', 3);
    expect(
      approvalLevels.map((level) => `${level.levelNumber} ${level.stepAction} ${level.stepPersona}`),
    ).to.deep.equal([
      '1 DEALER_PROPOSAL DEALER',
      '2 PROPOSAL_EVALUATION INITIATOR',
      '3 NONE ADDITIONAL_APPROVER',
      '4 NONE DEPARTMENT_LEAD',
      '5 EXPENSE_CAPTURE DEALER',
      '6 NONE INITIATOR',
    ]);
    await claim.approve();
    expect(pluck(await t.extra.get('/dealer-claims'), 'requestId')).to.deep.equal([claim.requestId]);
    expect(await t.extra.get('/activities')).to.have.length((await claim.trail()).length);
    await refused(404, other.claim(t.extra));
    await claim.reject(t.extra);
    expect(await claim.waitsAt()).to.equal('Dealer Proposal');
    await claim.propose(45_000);
    await claim.approve();
    await claim.approve(t.extra);
    expect(await claim.waitsAt()).to.equal('Lead Approval');
  });

  it('lets an added approver take the place of the current level, unless that is a form', async () => {
    await refused(409, (await openClaim(t)).addApprover('boss', 1), 'LEVEL_PASSED');
    const claim = await claimAt(t, 3);
    await refused(409, claim.addApprover('boss', 2), 'LEVEL_PASSED');
    await claim.addApprover('boss', 3, t.lead);
    expect(await claim.waitsAt()).to.equal('Extra Check');
    expect(await inboxOf(t.lead)).not.to.include(claim.requestId);
  });

  it('needs one more approval for an overrun, which a return takes away', async () => {
    const claim = await claimAt(t, 6, { proposed: 10_000, spent: 10_750 });
    expect(await claim.level()).to.include({
      levelName: 'Overrun Approval',
      stepPersona: 'DEPARTMENT_LEAD',
      levelNumber: 6,
    });
    expect(pluck((await claim.claim()).flags, 'type')).to.deep.equal(['OVER_BUDGET']);
    expect((await claim.reject(t.lead)).approvalLevels).to.have.length(5);
    await claim.report(10_000.01);
    await claim.approve();
    expect(await claim.approve(t.lead)).to.include({ status: 'APPROVED' });
    expect(await claim.figures()).to.deep.equal(figures(10_000, 10_000, 10_000.01, 10_000.01, -0.01));
  });

  it('keeps only what was proposed once it is cancelled or finally rejected', async () => {
    const cancelled = await claimAt(t, 5);
    const rejected = await claimAt(t, 5);
    await refused(403, t.lead.post(`${cancelled.path}/cancel`, { reason: 'Rain' }));
    await t.dealer.post(`${cancelled.path}/cancel`, { reason: 'Rain' });
    expect(await rejected.reject(t.asha, { final: true })).to.include({ status: 'REJECTED' });
    for (const claim of [cancelled, rejected])
      expect(await claim.figures()).to.deep.equal(figures(50_000, 0, 0, 0, 0));
  });

  it('lets nobody approve their own claim', async () => {
    expect(await badFields(openClaim(t, { departmentLeadEmail: t.asha.email }))).to.deep.equal([
      'departmentLeadEmail',
    ]);
    expect(await badFields(openClaim(t, { departmentLeadEmail: t.rival.email }))).to.deep.equal([
      'departmentLeadEmail',
    ]);
    await refused(403, openClaim(t, {}, t.dealer));
    const claim = await claimAt(t, 3);
    for (const name of ['dealer', 'asha']) await refused(400, claim.addApprover(name, 4), 'UNFIT_APPROVER');
    for (const name of ['dealer', 'asha', 'manager', 'admin']) await refused(403, claim.approve(t[name]));
  });

  it('completes a form level by its form alone, and only once', async () => {
    const claim = await openClaim(t);
    await refused(409, claim.approve(t.dealer), 'FORM_REQUIRED');
    await refused(409, t.admin.post(`${await claim.levelPath()}/skip`, { reason: 'Slow' }), 'FORM_REQUIRED');
    await refused(403, t.asha.post(`${claim.claimPath}/proposal`, { costBreakup: linesOf([1]) }));
    const approved = await claimAt(t, 4);
    await refused(
      409,
      t.dealer.post(`${approved.claimPath}/proposal`, { costBreakup: linesOf([50_000, 15_000]) }),
    );
    expect(await approved.figures()).to.include({ proposedBudget: 50_000 });
  });

  it('lets no decision be changed afterwards', async () => {
    const claim = await claimAt(t, 6);
    await refused(409, t.lead.post(`${await claim.levelPath(3)}/reject`, { reason: 'On second thoughts' }));
    await refused(409, t.asha.post(`${claim.path}/cancel`, { reason: 'Too late' }));
  });

  it('names every bad field, and rounds no amount', async () => {
    const claim = await openClaim(t);
    const costBreakup = [
      { description: ' ', amount: 10.999 },
      { description: 'a\u0000', amount: -1 },
      { description: 'x'.repeat(501), amount: '5' },
    ];
    expect(
      await badFields(t.dealer.post(`${claim.claimPath}/proposal`, { costBreakup, totalAmount: 5 })),
    ).to.have.members([
      ...[0, 1, 2].flatMap((line) => [`costBreakup.${line}.description`, `costBreakup.${line}.amount`]),
      'totalAmount',
    ]);
    await refused(400, claim.propose(9_999_999_999_999.99, 0.01));
    expect(
      (await claim.propose({ description: '🏍'.repeat(500), amount: 0 })).budgetTracking.proposedBudget,
    ).to.equal(0);
    await refused(400, openClaim(t, { dealerCode: 'RE-XX-999' }), 'UNKNOWN_DEALER');
    expect(await badFields(openClaim(t, { dealerCode: 'RE-XX-999', budgetCode: 'NONE' }))).to.deep.equal([
      'dealerCode',
      'budgetCode',
    ]);
  });

  it('shares one list with custom requests, which are no claims', async () => {
    const claim = await openClaim(t, { title: 'Both (a)' });
    const request = await openRequest(t, ['lead'], { title: 'both (b)' });
    const rows = await t.asha.get('/workflows?view=initiated&q=BOTH%20(');
    expect(rows.map((row) => [row.requestId, row.claim?.dealer.code])).to.deep.equal([
      [request.requestId, undefined],
      [claim.requestId, 'RE-KA-014'],
    ]);
    expect(
      pluck(await t.manager.get('/workflows?q=both&templateType=CUSTOM&status=PENDING,PAUSED'), 'requestId'),
    ).to.deep.equal([request.requestId]);
    await refused(404, request.claim());
  });
});
