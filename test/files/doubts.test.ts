// A reader that is not sure says so. Each file here was once misread in silence, or is of the same kind.
import { expect } from 'chai';
import writeXlsx from 'write-excel-file/node';
import { misspeltRegionWarnings } from '../../src/domain/people/regions.ts';
import { openClaimFile } from '../../src/files/claims/claim-file.ts';
import { bytesSource } from '../../src/files/input/source.ts';
import { readDealerFile } from '../../src/files/people/dealer-file.ts';
import { readUpload } from '../../src/files/tables/uploaded.ts';

/** A bar separates lines. */
const bytesOf = (file) => (typeof file === 'string' ? Buffer.from(file.replaceAll(' | ', '\n')) : file);
const refusalOf = (reading) => reading.then((read) => expect.fail(`read as ${JSON.stringify(read)}`), String);
const problemsOf = (problems) =>
  problems.map(({ row, column, message }) => `${row} ${column} ${message}`).join('\n');

async function upload(kind, file, options) {
  const { rows, problems, warnings } = await readUpload({ kind, bytes: bytesOf(file), ...options });
  return {
    amounts: rows.map(({ values }) => values.amount / 100),
    problems: problemsOf(problems),
    warnings: warnings.join('\n'),
  };
}

describe('a refusal of columns', () => {
  const columnsOf = (kind, file) =>
    readUpload({ kind, bytes: bytesOf(file) }).then(
      () => expect.fail('it was read'),
      ({ columns }) => columns,
    );

  it('may be confirmed where that overcomes it', async () => {
    for (const file of [
      'Dealer,Budget,Revised Budget | D1,1,2',
      'Dealer,Budget (in xyz) | D1,1',
      'Dealer,Budget (A),Budget (B) | D1,1,2',
    ]) {
      const { used, ignored, mayConfirm } = await columnsOf('allocations', file);
      const map = [...Object.entries(used), ...ignored.map((header) => [header, 'ignore'])].map((pair) =>
        pair.join('='),
      );
      expect([mayConfirm, (await upload('allocations', file, { map })).amounts], file).to.deep.equal([
        true,
        [1],
      ]);
    }
  });

  it('may not where confirming would fail, or would hide a currency or a status', async () => {
    for (const file of [
      'Dealer,Budget (USD) | D1,1',
      'Dealer,Budget % | D1,1',
      'Dealer,Budget,Budget | D1,1,2',
      'Dealer,Budget,Status | D1,1,Rejected',
      'Dealer,Budget (A),Budget (B),Status | D1,1,2,Rejected',
      'Dealer,Budget,Revised Budget,Currency | D1,1,2,USD',
    ])
      expect(await columnsOf('allocations', file), file).to.have.keys('used', 'ignored', 'fields');
  });
});

