import { expect } from 'chai';
import fc from 'fast-check';
import { auditEarnings } from '../../src/domain/audit/earnings-controls.ts';
import { earnedOn, nextTierAt, percentAt, tierErrors } from '../../src/domain/earnings/tiers.ts';
import { Earning, tiersOf } from '../support/earnings.ts';
import { Funds } from '../support/funds.ts';
import { PEOPLE, SEEDED } from '../support/pure.ts';

const { dealer, rival } = PEOPLE;
const KA = `B-${dealer.dealerCode}`;

describe('tiers', () => {
  const tiers = tiersOf([1_000, 1], [5_000, 2.5]);

  it('give each part of the purchases its own percent', () => {
    expect([-9, 1_000, 3_000, 5_000, 7_000].map((paise) => earnedOn(tiers, paise))).to.deep.equal([
      0, 0, 20, 40, 90,
    ]);
    expect([999, 1_000, 5_000].map((paise) => percentAt(tiers, paise))).to.deep.equal([0, 1, 2.5]);
    expect([999, 1_000, 5_000].map((paise) => nextTierAt(tiers, paise)?.overPaise)).to.deep.equal([
      1_000,
      5_000,
      undefined,
    ]);
  });

  it('round once, half up, and stay exact for the largest amounts', () => {
    const twice = tiersOf([0, 1], [30, 1]);
    expect([49, 50, 60].map((paise) => earnedOn(twice, paise))).to.deep.equal([0, 1, 1]);
    expect(earnedOn(tiersOf([0, 99.99]), 999_999_999_999_999)).to.equal(999_899_999_999_999);
  });

  it('must rise', () => {
    expect(tierErrors(tiersOf([0, 1], [5, 1], [5, 2], [4, 3])).map(({ path }) => path)).to.deep.equal([
      'accrual.tiers.2.over',
      'accrual.tiers.3.over',
    ]);
  });
});

describe('an allocation that is earned', () => {
  const start = (amount) => {
    const funds = new Funds().create('B', amount);
    return [funds, new Earning(funds, 'P', 'B', tiersOf([0, 10]))];
  };

  it('keeps money that came from elsewhere', () => {
    const [funds, earning] = start(1_000);
    funds.allocate('B', { [dealer.dealerCode]: 70 });
    earning.buy([dealer, 1_000]);
    expect(funds.moved).to.deep.equal(['B ALLOCATE 100', `${KA} INCREASE 100 B`]);
    earning.buy([dealer, -5_000]);
    expect(funds.available[KA]).to.equal(70);
  });

  it('falls only as far as it is available, and later purchases make good the rest', () => {
    const [funds, earning] = start(1_000);
    earning.buy([dealer, 1_000]);
    funds.use(KA, [0], [80]);
    expect(earning.buy([dealer, -700]).of(dealer)).to.include({ earnedPaise: 30, grantedPaise: 80 });
    expect(earning.warnings)
      .to.have.length(1)
      .and.match(/₹0.50 is no longer earned/);
    expect(earning.buy([dealer, 400]).of(dealer)).to.include({ earnedPaise: 70, grantedPaise: 80 });
    expect(earning.buy([dealer, 400]).of(dealer)).to.include({ grantedPaise: 110, waitingSince: null });
    expect(funds.available[KA]).to.equal(30);
  });

  it('is served in the order of waiting, with what a return has freed', () => {
    const [funds, earning] = start(100);
    earning.buy([dealer, 1_000]).buy([rival, 500]).buy([dealer, 500]);
    expect(earning.warnings).to.match(/₹0.50 is earned and not granted.*run out. Raise B/);
    expect(earning.allocationOf(rival)).to.include({ amountPaise: 0 });
    funds.adjust('B', 160);
    earning.moveWaiting();
    expect([dealer, rival].map((each) => earning.of(each).grantedPaise)).to.deep.equal([110, 50]);
    earning.buy([dealer, 1], [rival, -300]);
    expect([dealer, rival].map((each) => earning.of(each).grantedPaise)).to.deep.equal([140, 20]);
  });

  it('gets nothing while it, its budget or its dealer cannot take money', () => {
    for (const [why, prepare] of Object.entries({
      'budget is closed': (funds) => funds.close('B'),
      'allocation is closed': (funds) => funds.close(KA),
      'no longer active': (_funds, own) => (own.isActive = false),
      "left the budget's region": (funds) => funds.edit('B', { region: 'North' }),
    })) {
      const [[funds, earning], own] = [start(1_000), { ...dealer }];
      earning.buy([own, 100]);
      prepare(funds, own);
      expect(earning.buy([own, 100]).of(own)).to.include({ earnedPaise: 20, grantedPaise: 10 });
      expect(earning.warnings[0]).to.include(why);
    }
  });

  it('ends the same in whatever order and batches the purchases come, and satisfies the audit', () => {
    const batches = fc.array(fc.array(fc.integer({ min: -9_000, max: 20_000 }), { minLength: 1 }), {
      minLength: 1,
    });
    const tiers = fc
      .uniqueArray(fc.tuple(fc.nat(50_000), fc.nat(10_000)), { minLength: 1, selector: ([over]) => over })
      .map((pairs) =>
        tiersOf(...pairs.sort(([one], [other]) => one - other).map(([over, rate]) => [over, rate / 100])),
      );
    fc.assert(
      fc.property(batches, tiers, fc.nat(5_000), (all, wanted, amount) => {
        const [funds, earning] = start(amount);
        earning.setTiers(wanted);
        for (const batch of all) earning.buy(...batch.map((paise) => [dealer, paise]));
        const earned = earnedOn(
          wanted,
          all.flat().reduce((sum, paise) => sum + paise),
        );
        expect(funds.get(KA)?.amountPaise ?? 0).to.equal(Math.min(amount, earned));
        expect(auditEarnings(earning.evidenceOf(dealer))).to.deep.equal([]);
      }),
      SEEDED,
    );
  });
});
