import { expect } from 'chai';
import fc from 'fast-check';
import { inventedGstin } from '../../scripts/samples/people.ts';
import { formatPaise, shareOf, sum } from '../../src/domain/money.ts';
import { billFactsOf } from '../../src/domain/receipts/facts.ts';
import { receiptFlags } from '../../src/domain/receipts/flags.ts';
import { NO_FINDINGS, withEInvoice } from '../../src/domain/receipts/reading.ts';
import { CERTAIN, linesOfText } from '../../src/domain/receipts/text.ts';

const TODAY = '2026-01-15';
const GSTIN = inventedGstin('KA', 7);
const HEAD = `Lotus Traders | GSTIN: ${GSTIN} | Tax Invoice No 41 | Date 14/11/2025`;
const OCR = 90;

/** A PDF's text is read once. A picture is read twice, and here both readings are the same. */
function transcriptsOf(text, confidence) {
  const lines = linesOfText(text.replaceAll(' | ', '\n'), confidence);
  return confidence === CERTAIN ? [lines] : [lines, lines];
}

function amountsIn(text, confidence) {
  const { totalPaise, taxablePaise } = billFactsOf(transcriptsOf(text, confidence), TODAY);
  return [totalPaise, taxablePaise].map((paise) => paise && paise / 100);
}

