import { expect } from 'chai';
import fc from 'fast-check';
import { whyCannotCharge } from '../../src/domain/budgets/budget.ts';
import {
  expiryReminder,
  isDueToClose,
  nextCheckOn,
  unusedReminder,
} from '../../src/domain/budgets/expiry.ts';
import { outlookOf, usageChangeOf } from '../../src/domain/budgets/usage.ts';
import { LIMITS } from '../../src/domain/limits.ts';
import { MAX_PAISE } from '../../src/domain/money.ts';
import { refuse } from '../../src/domain/refusal.ts';
import { CAUSE, Funds } from '../support/funds.ts';
import { as, PEOPLE, refusalFrom, SEEDED, whyRefused } from '../support/pure.ts';
import { named, Story } from '../support/story.ts';

const dealer = as('dealer', { region: 'South' });
const people = { ...PEOPLE, dealer, rival: as('rival', { region: 'North' }) };
const [KA, TN] = [dealer.dealerCode, PEOPLE.rival.dealerCode];

/** A root of 1,000 with a child of 600, which has an allocation of 200. */
const tree = (root = {}, child = {}) =>
  new Funds()
    .create('R', 1_000, root)
    .create('S', 600, { under: 'R', ...child })
    .create('D', 200, { under: 'S', dealer });

const firstError = (action) => refusalFrom(action).errors[0].message;

describe('a claim on a budget', () => {
  it('must fit the region, period and dealer of the budget and of those above it', () => {
    const funds = tree(
      { region: 'south', from: '2026-04-01', to: '2027-03-31' },
      { expiresOn: '2027-03-20' },
    );
    const refusalOn = (day, who = dealer, code = 'D') => {
      const refusal = whyCannotCharge(funds.lineage(code), who, day);
      return refusal && `${whyRefused(() => refuse(refusal))}: ${refusal.errors[0].message}`;
    };
    expect([
      refusalOn('2026-04-01'),
      refusalOn('2027-03-20'),
      refusalOn('2027-03-31', dealer, 'R'),
    ]).to.deep.equal([null, null, null]);
    expect(refusalOn('2026-03-31')).to.equal('INVALID UNFIT_BUDGET budgetCode: R starts on 1 Apr 2026');
    expect(refusalOn('2027-04-01')).to.equal('INVALID UNFIT_BUDGET budgetCode: R ended on 31 Mar 2027');
    expect(refusalOn('2027-03-21')).to.include('S is closed or has expired');
    expect(refusalOn('2026-05-01', people.rival)).to.include('R is for dealers in South only');
    expect(refusalOn('2026-05-01', as('rival', { region: 'South' }))).to.include(
      'D belongs to another dealer',
    );
    expect(whyCannotCharge(tree().lineage('S'), people.rival, '2040-01-01')).to.equal(null);
  });

  it('is reserved by an approved proposal, spent by the claim, and refunded by a withdrawal', () => {
    const story = new Story({ details: { budgetCode: 'B' } }).propose(600).approve('asha');
    const funds = new Funds().create('B', 1_000);
    function movementsOf(command, who, input) {
      const change = usageChangeOf(
        story.request,
        story.do(command, who, input).request,
        PEOPLE[who],
        new Date(0),
      );
      if (!change) return null;
      const { movements } = funds.post(change).posting;
      expect(movements[0]).to.nested.include({ requestNumber: 'REQ-1', budgetCode: 'B', 'by.userId': who });
      return movements.map((entry) =>
        [entry.sequence, entry.kind, entry.amountPaise, entry.availablePaise].join(' '),
      );
    }
    expect(movementsOf('approve', 'lead')).to.deep.equal(['1 RESERVE 600 400']);
    expect(movementsOf('submitCompletion', 'dealer', { lines: [450] })).to.equal(null);
    expect(movementsOf('approve', 'asha')).to.deep.equal(['2 SPEND 450 400', '3 RELEASE 150 550']);
    expect(movementsOf('withdraw', 'manager')).to.deep.equal(['4 REFUND 450 1000']);
    for (const unbudgeted of [
      new Story().propose(1).approve('asha'),
      new Story({ isClaim: false, levels: [named('lead')] }),
    ])
      expect(
        usageChangeOf(unbudgeted.request, unbudgeted.approve('lead').request, PEOPLE.lead, new Date(0)),
      ).to.equal(null);
  });

  it('adds up to what it uses, or is refused exactly when it would overspend', () => {
    fc.assert(
      fc.property(
        fc.nat(1_000),
        fc.nat(1_000),
        // A random amount would hardly ever be the last paisa that fits, or the first that does not.
        fc.oneof(fc.constantFrom(0, 1), fc.integer({ min: -2_000, max: 1_000 })),
        fc.boolean(),
        (held, left, excess, isSpend) => {
          const wanted = Math.max(0, held + left + excess);
          const funds = new Funds().create('B', held + left).use('B', [0], [held]);
          const [reservedPaise, spentPaise] = isSpend ? [0, wanted] : [wanted, 0];
          const move = () => funds.use('B', [held], [reservedPaise, spentPaise]);
          if (wanted > held + left)
            expect(refusalFrom(move).facts).to.deep.equal({
              available: left / 100,
              needed: (wanted - held) / 100,
            });
          else expect(move().get('B')).to.include({ reservedPaise, spentPaise });
          for (const entry of funds.ledger)
            expect(Math.min(entry.amountPaise - 1, entry.reservedPaise, entry.availablePaise)).to.be.at.least(
              0,
            );
        },
      ),
      SEEDED,
    );
  });

  it('touches no other budget', () => {
    expect(
      tree()
        .use('D', [0], [50])
        .posting.budgets.map(({ budgetCode }) => budgetCode),
    ).to.deep.equal(['D']);
  });

  it('shows what is left, and what would be left once it is approved', () => {
    const story = new Story({ details: { budgetCode: 'D' } }).propose(150);
    const funds = tree();
    const left = () => {
      const { availablePaise, availableAfterPaise } = outlookOf(funds.get('D'), story.request, funds.today);
      return [availablePaise, availableAfterPaise];
    };
    expect(left()).to.deep.equal([200, 50]);
    story.approve('asha', 'lead');
    funds.use('D', [0], [150]);
    expect(left()).to.deep.equal([50, 50]);
    story.report(120);
    expect(left()).to.deep.equal([50, 80]);
    funds.close('D');
    expect(left()).to.deep.equal([0, 0]);
    story.do('reject', 'asha').report(170);
    expect(left()).to.deep.equal([0, -20]);
    story.do('cancel', 'asha');
    expect(left()).to.deep.equal([0, 0]);
  });
});

