import { expect } from 'chai';
import fc from 'fast-check';
import { planCarry } from '../../src/domain/budgets/carry-forward.ts';
import { carryNotice, carryWarnings } from '../../src/domain/budgets/carry-wording.ts';
import { LIMITS } from '../../src/domain/limits.ts';
import { carryFaults } from '../../src/store/budgets/verify-carried.ts';
import { carryAndCheck } from '../simulation/carry.ts';
import { checkFunds } from '../simulation/funds.ts';
import { Funds } from '../support/funds.ts';
import { as, refusalFrom, SEEDED, whyRefused } from '../support/pure.ts';

const people = {
  dealer: as('dealer', { dealerCode: 'D1', region: 'South' }),
  rival: as('rival', { dealerCode: 'D2', region: 'North' }),
};

/** `OLD` has 1,000, of which one dealer holds 301 and another 200. */
const years = (oldFields = {}, newFields = {}, funds = new Funds()) =>
  funds
    .create('OLD', 1_000, oldFields)
    .create('NEW', 500, newFields)
    .allocate('OLD', { D1: 301, D2: 200 }, people);

const carry = (funds, percent = 50, everyone = people) => funds.carry('OLD', 'NEW', percent, everyone);
const warningsOf = ({ order, plan }, dependants = {}) =>
  carryWarnings(order, plan, { unreservedClaims: 0, runningProgrammes: [], ...dependants });