describe('a file of allocations', () => {
  const read = (...args) => upload('allocations', ...args);

  for (const [file, amount] of [
    ['Dealer Code,Allocation %,Amount Rs | D1,40,400000', 400_000],
    ['Dealer Code,Allocation (pct),Allocation | D1,40,400000', 400_000],
    ['Dealer Code,Budget (Rs Mn) | D1,1.5', 1_500_000],
    ['Dealer Code,Budget Rs. Cr | D1,1.5', 15_000_000],
    ['DEALER_CODE,AMOUNT_IN_LAKHS | D1,1.5', 150_000],
    ["Dealer Code,Budget (₹ '000) | D1,1.5", 1_500],
    ['Dealer Code,Amount (K) | D1,1.5', 1_500],
    ['Dealer Code,Amount (paise) | D1,150', 1.5],
    ['All figures in Rs. million | Dealer Code,Budget | D1,1.5', 1_500_000],
    ['Amounts in lakhs | Dealer Code,Budget (Rs Mn) | D1,1.5', 1_500_000],
    ['Amounts in Rs. | Dealer Code,Budget | D1,1.5', 1.5],
    ['Dealer Code,Budget (FY 2026-27) | D1,2 lakh', 200_000],
    ['Dealer Code,Budget | D1,50k', 50_000],
    ['Dealer Code,Budget (लाख) | D1,1.5', 150_000],
    ['Allocations (Rs. in Crs) | Dealer Code,Budget | D1,1.5', 15_000_000],
    ['Figures in brackets are negative | Dealer Code,Budget (A) | D1,7', 7],
    ['Dealer Code,"Budget (Rs. P., FY25)" | D1,7', 7],
    ['Party Code,Sanctioned Amt (INR) | D1,7', 7],
    ['vendor-id,passed-amount | D1,7', 7],
    ['Dealership,Payout | D1,7', 7],
    ['Dealer Code,Currency,Amount | D1,INR,7', 7],
    ['Dealer Code,Budget,Revised Budget | D1,7,', 7],
  ])
    it(`reads ${amount} from ${file}`, async () =>
      expect(await read(file)).to.deep.include({ amounts: [amount], problems: '' }));

  for (const [file, ...words] of [
    ['Dealer Code,Budget,Revised Budget | D1,1000,1500', '"Budget" and "Revised Budget"'],
    ['Dealer Code,Budget,Revised | D1,1000,1500', '"Budget" and "Revised"'],
    ['Dealer Code,Allocation,Top-up Amount | D1,1000, | D2,1000,5', '"Allocation" and "Top-up Amount"'],
    ['Dealer Code,Budget (Rs Arab) | D1,1.5', 'not understood, "arab"'],
    ['Dealer Code,Budget (M) | D1,1.5', 'not understood, "m"'],
    ['Dealer Code,Budget (x100) | D1,1.5', 'not understood'],
    ['Amounts in dozens | Dealer Code,Budget | D1,1.5', 'not understood, "dozens"'],
    ['Dealer Code,Amount (USD) | D1,700', 'is in USD'],
    ['Dealer Code,Amount (SAR) | D1,700', 'is in SAR'],
    ['Dealer Code,Amount $ | D1,700', 'is in $'],
    ['Figures in USD | Dealer Code,Amount | D1,700', 'is in USD'],
    ['Dealer Code,Allocation % | D1,40', 'no header row with the column amount'],
    ['Dealer Code,Amount,Status | D1,5,Approved | D2,5,Rejected', '"Status"', '"Rejected" in row 3'],
    ['Dealer Code,Amount,Decision | D1,5,Approved | D2,5,On hold', '"Decision"', '"On hold" in row 3'],
  ])
    it(`refuses ${file}`, async () => {
      const refusal = await refusalOf(read(file));
      for (const word of words) expect(refusal).to.include(word);
      expect(refusal).not.to.include('--');
    });

  it('reads the column that its user chooses, and tells a command line how to choose', async () => {
    const file = 'Dealer Code,Budget,Revised Budget | D1,1000,1500';
    expect(await refusalOf(read(file, { isCommand: true }))).to.include('--map "Revised Budget=amount"');
    expect((await read(file, { map: ['Revised Budget=amount'] })).amounts).to.deep.equal([1_500]);
    expect((await read(file, { map: ['Revised Budget=ignore'] })).amounts).to.deep.equal([1_000]);
    const percent = read('Dealer Code,Share % | D1,40', { map: ['Share %=amount'] });
    expect(await refusalOf(percent)).to.include('holds percentages');
  });

  it('warns of money that is plainly something else, and says nothing of other columns', async () => {
    const { amounts, warnings } = await read(
      'Sr No,Dealer Code,Pin,Last Year Budget,Sales (Rs),Budget | 1,D1,560001,9,8,7',
    );
    expect([amounts, warnings.match(/"[^"]+" holds money/g)]).to.deep.equal([
      [7],
      ['"Last Year Budget" holds money', '"Sales (Rs)" holds money'],
    ]);
  });

  it('has a problem in each row with another currency or a unit beside its amount', async () => {
    const { problems, amounts } = await read(
      'Dealer Code,Amount,Ccy,Note | D1,1,XOF, | D2,2,,Lakhs | D3,3,Rs.,Fine | D4,4,,USD',
    );
    expect([problems.match(/^\d \w+/gm), amounts]).to.deep.equal([['2 Ccy', '3 Note', '5 Note'], [3]]);
  });

  it("takes no number that a workbook's format shows as a percentage or in dollars", async () => {
    const rows = [
      ['D1', '0%'],
      ['D2', '"$"#,##0.00'],
      ['D3', '"₹"#,##0.00'],
    ].map(([code, format]) => [{ value: code }, { value: 0.4, format }]);
    const { problems, amounts } = await read(
      await writeXlsx([[{ value: 'Dealer' }, { value: 'Amount' }], ...rows]).toBuffer(),
    );
    expect([problems.match(/^\d amount/gm), amounts]).to.deep.equal([['2 amount', '3 amount'], [0.4]]);
  });

  it('still warns of an unknown unit once its user has chosen the column', async () => {
    const { amounts, warnings } = await read('Dealer Code,Budget (M) | D1,0.25', {
      map: ['Budget (M)=amount'],
    });
    expect(amounts).to.deep.equal([0.25]);
    expect(warnings).to.include('seems to name a unit');
  });

  it('has a problem in a note that names another unit than the header', async () => {
    const note = 'All figures in Rs lakhs';
    for (const rows of [`D1,2.5,${note}`, `D1,2.5, | ,,${note}`])
      expect((await read(`Dealer Code,Amount,Note | ${rows}`)).problems).to.include(`Note says "${note}"`);
    expect(await read(`Dealer Code,Amount (Lakhs),Note | D1,2.5,${note}`)).to.deep.include({
      amounts: [250_000],
      problems: '',
    });
  });

  it('takes a percentage for no rival of the amount', async () =>
    expect((await read('Dealer Code,Allocation %,Sanctioned Amt | D1,40,7')).warnings).to.equal(''));

  it('warns of a remark that would stop a row', async () =>
    expect((await read('Dealer,Amount,Remarks | D1,1,OK | D2,2,Cancelled')).warnings).to.include(
      '"Cancelled" in row 3',
    ));

  it('checks a total', async () => {
    const warningsFor = async (total) =>
      (await read(`Dealer Code,Amount | D1,1000 | D2,2000 | Total,${total}`)).warnings;
    expect(await warningsFor(4_500)).to.include('₹4,500.00 is not the sum of the rows above, ₹3,000.00');
    expect(await warningsFor(3_000)).to.equal('Row 4: This is a total, and was passed over.');
  });
});