describe('a budget tree', () => {
  it("takes a child's money from its parent, and records both sides with their cause", () => {
    const funds = tree();
    expect(funds.available).to.deep.equal({ R: 400, S: 400, D: 200 });
    expect(funds.moved).to.deep.equal(['S ALLOCATE 200 D', 'D INCREASE 200 S']);
    expect(funds.ledger.at(-2)).to.include({ ...CAUSE, sequence: 2, allocatedPaise: 200, lapsedPaise: 0 });
    expect(funds.get('D')).to.deep.include({
      ancestorCodes: ['R', 'S'],
      parentCode: 'S',
      openingPaise: 0,
      version: 1,
      createdBy: CAUSE.by,
      dealer: { userId: 'dealer', code: KA },
    });
    expect(funds.get('R')).to.include({ parentCode: null, openingPaise: 1_000, version: 2 });
    expect(refusalFrom(() => funds.create('T', 401, { under: 'R' }))).to.include({
      code: 'BUDGET_EXCEEDED',
      message:
        'Budget R has ₹4.00 free, and this needs ₹4.01. What it has passed down to other budgets does not count.',
    });
  });

  it('saves the parent of an empty child too, so that it cannot be closed meanwhile', () => {
    expect(tree().create('T', 0, { under: 'R' }).get('R').version).to.equal(3);
  });

  it('refuses a child that could never be used', () => {
    const funds = tree({ region: 'South' });
    expect(whyRefused(() => funds.create('T', 1, { under: 'D' }))).to.equal(
      'INVALID UNFIT_BUDGET parentCode',
    );
    const forRival = () => funds.create('T', 1, { under: 'S', dealer: people.rival });
    expect(whyRefused(forRival)).to.equal('INVALID UNFIT_BUDGET dealerCode');
    expect(firstError(forRival)).to.equal(`${TN} is not in South, which R is for`);
    expect(whyRefused(() => funds.create('T', 1, { from: '2027-01-02', to: '2027-01-01' }))).to.match(
      /^INVALID/,
    );
    expect(whyRefused(() => funds.close('S').create('T', 0, { under: 'S' }))).to.equal(
      'CONFLICT BUDGET_CLOSED',
    );
  });

  it('has a limited depth and size of amount', () => {
    const funds = new Funds().create('1', MAX_PAISE).create('other', 1);
    const deepen = (depth) => funds.create(`${depth}`, 0, { under: `${depth - 1}` });
    for (let depth = 2; depth <= LIMITS.budgetDepth; depth++) deepen(depth);
    expect(whyRefused(() => deepen(LIMITS.budgetDepth + 1))).to.equal('CONFLICT LIMIT_REACHED');
    expect(whyRefused(() => funds.transfer('other', '1', 1))).to.equal('CONFLICT LIMIT_REACHED');
    expect(funds.adjust('other', MAX_PAISE).available.other).to.equal(MAX_PAISE);
  });

  it('is adjusted against the parent, and never below what is in use', () => {
    const funds = tree().use('S', [0], [100]);
    expect(funds.adjust('S', 1_000).moved).to.deep.equal(['S INCREASE 400 R', 'R ALLOCATE 400 S']);
    expect(funds.adjust('S', 300).moved).to.deep.equal(['S DECREASE 700 R', 'R DEALLOCATE 700 S']);
    expect(funds.adjust('R', 900).moved).to.deep.equal(['R DECREASE 100']);
    for (const amount of [299, 901])
      expect(whyRefused(() => funds.adjust('S', amount))).to.equal('CONFLICT BUDGET_EXCEEDED');
    expect(whyRefused(() => funds.close('D').adjust('D', 1))).to.equal('CONFLICT BUDGET_CLOSED');
  });

  it('transfers only between two open budgets with one parent', () => {
    const funds = tree().create('T', 0, { under: 'R' });
    expect(funds.transfer('S', 'T', 400).moved).to.deep.equal([
      'S TRANSFER_OUT 400 T',
      'T TRANSFER_IN 400 S',
    ]);
    expect(funds.available).to.deep.equal({ R: 400, S: 0, D: 200, T: 400 });
    const why = (...args) => whyRefused(() => funds.transfer(...args));
    expect(why('S', 'T', 1)).to.equal('CONFLICT BUDGET_EXCEEDED');
    expect(why('T', 'D', 1)).to.equal('INVALID UNFIT_BUDGET toCode');
    expect(why('T', 'T', 1)).to.match(/^INVALID \w+ toCode$/);
    expect(why('T', 'S', 0)).to.match(/^INVALID \w+ amount$/);
    funds.close('S');
    expect([why('T', 'S', 1), why('S', 'T', 1)]).to.deep.equal(Array(2).fill('CONFLICT BUDGET_CLOSED'));
  });

  it('records an edit with the old and new values, and nothing if nothing changed', () => {
    const funds = tree({}, { to: '2027-03-31' });
    funds.edit('S', { name: 'Fund S', region: 'south', from: '2027-01-01', to: null });
    expect(funds.moved).to.deep.equal(['S EDIT 0']);
    expect(funds.posting.budgets).to.have.length(1);
    expect(funds.ledger.at(-1).reason).to.equal(
      'Changed the region from none to South, the first day from none to 1 Jan 2027, the last day from 31 Mar 2027 to none. A reason.',
    );
    expect(funds.edit('S', { name: 'New' }, {}).ledger.at(-1).reason).to.equal(
      'Changed the name from Fund S to New.',
    );
    expect(funds.edit('S', { region: 'South' }).posting.budgets).to.deep.equal([]);
    expect(whyRefused(() => funds.edit('S', { to: '2026-12-31' }))).to.match(/^INVALID/);
    expect(funds.close('S').edit('S', { name: 'Old' }).get('S').name).to.equal('Old');
    expect(whyRefused(() => funds.edit('S', { expiresOn: '2030-01-01' }))).to.equal('CONFLICT BUDGET_CLOSED');
  });
});

