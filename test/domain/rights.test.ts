import { expect } from 'chai';
import { LIMITS } from '../../src/domain/limits.ts';
import { personOf } from '../../src/domain/people/user.ts';
import { allowedActions } from '../../src/domain/requests/allowed-actions.ts';
import { canSee } from '../../src/domain/workflows/rights.ts';
import { isFitFor, taskOf } from '../../src/domain/workflows/separation.ts';
import { CLAIM_LEVELS, levelsAfterHandover } from '../../src/domain/workflows/template.ts';
import { idsOf } from '../../src/domain/workflows/workflow.ts';
import { as, PEOPLE, whyRefused } from '../support/pure.ts';
import { approvedClaim, byPersona, named, reportedClaim, Story } from '../support/story.ts';

const SELF_APPROVAL = 'FORBIDDEN SELF_APPROVAL';
const [proposal, review, lead, expenses, claimApproval] = CLAIM_LEVELS;
const custom = (...levels) => new Story({ isClaim: false, levels });
const buyersExpenses = named('extra', { stepAction: 'EXPENSE_CAPTURE' });
const covering = (name, ...coveringFor) => as(name, { coveringFor });
const typesOf = ({ events }) => events.map(({ type }) => type);
const actionsOf = ({ request }, who) =>
  allowedActions(request.workflow, request.claim, PEOPLE[who] ?? who).join(' ');

describe('who sees a request', () => {
  it('is its people, MANAGEMENT, and whoever covers for its current approver', () => {
    const { request } = custom(named('lead finance'), named('boss'));
    const everyone = [
      ...Object.values(PEOPLE),
      as('extra', { userId: 'covers boss', coveringFor: ['boss'] }),
    ];
    expect(everyone.filter((actor) => canSee(request, actor)).map(({ userId }) => userId)).to.have.members([
      'asha',
      'lead',
      'boss',
      'admin',
      'manager',
      'finance',
      'delegate',
    ]);
  });

  it('is its initiator alone while it is a draft', () => {
    const draft = new Story({ isClaim: false, levels: [named('lead')], draft: true });
    expect(Object.keys(PEOPLE).filter((name) => canSee(draft.request, PEOPLE[name]))).to.deep.equal(['asha']);
    expect(actionsOf(draft, 'asha')).to.equal('submit edit addApprover addSpectator cancel comment attach');
  });
});

describe('the actions that are offered', () => {
  it('follow a claim from person to person', () => {
    const story = new Story();
    expect(actionsOf(story, 'dealer')).to.equal('submitProposal cancel comment attach');
    expect(actionsOf(story, 'lead')).to.equal('comment attach');
    expect(actionsOf(story, 'rival')).to.equal('');
    story.propose(100).approve('asha');
    expect(actionsOf(story, 'lead')).to.equal('approve reject addApprover addSpectator pause comment attach');
    expect(actionsOf(story, 'admin')).to.equal(
      'skip reassign addApprover addSpectator pause cancel comment attach',
    );
    expect(actionsOf(story.do('pause', 'lead'), 'asha')).to.equal(
      'addSpectator resume cancel comment attach',
    );
    story.do('resume', 'asha').approve('lead').report(100).approve('asha');
    expect(actionsOf(story, 'asha')).to.equal('addSpectator close comment attach');
    expect(actionsOf(story, 'manager')).to.equal('comment attach withdraw recordInvoice');
    expect(actionsOf(story.do('close', 'asha'), 'asha')).to.equal('addSpectator summarise');
  });
});