describe("a bank's results", () => {
  const read = (...args) => upload('results', ...args);

  for (const header of [
    'Txn Amt (INR)',
    'TXN_AMT',
    'Payout Amount',
    'Debit',
    'Amount Paid (Rs.)',
    'NEFT Amt',
  ])
    it(`have their amount under ${header}`, async () =>
      expect((await read(`Payment No,Status,${header} | RUN-1-1,Success,1.00`)).amounts).to.deep.equal([1]));

  it('have their number under "Payment", unless another column has it', async () => {
    for (const file of [
      'Payment,Status,Amount | RUN-1-1,Success,1.00',
      'Payment No,Status,Payment | RUN-1-1,Success,1.00',
    ])
      expect((await read(file)).amounts, file).to.deep.equal([1]);
    const { rows } = await readUpload({ kind: 'results', bytes: bytesOf('Payment,Status | RUN-1-1,Paid') });
    expect(rows[0].values).to.deep.equal({ paymentId: 'RUN-1-1', status: 'PAID' });
  });

  it('are refused if an amount or a second status would be passed over', async () => {
    expect(await refusalOf(read('Payment No,Status,Betrag | RUN-1-1,Success,1.00'))).to.include(
      '"Betrag" holds money',
    );
    const returned = 'Payment No,Status,Return Status | RUN-1-1,Processed,Returned';
    expect(await refusalOf(read(returned))).to.include('"Return Status"');
  });

  it('are refused or warned of if a paid row has the reason for a failure', async () => {
    const paidWith = (header, cell) => read(`Payment No,Status,${header} | RUN-1-1,Processed,${cell}`);
    for (const [header, cell] of [
      ['Return Reason', 'Account closed'],
      ['Error Description', 'Invalid IFSC'],
      ['Reason', 'Beneficiary account closed'],
    ])
      expect(await refusalOf(paidWith(header, cell))).to.include(`"${cell}" in row 2`);
    expect((await paidWith('Return Code', 'R03')).warnings).to.include('"R03" in row 2');
    expect((await paidWith('Error Code', '000')).warnings).to.equal('');
  });

  it("may give a failure's reason, and the accounts", async () => {
    const bytes = bytesOf(
      'Payment No,Status,Status Description,Debit Account,Beneficiary A/c No,Amount | P,Failed,Rejected by bank,5001,XXXX6789,0',
    );
    const { rows, problems } = await readUpload({ kind: 'results', bytes });
    expect([rows[0].values, problems]).to.deep.equal([
      { paymentId: 'P', status: 'FAILED', accountNumber: '6789', amount: 0 },
      [],
    ]);
  });

  it('have the dates in the order that their user names', async () => {
    const bytes = bytesOf('Payment No,Status,Date | RUN-1-1,Paid,03/04/2027');
    const { rows, warnings } = await readUpload({ kind: 'results', bytes, dates: 'mdy' });
    expect([rows[0].values.date, warnings]).to.deep.equal(['2027-03-04', []]);
  });
});