describe('closing a budget', () => {
  it('closes all below it, and gives what is available to the open parent', () => {
    const funds = tree()
      .create('T', 100, { under: 'S' })
      .create('U', 40, { under: 'T' })
      .close('D')
      .use('U', [0], [30]);
    expect(funds.close('S').moved).to.deep.equal([
      'U CLOSE 0',
      'U DECREASE 10 T',
      'T DEALLOCATE 10 U',
      'T CLOSE 0',
      'T DECREASE 70 S',
      'S DEALLOCATE 70 T',
      'S CLOSE 0',
      'S DECREASE 570 R',
      'R DEALLOCATE 570 S',
    ]);
    expect(whyRefused(() => funds.close('S'))).to.equal('CONFLICT BUDGET_CLOSED');
  });

  it('keeps what is reserved, which can be spent, but not raised', () => {
    const funds = tree().use('D', [0], [150]).close('S');
    expect(refusalFrom(() => funds.use('D', [150], [0, 151]))).to.deep.include({
      code: 'BUDGET_EXCEEDED',
      message: 'Budget D is closed or has expired, so nothing more can be reserved on it.',
      facts: { available: 0, needed: 0.01 },
    });
    expect(funds.use('D', [150], [0, 150]).moved).to.deep.equal(['D SPEND 150']);
  });

  it('passes money that is released later up to the nearest open budget', () => {
    const funds = tree().use('D', [0], [150]).close('S').use('D', [150], [0, 100]);
    expect(funds.available).to.deep.equal({ R: 900, S: 0, D: 0 });
    expect(funds.use('D', [0, 100], [0]).available).to.deep.equal({ R: 1_000, S: 0, D: 0 });
  });

  it('lets money lapse if nothing above is open', () => {
    const funds = tree().use('D', [0], [150]).close('R');
    expect(funds.get('R')).to.include({ lapsedPaise: 850, allocatedPaise: 150, isClosed: true });
    expect(funds.use('D', [150], [0]).moved).to.deep.equal(['D RELEASE 150', 'D LAPSE 150']);
    expect(funds.available).to.deep.equal({ R: 0, S: 0, D: 0 });
  });
});