describe('deciding a level', () => {
  it('is for its approvers, when its turn has come', () => {
    const story = custom(named('lead'), named('boss'));
    expect(story.refuses('approve', 'admin')).to.equal('FORBIDDEN NOT_YOUR_LEVEL');
    expect(story.refuses('reject', 'boss')).to.equal('FORBIDDEN NOT_YOUR_LEVEL');
    expect(story.refuses('approve', 'boss', { at: 2 })).to.equal('CONFLICT LEVEL_NOT_PENDING');
    story.do('pause', 'asha');
    expect(story.refuses('approve', 'lead')).to.equal('CONFLICT WRONG_STATUS');
    expect(story.do('resume', 'asha').approve('lead', 'boss').waitsFor).to.equal('APPROVED');
  });

  it('needs the required role at the time of the vote, also of a delegate', () => {
    const story = custom(named('manager', { requiredRole: 'MANAGEMENT' }));
    expect(story.refuses('approve', as('manager', { role: 'USER' }))).to.equal('FORBIDDEN ROLE_REQUIRED');
    expect(story.refuses('approve', covering('boss', 'manager'))).to.equal('FORBIDDEN ROLE_REQUIRED');
    expect(story.approve(covering('admin', 'manager')).waitsFor).to.equal('APPROVED');
  });

  it('is refused to staff who have become a dealer, but only on a claim', () => {
    const nowDealer = as('lead', { kind: 'DEALER', dealerCode: 'RE-1' });
    expect(new Story().propose(1).approve('asha').refuses('approve', nowDealer)).to.equal(
      'FORBIDDEN STAFF_ONLY',
    );
    expect(custom(named('lead')).approve(nowDealer).waitsFor).to.equal('APPROVED');
  });

  it('counts one vote for a person and one for a place, whoever covers for whom', () => {
    const story = custom(named('lead extra boss', { quorum: 3 })).approve('delegate');
    expect(story.events[0]).to.deep.include({ type: 'LEVEL_APPROVED', onBehalfOf: personOf(PEOPLE.lead) });
    expect(canSee(story.request, as('delegate', { coveringFor: [] }))).to.equal(true);
    for (const who of ['delegate', 'lead'])
      expect(story.refuses('approve', who)).to.equal('CONFLICT ALREADY_VOTED');
    story.approve(covering('manager', 'lead', 'extra'));
    expect(story.events[0].onBehalfOf.userId).to.equal('extra');
    expect(story.approve(covering('boss', 'lead')).events[0].onBehalfOf).to.equal(null);
    expect(story.waitsFor).to.equal('APPROVED');
  });

  it("is refused to the initiator and the claim's dealer, also as cover", () => {
    const story = new Story().propose(1).approve('asha');
    expect(story.refuses('approve', covering('asha', 'lead'))).to.equal(SELF_APPROVAL);
    expect(story.refuses('approve', covering('dealer', 'lead'))).to.equal(SELF_APPROVAL);
    expect(custom(named('lead'), byPersona('DEALER')).approve(covering('dealer', 'lead')).waitsFor).to.equal(
      'DEALER: dealer',
    );
  });

  it('needs the form at a form level', () => {
    const story = new Story();
    for (const command of ['approve', 'reject'])
      expect(story.refuses(command, 'dealer')).to.equal('CONFLICT FORM_REQUIRED');
    expect(story.refuses('skip', 'admin')).to.equal('CONFLICT FORM_REQUIRED');
    expect(story.refuses('submitProposal', 'asha')).to.equal('FORBIDDEN NOT_YOUR_LEVEL');
    expect(story.refuses('submitCompletion', 'dealer')).to.equal('CONFLICT LEVEL_NOT_PENDING');
    expect(custom(named('lead')).refuses('submitProposal', 'lead')).to.equal('CONFLICT NO_SUCH_STEP');
  });
});

