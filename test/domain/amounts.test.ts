import { expect } from 'chai';
import { flagsOf } from '../../src/domain/claims/flags.ts';
import { notesOf } from '../../src/domain/forms/form.ts';
import { MAX_PAISE } from '../../src/domain/money.ts';
import { CLAIM_LEVELS } from '../../src/domain/workflows/template.ts';
import { as, inIndia, PEOPLE } from '../support/pure.ts';
import { approvedClaim, byPersona, named, reportedClaim, Story } from '../support/story.ts';

const [proposal, review, lead, expenses, claimApproval] = CLAIM_LEVELS;
const over = (name, totalOver, fields) => named(name, { condition: { totalOver }, ...fields });
const withLevels = (...levels) => ({ levels: [proposal, review, lead, ...levels, expenses, claimApproval] });
const figuresOf = ({ request }) => Object.values(request.claim.budgetTracking);
const linesOf = ({ request }, kind = 'PROPOSAL') => request.forms[kind].lines;
const amountsOf = (story) =>
  linesOf(story).map(({ isApproved, approvedPaise }) => `${isApproved} ${approvedPaise}`);

describe("a claim's figures", () => {
  it('are proposed, approved, utilized, payable and variance, at each step', () => {
    const story = new Story().propose(600, 400);
    expect(figuresOf(story.do('approve', 'asha', { cut: { 0: 500 } }))).to.deep.equal([1_000, 0, 0, 0, 0]);
    expect(figuresOf(story.approve('lead'))).to.deep.equal([1_000, 900, 0, 0, 900]);
    expect(figuresOf(story.report(700, 100))).to.deep.equal([1_000, 900, 800, 0, 100]);
    expect(figuresOf(story.do('reject', 'asha'))).to.deep.equal([1_000, 900, 0, 0, 900]);
    expect(figuresOf(story.report(750).approve('asha'))).to.deep.equal([1_000, 900, 750, 750, 150]);
    expect(figuresOf(reportedClaim().do('reject', 'asha', { final: true }))).to.deep.equal([100, 0, 0, 0, 0]);
  });

  it('never total more than the largest amount', () => {
    expect(new Story().refuses('submitProposal', 'dealer', { lines: [MAX_PAISE, 1] })).to.equal(
      'INVALID INVALID_INPUT costBreakup',
    );
    expect(figuresOf(new Story().propose(MAX_PAISE))[0]).to.equal(MAX_PAISE);
  });
});

