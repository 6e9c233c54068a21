import { expect } from 'chai';
import fc from 'fast-check';
import { inventedGstin } from '../../scripts/samples/people.ts';
import { filingsOf, returnIdOf } from '../../src/domain/gst-returns/gst-return.ts';
import { matchesOf, placeOf } from '../../src/domain/gst-returns/matches.ts';

const [home, branch] = [inventedGstin('KA', 1), inventedGstin('MH', 1)];
const [gstin, sister] = [inventedGstin('TN', 7), inventedGstin('KL', 7)];
const dealer = { userId: 'dealer', code: 'D7', name: 'Seven' };
const usual = {
  gstin,
  invoiceDate: '2026-05-10',
  taxableValuePaise: 100_000,
  igstPaise: 18_000,
  cgstPaise: 0,
  sgstPaise: 0,
  cessPaise: 0,
};

const booked = (invoiceNumber, fields = {}) => ({
  ...usual,
  invoiceNumber,
  billToGstin: home,
  requestId: invoiceNumber,
  requestNumber: 'REQ',
  dealer,
  isVoided: false,
  ...fields,
});
const filed = (invoiceNumber, fields = {}) => ({
  ...usual,
  invoiceNumber,
  isReverseCharge: false,
  credit: 'AVAILABLE',
  amends: null,
  ...fields,
});
const amending = (invoiceNumber, fields) => ({ amends: { ...usual, invoiceNumber }, ...fields });

/** `months` gives the invoices of each GST return that is loaded. */
function match(books, months, billTo = home) {
  const keys = Object.keys(months).map((period) => ({ gstin: billTo, period }));
  return matchesOf(
    books,
    keys.flatMap((key) => filingsOf(key, months[key.period])),
    { returnIds: new Set(keys.map(returnIdOf)), dealerWith: (each) => (each === gstin ? dealer : undefined) },
  );
}

const told = (...inputs) =>
  match(...inputs).map(({ status, invoiceNumber, differences }) =>
    [invoiceNumber, status, ...differences.map(({ field }) => field)].join(' '),
  );
const inMay = (books, invoices, billTo) => told(books, { '2026-05': invoices }, billTo);