describe('a history', () => {
  async function read(headers, cells, status = 'Paid') {
    const text = `Claim No,Submitted On,Party Code,Submitted By,Activity,Status,${headers} | A,13/01/2025,D1,a@m.example,Fair,${status},${cells}`;
    const file = await openClaimFile(bytesSource(bytesOf(text)), { zone: 'Asia/Kolkata' });
    const entries = [];
    for await (const entry of file.entries) entries.push(entry);
    const [{ claim, problems = [] }] = entries;
    const spent = claim?.completion?.expenses[0].amount / 100;
    return { ...claim, spent, problems: problemsOf(problems), warnings: file.warnings.list().join('\n') };
  }

  it('counts the value without GST', async () => {
    for (const headers of [
      'Taxable Value,GST,Total Amount',
      'Amount (excl. GST),GST Amount,Amount (incl. GST)',
      'Basic Amt,IGST,Bill Amount',
    ]) {
      const { spent, warnings } = await read(headers, '10000,1800,11800');
      expect(spent, headers).to.equal(10_000);
      expect(warnings).to.include(`"${headers.split(',')[2]}" holds money`);
    }
    for (const [headers, cells] of [
      ['GST,Total Amount', '1800,11800'],
      ['Amount (incl. GST)', '11800'],
      ['Amount (Inclusive of Taxes)', '11800'],
      ['Amount (GST included)', '11800'],
      ['Actual Amount incl GST', '11800'],
    ])
      expect(await refusalOf(read(headers, cells))).to.include('seems to include GST');
  });

  it("knows an office's words, and asks which of two amounts was spent", async () => {
    expect(
      await read('Submitted Amount,Passed Amount,Payout Status', '900,800,Pending', 'Passed'),
    ).to.include({
      spent: 900,
      approvedBudget: 800_00,
      settled: false,
    });
    for (const rival of ['Paid Amount', 'Payout', 'Spent', 'Net Payable'])
      expect(await refusalOf(read(`Claimed Amount,${rival}`, '900,800'))).to.include(
        `"Claimed Amount" and "${rival}" could both be the actual amount, and they differ`,
      );
  });

  it('reads the columns of an ordinary sheet as they are meant', async () => {
    const headers = 'Vendor Code,Approved,Sanction Date,Stage,GST Status,GST,Bill Amount';
    const claim = await read(
      headers,
      'V1,Yes,14/01/2025,Pending with ASM,Not applicable,,700',
      'In progress',
    );
    expect(claim).to.include({ dealerCode: 'D1', spent: 700, closedAt: null, problems: '' });
    expect(claim.warnings).to.include('its proposal counts as approved in full');
    expect((await read('Payout', '700')).spent).to.equal(700);
  });

  it('has a problem in an unpaid row with the reference of a payment', async () =>
    expect((await read('UTR No,Amount', 'N123,700', 'Unpaid')).problems).to.include(
      'has the reference of a payment',
    ));

  it('has a problem in a row in another currency', async () =>
    expect((await read('Currency,Amount', 'USD,700')).problems).to.equal(
      '2 Currency says USD, and amounts must be in rupees',
    ));

  for (const [status, settled] of [
    ['Paid', 'no'],
    ['Approved unpaid', 'yes'],
    ['Rejected', 'yes'],
    ['In progress', 'paid'],
  ])
    it(`has a problem in a row that says ${status} and settled: ${settled}`, async () =>
      expect((await read('Settled,Amount', `${settled},700`, status)).problems).to.match(/^2 settled says/));
});