describe('a line decision', () => {
  it('cuts, declines or ticks a line, and records each change', () => {
    const story = new Story().propose(100, 200, 300, 400);
    story.do('approve', 'asha', {
      cut: { 0: 50, 1: { isApproved: false, approvedAmount: 0 }, 2: { isApproved: true }, 3: {} },
    });
    expect(amountsOf(story)).to.deep.equal(['true 50', 'false 0', 'true 300', 'null null']);
    expect(story.events[0]).to.deep.nested.include({
      type: 'LINES_DECIDED',
      onBehalfOf: null,
      'details.kind': 'PROPOSAL',
      'details.lines.length': 3,
    });
    expect(story.events[0].details.lines[0]).to.deep.include({
      amountPaise: 100,
      before: { approvedAmountPaise: null, isApproved: null, notes: null },
      after: { approvedAmountPaise: 50, isApproved: true, notes: null },
    });
    story.do('approve', 'delegate', { cut: { 0: { isApproved: true }, 1: { isApproved: true }, 3: 400 } });
    expect(amountsOf(story)).to.deep.equal(['true 50', 'true 200', 'true 300', 'true 400']);
    expect(story.events[0].onBehalfOf.userId).to.equal('lead');
    expect(story.report(1).do('approve', 'asha', { cut: { 0: {} } }).events[0].type).to.equal(
      'LEVEL_APPROVED',
    );
  });

  it('is refused for another line, above what was asked, or from the wrong person', () => {
    const story = new Story().propose(100, 100);
    expect(
      story.refuses('approve', 'asha', { cut: { 0: 101, 1: { isApproved: false, approvedAmount: 1 } } }),
    ).to.equal('INVALID INVALID_INPUT items.0.approvedAmount items.1.approvedAmount');
    expect(story.refuses('approve', 'asha', { items: [{ itemId: 'other' }] })).to.equal(
      'INVALID INVALID_INPUT items.0.itemId',
    );
    expect(story.refuses('approve', 'lead', { cut: { 0: 101 } })).to.equal('FORBIDDEN NOT_YOUR_LEVEL');
    story.do('addApprover', 'asha', { user: PEOPLE.rival, level: 2 });
    expect(story.refuses('approve', 'rival', { cut: { 0: 1 } })).to.equal('FORBIDDEN STAFF_ONLY');
    expect(story.approve('rival').waitsFor).to.equal('Initiator Review: asha');
    expect(
      new Story({ isClaim: false, levels: [named('lead')] }).refuses('approve', 'lead', {
        items: [{ itemId: 'x' }],
      }),
    ).to.equal('INVALID INVALID_INPUT items');
  });

  it('raises nothing under an earlier vote of its level, or at an added level', () => {
    const story = new Story({
      levels: [proposal, named('lead boss', { quorum: 2 }), expenses, claimApproval],
    }).propose(90_000, 500);
    story.do('approve', 'lead', { cut: { 0: 10_000 } });
    expect(story.refuses('approve', 'boss', { cut: { 0: 10_001, 1: 0 } })).to.equal(
      'CONFLICT RAISE_AFTER_VOTE',
    );
    story.do('addApprover', 'asha', { user: PEOPLE.extra, level: 2 });
    expect(story.refuses('approve', 'extra', { cut: { 0: 10_001 } })).to.equal('FORBIDDEN CANNOT_RAISE');
    expect(story.approve('extra').refuses('approve', 'boss', { cut: { 0: 90_000 } })).to.equal(
      'CONFLICT RAISE_AFTER_VOTE',
    );
    expect(figuresOf(story.do('approve', 'boss', { cut: { 0: 10_000, 1: 400 } }))[1]).to.equal(10_400);
  });

  it("keeps the submitter's note beside the reviewer's", () => {
    const story = new Story().propose({ amount: 1, notes: 'Ours' }, { amount: 1, notes: 'Kept' }, 1);
    story
      .do('approve', 'asha', { cut: { 0: { notes: 'First' }, 1: { notes: 'Kept' }, 2: { notes: 'Only' } } })
      .do('approve', 'lead', { cut: { 0: { notes: 'Second' }, 2: 1 } });
    expect(linesOf(story).map((line) => [line.notes, ...Object.values(notesOf(line))])).to.deep.equal([
      ['Second', 'Ours', 'Second'],
      ['Kept', 'Kept', null],
      ['Only', null, 'Only'],
    ]);
  });

  it('stays on a form that is sent back, until that is submitted again', () => {
    const story = new Story()
      .propose({ amount: 900, notes: 'Ours' })
      .do('reject', 'asha', { cut: { 0: { approvedAmount: 500, notes: 'Too dear' } } });
    expect(linesOf(story)[0]).to.include({ approvedPaise: 500, notes: 'Too dear' });
    expect(story.events.map(({ type, informIds }) => [type, ...informIds].join())).to.deep.equal([
      'LINES_DECIDED',
      'LEVEL_REJECTED,asha',
    ]);
    const { revision, events } = story.attempt('submitProposal', 'dealer', {
      lines: [{ amount: 600, notes: 'Ours' }],
    });
    expect(revision.changes.changed).to.deep.equal([
      { description: 'Item 0', before: { amountPaise: 900 }, after: { amountPaise: 600 } },
    ]);
    expect(events[0]).to.deep.include({
      type: 'PROPOSAL_SUBMITTED',
      details: { totalAmountPaise: 600, lines: 1, revisionNumber: 1 },
    });
  });
});

