import { expect } from 'chai';
import { parse } from 'csv-parse/sync';
import { convert } from 'xmlbuilder2';
import { numbered } from '../../scripts/samples/people.ts';
import { bytesSource } from '../../src/files/input/source.ts';
import { openSheets } from '../../src/files/sheets/open-sheets.ts';
import { verify } from '../../src/services/installation/verify.ts';
import { takeStep } from '../../src/services/payments/steps.ts';
import { seedDealers } from '../../src/services/people/roster.ts';
import { badFields, eventually, pluck, refused } from '../support/client.ts';
import {
  claimAt,
  finishedClaim,
  formWith,
  linesOf,
  openClaim,
  openRequest,
  pdfOf,
} from '../support/requests.ts';
import { useService } from '../support/service.ts';

const date = '2031-05-02';
const account = { accountName: 'Hill & <Sons>', accountNumber: '000123456789', ifsc: 'ZZZZ0000001' };
const reason = 'A mistake';

describe('paying', () => {
  const t = useService();
  let serial = 0;

  before(async () => {
    await t.admin.put('/tds', {
      rate: 2,
      individualRate: 1,
      noPanRate: 20,
      singleOver: 30_000,
      yearOver: 100_000,
    });
  });
  beforeEach(() => t.at(`${date}T10:00+05:30`));

  /** Seeds a dealer with an account and a PAN of its own, so that its tax depends on no other test. */
  async function newDealer(fields = {}) {
    const dealerCode = `RE-P-${++serial}`;
    const row = {
      dealerCode,
      dealerName: dealerCode,
      email: `p${serial}@dealer.example`,
      state: 'Goa',
      ...account,
      pan: `ZZZCZ${1000 + serial}Z`,
      ...fields,
    };
    await seedDealers(t.context, numbered([row]), { mayWrite: true });
    return { ...(await t.signIn(row.email)), dealerCode };
  }

  /** Imports approved claims of these values, and invoices them without GST. Gives their numbers. */
  async function invoices(dealer, values, invoiceDate = date) {
    const numbers = values.map(() => `OLD-${++serial}`);
    await t.import(
      numbers.map((number, index) =>
        finishedClaim(number, {
          dealerCode: dealer.dealerCode,
          completion: { expenses: linesOf([values[index]]) },
          settled: false,
        }),
      ),
    );
    await Promise.all(
      numbers.map((invoiceNumber) =>
        dealer.post(`/dealer-claims/${invoiceNumber}/invoice`, { invoiceNumber, invoiceDate, gstRate: 0 }),
      ),
    );
    return numbers;
  }

  async function makeRun(requestIds, fields, maker = t.manager) {
    const made = await maker.post('/payment-runs', { method: 'BANK', date, requestIds, ...fields });
    const path = `/payment-runs/${made.runId}`;
    const payments = () => t.manager.all(`${path}/payments`);
    const report = async (status, fields) =>
      t.manager.post(`${path}/results`, {
        results: (await payments()).map(({ paymentId }) => ({ paymentId, status, ...fields })),
      });
    return { ...made, path, payments, report, approve: (by = t.finance) => by.post(`${path}/approve`) };
  }

  const claimOf = (number, reader = t.manager) => reader.get(`/dealer-claims/${number}`);
  const fileAt = async (path, reader = t.manager) => String((await reader.whole('get', path)).bytes);
  const tasksOf = async (person) =>
    (await person.all('/tasks', 2)).map(({ kind, requestId, runId }) => `${kind} ${requestId ?? runId}`);

  it('takes a claim from its invoice to the bank, and tells each person in turn', async () => {
    await t.manager.put('/dealers/code/RE-KA-014/payee', account);
    const claim = await claimAt(t, 6, { proposed: 50_000 });
    expect(await tasksOf(t.dealer)).to.deep.equal([`SEND_INVOICE ${claim.requestId}`]);
    const { attachmentId } = await t.dealer.post(`${claim.path}/attachments`, formWith(pdfOf('invoice')));
    const lines = [
      { taxableValue: 40_000, gstRate: 18 },
      { taxableValue: 10_000, gstRate: 5 },
    ];
    expect(
      await t.dealer.post(`${claim.claimPath}/invoice`, {
        invoiceNumber: 'A/1',
        invoiceDate: date,
        lines,
        attachmentId,
      }),
    ).to.nested.include({
      'invoice.totalAmount': 57_700,
      'invoice.attachmentId': attachmentId,
      expectedPaymentDate: '2031-06-01',
    });
    expect(await tasksOf(t.finance)).to.deep.equal([`SETTLE ${claim.requestId}`]);

    const run = await makeRun(undefined, { filter: { region: 'South', utilizedBudget: { gt: 100 } } });
    expect(run).to.include({ status: 'DRAFT', grossAmount: 57_700, tdsAmount: 1_000, netAmount: 56_700 });
    const again = (await t.manager.whole('post', '/payment-runs', { method: 'BANK', date })).body;
    expect(again.data).to.include({ status: 'DRAFT', payments: 0 });
    expect(again.meta.warnings.join()).to.include(`already in ${run.runNumber}`);
    await refused(409, makeRun(undefined, { refuseEmpty: true }), 'EMPTY_RUN');
    expect([await tasksOf(t.manager), await tasksOf(t.finance)]).to.deep.equal([
      [],
      [`APPROVE_RUN ${run.runId}`],
    ]);
    await refused(409, t.manager.get(`${run.path}/bank-file`), 'WRONG_STATUS');
    await refused(403, run.approve(t.manager), 'SEPARATION_OF_DUTIES');
    expect(await run.approve()).to.include({ status: 'APPROVED' });
    await run.report('PAID', { reference: 'UTR1' });

    const { settlementState, payment } = await claim.claim(t.dealer);
    expect([settlementState, payment.status, payment.reference]).to.deep.equal(['SETTLED', 'PAID', 'UTR1']);
    expect(await fileAt(`/payments/${payment.paymentId}/advice`, t.dealer)).to.match(/^%PDF/);
    await refused(404, t.rival.get(`/payments/${payment.paymentId}/advice`));
    expect(await t.dealer.get('/dealers/code/RE-KA-014/statement')).to.nested.include({
      owed: 0,
      'payments[0].amount': 56_700,
      'payments[0].tdsAmount': 1_000,
    });
    await t.caughtUp();
    expect(pluck(await t.finance.get('/notifications'), 'type')).to.have.members([
      'SETTLEMENT_DUE',
      'RUN_AWAITS_APPROVAL',
    ]);
    expect(pluck(await t.dealer.get('/notifications'), 'type')).to.include('PAYMENT_PAID');
    expect(pluck(await t.manager.get('/kpis/ageing'), 'claims')).to.deep.equal([0, 0, 0, 0]);
  });

  it('keeps the account that the approver saw, tells the dealer of a new one, and holds its claims for a week', async () => {
    const dealer = await newDealer();
    const [first, second] = await invoices(dealer, [100, 200]);
    const run = await makeRun([first]);
    const path = `/dealers/code/${dealer.dealerCode}/payee`;
    expect((await t.manager.put(path, { ...account, accountNumber: '999888777666' })).pan).to.match(/^ZZZC/);
    expect((await run.payments())[0].cautions.join()).to.include('replaced since this run was made');
    await run.approve();
    expect(parse(await fileAt(`${run.path}/bank-file`), { columns: true, bom: true })[0]).to.include({
      ...account,
      amount: '100.00',
    });
    expect(
      (await dealer.get('/notifications')).find(({ type }) => type === 'BANK_CHANGED').message,
    ).to.include('ending in 7666');
    expect(pluck(await t.manager.get(`${(await makeRun([second])).path}/held`), 'reasons')).to.deep.equal([
      ['BANK_CHANGED'],
    ]);
    t.at('2031-05-09T10:00+05:30');
    expect((await claimOf(second)).flags).to.deep.equal([]);

    expect(await dealer.get(path)).to.include({ accountNumber: '999888777666' });
    for (const reader of [t.asha, t.dealer]) await refused(403, reader.get(path));
    await refused(403, dealer.put(path, account));
    for (const elsewhere of [
      '/dealers?limit=200',
      `/workflows/${first}/activities`,
      `/dealer-claims/${first}`,
    ])
      expect(await fileAt(elsewhere, t.admin)).not.to.match(/000123456789|999888777666/);
  });

  it('gives a claim to only one of two simultaneous runs and a credit note by hand', async () => {
    const numbers = await invoices(await newDealer(), [10, 20, 30]);
    const [one, other, byHand] = await Promise.all([
      makeRun(numbers),
      makeRun(numbers, { method: 'CREDIT_NOTE' }, t.admin),
      t.finance.call('post', `/dealer-claims/${numbers[1]}/credit-note`, {
        creditNoteNumber: 'H-1',
        date,
        kind: 'COMMERCIAL',
      }),
    ]);
    expect(one.grossAmount + other.grossAmount + (byHand.status === 200 ? 20 : 0)).to.equal(60);
    expect([one.claims + one.held, other.claims + other.held]).to.deep.equal([3, 3]);
  });

  it('withholds tax once, through a cancellation, a returned payment and an earlier credit note by hand', async () => {
    const dealer = await newDealer();
    const [byHand] = await invoices(dealer, [30_000]);
    const numbers = await invoices(dealer, [30_000, 30_000, 20_000]);
    await t.finance.post(`/dealer-claims/${byHand}/credit-note`, {
      creditNoteNumber: 'H-2',
      date,
      kind: 'COMMERCIAL',
    });
    const cancelled = await makeRun(numbers);
    await t.finance.post(`${cancelled.path}/cancel`, { reason });
    const returned = await makeRun(numbers);
    await returned.approve();
    await returned.report('PAID');
    await returned.report('FAILED');
    await refused(409, returned.report('PAID'), 'PAYMENT_FAILED');
    await refused(409, t.manager.get(`${returned.path}/bank-file`), 'NOTHING_TO_SEND');
    expect(await claimOf(numbers[0])).to.nested.include({
      settlementState: 'AWAITING_CREDIT_NOTE',
      'payment.status': 'FAILED',
    });
    expect(
      pluck([cancelled, returned, await makeRun(numbers, { includeFlagged: true })], 'tdsAmount'),
    ).to.deep.equal([2_200, 2_200, 2_200]);
  });

  it('refuses an approver who has become the initiator of a claim since the run was made', async () => {
    const leaver = await t.hire('leaver');
    const successor = await t.hire('successor', { role: 'MANAGEMENT' });
    const dealer = await newDealer();
    const claim = await openClaim(t, { dealerCode: dealer.dealerCode }, leaver);
    for (const step of [
      () => claim.propose(5),
      claim.approve,
      claim.approve,
      () => claim.report(5),
      claim.approve,
    ])
      await step();
    await dealer.post(`${claim.claimPath}/invoice`, { invoiceNumber: 'X', invoiceDate: date, gstRate: 0 });
    const run = await makeRun([claim.requestId]);
    await t.admin.post('/handovers', { fromEmail: leaver.email, toEmail: successor.email, reason });
    expect((await refused(403, run.approve(successor))).detail).to.include(claim.requestNumber);
    expect(await tasksOf(successor)).not.to.include(`APPROVE_RUN ${run.runId}`);
    await run.approve();
  });

  it('numbers credit notes without gaps in each financial year, and lets one be voided', async () => {
    const noteFor = async (day, isCancelled) => {
      const [number] = await invoices(await newDealer(), [40_000], '2031-03-01');
      const run = await makeRun([number], { method: 'CREDIT_NOTE', date: day });
      await (isCancelled ? t.manager.post(`${run.path}/cancel`, { reason }) : run.approve());
      return claimOf(number);
    };
    const claims = [
      await noteFor('2031-03-31'),
      await noteFor('2031-03-31', true),
      await noteFor('2031-04-01'),
      await noteFor('2031-03-30'),
    ];
    expect(claims.map(({ creditNote }) => creditNote?.creditNoteNumber)).to.deep.equal([
      'RCN/2030-31/00001',
      undefined,
      'RCN/2031-32/00001',
      'RCN/2030-31/00002',
    ]);
    await t.finance.post(`/dealer-claims/${claims[0].requestId}/credit-note/void`, { reason });
    expect(await makeRun([claims[0].requestId])).to.include({ tdsAmount: 800 });
  });

  it("writes pain.001, and reads the bank's spreadsheet", async () => {
    const run = await makeRun([
      ...(await invoices(await newDealer(), [10.5])),
      ...(await invoices(await newDealer(), [20])),
    ]);
    await run.approve();
    await refused(409, t.manager.get(`${run.path}/bank-file?format=pain.001`), 'COMPANY_ACCOUNT_MISSING');
    await t.admin.put('/accounts', { bank: { ...account, accountName: 'Maker' } });
    const { PmtInf } = convert(await fileAt(`${run.path}/bank-file?format=pain.001`), { format: 'object' })
      .Document.CstmrCdtTrfInitn;
    expect([PmtInf.CtrlSum, PmtInf.CdtTrfTxInf[0].CdtrAcct.Id.Othr.Id]).to.deep.equal([
      '30.50',
      account.accountNumber,
    ]);
    const [one, other] = PmtInf.CdtTrfTxInf.map(({ PmtId }) => PmtId.EndToEndId);
    const upload = (rows) =>
      t.manager.whole(
        'post',
        `${run.path}/results/import`,
        formWith(`End To End ID,Status,UTR No,Value Date\n${rows}`, 'r.csv'),
      );
    expect(await badFields(upload(`${one},Success,U1,03/05/2031\n${other},Perhaps,,`))).to.deep.equal([
      'row 3.status',
    ]);
    expect(
      (await upload(`${one},Success,U1,03/05/2031\n${other},In Process,,`)).body.meta.warnings.at(-1),
    ).to.include('row 3 is still pending');
    expect((await run.payments()).map(({ status, date }) => `${status} ${date}`)).to.deep.equal([
      'PAID 2031-05-03',
      `PENDING ${date}`,
    ]);
  });

  it("writes the company's layout, cautions what it cannot hold, and reads the bank's answers", async () => {
    const bank = { accountName: 'Maker', accountNumber: '99887766', ifsc: 'UTIB0000001' };
    expect(await badFields(t.admin.put('/accounts', { bank: { ...bank, layout: 'none' } }))).to.deep.equal([
      'bank.layout',
    ]);
    await t.admin.put('/accounts', {
      bank: { ...bank, layout: 'HDFC', pain001: { neftServiceLevel: 'URNS' } },
    });
    const dealers = [
      await newDealer({ accountName: 'D’Souza Café – श्री Motors', accountNumber: '00111' }),
      await newDealer({ accountNumber: '1'.repeat(26) }),
      await newDealer({ accountNumber: '00333', ifsc: 'UTIB0000002' }),
    ];
    const numbers = [];
    for (const dealer of dealers) numbers.push(...(await invoices(dealer, [100])));
    const run = await makeRun(numbers);
    const paymentsNow = async () => {
      const all = await run.payments();
      return dealers.map(({ dealerCode }) => all.find((payment) => payment.dealerCode === dealerCode));
    };
    const [named, long, inner] = await paymentsNow();
    expect(named.cautions.join()).to.include('names its payee as "DSouza Cafe Motors"');
    expect(long.cautions.join()).to.include('"Beneficiary account" holds 25 characters, and it needs 26');
    await run.approve();
    expect((await t.manager.get(run.path)).bankLayout.layoutCode).to.equal('hdfc');
    const download = (format) => t.manager.whole('get', `${run.path}/bank-file?format=${format}`);
    await refused(409, download('hdfc'), 'DOES_NOT_FIT_LAYOUT');
    await refused(409, download('axis'), 'COMPANY_ACCOUNT_MISSING');
    expect(await badFields(download('other'))).to.deep.equal(['format']);
    const [sheet] = await openSheets(bytesSource((await download('icici')).bytes), () => 0);
    const cells = [];
    for await (const row of sheet.rows()) cells.push(...pluck([...row.cells.values()], 'text'));
    expect(cells).to.include.members(['BENE_ACC_NO', '00111', '02-05-2031', 'NEFT']);

    t.at(`${date}T11:00+05:30`);
    const hdfc = await t.admin.get('/bank-layouts/hdfc');
    const wider = { ...hdfc, columns: hdfc.columns.map(({ width, ...column }) => column) };
    await refused(409, t.admin.put('/bank-layouts/hdfc', wider), 'SHIPPED_LAYOUT');
    expect(
      await badFields(t.admin.put('/bank-layouts/ours', { ...hdfc, columns: hdfc.columns.slice(3) })),
    ).to.deep.equal(['columns']);
    await t.admin.put('/bank-layouts/ours', wider);
    expect((await t.admin.get('/audit-log'))[0]).to.include({ label: 'Bank layout ours', action: 'CREATED' });
    const warningsFor = async (clientCode) =>
      (await t.admin.whole('put', '/accounts', { bank: { ...bank, clientCode } })).body.meta.warnings;
    expect((await warningsFor('ABCDE')).join()).to.include('four letters or digits');
    expect(await warningsFor('ABCD')).to.deep.equal([]);
    const { headers, bytes } = await download('ours');
    expect(String(bytes)).to.include(`N,,${'1'.repeat(26)},100.00,Hill and Sons,`);
    expect(headers.get('content-disposition')).to.include(`ABCD0205.${run.runNumber.slice(-3)}`);
    expect(headers.get('warning'))
      .to.include('after this run was approved')
      .and.include('only Latin letters')
      .and.include('paid from an account at UTIB0000001');
    const xml = String((await download('pain.001&mode=neft')).bytes);
    expect(xml).to.include('<Cd>URNS</Cd>').and.include("D'Souza Cafe - Motors").and.not.include('00333');

    const upload = (file, query = '') =>
      t.manager.whole('post', `${run.path}/results/import${query}`, formWith(file, 'answer'));
    const axis = `${named.paymentNumber}^ABCD^^NE^^^REJECTED^Account closed^^^${date}^^100.00^^^D^00111^\n`;
    expect((await upload(axis, '?dryRun=true')).body.meta.changes[0]).to.include({
      failureReason: 'Account closed',
    });
    const { meta } = (await upload(axis.replace('Account closed', 'Duplicate reference'))).body;
    expect([meta.changes, meta.warnings.join().includes('as a duplicate')]).to.deep.equal([[], true]);
    await upload(axis);
    const report = (id, status) =>
      `<Document><CstmrPmtStsRpt><OrgnlGrpInfAndSts><OrgnlMsgId>${id}</OrgnlMsgId><GrpSts>${status}</GrpSts></OrgnlGrpInfAndSts></CstmrPmtStsRpt></Document>`;
    const [, messageId] = /<MsgId>(.*)</.exec(xml);
    expect(await badFields(upload(report('another', 'ACSC')))).to.deep.equal(['file']);
    expect((await upload(report(messageId, 'ACCP'))).body.meta.warnings.join()).to.include('it is not paid');
    await upload(report(messageId, 'ACSC'));
    expect((await paymentsNow()).map(({ status, failureReason }) => [status, failureReason])).to.deep.equal([
      ['FAILED', 'Account closed'],
      ['PAID', null],
      [inner.status, null],
    ]);
    await t.caughtUp();
    for (const reader of [t.finance, dealers[0]])
      expect(
        (await reader.get('/notifications')).filter(
          ({ type, message }) => type !== 'SETTLEMENT_DUE' && message.includes('Account closed'),
        ),
      ).to.have.length(1);
    expect((await t.manager.get(`/dealer-claims/${numbers[0]}`)).payment.status).to.equal('FAILED');
    const next = await makeRun([numbers[0]]);
    expect((await next.payments())[0].cautions.join()).to.include('The reason was “Account closed”');
    await t.manager.post(`${next.path}/cancel`, { reason });
  });

  it('leaves a large run to the worker, which also undoes one that is cancelled half made', async () => {
    const dealers = await Promise.all([newDealer(), newDealer(), newDealer()]);
    const numbers = (await Promise.all(dealers.map((dealer) => invoices(dealer, Array(70).fill(1))))).flat();
    const until = (run, fields) =>
      eventually(async () => expect(await t.manager.get(run.path)).to.include({ ...fields, isBusy: false }));
    await t.stopWorker();
    const cancelled = await makeRun(numbers);
    expect([cancelled.status, await takeStep(t.context, cancelled.runId)]).to.deep.equal(['PREPARING', true]);
    expect(await t.manager.post(`${cancelled.path}/cancel`, { reason })).to.include({
      claims: 70,
      isBusy: false,
    });
    const run = await makeRun(numbers, { method: 'CREDIT_NOTE' });
    await t.startWorker();
    await until(run, { status: 'DRAFT', claims: 210, payments: 3 });
    expect(await run.approve()).to.include({ status: 'APPLYING' });
    await until(run, { status: 'APPROVED' });
    expect(await claimOf(numbers.at(-1))).to.include({ settlementState: 'SETTLED' });
  });

  it('lists every kind of task in one order, page by page', async () => {
    await invoices(await newDealer(), [1, 2, 3], '2031-03-01');
    await openRequest(t, ['finance']);
    await makeRun(await invoices(await newDealer(), [1]));
    const { data, page } = await t.finance.page('/tasks?limit=200&total=true');
    expect(new Set(pluck(data, 'kind'))).to.have.keys('SETTLE', 'REVIEW', 'APPROVE_RUN');
    expect(pluck(data, 'dueAt')).to.deep.equal(pluck(data, 'dueAt').sort()).and.have.length(page.total);
    expect(await t.finance.all('/tasks', 1)).to.deep.equal(data);
  });

  it('exports a journal that balances and repeats nothing, under the chosen names', async () => {
    await t.admin.put('/accounts', { ledgers: { tds: 'Tax & <Duties>' } });
    const rowsIn = async (query) => parse(await fileAt(`/journal?${query}`), { columns: true, bom: true });
    const rows = await rowsIn('format=csv');
    expect([...(await rowsIn('to=2031-04-30')), ...(await rowsIn('from=2031-05-01'))]).to.deep.equal(rows);
    const balance = (some) =>
      some.reduce((total, { debit, credit }) => total + Math.round(100 * (debit - credit)), 0);
    const withheld = pluck(await t.manager.all('/registers/tds'), 'tdsAmount').reduce(
      (one, other) => one + other,
    );
    expect(withheld).to.be.above(0);
    expect([
      balance(rows),
      balance(rows.filter(({ account }) => account === 'Tax & <Duties>')),
    ]).to.deep.equal([0, -100 * withheld]);
    const xml = await fileAt('/journal?format=tally');
    expect(xml).to.include('Tax &amp; &lt;Duties&gt;');
    const vouchers = pluck(
      convert(xml, { format: 'object' }).ENVELOPE.BODY.IMPORTDATA.REQUESTDATA.TALLYMESSAGE,
      'VOUCHER',
    );
    expect(pluck(vouchers, 'VOUCHERNUMBER')).to.deep.equal([...new Set(pluck(rows, 'voucher'))]);
    expect(vouchers[0]['ALLLEDGERENTRIES.LIST'][0]).to.include({
      ISDEEMEDPOSITIVE: 'Yes',
      AMOUNT: `-${rows[0].debit}`,
    });
  });

  it('is proved by verify, which names a forged amount, tax, number or voucher', async () => {
    const { payments, vouchers } = t.db.driver;
    const payment = await payments.findOne({ status: 'PAID', tdsPaise: { $gt: 0 }, method: 'CREDIT_NOTE' });
    const voucher = await vouchers.findOne({ kind: 'INVOICE' });
    await payments.updateOne(
      { _id: payment._id },
      {
        $set: {
          netPaise: 1,
          reference: 'RCN/2030-31/00009',
          'invoices.0.tdsPaise': 1,
          'invoices.0.requestId': 'other',
        },
      },
    );
    await vouchers.deleteOne({ _id: voucher._id });
    const faults = (await verify(t.context)).faults.join('\n');
    await payments.replaceOne({ _id: payment._id }, payment);
    await vouchers.insertOne(voucher);
    for (const fault of [
      'do not add up',
      'figures disagree with its payments',
      'its TDS is not that of its invoices',
      'never issued',
      'not on exactly one',
      'does not pay it',
      "journal's expense account",
    ])
      expect(faults).to.include(fault);
  });
});
