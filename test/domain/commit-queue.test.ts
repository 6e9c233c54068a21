import { expect } from 'chai';
import { MANY_CONFLICTS, takeGroup } from '../../src/store/requests/commit-queue.ts';

describe('the queue of commits', () => {
  /** A name is a budget's letter, or a dash for none, and a number. */
  const command = (name, fields) => ({
    name,
    charge: name[0] === '-' ? undefined : { budgetCode: name[0] },
    conflicts: 0,
    endsAt: 4_000,
    ...fields,
  });
  function groupsOf(waiting, ...held) {
    const queue = { waiting, heldBudgets: new Set(held) };
    const groups = [];
    for (let group; (group = takeGroup(queue, 0)).length > 0;)
      groups.push(group.map(({ name }) => name).join(' '));
    return { groups, left: queue.waiting.map(({ name }) => name) };
  }

  it('lets commands pass those whose budget is held', () => {
    expect(
      groupsOf(
        ['A1', '-2', 'B3', 'A4'].map((name) => command(name)),
        'A',
      ),
    ).to.deep.equal({
      groups: ['-2 B3'],
      left: ['A1', 'A4'],
    });
  });

  for (const [why, fields] of Object.entries({
    'has often met a conflict': { conflicts: MANY_CONFLICTS },
    'has little time left': { endsAt: 1_000 },
  }))
    it(`puts a charge that ${why} only with others on its budget`, () => {
      const others = ['-2', 'B3', 'A4'].map((name) => command(name));
      expect(groupsOf([command('A1', fields), ...others]).groups).to.deep.equal(['A1 A4', '-2 B3']);
      expect(groupsOf([...others, command('A1', fields)]).groups).to.deep.equal(['-2 B3 A4', 'A1']);
    });

  it('makes groups of at most 32', () => {
    const { groups } = groupsOf(Array.from({ length: 70 }, (_command, index) => command(`A${index}`)));
    expect(groups.map((group) => group.split(' ').length)).to.deep.equal([32, 32, 6]);
  });
});
