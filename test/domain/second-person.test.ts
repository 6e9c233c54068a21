// Money takes two people on every path. Each case checks the rule, and that the audit names a breach of it.
import { expect } from 'chai';
import { auditRequest } from '../../src/domain/audit/request-controls.ts';
import { barredSettlerIds } from '../../src/domain/settlement/rights.ts';
import { CLAIM_LEVELS } from '../../src/domain/workflows/template.ts';
import { approvedForBank, drafted, followed, invoiced, onResult, paidByBank } from '../support/payments.ts';
import { as, PEOPLE } from '../support/pure.ts';
import { approvedClaim, named, reportedClaim, Story } from '../support/story.ts';

const BARRED = 'FORBIDDEN SEPARATION_OF_DUTIES';
const flagsOf = ({ flags }) => flags.map(({ type }) => type);
const findings = ({ trail }) =>
  auditRequest(trail, []).map(({ message, predatesRule }) =>
    predatesRule ? `earlier: ${message}` : message,
  );

/** Gives what the audit finds if a rule had let `userId` take the last step. */
function asIfBy(userId, { trail }, fields = {}) {
  expect(findings({ trail })).to.deep.equal([]);
  return findings({ trail: trail.with(-1, { ...trail.at(-1), actor: { userId }, ...fields }) }).join();
}

describe('a second pair of eyes', () => {
  const reviewedBy = (...levels) =>
    new Story({ levels: [...CLAIM_LEVELS.slice(0, 4), ...levels] })
      .propose(5)
      .approve('asha', 'lead')
      .report(5);
  const add = (story, name) => story.do('addApprover', 'asha', { user: PEOPLE[name], level: 5 });

  for (const [what, pass] of [
    ['a level that the initiator adds and skips', (story) => add(story, 'extra').do('skip', 'asha')],
    ['a skip by an ADMIN', (story) => add(story, 'extra').do('skip', 'admin')],
    ["another dealer's vote", (story) => add(story, 'rival').approve('rival')],
  ])
    it(`is not ${what}`, () => {
      const story = pass(reviewedBy(named('manager')))
        .approve('manager')
        .do('recordInvoice', 'dealer');
      expect(story.refuses('recordCreditNote', 'manager')).to.equal(BARRED);
      story.do('recordCreditNote', 'finance');
      expect(asIfBy('manager', story)).to.match(
        /^it was settled by someone who passed its expenses, and no other employee/,
      );
      expect(asIfBy('manager', story, { format: 4 })).to.match(/^earlier: /);
    });

  it("is another employee's vote", () => {
    const story = add(reviewedBy(named('manager')), 'extra').approve('extra', 'manager');
    expect(findings(story.do('recordInvoice', 'dealer').do('recordCreditNote', 'manager'))).to.deep.equal([]);
  });

  it('is missing for both of two who only skipped, and for a dealer who alone voted', () => {
    const story = reviewedBy(named('boss'), named('extra'))
      .do('skip', 'admin')
      .do('skip', as('manager', { role: 'ADMIN' }));
    expect(barredSettlerIds(story.request)).to.have.members(['asha', 'dealer', 'admin', 'manager']);
    expect(
      flagsOf(
        add(reviewedBy(named('boss')), 'rival')
          .approve('rival')
          .do('skip', 'admin'),
      ),
    ).to.include('UNREVIEWED');
  });
});

