import { expect } from 'chai';
import { paiseFromWritten } from '../../src/files/written-amount.ts';
import { dayFromWritten } from '../../src/files/written-day.ts';

describe('what people write', () => {
  it('is read as an amount only where it can mean one thing', () => {
    for (const written of ['1,25,000.00', 'Rs. 125000/-', '₹ 125,000', '125000 INR', '125000.00000000001'])
      expect(paiseFromWritten(written), written).to.equal(125_000_00);
    for (const written of ['1,25', '1.250,00', '-5', '(5)', '1.005', '5 lakh', ''])
      expect(paiseFromWritten(written), written).to.equal(null);
  });

  it('is read as a day, with the day before the month', () => {
    for (const written of [
      '2027-04-03',
      '20270403',
      '3/4/27',
      '03.04.2027 4:05 PM',
      '03-Apr-2027',
      'April 3rd, 2027',
      '2027-04-03T10:00:00Z',
    ])
      expect(dayFromWritten(written), written).to.equal('2027-04-03');
    for (const written of ['31/02/2027', '4/13/2027', '3/4', '3 Ma 2027', '46480'])
      expect(dayFromWritten(written), written).to.equal(null);
  });
});