describe('whoever submitted a form', () => {
  it('does not approve, reject or skip it, in any name', () => {
    const story = custom(buyersExpenses, named('boss'), named('extra lead')).report(64_000);
    for (const command of ['approve', 'reject'])
      expect(story.refuses(command, covering('extra', 'boss'))).to.equal(SELF_APPROVAL);
    expect(story.refuses('skip', as('extra', { role: 'ADMIN' }))).to.equal(SELF_APPROVAL);
    expect(story.refuses('reassign', 'admin', { user: PEOPLE.extra })).to.equal(
      'INVALID UNFIT_APPROVER email',
    );
    expect(story.refuses('addApprover', 'asha', { user: PEOPLE.extra, level: 2 })).to.equal(
      'INVALID UNFIT_APPROVER email',
    );
    expect(story.approve('boss').refuses('approve', 'extra')).to.equal(SELF_APPROVAL);
    expect(taskOf(story.workflow)).to.deep.equal({
      approverIds: ['extra', 'lead'],
      votesNeeded: 1,
      barredIds: ['asha', 'extra'],
      requiredRole: null,
      needsStaff: false,
    });
  });

  it('is the delegate who did it, not the person who was named', () => {
    const story = custom(buyersExpenses, named('delegate'), named('extra')).do(
      'submitCompletion',
      'delegate',
    );
    expect(story.refuses('approve', 'delegate')).to.equal(SELF_APPROVAL);
    expect(story.do('skip', 'admin').approve('extra').waitsFor).to.equal('APPROVED');
  });

  it('may approve at an INITIATOR level that is their own, and at no other', () => {
    const own = custom(
      byPersona('INITIATOR', { stepAction: 'EXPENSE_CAPTURE' }),
      byPersona('INITIATOR'),
    ).report(1);
    expect(own.approve('asha').waitsFor).to.equal('APPROVED');
    expect(
      custom(buyersExpenses, byPersona('INITIATOR')).report(1).refuses('approve', covering('extra', 'asha')),
    ).to.equal(SELF_APPROVAL);
  });

  it('may fill in the next form, and review one that someone else submitted', () => {
    const quote = named('extra', { stepAction: 'DEALER_PROPOSAL' });
    expect(custom(quote, buyersExpenses).propose(1).report(1).waitsFor).to.equal('APPROVED');
    const story = custom(quote, named('boss', { stepAction: 'EXPENSE_CAPTURE' }), named('extra'));
    expect(story.propose(1).report(1).approve('extra').waitsFor).to.equal('APPROVED');
  });

  it("may be a claim's dealer who then acknowledges it", () => {
    expect(
      approvedClaim(1, 1, { levels: [...CLAIM_LEVELS, byPersona('DEALER')] }).approve('dealer').waitsFor,
    ).to.equal('APPROVED');
  });
});

describe('a task', () => {
  it('is only for those who are active, unbarred, and of the role and kind that it needs', () => {
    const story = new Story({
      levels: [
        proposal,
        named('manager finance admin', { quorum: 3, requiredRole: 'MANAGEMENT' }),
        expenses,
        claimApproval,
      ],
    });
    const task = taskOf(
      story.propose(1).approve(as('boss', { role: 'ADMIN', coveringFor: ['manager'] })).workflow,
    );
    expect(task).to.deep.include({
      approverIds: ['finance', 'admin'],
      votesNeeded: 2,
      barredIds: ['asha', 'dealer', 'manager', 'boss'],
    });
    const variants = [{}, { isActive: false }, { role: 'USER' }, { kind: 'DEALER' }, { userId: 'boss' }];
    expect(variants.map((fields) => isFitFor(task, as('finance', fields)))).to.deep.equal([
      true,
      false,
      false,
      false,
      false,
    ]);
    expect(isFitFor(taskOf(new Story().workflow), PEOPLE.dealer)).to.equal(true);
    expect(taskOf(approvedClaim().workflow)).to.equal(null);
  });
});

describe('skipping a level', () => {
  it('is for an ADMIN whose request it is not, and for whoever added the level', () => {
    const story = new Story().propose(1).approve('asha');
    expect(story.refuses('skip', 'manager')).to.equal('FORBIDDEN NOT_YOURS_TO_SKIP');
    for (const name of ['asha', 'dealer'])
      expect(story.refuses('skip', as(name, { role: 'ADMIN' }))).to.equal(SELF_APPROVAL);
    expect(story.refuses('skip', 'admin', { at: 5 })).to.equal('CONFLICT LEVEL_NOT_PENDING');
    story.do('addApprover', 'lead', { user: PEOPLE.boss, level: 3 });
    expect(story.refuses('skip', as('asha', { role: 'ADMIN' }))).to.equal(SELF_APPROVAL);
    story.do('skip', 'lead').do('addApprover', 'asha', { user: PEOPLE.boss, level: 4 }).do('skip', 'asha');
    expect(story.events[0]).to.deep.include({
      type: 'LEVEL_SKIPPED',
      remarks: 'A reason',
      informIds: ['asha'],
    });
    expect(story.waitsFor).to.equal('Lead Approval: lead');
  });
});