describe('matching a GST return', () => {
  it('takes numbers that differ only by case, separators, leading zeros or a year', () => {
    for (const spellings of [
      ['INV/2026-27/0042', 'inv-42', 'INV42', 'INV/26-27/42', 'INV2627042', 'INV 042/2026', 'INV/FY26-27/42'],
      ['INV/2627/42', 'INV/2026-2027/42', 'INV/25-26/42', 'INV/26/42', 'INV20260042', 'INV/42/27'],
      ['26', '026', '26/26-27', '2026/26'],
      ['A/7/01', 'A-7-1', 'A71'],
      ['A/7/01', 'A701'],
      ['2026', '26-27/2026'],
    ])
      for (const one of spellings)
        for (const other of spellings)
          expect(inMay([booked(one)], [filed(other)]), other).to.deep.equal([`${one} MATCHED`]);
  });

  it('pairs no others, but points out the same date and value', () => {
    for (const [one, other] of [
      ['INV/26', 'INV/27'],
      ['INV/26/26', 'INV/26/27'],
      ['INV-1', 'INV-10'],
      ['INV-1', 'INV-11'],
      ['A/42', 'B/42'],
      ['INV/12026', 'INV/1'],
      ['INV/19/42', 'INV/42'],
    ])
      expect(inMay([booked(one)], [filed(other)])).to.have.members([
        `${one} NOT_IN_RETURN`,
        `${other} NOT_IN_BOOKS`,
      ]);
    expect(match([booked('A')], { '2026-05': [filed('B')] }).map(({ notes }) => notes)).to.deep.equal([
      ['The dealer filed B with the same date and value.'],
      ['A is booked with the same date and value.'],
    ]);
  });

  it('prefers the very number, then one that agrees, and keeps financial years apart', () => {
    const more = { taxableValuePaise: 200_000 };
    expect(inMay([booked('01'), booked('1', more)], [filed('1')])).to.deep.equal([
      '01 NOT_IN_RETURN',
      '1 DIFFERS taxableValue',
    ]);
    expect(inMay([booked('001', more), booked('01')], [filed('1')])).to.deep.equal([
      '001 NOT_IN_RETURN',
      '01 MATCHED',
    ]);
    expect(inMay([booked('1')], [filed('1', { invoiceDate: '2026-03-31' })])).to.deep.equal([
      '1 NOT_IN_BOOKS',
      '1 NOT_IN_RETURN',
    ]);
  });

  it('names each difference, and allows a rupee', () => {
    for (const [fields, result] of [
      [{ igstPaise: 18_100, taxableValuePaise: 99_900 }, 'MATCHED'],
      [{ igstPaise: 18_101 }, 'DIFFERS igst'],
      [{ igstPaise: 0, cgstPaise: 9_000, sgstPaise: 9_000 }, 'DIFFERS igst cgst sgst'],
      [{ invoiceDate: '2026-05-11', cessPaise: 500 }, 'DIFFERS invoiceDate cess'],
      [{ isReverseCharge: true }, 'DIFFERS reverseCharge'],
      [{ credit: 'UNAVAILABLE' }, 'DIFFERS credit'],
      [{ credit: 'REJECTED' }, 'DIFFERS credit'],
      [{ gstin: sister }, 'DIFFERS gstin'],
      [{ gstin: sister, taxableValuePaise: 5 }, 'NOT_IN_RETURN'],
    ])
      expect(inMay([booked('1')], [filed('1', fields)])).to.deep.equal([`1 ${result}`]);
    expect(inMay([booked('1')], [filed('1')], branch)).to.deep.equal(['1 DIFFERS billToGstin']);
  });

  it('expects only invoices with GST, in months that are loaded for their registration', () => {
    const books = [
      booked('1', { igstPaise: 0 }),
      booked('2', { billToGstin: branch }),
      booked('3', { isVoided: true }),
      booked('4', { invoiceDate: '2026-06-01' }),
    ];
    expect(inMay(books, [filed('5', { credit: 'REJECTED' })])).to.deep.equal([
      '2 NOT_LOADED',
      '4 NOT_LOADED',
    ]);
  });

  it('follows amendments and late filing, in whichever order the months came', () => {
    const wrong = { taxableValuePaise: 1 };
    const months = {
      '2026-08': [filed('2C', amending('2A')), filed('1', amending('1', { ...wrong, credit: 'REJECTED' }))],
      '2026-05': [filed('1', wrong), filed('2A'), filed('3')],
      '2026-06': [
        filed('1', amending('1')),
        filed('2B', amending('2A')),
        filed('3X', amending('3')),
        filed('4'),
      ],
    };
    const books = ['1', '2C', '3', '4'].map((number) => booked(number));
    expect(told(books, months)).to.deep.equal([
      '1 MATCHED',
      '2C MATCHED',
      '3 DIFFERS invoiceNumber',
      '4 MATCHED',
    ]);
    expect(match(books, months).flatMap(({ notes }) => notes)).to.deep.equal([
      'It was amended in Jun 2026.',
      'It was amended in Aug 2026, from 2A.',
      'It was amended in Jun 2026, from 3.',
      'It was filed late, in Jun 2026.',
    ]);
  });

  it('shows every invoice of either side exactly once, each in a place of its own', () => {
    const number = fc.tuple(fc.constantFrom('', 'A/', 'A-0', 'A/26-27/'), fc.integer({ min: 1, max: 4 }));
    const side = fc.uniqueArray(
      fc.tuple(
        number.map((parts) => parts.join('')),
        fc.constantFrom(100_000, 5),
      ),
      {
        selector: ([invoiceNumber]) => invoiceNumber,
      },
    );
    const property = fc.property(side, side, (inBooks, inReturn) => {
      const made = (make, all) => all.map(([each, taxableValuePaise]) => make(each, { taxableValuePaise }));
      const matches = match(made(booked, inBooks), { '2026-05': made(filed, inReturn) });
      const shown = (name) => matches.flatMap((each) => each[name]?.invoiceNumber ?? []);
      expect(shown('booked')).to.have.members(inBooks.map(([each]) => each));
      expect(shown('filed')).to.have.members(inReturn.map(([each]) => each));
      expect(matches.map(placeOf)).to.deep.equal([...new Set(matches.map(placeOf))].sort());
      for (const each of matches.filter((one) => shown('filed').includes(one.booked?.invoiceNumber)))
        expect(each.filed.invoiceNumber).to.equal(each.booked.invoiceNumber);
    });
    fc.assert(property, { seed: 2, numRuns: 300 });
  });
});
