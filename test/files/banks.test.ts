import { text } from 'node:stream/consumers';
import { expect } from 'chai';
import writeXlsx from 'write-excel-file/node';
import { convert } from 'xmlbuilder2';
import { sortAnswer } from '../../src/domain/banks/answer.ts';
import { bankOfRun, changedBank } from '../../src/domain/banks/company-bank.ts';
import { layoutErrors } from '../../src/domain/banks/layout.ts';
import { ASCII_RULES, nameWarnings, payeeNameOf } from '../../src/domain/banks/names.ts';
import { fileCautions, fileNameOf, rowOf } from '../../src/domain/banks/rows.ts';
import { SHIPPED_LAYOUTS } from '../../src/domain/banks/shipped-layouts.ts';
import { resultsIn } from '../../src/domain/banks/status-report.ts';
import { layoutFile } from '../../src/files/banks/bank-files.ts';
import { pain001 } from '../../src/files/banks/pain-001.ts';
import { readResults } from '../../src/files/banks/read-results.ts';

const [hdfc, icici, axis] = SHIPPED_LAYOUTS;
const date = '2027-02-03';
const company = { accountName: 'Maker', accountNumber: '00990', ifsc: 'HDFC0000009', clientCode: 'ABCD' };
const run = { runId: 'aa-bb', runNumber: 'RUN-0012', made: { at: new Date(0) } };
const factsOf = (layout, own = company) => ({ layout, company: own, runNumber: run.runNumber, date });
const refusalOf = (reading) => reading.then((read) => expect.fail(`read as ${JSON.stringify(read)}`), String);

const paymentOf = (number, netPaise, account = {}) => ({
  paymentId: `id-${number}`,
  paymentNumber: `RUN-0012-${number}`,
  status: 'PENDING',
  waitingResults: [],
  netPaise,
  dealer: { code: 'RE-1', name: 'Hill Moto' },
  account: { accountName: 'Hill & Sons, Goa', accountNumber: '00123', ifsc: 'ZZZZ0000001', ...account },
  invoices: [{ invoiceNumber: 'A/1' }],
});
const payments = [
  paymentOf(1, 19_999_999),
  paymentOf(2, 20_000_000),
  paymentOf(3, 5, { ifsc: 'HDFC0000001' }),
];