describe('carrying a budget forward', () => {
  it('adds the share of what is available to the new allocation, or makes one, and lets the rest lapse', () => {
    const funds = carry(years().allocate('NEW', { D2: 10 }, people).use('OLD-D2', [0], [60, 40]));
    expect(funds.moved.slice(0, 8)).to.deep.equal([
      'OLD DEALLOCATE 201',
      'OLD TRANSFER_OUT 201 NEW',
      'NEW TRANSFER_IN 201 OLD',
      'NEW ALLOCATE 201',
      'OLD-D1 TRANSFER_OUT 151 NEW-D1',
      'NEW-D1 TRANSFER_IN 151 OLD-D1',
      'OLD-D2 TRANSFER_OUT 50 NEW-D2',
      'NEW-D2 TRANSFER_IN 50 OLD-D2',
    ]);
    expect(funds.available).to.deep.equal({
      OLD: 0,
      'OLD-D1': 0,
      'OLD-D2': 0,
      NEW: 490,
      'NEW-D1': 151,
      'NEW-D2': 60,
    });
    expect(funds.get('OLD')).to.deep.include({
      isClosed: true,
      amountPaise: 799,
      lapsedPaise: 699,
      carriedForward: { toCode: 'NEW', percent: 50, amountPaise: 201, notCarriedPaise: 699 },
    });
    expect(funds.use('OLD-D2', [60, 40], [0, 100]).moved).to.deep.equal(['OLD-D2 SPEND 60']);
  });

  it('gives the rest back to the parent of two siblings', () => {
    const funds = carry(years({ under: 'R' }, { under: 'R' }, new Funds().create('R', 1_500)), 100);
    expect(funds.available).to.include({ R: 499, NEW: 500, 'NEW-D1': 301, 'NEW-D2': 200 });
  });

  it('is done once, and refuses a repeat on other terms', () => {
    const funds = carry(years()).create('THIRD', 1);
    const { length } = funds.ledger;
    expect(carry(funds).ledger).to.have.length(length);
    expect(refusalFrom(() => carry(funds, 60)).message).to.include('50% of it was carried forward to NEW');
    expect(whyRefused(() => funds.carry('OLD', 'THIRD', 50))).to.equal('CONFLICT BUDGET_CLOSED');
  });

  it('needs two open siblings, and an allocation', () => {
    const why = (funds, code, toCode) => whyRefused(() => funds.carry(code, toCode, 50, people));
    expect([
      why(years(), 'OLD', 'OLD'),
      why(years().create('PART', 1, { under: 'NEW' }), 'OLD', 'PART'),
      why(years().create('OWN', 1, { dealer: people.dealer }), 'OLD', 'OWN'),
      why(years().close('OLD'), 'OLD', 'NEW'),
      why(years().close('NEW'), 'OLD', 'NEW'),
      why(years().edit('OLD', { expiresOn: '2027-01-03' }), 'OLD', 'NEW'),
      why(years(), 'NEW', 'OLD'),
    ]).to.deep.equal([
      'INVALID INVALID_INPUT toCode',
      'INVALID UNFIT_BUDGET toCode',
      'INVALID UNFIT_BUDGET toCode',
      'CONFLICT BUDGET_CLOSED',
      'CONFLICT BUDGET_CLOSED',
      'CONFLICT BUDGET_CLOSED',
      'CONFLICT NOTHING_TO_CARRY',
    ]);
  });

  it('takes only so many allocations', () => {
    const { order } = carry(years());
    const planOf = (length) => () => {
      const descendants = Array(length).fill(order.from.descendants[0]);
      return planCarry({ ...order, from: { ...order.from, descendants } }, { dealers: [] }, '2027-01-04');
    };
    expect(planOf(LIMITS.carriedAllocations)).not.to.throw();
    expect(whyRefused(planOf(LIMITS.carriedAllocations + 1))).to.equal('CONFLICT LIMIT_REACHED');
  });

  it('names each dealer that cannot take its share, and goes on once its allocation is closed', () => {
    const funds = years({}, { region: 'South' }).allocate('NEW', { D1: 1 }, people).close('NEW-D1');
    expect(refusalFrom(() => carry(funds)).errors.map(({ message }) => message)).to.deep.equal([
      'NEW-D1 is closed or has expired. To go on without this dealer, first close OLD-D1',
      'D2 is not in South, which NEW is for. To go on without this dealer, first close OLD-D2',
    ]);
    expect(carry(years({}, { region: 'South' }).close('OLD-D2')).get('NEW').amountPaise).to.equal(651);
  });

  it('does not revive an allocation that has expired, nor take a code that is in use', () => {
    const funds = carry(years().edit('OLD-D2', { expiresOn: '2027-01-03' }).create('NEW-D1', 7));
    expect(funds.below('NEW').map(({ budgetCode }) => budgetCode)).to.deep.equal(['NEW-D1-ABCD1234']);
    expect(funds.available['NEW-D1']).to.equal(7);
  });

  it("follows a dealer into its region's part of the new year", () => {
    const funds = years()
      .create('OLD-S', 400, { under: 'OLD' })
      .allocate('OLD-S', { D1: 100, D2: 60 }, people)
      .create('NEW-S', 10, { under: 'NEW' })
      .allocate('NEW-S', { D1: 0 }, people);
    expect(carry(funds).available).to.include({
      NEW: 490,
      'NEW-S': 10,
      'NEW-S-D1': 50,
      'NEW-D1': 151,
      'NEW-D2': 130,
    });
    expect(warningsOf(funds).join()).to.match(/^These dealers' money comes from a part of OLD.*: D2\.$/);
    checkFunds(funds, []);
  });

  it('warns of what its fund manager may not expect', () => {
    expect(warningsOf(carry(years({ to: '2027-03-31' }, { to: '2028-03-31' })))).to.deep.equal([]);
    expect(warningsOf(carry(years(), 0.01))).to.deep.equal(['No dealer has anything left to carry forward.']);
    const funds = years({ to: '2027-03-31' }, { expiresOn: '2027-03-31' }).use('OLD-D1', [0], [100]);
    carry(funds, 50, { ...people, rival: { ...people.rival, isActive: false } });
    const warnings = warningsOf(funds, { unreservedClaims: 3, runningProgrammes: [{ name: 'Rides' }] });
    expect(warnings.join('\n')).to.match(
      /^NEW ends on 31 Mar 2027.*\n.*proposal: 3\.\nClaims have reserved ₹1\.00.*\n.*: Rides\.\n.*no longer active.*: D2\..*$/,
    );
  });

  it('tells a dealer what it keeps, what it loses, and until when', () => {
    const noticeOf = (funds) => carryNotice(funds.plan[0], funds.get('NEW-D1'));
    expect(noticeOf(carry(years({}, { expiresOn: '2028-03-31' })))).to.match(
      /^₹1\.51 was carried .* The other ₹1\.50 .* expires after 31 Mar 2028\.$/,
    );
    expect(noticeOf(carry(years(), 100))).to.match(/^₹3\.01 was carried .* which is now closed\.$/);
  });

  it('is proved by verify, which sees a wrong share, dealer or total', () => {
    const faultsAfter = (code, change) => {
      const funds = carry(years());
      funds.budgets.set(code, { ...funds.get(code), ...change(funds.get(code)) });
      return carryFaults(
        funds.budgets,
        funds.ledger.filter(({ kind }) => kind === 'TRANSFER_OUT'),
      ).join('\n');
    };
    const told = (fields) => (budget) => ({ carriedForward: { ...budget.carriedForward, ...fields } });
    expect(faultsAfter('OLD', told({}))).to.equal('');
    expect(faultsAfter('OLD', told({ percent: 51 }))).to.include(
      "OLD-D1: movement 2 is not its dealer's share",
    );
    expect(faultsAfter('OLD', told({ toCode: 'X' }))).to.include("is not its dealer's share");
    expect(faultsAfter('OLD', told({ amountPaise: 1 }))).to.include('is not what its allocations sent');
    expect(faultsAfter('OLD', () => ({ isClosed: false }))).to.include('but is open');
    expect(faultsAfter('NEW-D2', () => ({ dealer: { userId: 'other' } }))).to.include('OLD-D2: movement 2');
  });

  it('lets no paisa appear or vanish, in any two trees', () => {
    const amounts = fc.dictionary(fc.constantFrom('D1', 'D2'), fc.integer({ min: 0, max: 1e9 }));
    const branch = fc.array(fc.tuple(fc.nat(3), amounts), { maxLength: 4 });
    fc.assert(
      fc.property(branch, branch, fc.integer({ min: 1, max: 10_000 }), (old, next, hundredths) => {
        const funds = new Funds();
        for (const [root, parts] of [
          ['OLD', old],
          ['NEW', next],
        ]) {
          const codes = [root];
          funds.create(root, 1e14).allocate(root, root === 'OLD' ? { D1: 7 } : {}, people);
          for (const [parent, allocations] of parts) {
            const [code, under] = [`${root}${codes.length}`, codes[parent % codes.length]];
            funds
              .create(code, Math.floor(funds.available[under] / 4), { under })
              .allocate(code, allocations, people);
            codes.push(code);
          }
        }
        carryAndCheck(funds, 'OLD', 'NEW', hundredths / 100, people);
        checkFunds(funds, []);
        expect(funds.get('OLD').amountPaise + funds.get('NEW').amountPaise).to.equal(2e14);
      }),
      SEEDED,
    );
  });
});