describe('an overrun', () => {
  it('needs the lead from the first paisa, once, and again after a return', () => {
    expect(approvedClaim(100, 100).waitsFor).to.equal('APPROVED');
    const story = approvedClaim(100, 101);
    expect([story.waitsFor, story.level.stepPersona, story.events[1].remarks]).to.deep.equal([
      'Overrun Approval: lead',
      'DEPARTMENT_LEAD',
      'Expenses exceed the approved budget by ₹0.01.',
    ]);
    expect(story.do('reject', 'lead').report(102).approve('asha', 'lead').waitsFor).to.equal('APPROVED');
  });

  it("has the rules of the lead's first level", () => {
    const board = named('manager finance', {
      stepPersona: 'DEPARTMENT_LEAD',
      quorum: 2,
      requiredRole: 'MANAGEMENT',
      escalate: true,
    });
    const story = new Story({ levels: [proposal, board, lead, expenses, claimApproval] })
      .propose(1)
      .approve('manager', 'finance', 'lead');
    expect(story.report(2).approve('asha').level).to.include({
      quorum: 2,
      requiredRole: 'MANAGEMENT',
      escalate: true,
    });
    expect(story.waitsFor).to.equal('Overrun Approval: manager finance');
  });

  it('is judged by each threshold that the proposal stayed under and the expenses are over', () => {
    const options = withLevels(over('boss', 500), over('finance', 1_000), over('extra', 2_000));
    const story = approvedClaim(500, 2_000, options).approve('lead');
    expect([story.waitsFor, story.events[1].remarks]).to.deep.equal([
      'boss: boss',
      "Expenses of ₹20.00 are over this level's threshold of ₹5.00.",
    ]);
    expect(story.approve('boss').waitsFor).to.equal('finance: finance');
    expect(story.do('skip', 'admin').waitsFor).to.equal('APPROVED');
    expect(approvedClaim(490, 2_000, options).do('approve', 'lead', { cut: { 0: 500 } }).waitsFor).to.equal(
      'APPROVED',
    );
  });

  it('is judged again by a level that cut the proposal to under its threshold, but not by one that passed more', () => {
    const passed = (cut) =>
      new Story(withLevels(over('boss', 500)))
        .propose(600)
        .approve('asha', 'lead')
        .do('approve', 'boss', { cut })
        .report(900)
        .approve('asha', 'lead');
    expect([passed({ 0: 500 }).waitsFor, passed({ 0: 501 }).waitsFor]).to.deep.equal([
      'boss: boss',
      'APPROVED',
    ]);
  });

  it("does not ask a threshold's approvers twice about the same expenses", () => {
    const options = { levels: [...withLevels(over('boss', 500)).levels, over('boss', 500)] };
    expect(approvedClaim(400, 900, options).approve('boss', 'lead').waitsFor).to.equal('APPROVED');
    expect(
      approvedClaim(400, 900, options).approve(as('extra', { coveringFor: ['boss'] }), 'lead').waitsFor,
    ).to.equal('boss: boss');
  });

  it("is judged by a custom request's thresholds too", () => {
    const story = new Story({ isClaim: false, levels: [proposal, over('boss', 500), expenses] }).propose(400);
    expect(story.report(501).waitsFor).to.equal('boss: boss');
  });
});

