import { expect } from 'chai';
import { parse } from 'csv-parse/sync';
import { numbered } from '../../scripts/samples/people.ts';
import { verify } from '../../src/services/installation/verify.ts';
import { takeStep } from '../../src/services/payments/steps.ts';
import { seedDealers } from '../../src/services/people/roster.ts';
import { badFields, eventually, pluck, refused } from '../support/client.ts';
import { finishedClaim, formWith, linesOf } from '../support/requests.ts';
import { useService } from '../support/service.ts';

const date = '2031-05-02';
const reason = 'Its bills look forged';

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
});
