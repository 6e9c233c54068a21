import { expect } from 'chai';
import { listEntry, listInWords, withLists } from '../../src/console/api/comma-lists.ts';
import { text } from '../../src/platform/shapes/fields.ts';
import { commaList } from '../../src/platform/shapes/query.ts';
import { validate } from '../../src/platform/shapes/shape.ts';

describe('a list filter', () => {
  const read = (given, isFreeText = false) => validate(commaList(text(50), isFreeText), given, 'query').value;

  it('takes commas, repeats, and quotes around a value with a comma', () => {
    expect(read(['South, West', 'East'])).to.eql(['South', 'West', 'East']);
    expect(read('"Food, Drinks"', true)).to.eql(['Food, Drinks']);
    expect(read('Venue, "Food, Drinks" ,Tent')).to.eql(['Venue', 'Food, Drinks', 'Tent']);
    expect(read('Food, Drinks', true)).to.eql(['Food', 'Drinks', 'Food, Drinks']);
    expect(read('"Shree" Autos,"Big",12" pipe')).to.eql(['"Shree" Autos', '"Big"', '12" pipe']);
    for (const blank of ['', 'a,', ',a', 'a,,b']) expect(read(blank), blank).to.equal(null);
  });

  it('reads back what the console spells', () => {
    const values = ['Food, Drinks', '"A", "B"', 'Plain', '12", 14"', 'a\\,b'];
    expect(read(withLists({ values }).values)).to.eql(values);
    for (const value of values) expect(listInWords(listEntry(value))).to.equal(value);
  });
});