describe('flags', () => {
  const now = inIndia('2027-01-04T10:00');
  const context = {
    reader: PEOPLE.manager,
    candidates: [],
    readings: [],
    businessIds: ['dealer'],
    isDealerActive: true,
    now,
    zone: 'Asia/Kolkata',
    yearStartMonth: 4,
  };
  const flagsOn = ({ request }, fields) =>
    flagsOf(request, { ...context, ...fields }).map(({ type }) => type);
  const leadAsCover = as('lead', { coveringFor: ['asha'] });
  const skipAll = (story) => story.do('skip', 'admin').do('skip', 'admin');

  it('are absent from an ordinary claim, also with ordinary cover', () => {
    expect(flagsOn(approvedClaim().do('recordInvoice', 'dealer'))).to.deep.equal([]);
    expect(
      flagsOn(new Story().propose(1).approve('asha', 'delegate').report(2).approve('asha', 'delegate')),
    ).to.deep.equal(['OVER_BUDGET']);
    expect(
      flagsOn(
        new Story({ levels: [proposal, named('boss'), named('boss extra'), expenses, claimApproval] })
          .propose(1)
          .approve('boss', 'boss'),
      ),
    ).to.deep.equal([]);
    expect(
      flagsOn(
        new Story()
          .propose(1)
          .do('addApprover', 'asha', { user: PEOPLE.boss, level: 2 })
          .do('skip', 'asha')
          .approve('asha'),
      ),
    ).to.deep.equal([]);
  });

  it('show one person who passed levels meant for two, by any way of acting', () => {
    const panels = { levels: [proposal, named('boss'), named('extra finance'), expenses, claimApproval] };
    for (const story of [
      new Story().propose(1).approve(leadAsCover, 'lead'),
      new Story().propose(1).handOver('asha', 'lead').approve('lead', 'lead'),
      new Story(panels).propose(1).do('reassign', 'admin', { user: PEOPLE.extra }).approve('extra', 'extra'),
      new Story(panels)
        .propose(1)
        .do('skip', 'admin')
        .approve(as('admin', { coveringFor: ['extra'] })),
      skipAll(new Story().propose(1)),
    ])
      expect(flagsOn(story)).to.deep.equal(['SINGLE_APPROVER']);
  });

  it('do not count a level that two passed, one that is unfinished, or a round that was undone', () => {
    const story = new Story({
      levels: [proposal, named('boss'), named('extra finance', { quorum: 2 }), expenses, claimApproval],
    });
    expect(flagsOn(story.propose(1).approve('boss', as('boss', { coveringFor: ['extra'] })))).to.deep.equal(
      [],
    );
    expect(flagsOn(story.approve('finance'))).to.deep.equal([]);
    expect(
      flagsOn(
        new Story()
          .propose(1)
          .do('skip', 'admin')
          .do('reject', 'lead')
          .propose(1)
          .approve('asha')
          .do('skip', 'admin'),
      ),
    ).to.deep.equal([]);
  });

  it('show expenses that passed by skips alone', () => {
    const story = skipAll(new Story().propose(1)).report(2);
    expect(flagsOn(story)).to.deep.equal(['OVER_BUDGET', 'SINGLE_APPROVER']);
    expect(flagsOn(skipAll(story))).to.deep.equal(['OVER_BUDGET', 'UNREVIEWED', 'OVERRUN_SKIPPED']);
    expect(flagsOn(reportedClaim(1, 2).do('skip', 'admin').approve('lead'))).to.deep.equal(['OVER_BUDGET']);
    expect(
      flagsOn(
        reportedClaim(1, 1, { levels: [...CLAIM_LEVELS, byPersona('DEALER')] })
          .do('skip', 'admin')
          .approve('dealer'),
      ),
    ).to.deep.equal(['UNREVIEWED']);
  });

  it('show an expense that was declined in the proposal', () => {
    const line = (description, category) => ({ description, category, amount: 100 });
    const claiming = (expense, decision = { isApproved: false }) =>
      new Story()
        .propose(line('Bar', 'Drinks'), line('Bar stools', 'Venue'), line('Tent', 'Venue'))
        .approve('asha')
        .do('approve', 'lead', { cut: { 0: decision } })
        .report(expense);
    for (const expense of [
      line('BAR', 'Venue'),
      line('Open bar, evening', 'Venue'),
      line('Refreshments', 'drinks'),
    ])
      expect(flagsOn(claiming(expense))).to.deep.equal(['DECLINED_IN_PROPOSAL']);
    expect(flagsOn(claiming(line('Bar', 'Venue'), 0))).to.deep.equal(['DECLINED_IN_PROPOSAL']);
    for (const expense of [line('Bar stools', 'Venue'), line('Barricades', 'Venue')])
      expect(flagsOn(claiming(expense))).to.deep.equal([]);
    expect(
      flagsOn(claiming(line('Bar', 'Drinks')).do('approve', 'asha', { cut: { 0: { isApproved: false } } })),
    ).to.deep.equal([]);
  });

  it('show a date after the day it was entered, GST without a GSTIN, and an inactive dealer', () => {
    const later = { now: inIndia('2030-01-01T00:00') };
    expect(flagsOn(reportedClaim(9, { amount: 1, date: '2027-01-04' }))).to.deep.equal([]);
    expect(flagsOn(reportedClaim(9, { amount: 1, date: '2027-01-05' }), later)).to.deep.equal([
      'FUTURE_DATE',
    ]);
    expect(
      flagsOn(approvedClaim().do('recordInvoice', 'dealer', { invoiceDate: '2027-04-01' }), later),
    ).to.deep.equal(['FUTURE_DATE']);
    const unregistered = (gstRate) =>
      approvedClaim().do('recordInvoice', 'dealer', { gstRate, dealer: as('dealer', { gstin: null }) });
    expect([flagsOn(unregistered(18)), flagsOn(unregistered(0))]).to.deep.equal([['NO_GSTIN'], []]);
    expect(flagsOn(unregistered(0), { isDealerActive: false })).to.deep.equal(['DEALER_INACTIVE']);
    expect(
      flagsOn(unregistered(0).do('recordCreditNote', 'finance'), { isDealerActive: false }),
    ).to.deep.equal([]);
  });

  it('show a bill that is claimed twice on one claim, but not one that is split', () => {
    const twice = (one, other) =>
      flagsOn(
        reportedClaim(900, [
          { amount: 100, ...one },
          { amount: 100, ...other },
        ]),
      );
    const receipt = { description: 'Tent', attachmentSha256: 'hash' };
    expect(twice({ billNumber: 'B-207' }, { billNumber: 'b 207' })).to.deep.equal(['DUPLICATE_BILL']);
    expect(twice(receipt, receipt)).to.deep.equal(['DUPLICATE_BILL']);
    expect(twice({ billNumber: '7' }, { billNumber: '7', amount: 50 })).to.deep.equal([]);
    expect(twice({ ...receipt, billNumber: '7' }, { ...receipt, billNumber: '8' })).to.deep.equal([]);
    expect(
      twice({ billNumber: '7', date: '2026-03-31' }, { billNumber: '7', date: '2026-04-01' }),
    ).to.deep.equal([]);
  });

  it('show a bill of the same business and financial year on another claim', () => {
    const story = reportedClaim(900, { amount: 100, billNumber: '7', date: '2026-04-01' });
    const beside = (date, fields) =>
      flagsOn(story, {
        businessIds: ['dealer', 'outlet'],
        candidates: [
          {
            dealerId: 'dealer',
            viewerIds: [],
            fileHashes: [],
            createdAt: inIndia('2026-03-20T10:00'),
            submittedAt: inIndia('2026-04-02T10:00'),
            expenses: [{ billNumber: '7', date }],
            ...fields,
          },
        ],
      }).length;
    expect([beside('2027-03-31'), beside('2026-03-31'), beside(undefined)]).to.deep.equal([1, 0, 1]);
    expect([
      beside('2026-05-01', { dealerId: 'outlet' }),
      beside('2026-05-01', { dealerId: 'rival' }),
    ]).to.deep.equal([1, 0]);
  });
});
