import { expect } from 'chai';
import fc from 'fast-check';
import { budgetUsageOf } from '../../src/domain/budgets/usage.ts';
import { whyCannotNameBudget, whyNeedsAllocation } from '../../src/domain/programmes/allocation-rule.ts';
import {
  programmeErrors,
  teamFor,
  whyNotOpenTo,
  withEmailReplaced,
} from '../../src/domain/programmes/programme.ts';
import { claimDeadline, fundedPaise, rulesFor } from '../../src/domain/programmes/rules.ts';
import { refusalFrom, SEEDED, whyRefused } from '../support/pure.ts';
import { Story } from '../support/story.ts';

const team = (region, ownerEmail = 'a@x', departmentLeadEmail = 'b@x') => ({
  region,
  ownerEmail,
  departmentLeadEmail,
});
const ride = { activityType: 'Ride', sharePercent: 50, capPaise: 400, needsReceipts: false };
const PROGRAMME = {
  programmeCode: 'P',
  name: 'Rides',
  from: '2027-01-01',
  to: '2027-03-31',
  teams: [team(null), team('South', 'c@x')],
  tiers: [],
  activities: [ride],
  categories: ['Venue', 'Food'],
  claimWithinDays: 30,
};
const rulesWith = (fields) => ({ ...rulesFor(PROGRAMME, 'Ride', null).rules, ...fields });
const claimUnder = (fields) => new Story({ programme: rulesWith(fields) });

describe('a programme', () => {
  it('names each fault in its definition', () => {
    expect(programmeErrors(PROGRAMME)).to.deep.equal([]);
    const faulty = {
      ...PROGRAMME,
      to: '2026-12-31',
      teams: [team(null), team(null, 'b@x')],
      activities: [ride, { ...ride, activityType: 'RIDE' }],
    };
    expect(programmeErrors(faulty).map(({ path }) => path)).to.deep.equal([
      'to',
      'teams.1.region',
      'activities.1.activityType',
      'teams.1.departmentLeadEmail',
    ]);
  });

  it('pays a share or a fixed amount for an activity, never both or neither', () => {
    const faultsOf = (fields) =>
      programmeErrors({ ...PROGRAMME, activities: [{ ...ride, ...fields }] })
        .map(({ path }) => path)
        .join();
    expect(
      [
        { sharePercent: null, fixedAmountPaise: 400 },
        { sharePercent: null, fixedAmountPaise: 401, capPaise: null },
        { sharePercent: null },
        { fixedAmountPaise: 1 },
        { sharePercent: null, fixedAmountPaise: 0 },
        { sharePercent: null, fixedAmountPaise: 401 },
      ].map(faultsOf),
    ).to.deep.equal([
      '',
      '',
      'activities.0.sharePercent',
      'activities.0.fixedAmount',
      'activities.0.fixedAmount',
      'activities.0.cap',
    ]);
  });

  it('keeps claims off its own budget if it requires an allocation, and off no other', () => {
    const strict = { programmeCode: 'P', budgetCode: 'B', allocationRequired: true };
    const lenient = { ...strict, allocationRequired: false };
    const budgets = [
      { budgetCode: 'B', dealer: null },
      { budgetCode: 'B', dealer: { code: 'D' } },
      { budgetCode: 'B-D', dealer: { code: 'D' } },
      { budgetCode: 'C', dealer: null },
      undefined,
    ];
    const refusedAt = (why) => budgets.map((budget) => why(budget)?.errors[0].path ?? '').join();
    expect(refusedAt((budget) => whyNeedsAllocation(strict, budget))).to.equal('programmeCode,,,,');
    expect(refusedAt((budget) => whyNeedsAllocation(lenient, budget))).to.equal(',,,,');
    expect(refusedAt((budget) => whyCannotNameBudget([lenient, strict], budget, 'D'))).to.equal(
      'budgetCode,,,,',
    );
    expect(refusedAt((budget) => whyCannotNameBudget([lenient], budget, 'D'))).to.equal(',,,,');
  });

  it('is open during its period, to regions that have a team', () => {
    expect(['South', 'North', null].map((region) => teamFor(PROGRAMME, region).ownerEmail)).to.deep.equal([
      'c@x',
      'a@x',
      'a@x',
    ]);
    const why = (region, day) =>
      whyNotOpenTo({ ...PROGRAMME, teams: [team('South')] }, { region }, day)?.errors[0].message;
    expect(
      ['2026-12-31', '2027-01-01', '2027-03-31', '2027-04-01'].map((day) => why('South', day)),
    ).to.deep.equal(['P starts on 1 Jan 2027', undefined, undefined, 'P ended on 31 Mar 2027']);
    expect(why('North', '2027-01-01')).to.equal('P is not for dealers in North');
  });

  it('takes its own activities, in any letter case, on its own days', () => {
    expect(rulesFor(PROGRAMME, 'rIDE', '2027-03-31').activityType).to.equal('Ride');
    expect(whyRefused(() => rulesFor(PROGRAMME, 'Party', null))).to.equal(
      'INVALID PROGRAMME_RULE activityType',
    );
    expect(whyRefused(() => rulesFor(PROGRAMME, 'Ride', '2027-04-01'))).to.equal(
      'INVALID PROGRAMME_RULE activityDate',
    );
  });

  it('never gets one person as both owner and lead by a handover', () => {
    expect(withEmailReplaced(PROGRAMME, 'b@x', 'd@x').teams).to.deep.equal([
      team(null, 'a@x', 'd@x'),
      team('South', 'c@x', 'd@x'),
    ]);
    expect(whyRefused(() => withEmailReplaced(PROGRAMME, 'c@x', 'b@x'))).to.equal(
      'INVALID UNFIT_APPROVER toEmail',
    );
  });
});