describe('expiry', () => {
  const checks = (funds) => ['R', 'S', 'D'].map((code) => funds.get(code).expiryCheckOn);

  it('reaches the budgets below, also when it is edited', () => {
    const funds = tree({ expiresOn: '2027-03-31' }, { expiresOn: '2027-06-30' });
    expect(checks(funds)).to.deep.equal(['2027-03-01', null, '2027-03-01']);
    expect(checks(funds.edit('R', { expiresOn: null }))).to.deep.equal([null, '2027-05-31', '2027-05-31']);
    expect(checks(funds.edit('R', { expiresOn: '2027-06-30' }))).to.deep.equal([
      '2027-05-31',
      '2027-05-31',
      '2027-05-31',
    ]);
    expect(checks(funds.edit('S', { expiresOn: '2027-07-31' }))).to.deep.equal([
      '2027-05-31',
      null,
      '2027-05-31',
    ]);
    expect(checks(funds.close('D').edit('R', { expiresOn: '2027-05-01' }))).to.deep.equal([
      '2027-04-01',
      null,
      null,
    ]);
  });

  it('stops reserving on the day after, before any worker has run', () => {
    const funds = tree({ expiresOn: '2027-01-04' }).use('D', [0], [10]);
    expect(isDueToClose(funds.get('R'), '2027-01-04')).to.equal(false);
    funds.today = '2027-01-05';
    expect(whyRefused(() => funds.use('D', [10], [11]))).to.equal('CONFLICT BUDGET_EXCEEDED');
    expect(funds.use('D', [10], [5]).moved).to.deep.equal(['D RELEASE 5']);
    expect(['R', 'D'].map((code) => isDueToClose(funds.get(code), funds.today))).to.deep.equal([true, false]);
    expect(isDueToClose(funds.close('R').get('R'), funds.today)).to.equal(false);
  });

  it('reminds the fund managers on the same days, of all that is unused', () => {
    const funds = tree({ expiresOn: '2027-03-31' }, { expiresOn: '2027-03-20' });
    expect(
      ['2027-02-28', '2027-03-01', '2027-03-24'].map((day) => nextCheckOn(funds.get('R'), day)),
    ).to.deep.equal(['2027-03-01', '2027-03-24', '2027-04-01']);
    expect(unusedReminder(funds.get('R'), 600, '2027-03-31')).to.equal(
      '₹10.00 of this budget is unused, and lapses after 31 Mar 2027. To let dealers keep a share, carry it forward by then.',
    );
    expect(unusedReminder(funds.get('S'), 0, '2027-03-01')).to.equal(
      '₹4.00 of this budget is unused, and goes back to the budget above it after 20 Mar 2027. Move it by then, or put the expiry off.',
    );
    expect(unusedReminder(funds.get('R'), 600, '2027-04-01')).to.equal(null);
    expect(unusedReminder(funds.use('S', [0], [400]).get('S'), 0, '2027-03-01')).to.equal(null);
  });

  it('reminds the dealer 30 and 7 days before, while it has something to lose', () => {
    const funds = tree().edit('D', { expiresOn: '2027-03-31' });
    const days = ['2027-02-28', '2027-03-01', '2027-03-24', '2027-04-01'];
    expect(days.map((day) => nextCheckOn(funds.get('D'), day))).to.deep.equal([
      '2027-03-01',
      '2027-03-24',
      '2027-04-01',
      null,
    ]);
    expect(expiryReminder(funds.get('D'), '2027-03-24')).to.include(
      '₹2.00 of your allocation expires after 31 Mar 2027.',
    );
    expect(expiryReminder(funds.get('D'), '2027-04-01')).to.equal(null);
    expect(expiryReminder(funds.use('D', [0], [200]).get('D'), '2027-03-24')).to.equal(null);
  });
});