describe('a bank layout', () => {
  it('puts each value in its place, and chooses the mode', async () => {
    expect(SHIPPED_LAYOUTS.map((layout) => [layout.columns.length, layoutErrors(layout)])).to.deep.equal([
      [28, []],
      [19, []],
      [45, []],
    ]);
    expect(String(await layoutFile(payments, factsOf(hdfc))).split('\r\n')).to.deep.equal([
      'N,,00123,199999.99,Hill and Sons Goa,,,,,,,,RUN-0012-1,RUN-0012-1,RUN-0012-1 A 1,,,,,,,,03/02/2027,,ZZZZ0000001,,,',
      'R,,00123,200000.00,Hill and Sons Goa,,,,,,,,RUN-0012-2,RUN-0012-2,RUN-0012-2 A 1,,,,,,,,03/02/2027,,ZZZZ0000001,,,',
      'I,RE-1,00123,0.05,Hill and Sons Goa,,,,,,,,RUN-0012-3,RUN-0012-3,RUN-0012-3 A 1,,,,,,,,03/02/2027,,HDFC0000001,,,',
      '',
    ]);
    expect(rowOf(payments[1], factsOf(axis)).join('^')).to.equal(
      'P^RT^ABCD^RUN-0012-2^00990^2027-02-03^INR^200000.00^Hill and Sons Goa^RE-1^00123^11^^^^^^^ZZZZ0000001^ZZZZ^^^^^^^^^RUN-0012^^^^^^^^VEND^^^^^^^^',
    );
    expect([company, null].map((own) => fileNameOf(factsOf(hdfc, own), '2027-07-20'))).to.deep.equal([
      'ABCD2007.012',
      'CODE2007.012',
    ]);
  });

  it('reduces a name, and warns only if letters are lost', () => {
    for (const [accountName, rules, written, warnings] of [
      ['D’Souza Café – श्री Motors', ASCII_RULES, "D'Souza Cafe - Motors", 1],
      ['D’Souza Café', { punctuation: '' }, 'DSouza Cafe', 0],
      ['श्री मोटर्स (१)', ASCII_RULES, 'Hill Moto', 1],
      ['Lake\nAutos', { punctuation: '', width: 5 }, 'Lake', 1],
    ]) {
      const payment = paymentOf(1, 1, { accountName });
      expect([payeeNameOf(payment, rules), nameWarnings(payment, rules).length]).to.deep.equal([
        written,
        warnings,
      ]);
    }
    const formula = paymentOf(1, 1, { accountName: '=A1' });
    expect(rowOf(formula, factsOf({ ...hdfc, punctuation: '=' }))[4]).to.equal('A1');
  });

  it('cuts no account, amount or reference', () => {
    const narrow = factsOf({ ...hdfc, columns: hdfc.columns.map((column) => ({ ...column, width: 4 })) });
    expect(rowOf(payments[0], narrow)).to.include.members(['00123', '199999.99', 'RUN-0012-1']);
    expect(fileCautions(payments[0], narrow).join()).to.include(
      '"Amount" holds 4 characters, and it needs 9',
    );
    expect(fileCautions(payments[0], factsOf(hdfc, null))).to.deep.equal([]);
    expect(fileCautions(payments[0], factsOf(icici, null)).join()).to.include(
      "needs the company's bank account",
    );
  });

  it("gives an invoice's number whole, or leaves it out", () => {
    const invoices = ['INV-257', 'INV-258', 'INV-267'].map((invoiceNumber) => ({ invoiceNumber }));
    expect(rowOf({ ...payments[0], invoices }, factsOf(hdfc))[14]).to.equal('RUN-0012-1 INV-257 INV-258');
  });

  it('is refused if it could misdirect money or misread an answer', () => {
    const without = (field) => ({ columns: axis.columns.filter((column) => column.field !== field) });
    const { results } = axis;
    for (const [change, path] of [
      ...['accountNumber', 'amount', 'paymentNumber', 'ifsc'].map((field) => [without(field), 'columns']),
      [{ columns: [{ header: 'To', constant: '5566778899' }, ...axis.columns] }, 'columns.0.constant'],
      [{ punctuation: '^' }, 'punctuation'],
      [{ fileName: 'pay.txt' }, 'fileName'],
      [{ dateFormat: 'DDMM' }, 'dateFormat'],
      [{ results: { ...results, columns: { paymentId: 1, status: 'Status' } } }, 'results.columns'],
      [
        { results: { ...results, statuses: { ...results.statuses, pending: ['SUCCESS'] } } },
        'results.statuses',
      ],
    ])
      expect(layoutErrors({ ...axis, ...change }).map((error) => error.path)).to.deep.equal([path]);
  });

  it("keeps the bank's codes with the account that they belong to", () => {
    const { clientCode, ...account } = company;
    const other = { ...account, accountNumber: '00991' };
    expect([
      changedBank(company, account),
      changedBank(company, other),
      changedBank(company, { ...account, clientCode: null }),
    ]).to.deep.equal([company, other, account]);
    expect([bankOfRun(account, company), bankOfRun(other, company)]).to.deep.equal([company, other]);
  });
});

