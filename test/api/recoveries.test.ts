import { expect } from 'chai';
import { parse } from 'csv-parse/sync';
import { strFromU8, unzipSync } from 'fflate';
import { numbered } from '../../scripts/samples/people.ts';
import { pdfPages } from '../../src/files/receipts/pdf-pages.ts';
import { verify } from '../../src/services/installation/verify.ts';
import { takeStep } from '../../src/services/payments/steps.ts';
import { seedDealers } from '../../src/services/people/roster.ts';
import { verifyRecoveries } from '../../src/store/recoveries/verify.ts';
import { badFields, eventually, pluck, refused } from '../support/client.ts';
import { finishedClaim, formWith, linesOf } from '../support/requests.ts';
import { useService } from '../support/service.ts';

const date = '2031-05-02';
const reason = 'Its bills look forged';

const textOfPdf = async (bytes) => pluck(await pdfPages(bytes), 'text').join();

describe('holds and recoveries', () => {
  const t = useService();
  let serial = 0;

  beforeEach(() => t.at(`${date}T10:00+05:30`));

  async function newDealer() {
    const dealerCode = `RE-H-${++serial}`;
    const email = `h${serial}@dealer.example`;
    const bank = { accountName: dealerCode, accountNumber: `70000${serial}`, ifsc: 'ZZZZ0000001' };
    const row = { dealerCode, dealerName: dealerCode, email, state: 'Goa', region: 'West', ...bank };
    await seedDealers(t.context, numbered([row]), { mayWrite: true });
    return { ...(await t.signIn(email)), dealerCode, path: `/dealers/code/${dealerCode}` };
  }

  /** Imports an approved claim, and gives its number. */
  async function imported({ dealerCode }, amount, fields) {
    const number = `OLD-${++serial}`;
    const form = linesOf([amount]);
    const forms = { proposal: { costBreakup: form }, completion: { expenses: form } };
    await t.import([finishedClaim(number, { dealerCode, ...forms, ...fields })]);
    return number;
  }

  async function invoiced(dealer, amount = 1_000, fields = {}) {
    const number = await imported(dealer, amount, { settled: false, ...fields });
    const invoice = { invoiceNumber: `I-${number}`, invoiceDate: date, gstRate: 0 };
    await dealer.post(`/dealer-claims/${number}/invoice`, invoice);
    return number;
  }

  async function draft(requestIds, terms = {}) {
    const body = { method: 'BANK', date, requestIds, includeFlagged: true, ...terms };
    const made = await t.manager.post('/payment-runs', body);
    const path = `/payment-runs/${made.runId}`;
    const payments = () => t.manager.get(`${path}/payments`);
    return {
      ...made,
      path,
      list: payments,
      read: () => t.manager.get(path),
      approve: (headers) => t.finance.post(`${path}/approve`, {}, headers),
      bankFile: () => t.manager.whole('get', `${path}/bank-file`),
      report: async (status) => {
        const results = (await payments()).map(({ paymentId }) => ({ paymentId, status }));
        return t.manager.whole('post', `${path}/results`, { results });
      },
    };
  }

  const byHand = (number) =>
    t.finance.whole('post', `/dealer-claims/${number}/credit-note`, {
      creditNoteNumber: `CN-${++serial}`,
      date,
      kind: 'COMMERCIAL',
    });
  const hold = ({ path }, headers) => t.finance.whole('post', `${path}/hold`, { reason }, headers);
  const release = ({ path }) => t.finance.whole('post', `${path}/release`, { reason: 'Cleared' });
  const noticesOf = async (person, type) =>
    (await person.all('/notifications')).filter((notice) => notice.type === type);

  describe('a hold', () => {
    it('stops new runs and credit notes by hand, and is kept from the dealer', async () => {
      const dealer = await newDealer();
      const number = await invoiced(dealer);
      const { etag } = await t.finance.get(`${dealer.path}/hold`);
      expect(await badFields(t.finance.post(`${dealer.path}/hold`, {}))).to.eql(['reason']);
      expect((await hold(dealer)).body.data).to.include({ isOnHold: true, reason });
      await refused(409, hold(dealer), 'ON_HOLD');
      await refused(412, hold(dealer, { 'if-match': etag }));

      for (const method of ['BANK', 'CREDIT_NOTE']) {
        const run = await draft([number], { method });
        expect(run).to.include({ payments: 0, held: 1 });
        expect(pluck(await t.manager.get(`${run.path}/held`), 'reasons')).to.eql([['ON_HOLD']]);
      }
      expect((await refused(409, byHand(number), 'ON_HOLD')).detail).to.include(reason);
      const claim = await t.finance.get(`/dealer-claims/${number}`);
      const [row] = await t.finance.get(`/workflows?q=${number}`);
      for (const { allowedActions } of [claim.workflow, row])
        expect(allowedActions).to.include('voidInvoice').and.not.include('recordCreditNote');
      expect(claim.dealerHold).to.include(reason);
      expect(pluck(await t.finance.all('/tasks?kind=SETTLE'), 'number')).not.to.include(number);
      await eventually(async () =>
        expect(pluck(await noticesOf(t.finance, 'SETTLEMENT_DUE'), 'isWaiting')).to.eql([false]),
      );
      expect((await noticesOf(t.manager, 'DEALER_HELD'))[0].message).to.include(reason);
      expect(pluck(await t.manager.get('/holds'), 'dealerCode')).to.eql([dealer.dealerCode]);

      const south = await t.hire('south', { role: 'FINANCE', regions: ['South'] });
      expect(await south.get('/holds')).to.eql([]);
      await refused(404, south.post(`${dealer.path}/release`, { reason }));
      await refused(403, dealer.get(`${dealer.path}/hold`));
      for (const path of [`/dealer-claims/${number}`, '/notifications', `${dealer.path}/statement`])
        expect(JSON.stringify(await dealer.get(path))).not.to.include(reason);

      await release(dealer);
      await refused(409, release(dealer), 'NOT_ON_HOLD');
      expect(pluck(await t.admin.get('/audit-log?subject=HOLD'), 'after')).to.eql([
        { isOnHold: false, reason: 'Cleared' },
        { isOnHold: true, reason },
      ]);
      expect((await byHand(number)).body.data.settlementState).to.equal('SETTLED');
    });

    it('takes the dealer out of a draft, which its approver must then read again', async () => {
      const [dealer, other] = [await newDealer(), await newDealer()];
      const number = await invoiced(dealer);
      const run = await draft([number, await invoiced(other, 700)]);
      expect((await hold(dealer)).body.meta.warnings.join()).to.include('taken out of its run');
      expect(await run.read()).to.include({ claims: 1, payments: 1, held: 1, netAmount: 700 });
      expect((await t.manager.get(`${run.path}/held`))[0].reasons).to.eql(['ON_HOLD']);
      await refused(412, run.approve({ 'if-match': run.etag }));
      await release(dealer);
      await run.approve();
      expect(parse((await run.bankFile()).bytes, { bom: true })).to.have.length(2);
      expect(await draft([number])).to.include({ netAmount: 1_000 });
    });

    it('stops a credit note whose run is approved, but has not issued it yet', async () => {
      const dealer = await newDealer();
      const number = await invoiced(dealer);
      const { runId } = await draft([number], { method: 'CREDIT_NOTE' });
      await t.stopWorker();
      // This is how a large run stands between its approval and the worker's first step.
      const approved = { by: { userId: t.finance.userId, displayName: 'F', email: 'f' }, at: new Date() };
      await t.db.runs.updateOne({ runId }, { status: 'APPLYING', approved, isBusy: true });
      await t.db.payments.updateMany({ runId }, { needsStep: true });
      await hold(dealer);
      while (await takeStep(t.context, runId));
      await t.startWorker();
      expect(await dealer.get(`/dealer-claims/${number}`)).to.include({ creditNote: null, payment: null });
    });

    it('names an approved payment, and leaves it out of bank files and of a verdict on a whole file', async () => {
      const [dealer, other] = [await newDealer(), await newDealer()];
      const run = await draft([await invoiced(dealer), await invoiced(other)]);
      await run.approve();
      const own = async () => (await run.list()).find(({ dealerCode }) => dealerCode === dealer.dealerCode);
      const { paymentNumber, paymentId } = await own();
      const { data, meta } = (await hold(dealer)).body;
      expect(pluck(data.pendingPayments, 'paymentNumber')).to.eql([paymentNumber]);
      expect(meta.warnings.join()).to.include(paymentNumber);
      const { bytes, headers } = await run.bankFile();
      expect(String(bytes)).to.include(other.dealerCode).and.not.include(paymentNumber);
      expect(headers.get('warning')).to.include(paymentNumber);
      expect((await own()).cautions.join()).to.include(reason);
      expect(await dealer.get(`/payments/${paymentId}`)).to.deep.include({ wasHeld: false, cautions: [] });

      await t.db.payments.updateOne({ paymentId }, { wasHeld: false });
      expect((await verify(t.context)).faults).to.eql([
        `${paymentNumber}: it has escaped the hold on its dealer`,
      ]);
      await t.db.payments.updateOne({ paymentId }, { wasHeld: true });

      const report = `<Document><CstmrPmtStsRpt><OrgnlGrpInfAndSts><OrgnlMsgId>${run.runId.replaceAll('-', '')}</OrgnlMsgId><GrpSts>ACSC</GrpSts></OrgnlGrpInfAndSts></CstmrPmtStsRpt></Document>`;
      const loaded = await t.manager.whole('post', `${run.path}/results/import`, formWith(report, 'a.xml'));
      expect(loaded.body.data.results).to.nested.include({ 'paid.payments': 1, 'pending.payments': 1 });
      expect(loaded.body.meta.warnings.join()).to.include('Report its own result');
      await refused(409, run.bankFile(), 'NOTHING_TO_SEND');
      expect((await release(dealer)).body.meta.warnings.join()).to.include(paymentNumber);
      expect(String((await run.bankFile()).bytes)).to.include(paymentNumber);
      expect((await run.report('PAID')).body.meta.warnings.join()).to.include('was put on hold');
    });

    it('leaves the dealer in no draft that is made at the same instant', async () => {
      for (let round = 0; round < 3; round++) {
        const dealer = await newDealer();
        const [run] = await Promise.all([draft([await invoiced(dealer)]), hold(dealer)]);
        await eventually(async () =>
          expect(await run.read()).to.include({ status: 'DRAFT', payments: 0, held: 1 }),
        );
      }
    });
  });

  describe('a recovery', () => {
    const ask = (number, amount, by = t.manager) =>
      by.post(`/dealer-claims/${number}/recoveries`, { amount, reason });
    const act = ({ recoveryId }, verb, body = {}, by = t.finance, headers = {}) =>
      by.whole('post', `/recoveries/${recoveryId}/${verb}`, body, headers);
    const read = ({ recoveryId }, by = t.finance) => by.get(`/recoveries/${recoveryId}`);
    const owed = async (recovery) => (await read(recovery)).outstandingAmount;
    const balanceOf = async (dealer) => (await dealer.get(`${dealer.path}/ledger`)).closingBalance;

    /** Gives an approved recovery on a claim that was paid before it was imported. */
    async function recovered(dealer, amount, fields) {
      const recovery = await ask(await imported(dealer, 5_000, { settled: true, ...fields }), amount);
      return (await act(recovery, 'approve')).body.data;
    }

    async function journalOf({ dealerCode }) {
      const rows = parse((await t.finance.whole('get', '/journal')).bytes, { bom: true, columns: true });
      return rows.filter((row) => row.dealerCode === dealerCode);
    }

    it('takes two people, refunds the budget, and only then reaches the dealer', async () => {
      const dealer = await newDealer();
      await t.admin.post('/budgets', { budgetCode: 'B', name: 'Fund', amount: 10_000 });
      const number = await invoiced(dealer, 1_000, { budgetCode: 'B' });
      await refused(409, ask(number, 400), 'WRONG_SETTLEMENT_STATE');
      await byHand(number);
      for (const amount of [0, -1, 0.001]) expect(await badFields(ask(number, amount))).to.eql(['amount']);
      await refused(409, ask(number, 1_000.01), 'AMOUNT_EXCEEDED');
      const recovery = await ask(number, 400);
      const { recoveryId } = recovery;
      await refused(404, read(recovery, dealer));
      expect(await dealer.get('/recoveries')).to.eql([]);
      expect(JSON.stringify(await dealer.all(`/workflows/${number}/activities`))).not.to.include(reason);
      expect(await t.manager.get('/tasks?kind=APPROVE_RECOVERY')).to.eql([]);
      expect((await t.finance.get('/tasks?kind=APPROVE_RECOVERY'))[0]).to.include({
        recoveryId,
        amount: 400,
      });
      expect(pluck(await t.finance.get('/recoveries?toApprove=true'), 'recoveryId')).to.eql([recoveryId]);
      const waits = async () => pluck(await noticesOf(t.finance, 'RECOVERY_AWAITS_APPROVAL'), 'isWaiting');
      expect(await waits()).to.eql([true]);

      const north = await t.hire('north', { role: 'FINANCE', regions: ['North'] });
      await refused(404, act(recovery, 'approve', {}, north));
      expect([await north.get('/recoveries'), await north.get('/tasks')]).to.eql([[], []]);
      await refused(403, act(recovery, 'approve', {}, t.manager), 'SEPARATION_OF_DUTIES');
      await refused(412, act(recovery, 'approve', {}, t.finance, { 'if-match': '"9"' }));
      const both = [t.finance, t.admin].map((by) => by.call('post', `/recoveries/${recoveryId}/approve`, {}));
      expect(pluck(await Promise.all(both), 'status').sort()).to.eql([200, 409]);
      await refused(409, act(recovery, 'cancel', { reason }), 'WRONG_STATUS');

      expect(await waits()).to.eql([false]);
      expect(await t.admin.get('/budgets/B')).to.include({ spent: 600, available: 9_400 });
      expect(await read(recovery, dealer)).to.deep.include({ status: 'OPEN', reason, allowedActions: [] });
      await refused(404, read(recovery, t.rival));
      expect(await balanceOf(dealer)).to.equal(-400);
      expect(await textOfPdf((await dealer.whole('get', `${dealer.path}/ledger/export?format=pdf`)).bytes))
        .to.include(recovery.recoveryNumber)
        .and.include(`Against I-${number}`)
        .and.not.include(`Against ${recovery.recoveryNumber}`);
      expect(await dealer.get(`/dealer-claims/${number}`)).to.include({ recoveredAmount: 400 });
      expect(pluck(await t.admin.get('/audit-log?subject=RECOVERY'), 'action')).to.eql([
        'CHANGED',
        'CREATED',
      ]);
      await t.caughtUp();
      const [notice] = await noticesOf(dealer, 'RECOVERY_APPROVED');
      expect([notice.remarks, notice.message.includes('₹400.00')]).to.eql([reason, true]);
      for (const query of ['', '?detailed=true'])
        expect(await t.finance.get(`/dealer-claims/totals${query}`)).to.include({ recoveredAmount: 400 });
      for (const query of ['', '&dateBasis=settled', `&dealerCode=${dealer.dealerCode}`]) {
        const rows = await t.finance.get(`/kpis/budget-vs-actual?groupBy=budget${query}`);
        expect(rows.find(({ key }) => key === 'B')).to.include({
          payableAmount: 1_000,
          recoveredAmount: 400,
        });
      }
      await eventually(async () =>
        expect(pluck(await t.finance.get('/changes?limit=200'), 'type')).to.include('RECOVERY_APPROVED'),
      );
      expect(String((await t.finance.whole('get', '/recoveries/export')).bytes)).to.include(
        recovery.recoveryNumber,
      );
    });

    it('is netted in the bank file, and given back by a payment that is cancelled or returned', async () => {
      const dealer = await newDealer();
      const recovery = await recovered(dealer, 300);
      const number = await invoiced(dealer);
      const first = await draft([number]);
      expect(first).to.include({ grossAmount: 1_000, recoveredAmount: 300, netAmount: 700 });
      expect(await draft([await invoiced(dealer, 50)])).to.include({ recoveredAmount: 0 });
      await refused(409, act(recovery, 'repaid', { date, reference: 'U1' }), 'IN_PAYMENT_RUN');
      expect((await read(recovery, dealer)).pendingNettings).to.eql([]);
      await t.manager.post(`${first.path}/cancel`, { reason });

      const run = await draft([number]);
      await run.approve();
      expect(String((await run.bankFile()).bytes)).to.include('700.00');
      await run.report('PAID');
      expect(await read(recovery)).to.include({ status: 'CLOSED', nettedAmount: 300 });
      const [{ paymentId }] = await run.list();
      const advice = await dealer.whole('get', `/payments/${paymentId}/advice`);
      expect(await textOfPdf(advice.bytes))
        .to.include(recovery.recoveryNumber)
        .and.include('700.00');
      await eventually(async () =>
        expect((await noticesOf(dealer, 'PAYMENT_PAID'))[0].message).to.include('₹300.00'),
      );
      await t.manager.patch(`/payments/${paymentId}`, { date: '2031-05-03', reason });
      expect([await owed(recovery), await balanceOf(dealer)]).to.eql([0, 50]);

      await run.report('FAILED');
      expect([await owed(recovery), await balanceOf(dealer)]).to.eql([300, 750]);
      const statement = await dealer.get(`${dealer.path}/statement`);
      expect(statement.toRecover).to.equal(300);
      expect(pluck(statement.payments, 'recoveredAmount')).to.have.members([300, -300]);
      expect(pluck(statement.recoveries, 'amount')).to.eql([300, -300, 300]);
      const file = (format) => dealer.whole('get', `${dealer.path}/statement/export?format=${format}`);
      for (const text of [String((await file('csv')).bytes), await textOfPdf((await file('pdf')).bytes)])
        expect(text).to.include(recovery.recoveryNumber);
      expect(
        pluck(await dealer.all(`/workflows/${recovery.requestId}/activities`), 'type'),
      ).to.include.members(['RECOVERY_NETTED', 'NETTING_UNDONE']);
    });

    it('keeps a payment that it takes whole from the bank, and still settles its bill', async () => {
      const dealer = await newDealer();
      const recovery = await recovered(dealer, 1_500);
      const number = await invoiced(dealer);
      const run = await draft([number]);
      await run.approve();
      await refused(409, run.bankFile(), 'NOTHING_TO_SEND');
      expect((await run.list())[0]).to.include({ status: 'PAID', recoveredAmount: 1_000, netAmount: 0 });
      expect([await owed(recovery), await balanceOf(dealer)]).to.eql([500, -500]);
      const netting = (await journalOf(dealer)).filter(({ voucher }) => voucher.startsWith('PAY-'));
      expect(netting.map(({ debit, credit, bills }) => [debit, credit, bills])).to.eql([
        ['1000.00', '', `I-${number}`],
        ['', '1000.00', recovery.recoveryNumber],
      ]);
      const tally = String((await t.finance.whole('get', '/journal?format=tally')).bytes).replace(
        />\s+</g,
        '><',
      );
      const bill = (type, amount) =>
        `<NAME>${recovery.recoveryNumber}</NAME><BILLTYPE>${type}</BILLTYPE><AMOUNT>${amount}<`;
      expect(tally).to.include(bill('New Ref', '-1500.00')).and.include(bill('Agst Ref', '1000.00'));
    });

    it("is netted against its own claim's second payment, and given back when that note is voided", async () => {
      const dealer = await newDealer();
      const number = await invoiced(dealer);
      const voidNote = () => t.finance.post(`/dealer-claims/${number}/credit-note/void`, { reason });
      await byHand(number);
      const recovery = await ask(number, 200);
      await act(recovery, 'approve');
      await voidNote();
      await refused(409, dealer.post(`/dealer-claims/${number}/invoice/void`, { reason }), 'HAS_RECOVERY');
      await (await draft([number], { method: 'CREDIT_NOTE' })).approve();
      expect([await owed(recovery), await balanceOf(dealer)]).to.eql([0, 0]);
      await voidNote();
      expect((await byHand(number)).body.meta.warnings.join()).to.include('₹200.00');
      expect([await owed(recovery), await balanceOf(dealer)]).to.eql([200, -200]);
    });

    it('is repaid in parts, and a mistaken repayment is voided', async () => {
      const dealer = await newDealer();
      const run = await draft([await invoiced(dealer)]);
      const recovery = await recovered(dealer, 500);
      const cautions = async () => (await run.list())[0].cautions.join();
      expect(await cautions()).to.include('owes ₹500.00');
      const repay = (body) => act(recovery, 'repaid', { date, reference: 'U1', ...body });
      expect(await badFields(repay({ date: '2031-05-03' }))).to.eql(['date']);
      await refused(409, repay({ amount: 501 }), 'AMOUNT_EXCEEDED');
      await repay({ amount: 200 });
      await refused(409, repay({ amount: 200, reference: 'u1' }), 'DUPLICATE');
      expect((await repay({ reference: 'U2' })).body.data).to.include({
        status: 'CLOSED',
        repaidAmount: 500,
      });
      await refused(409, repay({ reference: 'U3' }), 'WRONG_STATUS');
      expect(await cautions()).to.include('Farid Khan recorded that the dealer repaid ₹200.00');
      await act(recovery, 'repaid/void', { reference: 'U1', reason });
      expect(await badFields(act(recovery, 'repaid/void', { reference: 'U1', reason }))).to.eql([
        'reference',
      ]);
      expect([await owed(recovery), await balanceOf(dealer)]).to.eql([200, 800]);
    });

    it('is waived by two people, and sends the refund of a closed budget upwards', async () => {
      const dealer = await newDealer();
      await t.admin.post('/budgets', { budgetCode: 'TOP', name: 'Fund', amount: 20_000 });
      await t.admin.post('/budgets', { budgetCode: 'LOW', name: 'Part', amount: 10_000, parentCode: 'TOP' });
      const recovery = await recovered(dealer, 900, { budgetCode: 'LOW' });
      const waive = (amount) => act(recovery, 'waive', { reason: 'One bill was genuine', amount }, t.manager);
      await waive(900);
      await act(recovery, 'cancel', { reason });
      await waive(400);
      expect((await read(recovery, dealer)).waiver).to.equal(null);
      await refused(403, act(recovery, 'approve', {}, t.manager), 'SEPARATION_OF_DUTIES');
      expect((await act(recovery, 'approve')).body.data).to.include({
        waivedAmount: 400,
        outstandingAmount: 500,
      });
      expect([(await t.admin.get('/budgets/LOW')).spent, await balanceOf(dealer)]).to.eql([4_500, -500]);

      await t.admin.post('/budgets/LOW/close', { reason });
      const { meta } = (await act(await ask(recovery.requestId, 100), 'approve')).body;
      expect(meta.warnings.join()).to.include('LOW is closed');
      expect((await t.admin.get('/budgets/TOP')).available).to.equal(15_600);
      await waive(500);
      await refused(409, act(recovery, 'approve'), 'BUDGET_EXCEEDED');
    });

    it('is taken once, when two runs and a repayment come at the same instant', async () => {
      const dealer = await newDealer();
      const recovery = await recovered(dealer, 600);
      const numbers = [await invoiced(dealer), await invoiced(dealer)];
      const [repaid, ...runs] = await Promise.all([
        t.finance.call('post', `/recoveries/${recovery.recoveryId}/repaid`, { date, reference: 'U1' }),
        ...numbers.map((number) => draft([number])),
      ]);
      await eventually(async () => {
        const [one, other] = await Promise.all(runs.map((run) => run.read()));
        expect([one.status, other.status]).to.eql(['DRAFT', 'DRAFT']);
        expect(one.recoveredAmount + other.recoveredAmount).to.equal(repaid.status === 200 ? 0 : 600);
      });
      await hold(dealer);
      expect((await read(recovery)).pendingNettings).to.eql([]);
    });

    it("is in its claim's dossier, with the payment for another claim that netted it", async () => {
      const dealer = await newDealer();
      const recovery = await recovered(dealer, 1_500);
      const unapproved = await ask(recovery.requestId, 10);
      const run = await draft([await invoiced(dealer)]);
      await run.approve();
      const { meta } = (await act(recovery, 'repaid', { date: '2031-05-01', reference: 'U1', amount: 100 }))
        .body;
      expect(meta.warnings.join()).to.include(
        "before the recovery's approval, so it is booked with that on 2 May",
      );
      const fileFor = async (reader, name) =>
        strFromU8(
          unzipSync((await reader.whole('get', `/dealer-claims/${recovery.requestId}/dossier`)).bytes)[name],
        );
      expect(await fileFor(dealer, 'dossier.html'))
        .to.include('still owes ₹400.00')
        .and.not.include(unapproved.recoveryNumber);
      const rows = parse(await fileFor(t.finance, 'journal.csv'), { bom: true, columns: true });
      const own = rows.filter(({ bills }) => bills === recovery.recoveryNumber);
      expect(own.reduce((total, { debit, credit }) => total + (debit - credit), 0)).to.equal(400);
    });

    it('leaves a closed period as it is', async () => {
      const dealer = await newDealer();
      const recovery = await recovered(dealer, 500);
      t.at('2031-06-02T10:00+05:30');
      await t.finance.post('/periods/close', { through: '2031-05-31' });
      await eventually(async () =>
        expect((await t.finance.get('/periods')).closedThrough).to.equal('2031-05-31'),
      );
      const { meta } = (await act(recovery, 'repaid', { date: '2031-05-20', reference: 'U1' })).body;
      expect(meta.warnings.join()).to.include('booked on 1 Jun 2031');
      expect((await dealer.get(`${dealer.path}/ledger?to=2031-05-31`)).closingBalance).to.equal(-500);
      expect(await balanceOf(dealer)).to.equal(0);
    });

    it('is checked by verify against its claim, its payments and the journal', async () => {
      const stored = await t.db.driver.recoveries.findOne({ 'entries.kind': 'NETTING', status: 'OPEN' });
      const { _id, entries } = stored;
      await t.db.driver.recoveries.updateOne(
        { _id },
        { $set: { entries: [{ ...entries[0], amountPaise: 1 }] } },
      );
      await t.db.driver.recoveries.updateOne(
        { _id },
        { $push: { pendingNettings: { paymentId: 'x', amountPaise: 1 } } },
      );
      const faults = (await verifyRecoveries(t.db)).join();
      await t.db.driver.recoveries.replaceOne({ _id }, stored);
      for (const fault of [
        'with its recoveries',
        "journal's dealer",
        'what was asked',
        'a payment that nets it',
      ])
        expect(faults).to.include(fault);
    });
  });
});
