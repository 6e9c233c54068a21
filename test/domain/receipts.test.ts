import { expect } from 'chai';
import fc from 'fast-check';
import { inventedGstin } from '../../scripts/samples/people.ts';
import { formatPaise, shareOf, sum } from '../../src/domain/money.ts';
import { billFactsOf, NO_FACTS } from '../../src/domain/receipts/facts.ts';
import { factsOfPages, NO_FINDINGS } from '../../src/domain/receipts/reading.ts';
import { isSameBill, receiptFingerprintsOf } from '../../src/domain/receipts/similarity.ts';
import { CERTAIN, linesOfText } from '../../src/domain/receipts/text.ts';
import { totalOf } from '../../src/domain/receipts/total.ts';

const TODAY = '2026-01-15';
const linesOf = (text, confidence = 90) => linesOfText(text.replaceAll(' | ', '\n'), confidence);
const factsOf = (text, confidence) => billFactsOf([linesOf(text, confidence)], TODAY);
const totalOfReadings = (...texts) => totalOf(...texts.map((text) => linesOf(text)));
const totalIn = (text, confidence) => {
  const { totalPaise } = factsOf(text, confidence);
  return totalPaise && totalPaise / 100;
};

describe("a bill's total", () => {
  const CASES = [
    [
      'after tax',
      'Tent 1,000.00 | Total 1,000.00 | CGST 9% 90.00 | SGST 9% 90.00 | Grand Total Rs.1,180.00',
      1_180,
    ],
    [
      'after rounding',
      'Taxable Value 847.46 | IGST @ 18% 152.54 | Round Off 0.00 | Total 1,000.00 | Total Qty 3',
      1_000,
    ],
    [
      'rounded to the rupee',
      'Sub Total 1,234.00 | CGST 2.5% 30.85 | SGST 2.5% 30.85 | Net Amount 1296',
      1_296,
    ],
    [
      'in lakhs and in words',
      'Stage 1,25,000/- | Total 1,25,000/- | Rupees One Lakh Twenty Five Thousand Only',
      125_000,
    ],
    ['and not the cash', 'Tea 40.00 | Snacks 45.00 | TOTAL 85.00 | Cash 100.00 | Change 15.00', 85],
    [
      'and not the total of its taxes',
      'Banner 500.00 | GST 90.00 | Total 590.00 | Tax Summary | Total 500.00 90.00',
      590,
    ],
    ['whose rupee sign was read as a 3', 'Tea 30.00 | Snacks 50.00 | Total 380.00', 80],
    [
      'whose rupee sign was read as a 2, by its words',
      'GSTIN | Total 21,180.00 | Rupees One Thousand One Hundred Eighty Only',
      1_180,
    ],
    [
      'that also adds up without its leading 2s, by its rate of GST',
      'Banner 21,000.00 | Sub Total 21,000.00 | CGST 2.5% 525.00 | SGST 2.5% 525.00 | Grand Total 22,050.00',
      22_050,
    ],
    [
      'that adds up both ways and states no rate',
      'Banner 21,000.00 | Sub Total 21,000.00 | CGST 525.00 | SGST 525.00 | Grand Total 22,050.00',
      null,
    ],
    [
      'that adds up both ways, with a rate that may be on just a part of it',
      'Banner 21,000.00 | Sub Total 21,000.00 | CGST 2.5% 25.00 | SGST 2.5% 25.00 | Grand Total 21,050.00',
      null,
    ],
    [
      'whose every rupee sign was read as a 2',
      'Banner 21,000.00 | Sub Total 21,000.00 | CGST 9% 290.00 | SGST 9% 290.00 | Grand Total 21,180.00',
      1_180,
    ],
    [
      'whose rupee signs were read as 2s, on every row but the taxes',
      'Tent 22,000.00 | Stage 21,000.00 | Sub Total 23,000.00 | CGST 9% 270.00 | SGST 9% 270.00 | Total 23,540.00',
      3_540,
    ],
    ['paid in part', 'Tent 500.00 | Mic 500.00 | Light 500.00 | Total 1,500.00 | Cash 500.00', 1_500],
    ['whose point was lost', 'Tea 30.50 | Snacks 50.00 | Water 10.00 | Total 9050', 90.5],
    ['that may begin with a misread sign', 'Thank you | Total 380.00', null],
    ['that the payment contradicts', 'Total Rs 58.00 | Card 59.00', null],
    ['that has a rival', 'Total Rs 500.00 | Total Rs 900.00', null],
    ['that is missing', 'Tent 600.00 | Chairs 400.00 | Phone 9876543210', null],
  ];
  for (const [name, text, total] of CASES)
    it(`${name} is ${total}, also if it is read twice`, () => {
      expect(totalIn(text)).to.equal(total);
      expect(totalOfReadings(text, text)).to.equal(total && total * 100);
    });

  it('needs a second reading where the bill has no sums, however clear it is', () => {
    const [right, misread] = ['Total Rs 580.00', 'Total Rs 530.00'];
    expect([totalOfReadings(right), totalOfReadings(right, misread)]).to.deep.equal([null, null]);
    expect(totalOfReadings(right, right)).to.equal(580_00);
    expect(totalOf(linesOf(right, 40), linesOf(right, 40))).to.equal(null);
  });

  it('is not an amount that two readings agree on against the change', () => {
    const text = 'Total Rs 14.85 | Cash 50.00 | Change 35.35';
    expect(totalOfReadings(text, text)).to.equal(null);
  });

  it('is confirmed by a summary of taxes, and is not the total of that summary', () => {
    expect(totalIn('Total Rs 590.00 | GST Summary | 18% 500.00 90.00')).to.equal(590);
    const text = 'Total Rs 590.00 | Cash 590.00 | 18% 500.00 90.00 | Total 500.00 90';
    expect(totalOfReadings(text, text)).to.equal(590_00);
  });

  it('is the rounded amount, also where that stands on the line of the rounding', () => {
    const text = 'Total Rs 181.98 | Rounded off Rs 182.00 | Card Rs 182.00';
    expect(totalOfReadings(text, text)).to.equal(182_00);
    expect(totalIn('Sub Total 96.00\nGST 5.76\nRounding -0.01\nTotal Rs 101.76')).to.equal(null);
  });

  it('needs proof where OCR was unsure, and none in a PDF', () => {
    expect([totalIn('Total Rs 580.00', 40), totalIn('Total 380.00', CERTAIN)]).to.deep.equal([null, 380]);
  });

  it('is right on any GST bill, whatever OCR makes of the rupee sign', () => {
    const items = fc.array(fc.integer({ min: 10_00, max: 90_000_00 }), { minLength: 1, maxLength: 8 });
    fc.assert(
      fc.property(
        items,
        fc.constantFrom(5, 12, 18),
        fc.constantFrom('₹', '', '%', 'Rs.', '2', '3', '7'),
        (amounts, rate, sign) => {
          const figure = (paise) => formatPaise(paise).slice(1);
          const half = shareOf(sum(amounts), rate, 200);
          const total = sum(amounts) + 2 * half;
          const rows = [
            ...amounts.map((paise) => `Banner ${figure(paise)}`),
            `Sub Total ${figure(sum(amounts))}`,
            `CGST ${rate / 2}% ${figure(half)}`,
            `SGST ${rate / 2}% ${figure(half)}`,
          ];
          const { totalPaise } = factsOf([...rows, `Grand Total ${sign}${figure(total)}`].join('\n'));
          expect(totalPaise).to.equal(total);
        },
      ),
      { seed: 1, numRuns: 300 },
    );
  });
});