describe('managing a request', () => {
  it("is for its initiator, an ADMIN and the current level's staff", () => {
    const story = new Story();
    for (const who of ['dealer', 'lead', 'manager']) {
      for (const command of ['pause', 'resume'])
        expect(story.refuses(command, who)).to.equal('FORBIDDEN NOT_YOURS_TO_STEER');
      expect(story.refuses('addSpectator', who, { user: PEOPLE.boss })).to.equal(
        'FORBIDDEN NOT_YOURS_TO_STEER',
      );
    }
    expect(story.refuses('resume', 'admin')).to.equal('CONFLICT WRONG_STATUS');
    expect(story.do('pause', 'admin').refuses('pause', 'asha')).to.equal('CONFLICT WRONG_STATUS');
    expect(story.refuses('addApprover', 'asha', { user: PEOPLE.boss, level: 2 })).to.equal(
      'CONFLICT WRONG_STATUS',
    );
    expect(approvedClaim().refuses('addSpectator', 'lead', { user: PEOPLE.boss })).to.equal(
      'FORBIDDEN NOT_YOURS_TO_STEER',
    );
  });

  it('adds a spectator once, and removes only that one', () => {
    const story = new Story().do('addSpectator', 'asha', { user: PEOPLE.boss });
    expect(story.events[0]).to.deep.include({
      type: 'SPECTATOR_ADDED',
      details: { spectator: 'boss' },
      informIds: ['boss'],
    });
    expect(story.refuses('addSpectator', 'asha', { user: PEOPLE.boss })).to.equal(
      'CONFLICT ALREADY_SPECTATOR',
    );
    expect(story.refuses('removeSpectator', 'lead', { user: PEOPLE.boss })).to.equal(
      'FORBIDDEN NOT_YOURS_TO_STEER',
    );
    expect(story.refuses('removeSpectator', 'asha', { user: PEOPLE.extra })).to.equal('NOT_FOUND NOT_FOUND');
    story
      .do('addSpectator', 'asha', { user: PEOPLE.extra })
      .do('removeSpectator', 'asha', { user: PEOPLE.boss });
    expect(story.events[0]).to.deep.include({ type: 'SPECTATOR_REMOVED', details: { spectator: 'boss' } });
    expect(idsOf(story.workflow.spectators)).to.deep.equal(['extra']);
    for (let count = 1; count < LIMITS.spectators; count++)
      story.do('addSpectator', 'asha', { user: as('boss', { userId: count }) });
    expect(story.refuses('addSpectator', 'asha', { user: PEOPLE.boss })).to.equal('CONFLICT LIMIT_REACHED');
  });

  it('cancels only what is undecided, and closes only what is decided', () => {
    const story = new Story();
    expect(story.refuses('cancel', 'manager')).to.equal('FORBIDDEN NOT_YOURS_TO_CANCEL');
    expect(story.refuses('close', 'asha')).to.equal('CONFLICT NOT_DECIDED');
    expect(story.refuses('submit', 'asha', { activeIds: [] })).to.equal('CONFLICT WRONG_STATUS');
    expect(story.do('cancel', 'dealer').refuses('cancel', 'asha')).to.equal('CONFLICT WRONG_STATUS');
    expect(story.refuses('close', 'admin')).to.equal('FORBIDDEN NOT_INITIATOR');
    expect(story.do('close', 'asha').refuses('close', 'asha')).to.equal('CONFLICT ALREADY_CLOSED');
  });
});

describe('adding an approver', () => {
  const add = (story, user, level) =>
    story.refuses('addApprover', 'asha', { user: PEOPLE[user] ?? user, level });

  it('takes any fit person, at a level that has not been passed', () => {
    const story = new Story();
    for (const user of ['asha', 'dealer'])
      expect(add(story, user, 2)).to.equal('INVALID UNFIT_APPROVER email');
    expect(add(story, as('boss', { isActive: false }), 2)).to.equal('INVALID INACTIVE_USER email');
    expect(add(story, 'boss', 7)).to.equal('INVALID INVALID_INPUT level');
    expect(add(story, 'boss', 1)).to.equal('CONFLICT LEVEL_PASSED');
    story.do('addApprover', 'asha', { user: PEOPLE.rival, level: 6 });
    expect(story.events[0]).to.deep.nested.include({
      type: 'LEVEL_ADDED',
      'level.levelNumber': 6,
      'details.approverEmail': 'rival@x.example',
    });
    expect(story.waitsFor).to.equal('Dealer Proposal: dealer');
    expect(add(story.propose(1), 'boss', 1)).to.equal('CONFLICT LEVEL_PASSED');
    expect(story.do('addApprover', 'asha', { user: PEOPLE.boss, level: 2 }).waitsFor).to.equal(
      'Additional Approval: boss',
    );
    expect(add(custom(...Array(LIMITS.levels).fill(named('lead'))), 'boss', 2)).to.equal(
      'CONFLICT LIMIT_REACHED',
    );
  });
});