describe('a dealer file in doubt', () => {
  const read = (file) => readDealerFile(bytesSource(bytesOf(file)));

  for (const header of [
    'vendor_id,vendor_name,contact_email',
    'SupplierCode,SupplierName,E_MAIL',
    'Customer No.,Party Name,Party Email',
  ])
    it(`is read under ${header}`, async () =>
      expect((await read(`${header} | D1,Hill,a@d.example`)).rows[0].values).to.deep.equal({
        dealerCode: 'D1',
        dealerName: 'Hill',
        email: 'a@d.example',
      }));

  it('reads a status and the word that clears, and guesses neither', async () => {
    const cellsUnder = async (header, ...cells) => {
      const lines = cells.map((cell, at) => `D${at},Hill,${at}@d.example,${cell}`);
      const { rows, problems } = await read([`Code,Name,Email,${header}`, ...lines].join(' | '));
      return [
        ...rows.map(({ values }) => Object.values(values)[3]),
        ...problems.map(({ row, column }) => `${row} ${column}`),
      ];
    };
    expect(
      await cellsUnder('Dealer Status', 'OPEN', 'In-active', 'Terminated', '', 'Yes', 'Soon', '(clear)'),
    ).to.deep.equal(['ACTIVE', 'CLOSED', 'CLOSED', undefined, '6 status', '7 status', '8 status']);
    expect(await cellsUnder('Active?', 'Y', 'no')).to.deep.equal(['ACTIVE', 'CLOSED']);
    expect(await cellsUnder('GST Status', 'Inactive')).to.deep.equal([undefined]);
    expect(await cellsUnder('City', '(Clear)', 'Clear')).to.deep.equal([null, 'Clear']);
    expect(await refusalOf(read('Code,Name,Email'))).to.include('no rows');
  });

  it('keeps the quotes of a field that goes on after them, and of no other', async () => {
    const { rows } = await read(
      'Code,Name,Email | D1,"Shree" Autos,a@d.example | D2, "Hill, Sons" ,b@d.example',
    );
    expect(rows.map(({ values }) => values.dealerName)).to.deep.equal(['"Shree" Autos', 'Hill, Sons']);
  });

  it('is refused with two bank accounts, and warns of two regions', async () => {
    const accounts =
      'Code,Name,Email,IFSC,Account No,New Account No | D1,A,a@d.example,ZZZZ0000001,111111,222222';
    expect(await refusalOf(read(accounts))).to.include('"Account No" and "New Account No"');
    expect(
      (await read('Code,Name,Email,Zone,Region | D1,A,a@d.example,South,Kerala')).warnings,
    ).to.deep.equal(['The columns "Region" and "Zone" could both be the region. "Region" was read.']);
  });

  it('warns of a region that looks like another', () => {
    const warningsFor = (regions, known = []) =>
      misspeltRegionWarnings(
        regions.map((region, row) => ({ row, values: { region } })),
        known,
      );
    expect(warningsFor(['South.', 'South', 'South'])).to.deep.equal([
      'Row 0: "South." is read as a region of its own, although other dealers have "South".',
    ]);
    expect(
      warningsFor(['Suoth', 'Sout', 'South Zone', 'Southern', 'North-East'], ['South', 'North East']),
    ).to.have.length(5);
    expect(
      warningsFor([
        'North',
        'South',
        'East',
        'West',
        'North East',
        'North West',
        'Zone A',
        'Zone B',
        'West 1',
        'West 2',
        undefined,
      ]),
    ).to.deep.equal([]);
  });
});
