import { expect } from 'chai';
import { withDealerCodes } from '../../src/domain/earnings/named-dealers.ts';

const dealers = [
  { dealerCode: 'D-1', displayName: 'Hill Moto Pvt. Ltd.', region: 'South' },
  { dealerCode: 'D-2', displayName: 'Lake Wheels', region: 'South' },
  { dealerCode: 'D-3', displayName: 'Lake Wheels', region: 'West' },
  { dealerCode: 'D-4', displayName: 'Fort Autos', region: 'West' },
];
const match = (names, reach = 'ALL') =>
  withDealerCodes(
    names.map((dealerCode, at) => ({ dealerCode, path: `row ${at}` })),
    dealers,
    reach,
  );
const codesOf = ({ accepted }) => accepted.map(({ dealerCode }) => dealerCode);

describe('a dealer that a register names', () => {
  it('is found by its whole name, with or without its code', () => {
    const names = ['HILL MOTO PVT LTD', 'Lake Wheels (D-3)', 'D-2 Lake Wheels', 'd-4', 'Hill Moto'];
    expect(codesOf(match(names))).to.deep.equal(['D-1', 'D-3', 'D-2', 'D-4', 'HILL MOTO']);
  });

  it('is not guessed among namesakes, and not found in another region', () => {
    const matched = match(['Lake Wheels', 'Fort Autos'], ['South']);
    expect(matched.errors.map(({ path }) => path)).to.deep.equal(['row 0.dealerCode']);
    expect([codesOf(matched), matched.warnings]).to.deep.equal([['FORT AUTOS'], []]);
  });
});
