import { expect } from 'chai';
import { LIMITS } from '../../src/domain/limits.ts';
import { keptOrLoaded } from '../../src/store/kpis/unpacked.ts';

describe('what a process keeps unpacked', () => {
  let db, loads;
  beforeEach(() => ([db, loads] = [{}, []]));

  /** Each thing takes two fifths of the room, so two fit. */
  async function read(shelf, ...names) {
    const heads = names.map((name) => ({ id: name[0], hash: name }));
    const values = await keptOrLoaded(db, shelf, heads, (missing) => {
      loads.push(...missing.map(({ hash }) => hash));
      const bytes = 0.4 * LIMITS.unpackedBytes;
      return Promise.resolve(missing.map((head) => ({ ...head, value: head.hash, bytes })));
    });
    expect(values).to.deep.equal(names);
  }

  it('is read once as far as there is room, and the rest each time', async () => {
    await read('claimBlocks', 'a1', 'b1', 'c1');
    await read('claimBlocks', 'a1', 'b1', 'c1');
    expect(loads).to.deep.equal(['a1', 'b1', 'c1', 'c1']);
  });

  it('gives its room to a newer version', async () => {
    for (const name of ['a1', 'a2', 'a3', 'b1', 'a3', 'b1']) await read('claimBlocks', name);
    expect(loads).to.deep.equal(['a1', 'a2', 'a3', 'b1']);
  });

  it("gives a day's room to a month, and never a month's to a day", async () => {
    await read('shorterRollups', 'd1', 'e1');
    for (let round = 0; round < 2; round++) {
      await read('monthRollups', 'm1', 'n1');
      await read('shorterRollups', 'd1');
    }
    expect(loads).to.deep.equal(['d1', 'e1', 'm1', 'n1', 'd1', 'd1']);
  });
});