describe("a bill's other facts", () => {
  it('are its own date and number, and not those of something else', () => {
    expect(
      factsOf(
        'Lotus Traders | Due Date: 30/12/2025 | Invoice No. LT/25-26/041 Dated 3-Nov-25 | E-Way Bill No: 1234',
      ),
    ).to.include({ vendor: 'Lotus Traders', date: '2025-11-03', billNumber: 'LT/25-26/041' });
    expect(factsOf('Date 04/03/2025').date).to.equal('2025-03-04');
    expect(factsOf('04/03/2025 | 05/03/2025 | 01/01/2062').date).to.equal(null);
  });

  it("are the seller's GSTIN, mended where OCR took a digit for a letter, and never the buyer's", () => {
    const [seller, buyer] = [inventedGstin('KA', 7), inventedGstin('KA', 8)];
    expect(factsOf(`GSTIN: ${seller.replace('0', 'O')} | Bill To | GSTIN: ${buyer}`).gstin).to.equal(seller);
    expect(factsOf(`GSTIN: ${seller.replace('7', '4')} | GSTIN: ${buyer}`).gstin).to.equal(null);
    expect(factsOf(`Shop | Bill To | GSTIN: ${buyer}`).gstin).to.equal(null);
  });

  it('are none for a file of several bills', () => {
    const page = (number, total) => [linesOfText(`Bill No: ${number}\nTotal ${total}.00`)];
    expect(factsOfPages([page('A1', 500), page('A2', 700)], TODAY)).to.deep.equal(NO_FACTS);
  });
});

describe('two bills', () => {
  const bill = (fields) => ({
    ...NO_FINDINGS,
    billNumber: 'B-105',
    date: '2025-11-14',
    totalPaise: 500_00,
    words: ['lotus', 'tent', 'market', 'road'],
    ...fields,
  });

  it('are the same if they say the same, even with a fact unread', () => {
    for (const other of [bill({ billNumber: 'B 1O5' }), bill({ totalPaise: null }), bill({ date: null })]) {
      expect(isSameBill(bill(), other)).to.equal(true);
      expect(
        receiptFingerprintsOf(other).some((fingerprint) =>
          receiptFingerprintsOf(bill()).includes(fingerprint),
        ),
      ).to.equal(true);
    }
  });

  it('are the same by their looks alone only if those are very close', () => {
    const unread = (start) => ({ ...NO_FINDINGS, pictureHash: start.padEnd(64, '0') });
    expect(['7f', '1fff'].map((start) => isSameBill(unread(''), unread(start)))).to.deep.equal([true, false]);
  });

  it("differ if they are one till's next bill, however alike they look, or another shop's", () => {
    const pictureHash = 'a'.repeat(64);
    expect(isSameBill(bill({ pictureHash }), bill({ pictureHash, billNumber: 'B-106' }))).to.equal(false);
    expect(isSameBill(bill({ billNumber: null }), bill({ billNumber: null }))).to.equal(false);
    expect(isSameBill(bill(), bill({ words: ['river', 'sweets', 'temple', 'road'] }))).to.equal(false);
  });
});