describe('reassigning a level', () => {
  const to = (name, fields) => ({ user: PEOPLE[name], ...fields });

  it("is for an ADMIN, on an open level that is not the dealer's", () => {
    const story = new Story().propose(1).approve('asha');
    expect(story.refuses('reassign', 'manager', to('boss'))).to.equal('FORBIDDEN ROLE_REQUIRED');
    expect(story.refuses('reassign', 'admin', to('boss', { at: 4 }))).to.equal('CONFLICT DEALER_LEVEL');
    expect(story.refuses('reassign', 'admin', to('boss', { at: 2 }))).to.equal('CONFLICT LEVEL_SETTLED');
    for (const name of ['asha', 'dealer', 'rival'])
      expect(story.refuses('reassign', 'admin', to(name))).to.equal('INVALID UNFIT_APPROVER email');
    story.do('reassign', 'admin', to('boss'));
    expect(story.events[0]).to.deep.nested.include({
      type: 'LEVEL_REASSIGNED',
      informIds: ['lead'],
      'details.toId': 'boss',
    });
    expect([story.waitsFor, canSee(story.request, PEOPLE.lead)]).to.deep.equal(['Lead Approval: boss', true]);
    expect(story.do('cancel', 'asha').refuses('reassign', 'admin', to('extra', { at: 3 }))).to.equal(
      'CONFLICT WRONG_STATUS',
    );
    expect(
      custom(named('manager', { requiredRole: 'MANAGEMENT' })).refuses('reassign', 'admin', to('boss')),
    ).to.equal('INVALID UNFIT_APPROVER email');
  });

  it('gives nobody a second vote', () => {
    const story = custom(named('lead extra boss', { quorum: 3 })).approve('delegate');
    const fromEmail = 'boss@x.example';
    expect(story.refuses('reassign', 'admin', to('manager'))).to.equal('INVALID INVALID_INPUT fromEmail');
    expect(story.refuses('reassign', 'admin', to('manager', { fromEmail: 'lead@x.example' }))).to.equal(
      'INVALID INVALID_INPUT fromEmail',
    );
    for (const name of ['delegate', 'extra'])
      expect(story.refuses('reassign', 'admin', to(name, { fromEmail }))).to.equal(
        'CONFLICT ALREADY_APPROVER',
      );
    expect(story.do('reassign', 'admin', to('manager', { fromEmail })).waitsFor).to.equal(
      'lead extra boss: lead extra manager',
    );
  });
});

describe('a level of several approvers', () => {
  const people = { ...PEOPLE, boss: as('boss', { isActive: false }) };
  const open = (level, options) => new Story({ isClaim: false, people, levels: [level], ...options });

  it('drops a leaver and the initiator as long as its quorum can be met', () => {
    const story = open(named('asha boss lead extra', { quorum: 2 }));
    expect([story.waitsFor, ...typesOf(story)]).to.deep.equal([
      'asha boss lead extra: lead extra',
      'REQUEST_CREATED',
      'APPROVER_REMOVED',
      'APPROVER_REMOVED',
    ]);
    expect(whyRefused(() => open(named('boss lead', { quorum: 2 })))).to.equal(
      'INVALID INACTIVE_USER levels',
    );
    expect(whyRefused(() => open(named('asha lead', { quorum: 2 })))).to.equal(
      'INVALID UNFIT_APPROVER levels',
    );
  });

  it('drops someone who has lost the role only from a template', () => {
    const level = named('lead manager', { requiredRole: 'MANAGEMENT' });
    expect(whyRefused(() => open(level))).to.equal('INVALID UNFIT_APPROVER levels');
    expect(open(level, { template: { templateCode: 'T', version: 1 } }).waitsFor).to.equal(
      'lead manager: manager',
    );
  });

  it('drops someone who left while the request was a draft', () => {
    const draft = open(named('lead extra'), { draft: true });
    expect(draft.refuses('submit', 'asha', { activeIds: [] })).to.equal(
      'INVALID INACTIVE_USER approvalLevels',
    );
    expect(draft.do('submit', 'asha', { activeIds: ['extra'] }).waitsFor).to.equal('lead extra: extra');
  });
});