describe('a claim under a programme', () => {
  it('is funded at the share, rounded half up, and at most the cap', () => {
    expect([1, 3, 799, 801, 9_000].map((cost) => fundedPaise(rulesWith(), cost))).to.deep.equal([
      1, 2, 400, 400, 400,
    ]);
    fc.assert(
      fc.property(
        fc.integer({ min: 0, max: 1e14 }),
        fc.integer({ min: 1, max: 10_000 }),
        (cost, hundredths) => {
          const funded = fundedPaise(rulesWith({ sharePercent: hundredths / 100, capPaise: null }), cost);
          return BigInt(funded) === (BigInt(cost) * BigInt(hundredths) + 5_000n) / 10_000n;
        },
      ),
      SEEDED,
    );
  });

  it('is funded at a fixed amount, and at most its costs', () => {
    const fixed = rulesWith({ sharePercent: null, fixedAmountPaise: 300 });
    expect([0, 299, 300, 9_000].map((cost) => fundedPaise(fixed, cost))).to.deep.equal([0, 299, 300, 300]);
  });

  it('keeps its figures as costs, and reserves and pays the share', () => {
    const story = claimUnder().propose(600).approve('asha', 'lead');
    expect(budgetUsageOf(story.request.claim, 'PENDING')).to.deep.equal({
      reservedPaise: 300,
      spentPaise: 0,
    });
    expect(story.report(501).approve('asha').request.claim.budgetTracking).to.include({
      approvedBudget: 600,
      utilizedBudget: 501,
      payableAmount: 251,
    });
  });

  it('is told every line that breaks a rule, when the form is submitted', () => {
    const story = claimUnder({ needsReceipts: true });
    const lines = [
      { amount: 1, category: 'FOOD' },
      { amount: 1, category: 'Gifts' },
    ];
    expect(refusalFrom(() => story.propose(...lines)).errors).to.deep.equal([
      {
        path: 'costBreakup.1.category',
        message: '"Item 1" is in Gifts, and the programme pays only for Venue, Food',
      },
    ]);
    story.propose(5).approve('asha', 'lead');
    expect(story.refuses('submitCompletion', 'dealer', { lines })).to.equal(
      'INVALID PROGRAMME_RULE expenses.0.attachmentId expenses.1.category expenses.1.attachmentId',
    );
    expect(claimUnder({ categories: null }).propose(...lines).waitsFor).to.include('asha');
  });

  it('keeps the time of its first report through a return', () => {
    const story = claimUnder().propose(5).approve('asha', 'lead');
    expect(story.request.claim.programme.firstReportedAt).to.equal(null);
    const now = new Date('2027-01-10');
    story
      .do('submitCompletion', 'dealer', { now })
      .do('reject', 'asha')
      .do('submitCompletion', 'dealer', { now: new Date('2027-05-01') });
    expect(story.request.claim.programme.firstReportedAt).to.equal(now);
  });

  it("counts its deadline from the activity, the expense or the programme's end", () => {
    expect(claimDeadline(rulesWith(), '2027-01-01', '2027-02-01')).to.equal('2027-01-31');
    expect(claimDeadline(rulesWith(), null, '2027-02-01')).to.equal('2027-03-03');
    expect(claimDeadline(rulesWith(), null, null)).to.equal('2027-04-30');
    expect(claimDeadline(rulesWith({ claimWithinDays: null }), '2027-01-01', null)).to.equal(null);
  });
});
