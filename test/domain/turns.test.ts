import { setImmediate as nextPass } from 'node:timers/promises';
import { expect } from 'chai';
import fc from 'fast-check';
import { takingTurns } from '../../src/platform/turns.ts';

describe('taking turns', () => {
  it("starts each key's tasks in order, and as many at once as allowed, whether they fail or not", () =>
    fc.assert(
      fc.asyncProperty(
        fc.integer({ min: 1, max: 3 }),
        fc.array(fc.record({ key: fc.constantFrom('a', 'b'), passes: fc.nat(3), fails: fc.boolean() })),
        async (atOnce, tasks) => {
          const inTurn = takingTurns({ atOnce });
          const seen = { a: { now: 0, most: 0, order: [] }, b: { now: 0, most: 0, order: [] } };
          const outcomes = await Promise.allSettled(
            tasks.map(({ key, passes, fails }, index) =>
              inTurn(key, async () => {
                const own = seen[key];
                own.order.push(index);
                own.most = Math.max(own.most, ++own.now);
                for (let pass = 0; pass <= passes; pass++) await nextPass();
                own.now--;
                if (fails) throw new Error('It failed');
              }),
            ),
          );
          expect(outcomes.map(({ status }) => status === 'rejected')).to.deep.equal(
            tasks.map(({ fails }) => fails),
          );
          for (const [key, { most, order }] of Object.entries(seen)) {
            const own = [...tasks.keys()].filter((index) => tasks[index].key === key);
            expect([most, order]).to.deep.equal([Math.min(atOnce, own.length), own]);
          }
        },
      ),
      { seed: 1, numRuns: 200 },
    ));

  it('passes the turn of a task that hangs, and not again when that task ends', async () => {
    const inTurn = takingTurns({ longestMs: 1 });
    const ends = [];
    const hang = () => inTurn('a', () => new Promise((end) => ends.push(end)));
    const first = hang();
    await inTurn('a', () => Promise.resolve());
    const others = [hang(), hang()];
    ends[0]();
    await first;
    expect(ends).to.have.length(2);
    await inTurn('a', () => Promise.resolve());
    for (const end of ends) end();
    await Promise.all(others);
  });
});