describe('allocations', () => {
  it('are made or set, and the parent moves once, by the difference', () => {
    const funds = tree().allocate('S', { [TN]: 550, [KA]: 50 }, people);
    expect(funds.moved).to.deep.equal(['S ALLOCATE 400', `S-${TN} INCREASE 550 S`, 'D DECREASE 150 S']);
    expect(funds.get(`S-${TN}`)).to.deep.include({
      name: 'Fund S: rival',
      dealer: { userId: 'rival', code: TN },
    });
    expect(whyRefused(() => funds.allocate('S', { [KA]: 51 }, people))).to.equal('CONFLICT BUDGET_EXCEEDED');
    expect(whyRefused(() => funds.allocate('D', { [KA]: 1 }, people))).to.equal(
      'INVALID UNFIT_BUDGET budgetCode',
    );
    expect(funds.close('D').allocate('S', { [KA]: 0 }, people).moved).to.deep.equal([]);
    expect(whyRefused(() => funds.allocate('S', { [KA]: 1 }, people))).to.equal(
      'CONFLICT BUDGET_CLOSED 0.amount',
    );
  });

  it('name every unfit dealer at once, but can always be taken back', () => {
    const funds = tree({ region: 'South' });
    const changed = { ...people, dealer: { ...dealer, isActive: false } };
    expect(
      refusalFrom(() => funds.allocate('S', { [KA]: 201, [TN]: 1, asha: 1, XX: 1 }, changed)).errors,
    ).to.deep.equal([
      { path: '0.dealerCode', message: `${KA} is no longer active` },
      { path: '1.dealerCode', message: `${TN} is not in South, which R is for` },
      { path: '2.dealerCode', message: 'asha is not a known dealer' },
      { path: '3.dealerCode', message: 'XX is not a known dealer' },
    ]);
    expect(
      funds.allocate('S', { [KA]: 200 }, changed).allocate('S', { [KA]: 0 }, changed).available.S,
    ).to.equal(600);
  });

  it('get a code that fits and is free', () => {
    const codeUnder = (parent, funds = new Funds()) =>
      funds
        .create(parent, 0, { name: 'N'.repeat(LIMITS.nameLength) })
        .allocate(parent, { [KA]: 0 })
        .below(parent)[0];
    const longest = 'P'.repeat(LIMITS.codeLength - KA.length - 1);
    expect(codeUnder(longest).budgetCode).to.equal(`${longest}-${KA}`);
    expect(codeUnder(`${longest}P`).budgetCode)
      .to.have.length(LIMITS.codeLength)
      .and.match(/-ABCD1234$/);
    expect(codeUnder('P', new Funds().create(`P-${KA}`, 0)).budgetCode).to.equal(`P-${KA}-ABCD1234`);
    expect(codeUnder('P').name).to.have.length(LIMITS.nameLength);
  });
});
