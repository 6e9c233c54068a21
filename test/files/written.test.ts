import { expect } from 'chai';
import { paiseFromWritten } from '../../src/files/tables/written-amount.ts';
import { dateFromWritten } from '../../src/files/tables/written-date.ts';

describe('what people write', () => {
  it('is read as an amount only where it can mean one thing', () => {
    for (const written of [
      '1,25,000.00',
      'Rs. 125000/-',
      '₹ 125,000',
      '125000 INR',
      'Rs 1.25 lakh',
      '1,25,000=00',
      '1.2500000E+05',
      '125000.00000000001',
    ])
      expect(paiseFromWritten(written), written).to.equal(125_000_00);
    for (const written of ['1,25', '1.250,00', '-5', '(5)', '1.005', '000', '1.25E+05', ''])
      expect(paiseFromWritten(written), written).to.equal(null);
  });

  it('is read as a date in the usual spellings', () => {
    for (const written of [
      '2027-04-03',
      '20270403',
      '3/4/27',
      '03.04.2027',
      '03-Apr-2027',
      '3Apr27',
      'Sat, April 3rd, 2027',
    ])
      expect(dateFromWritten(written, 'dmy'), written).to.equal('2027-04-03');
    expect(
      ['4/3/27 4:05 PM', '3 Apr 2027 12:05 am', '2027-04-03T10:00:00Z'].map((written) =>
        dateFromWritten(written, 'mdy'),
      ),
    ).to.deep.equal(['2027-04-03T16:05:00', '2027-04-03T00:05:00', '2027-04-03T10:00:00Z']);
    for (const written of ['31/02/2027', '4/13/2027', '3/4', '3 Ma 2027', '3/4/27 25:00'])
      expect(dateFromWritten(written, 'dmy'), written).to.equal(null);
  });
});
