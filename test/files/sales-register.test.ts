import { expect } from 'chai';
import { readSalesRegister } from '../../src/files/earnings/sales-register.ts';
import { bytesSource } from '../../src/files/input/source.ts';

const read = (...lines) => readSalesRegister(bytesSource(Buffer.from(lines.join('\n'))), 'Asia/Kolkata');
const valuesOf = ({ rows }, field) => rows.map(({ values }) => values[field]);
const withAmounts = (amounts) =>
  read('Dealer,Invoice No,Date,Amount', ...amounts.map((amount, at) => `D1,${at},2026-05-01,"${amount}"`));

describe('a sales register', () => {
  it('is read under the headers that ERPs write, without its GST and its total', async () => {
    for (const header of [
      'Party Code,Party Name,Vch No.,Date,Taxable Value,GST,Invoice Total',
      'Customer Code,Customer Name,Billing Document,Billing Date,Assessable Value,Tax Amount,Invoice Value',
      'Dealer,Name,Bill No,Bill Date,Taxable Amount,GST Amount,Total Amount',
      'Dealer Code,Dealer Name,Invoice Number,Invoice Date,Basic Amount,IGST,Total Amount',
    ]) {
      const { rows, problems } = await read(
        'Sales Register',
        header,
        'd1,One,A/1,13-05-2026,"1,00,000.50",18000.09,118000.59',
        'Total,,,,100000.50,18000.09,118000.59',
      );
      expect(problems).to.deep.equal([]);
      expect(rows, header).to.deep.equal([
        { row: 3, values: { dealerCode: 'D1', reference: 'A/1', date: '2026-05-13', amount: 10_000_050 } },
      ]);
    }
  });

  it('takes every usual way to write a return', async () => {
    const written = [
      '-1,500',
      '(1,500.00)',
      '1500-',
      '(-)1,500',
      '−1500',
      '₹-1,500',
      '-₹1,500',
      'Rs. (1,500)',
      '(₹1,500)',
      '(1,500) INR',
      "'-1500",
    ];
    expect(valuesOf(await withAmounts(written), 'amount')).to.deep.equal(written.map(() => -150_000));
  });

  it('refuses an amount whose sign or size is in doubt', async () => {
    const written = ['1,500.00 Cr', '1500 Dr', '(-1500)', '--1500', '(1500', '1.005'];
    const { rows, problems } = await withAmounts(written);
    expect([rows, problems.map(({ column }) => column)]).to.deep.equal([[], written.map(() => 'amount')]);
    expect(problems[0].message).to.include('Take Cr and Dr out of the whole column');
  });

  it('knows a credit note by its type, and refuses a row that is no sale', async () => {
    const register = await read(
      'Dealer,Vch Type,Vch No,Date,Amount',
      ...[
        'Sales,1,2026-05-01,5',
        'Credit Note,1,2026-05-01,5',
        'Sales Return,R3,2026-05-01,-5',
        'Sales Order,4,2026-05-01,5',
      ].map((row) => `D1,${row}`),
    );
    expect(valuesOf(register, 'amount')).to.deep.equal([500, -500, -500]);
    expect(valuesOf(register, 'reference')).to.deep.equal(['1', 'CN/1', 'R3']);
    expect(register.warnings).to.deep.equal([
      'Row 3: This is a return by its type, so its amount was taken as negative.',
      'Row 3: This is a return whose number is digits alone, which a sale may have too. So its reference is CN/ and that number.',
    ]);
    expect(register.problems.map(({ row, column }) => [row, column])).to.deep.equal([[5, 'type']]);
  });

  it("is read as Tally's columnar register, with names, a rule and a cancelled voucher", async () => {
    const register = await read(
      'Date,Particulars,Voucher Type,Voucher No.,Value,Output CGST',
      '----,-----------,------------,-----------,-----,-----------',
      '3-Apr-26,Hill Moto,Sales,1,1000.00,90.00',
      '4-Apr-26,(cancelled),Sales,2,,',
      '5-Apr-26,Hill Moto,C/Note,CN1,100.00,9.00',
    );
    expect(register.problems).to.deep.equal([]);
    expect(valuesOf(register, 'dealerCode')).to.deep.equal(['Hill Moto', 'Hill Moto']);
    expect(valuesOf(register, 'amount')).to.deep.equal([100_000, -10_000]);
    expect(register.warnings).to.include(
      'Row 4: This is a cancelled voucher, and was passed over. If it was loaded before, void it.',
    );
  });

  it("knows SAP's billing types, and refuses what it marks as cancelled", async () => {
    const register = await read(
      'Billing Document,Billing Date,Sold-To Party,Net Value,Billing Type,Cancelled',
      ...['F2,', 'RE,', 'G2,', 'F2,X', 'S1,'].map((end, at) => `${at},13.04.2026,D1,5.00,${end}`),
    );
    expect(valuesOf(register, 'amount')).to.deep.equal([500, -500, -500]);
    expect(register.problems.map(({ row, column }) => [row, column])).to.deep.equal([
      [5, 'cancelled'],
      [6, 'type'],
    ]);
  });

  it('takes no name for a code that is missing, and warns of an amount that may include GST', async () => {
    const register = await read(
      'Dealer Code,Dealer Name,Invoice No,Date,Invoice Value',
      ',One,1,2026-05-01,118',
    );
    expect(register.problems).to.deep.equal([{ row: 2, column: 'dealerCode', message: 'is empty' }]);
    expect(register.warnings.join()).to.include('"Invoice Value" was read as without GST');
  });

  it("gives a time its day in the company's zone", async () => {
    const register = await read(
      'dealerCode,reference,date,amount',
      'D,1,2026-03-31T20:00:00Z,1',
      'D,2,2026-03-31 20:00,1',
    );
    expect(valuesOf(register, 'date')).to.deep.equal(['2026-04-01', '2026-03-31']);
  });

  it('is not read where a guess could cost money', async () => {
    for (const [header, row, advice] of [
      ['Total Amount,GST', '118,18', 'seems to include GST'],
      ['Amount,Status', '100,Cancelled', 'Remove the rows that should not count'],
      ['Amount,Return Amount', '100,40', 'could both be the amount'],
    ]) {
      const outcome = await read(`Dealer,Invoice No,Date,${header}`, `D1,1,2026-05-01,${row}`).catch(
        ({ message }) => message,
      );
      expect(outcome, header).to.be.a('string').and.include(advice);
    }
  });
});