describe("a bill's value without GST", () => {
  const LAYOUTS = [
    ['no subtotal', 'Banner 9,500.00 | CGST 9% 855.00 | SGST 9% 855.00 | Total 11,210.00', 11_210, 9_500],
    ['no rates or paise', 'Banner 9,500 | CGST 855 | SGST 855 | Total 11,210', 11_210, 9_500],
    ['IGST', 'Tent 600.00 | Chairs 400.00 | IGST @ 18% 180.00 | Grand Total 1,180.00', 1_180, 1_000],
    ['UTGST', 'Tent 1,000.00 | 9% CGST 90.00 | 9% UTGST 90.00 | Total 1,180.00', 1_180, 1_000],
    ['both halves on one line', 'Tent 1,000.00 | CGST@9% 90.00 SGST@9% 90.00 | Total 1,180.00', 1_180, 1_000],
    [
      'several rates',
      'Food 1,000.00 | Tent 4,000.00 | CGST 2.5% on 1,000.00 25.00 | SGST 2.5% on 1,000.00 25.00 | CGST 9% on 4,000.00 360.00 | SGST 9% on 4,000.00 360.00 | Total 5,770.00',
      5_770,
      5_000,
    ],
    [
      'a round-off',
      'Tea 834.00 | Snacks 400.00 | CGST 2.5% 30.85 | SGST 2.5% 30.85 | Round Off 0.30 | Total 1,296.00',
      1_296,
      1_234,
    ],
    [
      'cess',
      'Soft drinks 1,000.00 | CGST 14% 140.00 | SGST 14% 140.00 | Cess 12% 120.00 | Total 1,400.00',
      1_400,
      1_000,
    ],
    [
      'a discount',
      'Sub Total 1,100.00 | Discount 100.00 | CGST 9% 90.00 | SGST 9% 90.00 | Total 1,180.00',
      1_180,
      1_000,
    ],
    [
      'a service charge, which is no tax',
      'Sub Total 1,000.00 | Service Charge 10% 100.00 | CGST 2.5% 27.50 | SGST 2.5% 27.50 | Total 1,155.00',
      1_155,
      1_100,
    ],
    [
      'its taxes added up as well',
      'Tent 1,000.00 | CGST 90.00 | SGST 90.00 | Total GST 180.00 | Grand Total 1,180.00',
      1_180,
      1_000,
    ],
    [
      'its taxes repeated in a summary',
      'Tent 1,000.00 | CGST 9% 90.00 | SGST 9% 90.00 | Total 1,180.00 | Tax Summary | CGST 9% 90.00 | SGST 9% 90.00',
      1_180,
      1_000,
    ],
    [
      'its taxes in columns',
      'Item Value CGST SGST Amount | Food 1,000.00 25.00 25.00 1,050.00 | Tent 4,000.00 360.00 360.00 4,720.00 | Grand Total 5,770.00',
      5_770,
      5_000,
    ],
    [
      'prices that include the tax',
      'Tent 1,180.00 | Sub Total 1,180.00 | Total 1,180.00 | Includes CGST 9% 90.00 | Includes SGST 9% 90.00',
      1_180,
      1_000,
    ],
    [
      'a line of sums',
      'Item Value IGST Amount | Tent 1,000.00 180.00 1,180.00 | Total 1,000.00 180.00 1,180.00',
      1_180,
      1_000,
    ],
    ['dotted names', 'Banner 9,500 | C.G.S.T. 9% 855 | S.G.S.T. 9% 855 | Total 11,210', 11_210, 9_500],
    [
      'a table of taxes below it',
      'Banner 4911 10 Nos 950.00 9,500.00 | Output CGST 855.00 | Output SGST 855.00 | Total 10 Nos ₹ 11,210.00 | HSN/SAC Taxable Central Tax State Tax Total | 4911 9,500.00 9% 855.00 9% 855.00 1,710.00 | Total 9,500.00 855.00 855.00 1,710.00',
      11_210,
      9_500,
    ],
    ['the tax inside its total line', 'Tent 1,180.00 | Total (incl. GST 180.00) 1,180.00', 1_180, 1_000],
    ['only the rate that it includes', 'Total 1,180.00 | Prices are inclusive of 18% GST', 1_180, 1_000],
    ['a GST of nothing', 'Sub Total 500.00 | CGST 0.00 | SGST 0.00 | Total 500.00', 500, 500],
    ['a GSTIN and no tax', 'Tent 600.00 | Chairs 580.00 | Total 1,180.00', 1_180, null],
    ['an unstated tax', 'Tent 1,180.00 | Total 1,180.00 | Inclusive of all taxes', 1_180, null],
    ['one half of its tax missing', 'Tent 1,180.00 | Total 1,180.00 | CGST 9% 90.00', 1_180, null],
    ['a rate beside an item', 'Tent 880.00 | Chairs GST 18% 300.00 | Total 1,180.00', 1_180, null],
  ];
  for (const [name, text, total, taxable] of LAYOUTS)
    it(`is ${taxable} with ${name}`, () => {
      for (const confidence of [CERTAIN, OCR])
        expect(amountsIn(`${HEAD} | ${text}`, confidence)).to.deep.equal([total, taxable]);
    });

  it('is the total on a bill with no sign of GST', () => {
    expect(amountsIn('Ravi Flowers | Roses 600.00 | Lilies 400.00 | Total 1,000.00', OCR)).to.deep.equal([
      1_000, 1_000,
    ]);
  });

  it('rests on a tax that nothing confirms only in a PDF, where no digit is misread', () => {
    const text = `${HEAD} | Total 1,705.00 | Includes GST 205.00`;
    expect([amountsIn(text, CERTAIN), amountsIn(text, OCR)]).to.deep.equal([
      [1_705, 1_500],
      [1_705, null],
    ]);
  });

  it('is not worked out from a misread total that is said to include GST', () => {
    const text = 'Sub Total (incl. GST) 25.40 | Total Rs 35.40 | Cash 50.00 | Change 14.60';
    expect(amountsIn(text, OCR)).to.deep.equal([35.4, null]);
  });

  it('is found where OCR took each rupee sign for a 2', () => {
    const text = 'Sub Total 21,000.00 | CGST 9% 290.00 | SGST 9% 290.00 | Grand Total 21,180.00';
    expect(amountsIn(text, OCR)).to.deep.equal([1_180, 1_000]);
  });

  it('is the sum of the items at any rates, with or without a subtotal and a round-off', () => {
    const item = fc.tuple(fc.integer({ min: 10_00, max: 90_000_00 }), fc.constantFrom(5, 12, 18, 28));
    const row = (label, paise) => `${label} ${formatPaise(paise)}`;
    fc.assert(
      fc.property(
        fc.array(item, { minLength: 1, maxLength: 4 }),
        fc.constantFrom(['IGST'], ['CGST', 'SGST']),
        fc.boolean(),
        fc.boolean(),
        (items, names, hasSubtotal, isRounded) => {
          const taxable = sum(items.map(([paise]) => paise));
          const taxes = items.flatMap(([paise, rate]) =>
            names.map((name) => [
              `${name} ${rate / names.length}%`,
              shareOf(paise, rate, 100 * names.length),
            ]),
          );
          const exact = taxable + sum(taxes.map(([, paise]) => paise));
          const total = isRounded ? 100 * Math.round(exact / 100) : exact;
          const rows = [
            ...items.map(([paise]) => row('Banner', paise)),
            ...(hasSubtotal ? [row('Sub Total', taxable)] : []),
            ...taxes.map(([label, paise]) => row(label, paise)),
            ...(isRounded ? [row('Round Off', total - exact)] : []),
            row('Total', total),
          ];
          for (const confidence of [CERTAIN, OCR])
            expect(amountsIn([HEAD, ...rows].join(' | '), confidence)).to.deep.equal([
              total / 100,
              taxable / 100,
            ]);
        },
      ),
      { seed: 1, numRuns: 300 },
    );
  });

  it('of an e-invoice comes from its text, if that agrees with the total in its QR code', () => {
    const taxableOf = (text, totalPaise) => {
      const transcripts = transcriptsOf(text, OCR);
      return withEInvoice(billFactsOf(transcripts, TODAY), { totalPaise }, [transcripts]).taxablePaise;
    };
    const taxes = 'Tent 1,000.00 | CGST 9% 90.00 | SGST 9% 90.00';
    expect(taxableOf(`${taxes} | Total 1,180.00`, 1_180_00)).to.equal(1_000_00);
    expect(taxableOf(taxes, 1_180_00)).to.equal(1_000_00);
    expect(taxableOf(`${taxes} | Total 1,180.00`, 5_900_00)).to.equal(null);
    expect(taxableOf('Tent 1,180.00 | Total 1,180.00', 1_180_00)).to.equal(null);
  });
});