describe('a handover', () => {
  const refusal = (story, from, to) =>
    story.refuses('handOver', 'admin', { leaver: PEOPLE[from], successor: PEOPLE[to] });
  const NOTHING_LEFT = 'CONFLICT LEVEL_SETTLED';

  it('moves an open level at once', () => {
    const story = new Story().propose(1).approve('asha').handOver('lead', 'boss');
    expect([story.waitsFor, ...typesOf(story)]).to.deep.equal([
      'Lead Approval: boss',
      'REQUEST_HANDED_OVER',
      'LEVEL_REASSIGNED',
    ]);
    expect(story.events.map(({ informIds, remarks }) => [informIds, remarks])).to.deep.equal([
      [[], 'A reason'],
      [['lead'], 'A reason'],
    ]);
    expect([story.workflow.initiator.userId, canSee(story.request, PEOPLE.lead)]).to.deep.equal([
      'asha',
      true,
    ]);
  });

  it("keeps a decision under its maker's name, and gives a later round to the last successor", () => {
    const story = new Story({ levels: [proposal, named('extra'), lead, expenses, claimApproval] })
      .propose(1)
      .approve('extra');
    story.handOver('extra', 'boss');
    expect([idsOf(story.workflow.approvalLevels[1].approvers), typesOf(story)]).to.deep.equal([
      ['extra'],
      ['REQUEST_HANDED_OVER'],
    ]);
    expect(refusal(story, 'extra', 'boss')).to.equal(NOTHING_LEFT);
    expect(story.handOver('boss', 'manager').do('reject', 'lead').propose(1).waitsFor).to.equal(
      'extra: manager',
    );
  });

  it('reaches a form that a return reopens, and a vote at the current level', () => {
    const story = custom(buyersExpenses, named('lead boss finance', { quorum: 2 }))
      .report(1)
      .approve('lead');
    story
      .handOver('extra', 'manager')
      .handOver('lead', 'admin')
      .do('reassign', 'admin', { user: PEOPLE.delegate, fromEmail: 'finance@x.example' });
    expect(story.do('reject', 'boss').waitsFor).to.equal('extra: manager');
    expect(story.report(1).waitsFor).to.equal('lead boss finance: admin boss delegate');
  });

  it('gives an overrun to the successor, also where no level names the lead', () => {
    expect(reportedClaim(1, 2).handOver('lead', 'boss').approve('asha').waitsFor).to.equal(
      'Overrun Approval: boss',
    );
    const story = new Story({ levels: [proposal, review, expenses, claimApproval] })
      .propose(1)
      .approve('asha')
      .report(2);
    for (const name of ['asha', 'rival'])
      expect(refusal(story, 'lead', name)).to.equal('INVALID UNFIT_APPROVER toEmail');
    expect(story.handOver('lead', 'boss').approve('asha').waitsFor).to.equal('Overrun Approval: boss');
  });

  it('leaves alone what can never come back to the leaver', () => {
    expect(refusal(custom(named('lead'), named('boss')).approve('lead'), 'lead', 'extra')).to.equal(
      NOTHING_LEFT,
    );
    expect(refusal(approvedClaim(), 'lead', 'extra')).to.equal(NOTHING_LEFT);
    expect(refusal(approvedClaim().do('close', 'asha'), 'asha', 'extra')).to.equal(NOTHING_LEFT);
    expect(refusal(reportedClaim(), 'dealer', 'extra')).to.equal(NOTHING_LEFT);
    expect(refusal(new Story(), 'dealer', 'rival')).to.equal('CONFLICT DEALER_LEVEL');
  });

  it('drops the leaver where the successor cannot take the place, if the others are enough', () => {
    for (const successor of ['asha', 'boss']) {
      const story = custom(named('lead boss')).handOver('lead', successor);
      expect([story.waitsFor, story.events[1].type, story.events[1].details.approverId]).to.deep.equal([
        'lead boss: boss',
        'APPROVER_REMOVED',
        'lead',
      ]);
    }
    const both = () => custom(named('lead boss', { quorum: 2 }));
    expect(refusal(both(), 'lead', 'asha')).to.equal('INVALID UNFIT_APPROVER toEmail');
    expect(refusal(both(), 'lead', 'boss')).to.equal('CONFLICT ALREADY_APPROVER');
    expect(refusal(both().approve('delegate'), 'boss', 'delegate')).to.equal('CONFLICT ALREADY_APPROVER');
    expect(refusal(reportedClaim(), 'lead', 'asha')).to.equal('INVALID UNFIT_APPROVER toEmail');
  });

  it("makes the successor the initiator, and keeps the first one's limits", () => {
    const story = new Story().propose(1);
    expect(refusal(approvedClaim(), 'asha', 'rival')).to.equal('INVALID NOT_STAFF toEmail');
    story.handOver('asha', 'boss');
    expect(story.events[0]).to.deep.nested.include({ informIds: ['boss'], 'details.isInitiator': true });
    story.approve('boss').handOver('boss', 'extra');
    for (const name of ['asha', 'boss', 'extra'])
      expect(story.refuses('approve', covering(name, 'lead'))).to.equal(SELF_APPROVAL);
    expect(story.refuses('reassign', 'admin', { user: PEOPLE.extra })).to.equal(
      'INVALID UNFIT_APPROVER email',
    );
    story.approve('lead').report(1).approve('extra');
    expect(story.refuses('close', 'asha')).to.equal('FORBIDDEN NOT_INITIATOR');
    expect(story.do('close', 'extra').workflow.formerInitiatorIds).to.deep.equal(['asha', 'boss']);
  });

  it('takes the new initiator off a level that can do without them, and leaves them one that cannot', () => {
    const story = custom(
      named('lead boss'),
      named('lead extra', { stepPersona: 'INITIATOR' }),
      named('lead'),
    ).handOver('asha', 'lead');
    expect([story.waitsFor, ...typesOf(story)]).to.deep.equal([
      'lead boss: boss',
      'REQUEST_HANDED_OVER',
      'APPROVER_REMOVED',
    ]);
    expect(story.approve('boss', 'lead', 'lead').waitsFor).to.equal('APPROVED');
  });

  it('replaces the leaver in a template, or drops them if the others are enough', () => {
    const emailsAfter = (level, successor, templateType = 'CUSTOM') =>
      levelsAfterHandover(
        { templateType, levels: [level, named('extra')] },
        'lead@x.example',
        PEOPLE[successor],
      ).map(({ emails }) => emails.join());
    expect(emailsAfter(named('lead'), 'rival')).to.deep.equal(['rival@x.example', 'extra@x.example']);
    expect(emailsAfter(named('lead boss'), 'boss')[0]).to.equal('boss@x.example');
    expect(emailsAfter(named('lead boss'), 'rival', 'DEALER_CLAIM')[0]).to.equal('boss@x.example');
    expect(whyRefused(() => emailsAfter(named('lead', { requiredRole: 'ADMIN' }), 'boss'))).to.equal(
      'INVALID UNFIT_APPROVER toEmail',
    );
  });
});

describe('attaching a file', () => {
  it('for staff only is hidden in the trail, and is no evidence', () => {
    const story = new Story();
    expect(story.refuses('attach', 'dealer', { staffOnly: true })).to.equal('FORBIDDEN STAFF_ONLY');
    story.do('attach', 'lead', { staffOnly: true });
    expect([story.events[0].staffOnly, story.request.fileHashes]).to.deep.equal([true, []]);
    expect(story.do('attach', 'dealer').request.fileHashes).to.deep.equal(['hash']);
  });

  it('to a closed claim is for those who invoice it, until it is settled', () => {
    const story = approvedClaim()
      .do('close', 'asha')
      .do('attach', 'dealer')
      .do('recordInvoice', 'dealer')
      .do('attach', 'manager');
    expect(story.refuses('attach', 'asha')).to.equal('CONFLICT ALREADY_CLOSED');
    expect(story.do('recordCreditNote', 'finance').refuses('attach', 'dealer')).to.equal(
      'CONFLICT ALREADY_CLOSED',
    );
  });
});
