import { expect } from 'chai';
import { amountIn, numberIn } from '../../src/console/amounts.ts';
import { merge } from '../../src/console/forms/merge.ts';
import { linesIn } from '../../src/console/pasted-lines.ts';

describe('what people type into the console', () => {
  it('is read as an amount in each usual spelling', () => {
    const spellings = {
      'Rs 5000': 5_000,
      'Rs. 5,000/-': 5_000,
      '₹ 1,23,456.50': 123_456.5,
      '123,456': 123_456,
      '2.5 lakh': 250_000,
      '1.1 Lakhs': 110_000,
      '12k': 12_000,
      '1 cr': 1e7,
      '१५००': 1_500,
      '௧௨': 12,
      'INR 0': 0,
      'INR 5000 only': 5_000,
      '12 000': 12_000,
      '1.125 lakh': 112_500,
    };
    for (const [typed, amount] of Object.entries(spellings)) expect(amountIn(typed), typed).to.equal(amount);
  });

  it('may have a percent sign where it is a rate', () => {
    expect(['18%', '2.5 %', '18', '%'].map(numberIn)).to.deep.equal([18, 2.5, 18, null]);
  });

  it('is never rounded or guessed', () => {
    for (const typed of [
      '',
      'twelve',
      '12,5',
      '9000.005',
      '5.000',
      '-5',
      '1e3',
      '5 kg',
      '1.2.3',
      '10 20',
      '5%',
    ])
      expect(amountIn(typed), typed).to.equal(null);
  });

  it('is split into lines when it comes from a spreadsheet', () => {
    expect(
      linesIn(
        'No\tItem\tCategory\tAmount\r\n1\tTent\tVenue\t12,000\r\n2\tBand\t\ttwelve\r\n\tTotal\t\t12,000\r\n',
      ).lines,
    ).to.deep.equal([
      { description: 'Tent', category: 'Venue', amount: '12,000' },
      { description: 'Band', category: '', amount: 'twelve' },
    ]);
    expect(linesIn('Tent hire\n')).to.equal(null);
  });

  it('loses a pasted total, and keeps a row that only may be one', () => {
    const fateOf = (row) => {
      const { lines, totals, doubtful } = linesIn(`Tent\tVenue\t20000\nLunch\tFood\t9,000\n${row}`);
      expect(lines.length + totals.length).to.equal(3);
      return totals.length > 0 ? 'dropped' : doubtful ? 'doubted' : 'kept';
    };
    const fates = {
      'Total cost\t\t29000': 'dropped',
      'Sub-total:\t\t28000': 'dropped',
      'Total for the ride\t\tRs 29,000': 'dropped',
      '\t\t29000': 'dropped',
      'Band\tSound\t29000': 'doubted',
      'Total with GST\t\t34220': 'doubted',
      'Total station hire\t\t500': 'doubted',
      'Band\tSound\t500': 'kept',
    };
    for (const [row, fate] of Object.entries(fates)) expect(fateOf(row), row).to.equal(fate);
  });
});

describe("a colleague's change to what is being edited", () => {
  const listOf = (letters) => ({ rows: [...letters].map((name) => ({ name })) });

  it('is merged row by row, and leaves both versions of a row that both have changed', () => {
    for (const [typed, theirs, merged, clashing = []] of [
      ['Abc', 'aBc', 'ABc'],
      ['abcx', 'abcy', 'abcyx'],
      ['abcx', 'abcx', 'abcx'],
      ['ac', 'abC', 'aC'],
      ['ABc', 'anbc', 'AnBc'],
      ['bac', 'abC', 'baC'],
      ['', 'abcy', 'y'],
      ['aXc', 'aYc', 'aYXc', ['rows']],
      ['aXc', 'ac', 'aXc', ['rows']],
    ])
      expect(merge(listOf('abc'), listOf(typed), listOf(theirs)), `${typed} and ${theirs}`).to.deep.equal({
        values: listOf(merged),
        changed: ['rows'],
        replaced: [],
        clashing,
      });
  });

  it('is merged field by field inside a group', () => {
    const groupOf = (tds, bank) => ({ ledgers: { tds, bank } });
    expect(merge(groupOf('a', 'b'), groupOf('A', 'b'), groupOf('a', 'B'))).to.deep.include({
      values: groupOf('A', 'B'),
      changed: ['ledgers.bank'],
    });
  });
});