describe('the flag on an amount that its receipts do not show', () => {
  const WITH_GST = { totalPaise: 1_180_00, taxablePaise: 1_000_00, showsGst: true };
  const UNKNOWN_GST = { totalPaise: 1_180_00, taxablePaise: null, showsGst: true };
  const NO_GST = { totalPaise: 1_000_00, taxablePaise: 1_000_00, showsGst: false };

  function messagesOf({ lines = [], invoice = null }, bills, dealerGstin) {
    const readings = bills.map((bill, at) => ({
      ...NO_FINDINGS,
      isTotalSure: true,
      ...bill,
      attachmentId: `file ${at}`,
    }));
    const request = { claim: { invoice }, forms: { COMPLETION: { lines } } };
    return receiptFlags(request, { readings, otherReceipts: [], dealerGstin }).map(({ message }) => message);
  }
  function expense(rupees, bills, dealerGstin = GSTIN) {
    const moreFiles = bills.slice(1).map((_bill, at) => ({ attachmentId: `file ${at + 1}` }));
    const line = { description: 'Tent', amountPaise: 100 * rupees, attachmentId: 'file 0', moreFiles };
    return messagesOf({ lines: [line] }, bills, dealerGstin);
  }

  it('tells of GST in the expense of a dealer who has a GSTIN', () => {
    expect(expense(1_001, [WITH_GST])).to.deep.equal([]);
    expect(expense(1_180, [WITH_GST])).to.deep.equal([
      '"Tent" asks for ₹1,180.00, but its receipt shows ₹1,000.00 without GST (₹1,180.00 with GST). Amounts should be without GST, unless that GST cannot be claimed back.',
    ]);
  });

  it('allows the total with GST to a dealer who has none', () => {
    expect(expense(1_180, [WITH_GST], null)).to.deep.equal([]);
    expect(expense(1_300, [WITH_GST], null)).to.deep.equal([
      '"Tent" asks for ₹1,300.00 without GST, but its receipt shows ₹1,000.00 without GST (₹1,180.00 with GST).',
    ]);
  });

  it('allows the total where the tax is not known, and 18% more on a bill without GST', () => {
    expect([...expense(1_180, [UNKNOWN_GST]), ...expense(1_180, [NO_GST])]).to.deep.equal([]);
    expect([
      ...expense(1_300, [UNKNOWN_GST]),
      ...expense(1_300, [NO_GST]),
      ...expense(2_500, [WITH_GST, UNKNOWN_GST]),
    ]).to.deep.equal([
      '"Tent" asks for ₹1,300.00 without GST, but its receipt shows ₹1,180.00 with any GST.',
      '"Tent" asks for ₹1,300.00 without GST, but its receipt shows ₹1,000.00 and no GST.',
      '"Tent" asks for ₹2,500.00 without GST, but its receipts show at most ₹2,180.00 without GST (₹2,360.00 with GST).',
    ]);
  });

  it('gives both amounts of an invoice and of its file', () => {
    const invoice = { attachmentId: 'file 0', taxableValuePaise: 2_000_00, totalPaise: 2_360_00 };
    expect(messagesOf({ invoice }, [WITH_GST], GSTIN)).to.deep.equal([
      'The invoice asks for ₹2,000.00 without GST (₹2,360.00 with GST), but its file shows ₹1,000.00 without GST (₹1,180.00 with GST).',
    ]);
  });
});