describe('an import', () => {
  it('counts as passed by whoever imported it', () => {
    const story = new Story({ file: { importer: PEOPLE.admin } }).do('recordInvoice', 'dealer');
    expect(story.trail[0].actor.userId).to.equal('admin');
    expect(story.refuses('recordCreditNote', 'admin')).to.equal(BARRED);
    expect(asIfBy('admin', story.do('recordCreditNote', 'finance'))).to.include('the only person who passed');
    const byOperator = new Story({ file: {} }).do('recordInvoice', 'dealer').do('recordCreditNote', 'admin');
    expect(findings(byOperator)).to.deep.equal([]);
  });

  it('is audited for its amount, and for a claim that was paid already', () => {
    const story = new Story({ file: {} }).do('recordInvoice', 'dealer');
    expect(asIfBy('dealer', story, { details: { taxableValuePaise: 101 } })).to.include(
      'not for the approved amount',
    );
    const paid = new Story({ file: { settled: true } });
    expect(findings({ trail: [...paid.trail, story.trail[1]] })).to.deep.equal([
      'it was invoiced although it had been paid',
    ]);
  });

  it('with nothing approved and something spent is an overrun', () => {
    const inProgress = (fields) =>
      new Story({ file: { status: 'PENDING', proposed: 900, approvedBudget: 0, ...fields } });
    expect(inProgress({ spent: 900 }).approve('asha').waitsFor).to.equal('Overrun Approval: lead');
    const unspent = inProgress({ spent: null });
    expect([
      unspent.workflow.currentLevel,
      unspent.approve('asha', 'lead').request.claim.budgetTracking.approvedBudget,
    ]).to.deep.equal([2, 900]);
  });
});

describe('a payment that is reported as failed', () => {
  it('after it was paid flags its claim, and bars the one who said so from paying again', () => {
    const story = invoiced();
    followed([story], onResult(paidByBank([story]), 'FAILED'));
    expect(story.flags).to.have.length(1);
    expect(story.flags[0].message).to.include('RUN-1-1, which manager then reported as failed');
    expect(barredSettlerIds(story.request)).to.include('manager');
    expect(story.refuses('recordCreditNote', 'manager')).to.equal(BARRED);
    expect(asIfBy('manager', story.do('recordCreditNote', 'finance'))).to.include(
      'settled again by the one who reported',
    );
  });

  it('before it was paid bars them only from settling by hand, as a run has a second person', () => {
    const story = invoiced();
    followed([story], onResult(approvedForBank([story]), 'FAILED'));
    expect([flagsOf(story), barredSettlerIds(story.request)]).to.deep.equal([[], ['asha', 'dealer']]);
    expect(story.refuses('recordCreditNote', 'manager')).to.equal(BARRED);
    expect(asIfBy('manager', story.do('recordCreditNote', 'finance'))).to.include(
      'by hand by the one who reported',
    );
  });
});

describe('a flag that the trail can show', () => {
  function returned() {
    const story = invoiced();
    followed([story], onResult(paidByBank([story]), 'FAILED'));
    return story;
  }
  const billed = (story) => story.do('recordInvoice', 'dealer');

  for (const [flag, storyOf] of Object.entries({
    OVERRUN_SKIPPED: () => billed(reportedClaim(1_000, 500_000).approve('asha').do('skip', 'admin')),
    OUTSIDE_PROGRAMME: () => billed(approvedClaim(100, 100, { bypassedProgrammeCode: 'RIDES' })),
    PAID_BEFORE: returned,
  }))
    it(`must be named by the run that takes its claim: ${flag}`, () => {
      const [told, silent] = [storyOf(), storyOf()];
      expect(flagsOf(told)).to.include(flag);
      drafted([told], { includeFlagged: true }, { flags: [flag] });
      drafted([silent]);
      expect(findings(told)).to.deep.equal([]);
      expect(findings(silent).join()).to.match(/^a run took it without saying that/);
    });

  it("bars whoever skipped an overrun's level from settling by hand, as no run shows that to a second person", () => {
    const story = billed(reportedClaim(1_000, 500_000).approve('asha').do('skip', 'admin'));
    expect(story.refuses('recordCreditNote', 'admin')).to.equal(BARRED);
    expect(barredSettlerIds(story.request)).not.to.include('admin');
    expect(asIfBy('admin', story.do('recordCreditNote', 'finance'))).to.include(
      'who skipped the approval of its overrun',
    );
  });

  it('is not raised by an overrun that was accepted, or by the skip of another level', () => {
    expect(flagsOf(reportedClaim(100, 200).do('skip', 'admin').approve('lead'))).to.deep.equal([
      'OVER_BUDGET',
    ]);
    expect(flagsOf(new Story({ file: { programmeOnBudget: 'RIDES', settled: true } }))).to.deep.equal([]);
    expect(flagsOf(new Story({ file: { programmeOnBudget: 'RIDES' } }))).to.deep.equal(['OUTSIDE_PROGRAMME']);
  });
});
