import { expect } from 'chai';
import { parse } from 'csv-parse/sync';
import { verify } from '../../src/services/installation/verify.ts';
import { advanceClose } from '../../src/services/periods/steps.ts';
import { inTransaction } from '../../src/store/database/db.ts';
import { passGate } from '../../src/store/periods/gates.ts';
import { verifyPeriods } from '../../src/store/periods/verify.ts';
import { badFields, clientFor, eventually, pluck, refused } from '../support/client.ts';
import { balancesBefore, needHledger } from '../support/hledger.ts';
import { account } from '../support/payments.ts';
import { claimAt, finishedClaim, linesOf } from '../support/requests.ts';
import { DEALERS, startApi, useService } from '../support/service.ts';
import { tallyMessages } from '../support/tally.ts';

const reason = 'A mistake';
const [MARCH, APRIL, MAY, JUNE] = ['2031-03-31', '2031-04-30', '2031-05-31', '2031-06-30'];
const PROVISION = 'Provision for Dealer Claims';
const EXPENSE = 'Dealer Marketing Expenses';
const { dealerCode } = DEALERS.dealer;

describe('periods', () => {
  const t = useService();
  const on = (day) => t.at(`${day}T10:00+05:30`);
  const approved = (numbers, day, fields) =>
    t.import(
      numbers.map((number) =>
        finishedClaim(number, {
          createdAt: `${day}T04:30:00Z`,
          completion: { expenses: linesOf([1_000]) },
          settled: false,
          ...fields,
        }),
      ),
    );
  const invoice = (number, invoiceDate, by = t.dealer) =>
    by.whole('post', `/dealer-claims/${number}/invoice`, {
      invoiceNumber: `I-${number.slice(-8)}-${invoiceDate.slice(5, 7)}`,
      invoiceDate,
      gstRate: 18,
    });
  const close = (through, headers) => t.finance.post('/periods/close', { through }, headers);
  const reopen = (through) => t.admin.post('/periods/reopen', { through, reason });
  const textAt = async (path) => (await t.manager.whole('get', path)).bytes.toString();
  const journal = async (query = '') => parse(await textAt(`/journal${query}`), { columns: true, bom: true });
  const accrued = async (asOf) =>
    pluck(await t.manager.all(`/accruals?asOf=${asOf}`), 'requestNumber').sort();
  const daysOf = async (prefix) => [
    ...new Set((await journal()).filter(({ voucher }) => voucher.startsWith(prefix)).map(({ date }) => date)),
  ];

  /** Gives all that must stay the same once the books are closed through a day. */
  const booksThrough = (to, ...otherDays) =>
    Promise.all([
      t.db.driver.vouchers.find({ bookedOn: { $lte: to } }, { sort: { _id: 1 } }).toArray(),
      (async () => {
        const texts = [];
        for (const path of [
          `/journal?to=${to}`,
          `/journal?to=${to}&format=tally`,
          `/registers/invoices/export?to=${to}&format=xlsx`,
          ...['invoices', 'tds'].flatMap((name) => [
            `/registers/${name}?to=${to}`,
            `/registers/${name}/export?to=${to}`,
          ]),
          ...[to, ...otherDays].flatMap((day) => [`/accruals?asOf=${day}`, `/accruals/export?asOf=${day}`]),
        ])
          texts.push(await textAt(path));
        return texts;
      })(),
    ]);

  async function draft(number, date, method = 'BANK') {
    const { runId } = await t.manager.post('/payment-runs', {
      method,
      date,
      requestIds: [number],
      includeFlagged: true,
    });
    const path = `/payment-runs/${runId}`;
    const [{ paymentId }] = await t.manager.get(`${path}/payments`);
    const report = (status, date) =>
      t.manager.whole('post', `${path}/results`, { results: [{ paymentId, status, date }] });
    return { paymentId, report, approve: () => t.finance.post(`${path}/approve`, {}) };
  }

  const runs = {};
  let own, march;

  before(async () => {
    on('2031-03-01');
    await t.admin.put('/tds', {
      rate: 2,
      individualRate: 2,
      noPanRate: 20,
      singleOver: 100,
      yearOver: 100_000,
    });
    await t.admin.put(`/dealers/code/${dealerCode}/payee`, account);
    await t.admin.post('/budgets', { budgetCode: 'RIDES', name: 'Rides', amount: 100_000 });
    own = (await claimAt(t, 6, { proposed: 700, budgetCode: 'RIDES' })).requestNumber;
    const invoiced = [
      'RETURNED',
      'CORRECTED',
      'UNREPORTED',
      'DRAFTED',
      'VOIDED',
      'BY-HAND',
      'REDONE',
      'UNDONE',
    ];
    await approved([...invoiced, 'LATE', 'NEXT', 'GONE', 'DROPPED'], '2031-03-01');
    await approved(['OTHER'], '2031-03-01', { dealerCode: DEALERS.rival.dealerCode });
    await approved(['PAID-BEFORE'], '2031-03-01', { settled: true });
    on('2031-03-20');
    for (const number of invoiced) await invoice(number, '2031-03-10');
    for (const number of invoiced.slice(0, 4)) runs[number] = await draft(number, '2031-03-20');
    for (const number of invoiced.slice(0, 3)) await runs[number].approve();
    for (const number of invoiced.slice(0, 2)) await runs[number].report('PAID', '2031-03-20');
    await t.dealer.post('/dealer-claims/REDONE/invoice/void', { reason });
    await t.manager.post('/dealer-claims/DROPPED/withdraw', { reason });
    on('2031-04-02');
    await approved(['OF-APRIL'], '2031-04-01');
    await invoice('NEXT', '2031-04-01');
    await t.dealer.post('/dealer-claims/UNDONE/invoice/void', { reason });
    await t.manager.post('/dealer-claims/GONE/withdraw', { reason });
  });

  it('refuse a bad day, and change nothing', async () => {
    for (const through of ['2031-04-02', '2032-01-01', '2031-02-30', '31/03/2031', null, undefined])
      expect(await badFields(close(through))).to.deep.equal(['through']);
    await refused(409, reopen(null), 'NOT_CLOSED');
    expect(await badFields(t.manager.get('/accruals?asOf=March'))).to.deep.equal(['asOf']);
    expect(await t.manager.get('/periods')).to.deep.include({ closedThrough: null, history: [] });
    expect(await verifyPeriods(t.db)).to.deep.equal([]);
  });

  it('show what is still open, and accrue what was approved and not invoiced on the last day', async () => {
    const { unreported, drafts, notInvoiced } = await t.manager.get(`/periods/open-items?through=${MARCH}`);
    expect([unreported, drafts].map(({ runs, amount }) => [pluck(runs, 'runNumber'), amount])).to.deep.equal([
      [['RUN-0003'], 1_160],
      [['RUN-0004'], 1_160],
    ]);
    expect(notInvoiced).to.deep.equal({ claims: 6, amount: 5_700 });
    const preview = await textAt(`/accruals/export?asOf=${MARCH}`);
    const { etag } = await t.manager.get('/periods');
    const key = { 'idempotency-key': 'March', 'if-match': etag };
    const closed = await close(MARCH, key);
    expect(closed).to.include({ closedThrough: MARCH, closingThrough: null });
    expect(closed.history[0]).to.include({ status: 'DONE', accruals: 6, accruedAmount: 5_700 });
    expect(await close(MARCH, key)).to.deep.equal(closed);
    await refused(412, close('2031-04-01', { 'if-match': etag }));
    for (const day of [MARCH, '2031-02-28']) await refused(409, close(day), 'ALREADY_CLOSED');

    expect(await textAt(`/accruals/export?asOf=${MARCH}`)).to.equal(preview);
    expect(await accrued(MARCH)).to.deep.equal(['GONE', 'LATE', 'NEXT', 'OTHER', 'REDONE', own]);
    expect(await t.manager.all(`/accruals?asOf=${MARCH}`, 2)).to.have.length(6);
    expect(await accrued('2031-03-15')).to.deep.equal(['DROPPED', 'GONE', 'LATE', 'NEXT', 'OTHER', own]);
    const lines = (await journal()).filter(({ voucher }) => voucher.startsWith(`ACR-${own}`));
    expect(
      lines.map((line) => [line.date, line.account, line.debit, line.credit, line.costCentre]),
    ).to.deep.equal([
      [MARCH, EXPENSE, '700.00', '', 'RIDES'],
      [MARCH, PROVISION, '', '700.00', ''],
      ['2031-04-01', EXPENSE, '', '700.00', 'RIDES'],
      ['2031-04-01', PROVISION, '700.00', '', ''],
    ]);
    march = await booksThrough(MARCH, '2031-03-15');
  });

  it('give Tally each accrual as a journal voucher, and the ledger that it needs', async () => {
    const vouchers = await tallyMessages(t.manager, '/journal', 'VOUCHER');
    const accruals = vouchers.filter(({ VOUCHERNUMBER }) => VOUCHERNUMBER.startsWith('ACR-'));
    expect(accruals.map((each) => [each.VOUCHERTYPENAME, each.PARTYLEDGERNAME])).to.deep.equal(
      Array(12).fill(['Journal', undefined]),
    );
    const ledgers = await tallyMessages(t.manager, '/journal/masters', 'LEDGER');
    const named = vouchers.flatMap((voucher) => pluck(voucher['ALLLEDGERENTRIES.LIST'], 'LEDGERNAME'));
    expect(pluck(ledgers, 'NAME')).to.have.members([...new Set(named)]);
    expect(ledgers.find(({ NAME }) => NAME === PROVISION).PARENT).to.equal('Provisions');
  });

  it('keep their bytes, and book on the first open day whatever comes later', async () => {
    on('2031-04-03');
    const { data, meta } = (await invoice('LATE', '2031-03-28')).body;
    expect(data.invoice).to.include({ invoiceDate: '2031-03-28', bookedOn: '2031-04-01' });
    expect(meta.warnings.join()).to.include('this invoice is booked on 1 Apr 2031');
    const { lots } = (await t.db.driver.taxpayers.findOne()).dealers[0];
    expect(lots.find(({ taxYear }) => taxYear === '2031-32').valuePaise).to.equal(200_000);

    const paid = await runs.UNREPORTED.report('PAID', '2031-03-21');
    expect(paid.body.meta.warnings.join()).to.include('is booked on 1 Apr 2031');
    await runs.RETURNED.report('FAILED', '2031-03-25');
    await t.manager.patch(`/payments/${runs.CORRECTED.paymentId}`, {
      date: '2031-03-22',
      reference: 'U1',
      reason,
    });
    await runs.DRAFTED.approve();
    await runs.DRAFTED.report('PAID', '2031-03-20');
    await (await draft('LATE', '2031-03-30', 'CREDIT_NOTE')).approve();
    await t.dealer.post('/dealer-claims/VOIDED/invoice/void', { reason });
    const note = { creditNoteNumber: 'CN-1', date: '2031-03-30', kind: 'COMMERCIAL' };
    await t.manager.post('/dealer-claims/BY-HAND/credit-note', note);
    await t.manager.post(`/dealer-claims/${own}/withdraw`, { reason });
    await approved(['IMPORTED'], '2031-03-05');
    await t.admin.patch(`/users/${t.rival.userId}`, { employeeId: 'TN-3', displayName: 'New Café' });
    await t.admin.patch(`/dealers/code/${dealerCode}`, { dealerName: 'Valley Moto' });
    await t.admin.put(`/dealers/code/${dealerCode}/payee`, { ...account, pan: 'ZZZPZ9999Z' });
    await t.admin.put('/tds', {
      rate: 5,
      individualRate: 5,
      noPanRate: 20,
      singleOver: 100,
      yearOver: 100_000,
    });

    expect(await t.manager.get('/accruals')).to.satisfy((rows) => pluck(rows, 'dealerCode').includes('TN-3'));
    expect(await booksThrough(MARCH, '2031-03-15')).to.deep.equal(march);
    for (const prefix of ['INV-LATE', 'CN-BY-HAND', 'PAY-RUN-0003', 'PAY-RUN-0004', 'PAY-RUN-0005'])
      expect(await daysOf(prefix), prefix).to.deep.equal(['2031-04-01']);
  });

  it('follow only a deliberate change of the names of accounts', async () => {
    const before = await journal(`?to=${MARCH}`);
    await t.admin.put('/accounts', { ledgers: { accruals: 'Accrued {code}' } });
    const after = await journal(`?to=${MARCH}`);
    expect(pluck(after, 'account')).to.include('Accrued RE-TN-003').and.not.include(PROVISION);
    const unnamed = (rows) => rows.map((row) => ({ ...row, account: null }));
    expect(unnamed(after)).to.deep.equal(unnamed(before));
    await t.admin.put('/accounts', { ledgers: { accruals: PROVISION } });
  });

  it('reopen with a reason, take nothing back, and then book only the difference', async () => {
    expect(await badFields(t.admin.post('/periods/reopen', { through: null }))).to.deep.equal(['reason']);
    for (const through of [MARCH, undefined])
      expect(await badFields(reopen(through))).to.deep.equal(['through']);
    const before = await journal();
    expect(await reopen('2031-03-15')).to.include({ closedThrough: '2031-03-15' });
    expect(await journal()).to.deep.equal(before);
    expect(
      (await t.admin.get('/audit-log?subject=PERIOD')).map(({ action, after }) => [action, after]),
    ).to.deep.equal([
      ['REOPENED', { closedThrough: '2031-03-15', reason }],
      ['CLOSED', { closedThrough: MARCH }],
    ]);
    expect((await invoice('REDONE', '2031-03-12', t.manager)).body.data.invoice.bookedOn).to.equal(
      '2031-03-16',
    );
    expect(await accrued('2031-03-15')).not.to.include('IMPORTED');

    on('2031-05-02');
    await close(APRIL);
    const known = new Set(pluck(before, 'voucher'));
    const added = (await journal(`?to=${MARCH}`)).filter(
      (row) => !known.has(row.voucher) && row.account === PROVISION,
    );
    expect(added.map(({ voucher, debit, credit }) => [voucher, debit, credit])).to.deep.equal([
      ['ACR-IMPORTED-20310331-1', '', '1000.00'],
      ['ACR-REDONE-20310331-2', '1000.00', ''],
    ]);
    expect(await accrued(MARCH)).to.deep.equal(['GONE', 'IMPORTED', 'LATE', 'NEXT', 'OTHER', own]);
    expect(await accrued(APRIL)).to.deep.equal(['IMPORTED', 'OF-APRIL', 'OTHER', 'UNDONE', 'VOIDED']);
    const count = (await journal()).length;
    await reopen(null);
    await close(APRIL);
    expect(await journal()).to.have.length(count);
  });

  it('have a journal that balances in hledger, with each cost once', async function () {
    needHledger(this);
    const rows = await journal();
    // By the end of March eight invoices stand, and six claims are accrued.
    expect(balancesBefore('2031-04-01', rows)).to.include({ [EXPENSE]: 13_700, [PROVISION]: -5_700 });
    const { payableAmount } = await t.manager.get('/dealer-claims/totals');
    const paidBeforeImport = 1_000;
    expect(balancesBefore('2031-05-01', rows)).to.include({
      [EXPENSE]: payableAmount - paidBeforeImport,
      [PROVISION]: -5_000,
    });
    expect(balancesBefore('2031-05-02', rows)).not.to.have.property(PROVISION);
    expect(() => balancesBefore('2031-05-02', rows.slice(1))).to.throw(/balance/);
  });

  it('make an invoice start over if its day is closed while it is being saved', async () => {
    const gates = t.db.driver.bookingGates;
    gates.findOneAndUpdate = async (...args) => {
      delete gates.findOneAndUpdate;
      await close('2031-05-01');
      return gates.findOneAndUpdate(...args);
    };
    expect((await invoice('IMPORTED', '2031-05-01')).body.data.invoice.bookedOn).to.equal('2031-05-02');
    expect(await accrued('2031-05-01')).to.include('IMPORTED');
    expect(await daysOf('INV-IMPORTED')).to.deep.equal(['2031-05-02']);
  });

  it('do not make bookings wait for each other', async () => {
    const pass = (session) => passGate(t.db, session);
    const closed = await inTransaction(t.db, async (first) => [
      await pass(first),
      await inTransaction(t.db, pass, 5_000),
    ]);
    expect(closed).to.deep.equal(['2031-05-01', '2031-05-01']);
  });

  it('hold against invoices that two processes save at the same instant as the close', async () => {
    on('2031-06-02');
    const numbers = Array.from({ length: 60 }, (_claim, index) => `R${index}`);
    const dealerCodes = [dealerCode, DEALERS.northern.dealerCode, 'TN-3'];
    for (const [part, code] of dealerCodes.entries())
      await approved(
        numbers.filter((_number, index) => index % 3 === part),
        '2031-05-10',
        { dealerCode: code },
      );
    const other = await startApi(t.env, t.context.now);
    const waiting = numbers.values();
    let closing;
    try {
      const clients = [t.url, other.url].flatMap((url) => Array(3).fill(clientFor(url, t.manager.token)));
      await Promise.all(
        clients.map(async (client) => {
          for (const number of waiting) {
            if (number === 'R15') closing = close(MAY).then(() => booksThrough(MAY));
            if (number === 'R59') await closing;
            await invoice(number, '2031-05-20', client);
          }
        }),
      );
    } finally {
      await other.stop();
    }
    expect(await booksThrough(MAY)).to.deep.equal(await closing);
    const inMay = pluck(
      await t.manager.all(`/registers/invoices?from=2031-05-20&to=${MAY}`),
      'requestNumber',
    );
    const inJune = pluck(await t.manager.all('/registers/invoices?from=2031-06-01'), 'requestNumber');
    expect([...inMay, ...inJune]).to.have.members(numbers);
    expect(Math.min(inMay.length, inJune.length)).to.be.above(0);
    expect((await accrued(MAY)).filter((number) => numbers.includes(number))).to.have.members(inJune);
  });

  it('leave a large close to any worker, say so meanwhile, and let it be stopped', async () => {
    on('2031-07-02');
    await t.stopWorker();
    const earlier = (await accrued(JUNE)).length;
    await approved(
      Array.from({ length: 510 }, (_claim, index) => `MANY-${index}`),
      '2031-06-10',
    );
    expect(await close(JUNE)).to.include({ closedThrough: MAY, closingThrough: JUNE });
    await refused(409, close('2031-07-01'), 'CLOSE_UNDER_WAY');
    await refused(409, reopen('2031-06-15'), 'CLOSE_UNDER_WAY');
    const { headers } = await t.manager.whole('get', `/journal?from=${JUNE}`);
    expect(headers.get('warning')).to.include('still booking its accruals');
    expect((await invoice('MANY-509', '2031-06-20')).body.data.invoice.bookedOn).to.equal('2031-07-01');
    expect(await verifyPeriods(t.db)).to.deep.equal([]);

    expect(pluck((await reopen(MAY)).history, 'status').slice(0, 2)).to.deep.equal(['DONE', 'STOPPED']);
    expect(await advanceClose(t.context)).to.equal(false);
    await close(JUNE);
    await Promise.all([advanceClose(t.context), t.startWorker()]);
    await eventually(async () => expect(await t.manager.get('/periods')).to.include({ closedThrough: JUNE }));
    expect((await t.manager.get('/periods')).history[0].accruals).to.equal(earlier + 510);
    expect(await t.db.driver.vouchers.countDocuments({ bookedOn: JUNE })).to.equal(earlier + 510);
    expect(await accrued(JUNE)).to.have.length(earlier + 510);
  });

  it('are checked by verify', async () => {
    const { vouchers, accruals, bookingGates } = t.db.driver;
    async function faultsWith(collection, filter, $set, check = () => verifyPeriods(t.db)) {
      const stored = await collection.findOneAndUpdate(filter, { $set });
      const faults = await check();
      await collection.replaceOne({ _id: stored._id }, stored);
      return faults.join();
    }
    const whole = async () => (await verify(t.context)).faults;
    expect(await faultsWith(vouchers, { _id: 'INV-LATE-1' }, { bookedOn: '2031-03-28' }, whole))
      .to.include('The journal of 2031-03-28 had 0 vouchers when it was closed, and has 1 now')
      .and.include(`LATE: it is both accrued and invoiced on ${MARCH}`);
    expect(await faultsWith(accruals, { asOf: MARCH, requestNumber: 'NEXT' }, { amountPaise: 1 }))
      .to.include(`NEXT: its accrual of ${MARCH} disagrees`)
      .and.include(`The accruals of ${MARCH} do not add up`);
    expect(await faultsWith(bookingGates, {}, { closedThrough: MAY })).to.include('another closed day');
  });
});