describe('pain.001', () => {
  it('has a batch for each service level, and what else the bank asks for', async () => {
    const settings = {
      bic: 'HSBCINBB',
      neftServiceLevel: 'URNS',
      rtgsServiceLevel: 'URGP',
      chargeBearer: 'DEBT',
      chargesEachPayment: true,
      hasBareIfsc: true,
    };
    const xml = await text(pain001({ run, payments, company: { ...company, pain001: settings }, date }));
    const { GrpHdr, PmtInf } = convert(xml, { format: 'object' }).Document.CstmrCdtTrfInitn;
    expect([GrpHdr.CtrlSum, GrpHdr.InitgPty.Id.OrgId.Othr.Id]).to.deep.equal(['400000.04', 'ABCD']);
    expect(
      PmtInf.map(({ PmtInfId, PmtTpInf, CtrlSum }) => [PmtInfId, PmtTpInf?.SvcLvl.Cd, CtrlSum]),
    ).to.deep.equal([
      ['RUN-0012-NEFT', 'URNS', '199999.99'],
      ['RUN-0012-RTGS', 'URGP', '200000.00'],
      ['RUN-0012-INTERNAL', undefined, '0.05'],
    ]);
    expect([PmtInf[0].ChrgBr, PmtInf[0].CdtTrfTxInf.ChrgBr, xml.includes('INFSC')]).to.deep.equal([
      undefined,
      'DEBT',
      false,
    ]);
  });
});

describe('pain.002', () => {
  const tag = (name, inside) => (inside ? `<${name}>${inside}</${name}>` : '');
  const because = (code) => `<StsRsnInf><Rsn><Cd>${code}</Cd></Rsn></StsRsnInf>`;
  const transfer = (number, status, more = '') =>
    tag('TxInfAndSts', tag('OrgnlEndToEndId', `id${number}`) + tag('TxSts', status) + more);
  const batch = (id, status, inside = '') =>
    tag('OrgnlPmtInfAndSts', tag('OrgnlPmtInfId', id) + tag('PmtInfSts', status) + inside);
  const report = (status, batches = '', { id = 'aabb', more = '' } = {}) =>
    `<?xml version="1.0"?>${tag('Document', tag('CstmrPmtStsRpt', tag('OrgnlGrpInfAndSts', tag('OrgnlMsgId', id) + tag('GrpSts', status) + more) + batches))}`;
  async function read(xml, own = payments) {
    const { report } = await readResults({ bytes: Buffer.from(xml), layouts: [] });
    return resultsIn(report, run, own, 'HDFC')
      .map(({ paymentId, status, reference, failureReason }) =>
        [paymentId.at(-1), status, reference, failureReason].filter(Boolean).join(' '),
      )
      .join(', ');
  }

  it('gives the status of each payment, its batch or the file', async () => {
    const listed =
      transfer(1, 'ACSC', tag('AcctSvcrRef', 'B1') + tag('ClrSysRef', 'U1')) +
      transfer(2, 'RJCT', because('AC04')) +
      transfer(3, 'ACCP');
    for (const [xml, results] of [
      [report('PART', batch('RUN-0012', '', listed)), '1 PAID U1, 2 FAILED Account closed (AC04), 3 PENDING'],
      [report('ACCP'), '1 PENDING, 2 PENDING, 3 PENDING'],
      [report('ACSC', batch('RUN-0012', '', transfer(2))), '2 PAID, 1 PENDING, 3 PENDING'],
      [report('RJCT', batch('RUN-0012', '', transfer(2, 'ACTC'))), '2 FAILED, 1 FAILED, 3 FAILED'],
      [
        report('PART', batch('RUN-0012-RTGS', 'RJCT') + batch('RUN-0012-NEFT', 'ACSC')),
        '1 PAID, 2 FAILED, 3 PENDING',
      ],
      [report('RJCT', '', { id: 'aabb-I' }), '3 FAILED'],
    ])
      expect(await read(xml)).to.equal(results);
    expect(await read(report('RJCT'), [{ ...payments[0], status: 'PAID' }, payments[1]])).to.equal(
      '2 FAILED',
    );
  });

  it("dates a payment in the company's time zone", async () => {
    for (const [time, day] of [
      ['2027-03-31T20:00:00Z', '2027-04-01'],
      ['2027-03-31T23:00:00+05:30', '2027-03-31'],
      ['2027-03-31T23:00:00', '2027-03-31'],
    ]) {
      const xml = report('', batch('RUN-0012', '', transfer(1, 'ACSC', tag('AccptncDtTm', time))));
      const read = await readResults({ bytes: Buffer.from(xml), layouts: [], zone: 'Asia/Kolkata' });
      expect(read.report.batches[0].transfers[0].date).to.equal(day);
    }
  });

  it('is refused if it is of another run, unclear, unsafe or cut off', async () => {
    for (const [xml, problem] of [
      [report('ACSC', '', { id: 'ccdd' }), 'not a bank file of RUN-0012'],
      [report('PART', batch('RUN-0013', 'RJCT')), 'not one of RUN-0012'],
      [report('DONE'), '"DONE", which is not known'],
      [report('RJCT', '', { more: because('DU01') }), 'as a duplicate'],
      [report('RJCT', batch('RUN-0012', '', transfer(1, 'ACSC'))), 'and also that it is rejected'],
      [report('ACSC').replace('?>', '?><!DOCTYPE a [<!ENTITY b "c">]>'), 'document type'],
      [report('ACSC').slice(0, -20), 'cut off'],
      [await text(pain001({ run, payments, company, date })), 'another kind of message'],
    ])
      expect(await refusalOf(read(xml))).to.include(problem);
  });
});

