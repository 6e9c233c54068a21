import { expect } from 'chai';
import fc from 'fast-check';
import { HOUR_MS } from '../../src/domain/calendar/days.ts';
import { countDecision } from '../../src/domain/kpis/cubes.ts';
import { compacted, entryFor, percentileMs } from '../../src/domain/kpis/histogram.ts';
import { addUp, pack } from '../../src/domain/kpis/table.ts';
import { turnaround } from '../../src/domain/kpis/turnaround-report.ts';
import { sum } from '../../src/domain/money.ts';

/** From nothing to centuries, and as often short as long. */
const duration = fc.double({ min: 0, max: 13.4, noNaN: true }).map((digits) => Math.floor(10 ** digits) - 1);
const ninetiethOf = (values) =>
  values.toSorted((one, other) => one - other)[Math.ceil((values.length * 9) / 10) - 1];

function packOf(decisions) {
  const tables = new Map();
  for (const [userId, usedMs] of decisions) {
    countDecision(tables, {
      actor: { userId },
      level: { levelName: 'Review' },
      templateType: 'CUSTOM',
      turnaround: { usedMs, breached: usedMs > HOUR_MS },
    });
  }
  return pack('2026-04', [...tables.get('approver')]);
}

describe('turnaround', () => {
  it('has a p90 within half a per cent, or half a second, of the true one', () => {
    fc.assert(
      fc.property(fc.array(duration, { minLength: 1, maxLength: 60, size: 'max' }), (durations) => {
        const truth = ninetiethOf(durations);
        expect(percentileMs([compacted(durations.map(entryFor))], 90)).to.be.closeTo(
          truth,
          500 + truth / 200,
        );
      }),
      { seed: 1, numRuns: 500 },
    );
  });

  it('is the same however its decisions are split into periods and added up', () => {
    const period = fc.array(fc.tuple(fc.constantFrom('a', 'b', 'c'), duration), { minLength: 1 });
    fc.assert(
      fc.property(fc.array(period, { minLength: 1 }), (periods) => {
        const whole = turnaround([packOf(periods.flat())]);
        expect(sum(whole.map(({ decisions }) => decisions))).to.equal(periods.flat().length);
        const packs = periods.map(packOf);
        expect(turnaround(packs)).to.deep.equal(whole);
        expect(turnaround([pack('2026-04', [...addUp(packs)])])).to.deep.equal(whole);
      }),
      { seed: 2 },
    );
  });

  it('counts more equal durations than one entry holds', () => {
    const withSlow = (slow) =>
      compacted([...Array(900_000).fill(entryFor(1_000)), ...Array(slow).fill(entryFor(HOUR_MS))]);
    expect(withSlow(100_000)).to.have.length(5);
    expect(percentileMs([withSlow(100_000)], 90)).to.equal(1_000);
    expect(percentileMs([withSlow(100_001)], 90)).to.equal(HOUR_MS);
  });
});
