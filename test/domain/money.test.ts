import { expect } from 'chai';
import fc from 'fast-check';
import { inventedGstin } from '../../scripts/samples/people.ts';
import { whyCannotCharge } from '../../src/domain/budgets/budget.ts';
import { postUsageChange, usageChangeOf } from '../../src/domain/budgets/usage.ts';
import { formatPaise, MAX_PAISE, toPaise, toRupees } from '../../src/domain/money.ts';
import { gstinError } from '../../src/domain/people/gstin.ts';
import { refuse } from '../../src/domain/refusal.ts';
import { withGst } from '../../src/domain/settlement/gst.ts';
import { PEOPLE, refusalFrom, SEEDED, whyRefused } from '../support/pure.ts';
import { named, Story } from '../support/story.ts';

describe('money', () => {
  it('takes every amount to JSON and back without changing a paisa', () => {
    const anyAmount = fc.oneof(fc.nat(100_000), fc.integer({ min: 0, max: MAX_PAISE }));
    fc.assert(
      fc.property(anyAmount, (paise) => toPaise(JSON.parse(JSON.stringify(toRupees(paise)))) === paise),
      { ...SEEDED, numRuns: 5_000 },
    );
  });

  it('refuses what it would have to round', () => {
    for (const amount of [10.999, 1.005, 0.1 + 0.2, -1, 1e13, 1e-7, NaN, '1e3', ''])
      expect(toPaise(amount), String(amount)).to.equal(null);
  });

  it('groups digits the Indian way', () => {
    expect(formatPaise(12_345_600)).to.equal('₹1,23,456.00');
  });
});

describe('GST', () => {
  const parties = (company, dealerGstin, dealerState = null) => ({
    companyGstin: inventedGstin(company, 1),
    dealerGstin,
    dealerState,
  });

  it('rounds each half up by itself, so that the halves are equal', () => {
    expect(withGst(100_050, 18, parties('KA', inventedGstin('KA', 2)))).to.include({
      cgstPaise: 9_005,
      sgstPaise: 9_005,
      igstPaise: 0,
      totalPaise: 118_060,
    });
  });

  it("goes by the dealer's GSTIN before its state", () => {
    expect(withGst(100_050, 18, parties('KA', inventedGstin('TN', 2), 'Karnataka'))).to.include({
      cgstPaise: 0,
      igstPaise: 18_009,
    });
  });

  it('levies UTGST in a union territory without a legislature, and SGST in Delhi', () => {
    expect(withGst(10_000, 18, parties('CH', null, 'Chandigarh'))).to.include({
      utgstPaise: 900,
      sgstPaise: 0,
    });
    expect(withGst(10_000, 18, parties('DL', null, 'Delhi'))).to.include({ utgstPaise: 0, sgstPaise: 900 });
  });

  it('refuses a dealer with neither GSTIN nor state', () => {
    expect(refusalFrom(() => withGst(100, 18, parties('KA', null))).code).to.equal('DEALER_STATE_UNKNOWN');
  });

  it('notices any one wrong digit of a GSTIN', () => {
    // The example that descriptions of the check digit commonly use.
    const gstin = '27AAPFU0939F1ZV';
    expect(gstinError(gstin)).to.equal(null);
    for (const position of [0, 1, 7, 8, 9, 10]) {
      expect(
        gstinError([...gstin].with(position, String((Number(gstin[position]) + 1) % 10)).join('')),
      ).to.include('check digit');
    }
  });
});

describe('a budget', () => {
  const budget = { budgetCode: 'B', region: 'South', from: '2026-04-01', to: '2027-03-31' };
  const refusalOn = (day, region = 'South', fields = {}) => {
    const refusal = whyCannotCharge({ ...budget, ...fields }, region, day);
    return refusal && `${whyRefused(() => refuse(refusal))}: ${refusal.errors[0].message}`;
  };

  it('serves its region from its first day to its last', () => {
    expect([refusalOn('2026-04-01'), refusalOn('2027-03-31')]).to.deep.equal([null, null]);
    expect(refusalOn('2026-03-31')).to.equal('INVALID UNFIT_BUDGET budgetCode: B starts on 2026-04-01');
    expect(refusalOn('2027-04-01')).to.equal('INVALID UNFIT_BUDGET budgetCode: B ended on 2027-03-31');
    expect(refusalOn('2026-05-01', null)).to.include('is for dealers in South only');
    expect(refusalOn('2040-01-01', 'North', { region: null, from: null, to: null })).to.equal(null);
  });

  it('is reserved by an approved proposal, spent by the claim, and refunded by a withdrawal', () => {
    const story = new Story({ details: { budgetCode: 'B' } }).propose(600).approve('asha');
    let balances = { budgetCode: 'B', amountPaise: 1_000, reservedPaise: 0, spentPaise: 0, movements: 0 };
    function movementsOf(command, who, input) {
      const change = usageChangeOf(story.request, story.do(command, who, input).request, new Date(0));
      if (!change) return null;
      const posting = postUsageChange(balances, change);
      balances = posting.budget;
      expect(posting.movements[0]).to.include({ requestNumber: 'REQ-1', budgetCode: 'B' });
      return posting.movements.map((entry) =>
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
      expect(usageChangeOf(unbudgeted.request, unbudgeted.approve('lead').request, new Date(0))).to.equal(
        null,
      );
  });
});

describe("a budget's ledger", () => {
  it('undoes a spend without touching what is reserved, for a cause that is no request', () => {
    const start = { budgetCode: 'B', amountPaise: 500, reservedPaise: 30, spentPaise: 100, movements: 2 };
    const cause = { by: PEOPLE.admin, reason: 'Forged', at: new Date(0) };
    const { budget, movements } = postUsageChange(start, {
      before: { reservedPaise: 0, spentPaise: 100 },
      after: { reservedPaise: 0, spentPaise: 0 },
      cause,
    });
    expect(budget).to.include({ reservedPaise: 30, spentPaise: 0, movements: 3 });
    expect(movements).to.have.length(1);
    expect(movements[0]).to.include({ kind: 'REFUND', amountPaise: 100, availablePaise: 470, ...cause });
  });
  it('adds up to the hold, or refuses exactly when it would overspend', () => {
    fc.assert(
      fc.property(
        fc.nat(1_000),
        fc.nat(1_000),
        fc.nat(2_500),
        fc.boolean(),
        (held, left, wanted, isSpend) => {
          const start = {
            budgetCode: 'B',
            amountPaise: held + left,
            reservedPaise: held,
            spentPaise: 0,
            movements: 0,
          };
          const after = isSpend
            ? { reservedPaise: 0, spentPaise: wanted }
            : { reservedPaise: wanted, spentPaise: 0 };
          const move = () =>
            postUsageChange(start, { before: { reservedPaise: held, spentPaise: 0 }, after, cause: {} });
          if (wanted > held + left) expect(refusalFrom(move).facts.available).to.equal(left / 100);
          else {
            expect(move().budget).to.include(after);
            for (const entry of move().movements)
              expect(
                Math.min(entry.amountPaise - 1, entry.reservedPaise, entry.availablePaise),
              ).to.be.at.least(0);
          }
        },
      ),
      SEEDED,
    );
  });
});