describe("a layout's results", () => {
  const statuses = { paid: ['E'], failed: ['R'], pending: [] };
  const ours = {
    name: 'Ours',
    results: { columns: { paymentId: 1, status: 2 }, dateOrder: 'dmy', statuses },
  };
  async function read(file, options) {
    const { rows, problems } = await readResults({
      bytes: Buffer.from(file),
      layouts: [ours, icici, axis],
      ...options,
    });
    return [
      ...rows.map(({ values }) => Object.values(values).join(' ')),
      ...problems.map(({ row, column }) => `${row} ${column}`),
    ];
  }
  const line = (number, status, why = '') =>
    `RUN-0012-${number}^ABCD^^NE^U${number}^^${status}^${why}^^^2027-02-03^^1.50^00990^^D^00123^\n`;

  it('are read by position, and an ordinary table as before', async () => {
    const lines =
      line(1, 'SUCCESS', 'Credited') +
      line(2, 'REJECTED', 'Closed, sorry') +
      line(3, 'PROCESSED') +
      line(4, 'SUCCESS', 'a^b^c');
    expect(await read(`Axis report\n${lines}`)).to.include.members([
      'RUN-0012-1 PAID U1 2027-02-03 00123 Credited 150',
      'RUN-0012-2 FAILED U2 2027-02-03 00123 Closed, sorry 150',
      '4 status',
      '5 *',
    ]);
    expect(await read('RUN-0012-1,E\nRUN-0012-2,R')).to.deep.equal(['RUN-0012-1 PAID', 'RUN-0012-2 FAILED']);
    expect(
      await read('Payment No,Status,Reason\nRUN-0012-1,Failed,Frozen\nRUN-0012-2,Accepted'),
    ).to.deep.equal(['RUN-0012-1 FAILED Frozen', 'RUN-0012-2 PENDING']);
    expect(await refusalOf(read('RUN-0012-1,E', { layouts: [axis], isLayoutGiven: true }))).to.include(
      axis.name,
    );
  });

  it('are read after Excel has kept each line in one cell, or split it at a comma', async () => {
    const lines = [line(1, 'SUCCESS'), line(2, 'REJECTED', 'Closed, sorry')].map((each) => each.trim());
    const bookOf = (rows) => writeXlsx(rows.map((row) => row.map((value) => ({ value })))).toBuffer();
    for (const file of [
      `${lines[0]}\r\n"${lines[1]}"\r\n`,
      lines.map((each) => `"${each}"\r\n`).join(''),
      await bookOf(lines.map((each) => [each])),
      await bookOf(lines.map((each) => each.split(','))),
    ])
      expect(await read(file)).to.deep.equal([
        'RUN-0012-1 PAID U1 2027-02-03 00123 150',
        'RUN-0012-2 FAILED U2 2027-02-03 00123 Closed, sorry 150',
      ]);
  });

  it('are not found in the file that went to the bank', async () => {
    for (const layout of [hdfc, axis])
      expect(await refusalOf(read(await layoutFile(payments, factsOf(layout))))).to.include(
        "load the bank's answer instead",
      );
    const plain = `paymentId,b,c,d,e,accountNumber,ifsc\n${'a'.repeat(32)},1,2,3,4,00123,ZZZZ0000001`;
    expect(await refusalOf(read(plain, { layouts: [axis] }))).to.include('Found no header row');
  });

  it('are read by header, from a workbook', async () => {
    const bookOf = (...rows) =>
      writeXlsx(
        [
          'Beneficiary Account No,Amount,Reference_no,Status,Current Step,Rejection Reason,Acct_Debit_date,Customer Ref No,UTR NO',
          ...rows,
        ].map((row) => row.split(',').map((value) => ({ value }))),
      ).toBuffer();
    expect(
      await read(
        await bookOf(
          '00123,1.50,RUN-0012-1,Success,Done,,03-02-2027,77,U1',
          '00123,2,RUN-0012-2,Reversed,Done,No such account,,78,',
        ),
      ),
    ).to.deep.equal([
      'RUN-0012-1 PAID U1 2027-02-03 00123 150',
      'RUN-0012-2 FAILED 00123 No such account 200',
    ]);
    const doubtful = await bookOf('00123,1,RUN-0012-1,Success,Done,Account closed,,77,U1');
    expect(await refusalOf(read(doubtful))).to.include('whose status is paid');
    expect(await read(doubtful, { map: ['Rejection Reason=ignore'] })).to.deep.equal([
      'RUN-0012-1 PAID U1 00123 100',
    ]);
  });
});

describe("the rows of a bank's answer", () => {
  const known = [payments[0], { ...payments[1], status: 'PAID' }, { ...payments[2], status: 'FAILED' }];
  function sort(...rows) {
    const sorted = sortAnswer(
      rows.map(([number, status, failureReason], position) => ({
        paymentId: `RUN-0012-${number}`,
        status,
        failureReason,
        path: `row ${position + 1}`,
      })),
      known,
    );
    return { ...sorted, kept: sorted.results.map(({ path }) => path) };
  }

  it('fail no payment for a duplicate, whether or not its first copy is known to be paid', () => {
    const { kept, duplicateWarnings } = sort(
      [1, 'FAILED', 'DUPLICATE FILE'],
      [2, 'FAILED', 'Reference already exists'],
      [1, 'PAID'],
      [2, 'FAILED', 'Account already closed'],
    );
    expect([kept, duplicateWarnings.length]).to.deep.equal([['row 3', 'row 4'], 2]);
  });

  it('can list a payment and its return a second time, but cannot make a failed payment paid', () => {
    expect(sort([3, 'PAID'], [3, 'FAILED'], [1, 'PAID'], [1, 'FAILED']).kept).to.deep.equal([
      'row 2',
      'row 3',
      'row 4',
    ]);
    expect(sort([3, 'FAILED'], [3, 'PAID']).kept).to.deep.equal(['row 1', 'row 2']);
  });

  it('are checked also while they are pending', () => {
    const { errors, pendingWarnings } = sort([9, 'PENDING'], [2, 'PENDING']);
    expect(errors).to.deep.equal([{ path: 'row 1.paymentId', message: 'is not a payment of this run' }]);
    expect(pendingWarnings.join()).to.include('already reported as paid');
  });
});
