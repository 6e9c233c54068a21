// The ways round the controls that an auditor would try, and the ways to mend a mistake, through the API.
import { expect } from 'chai';
import { parse } from 'csv-parse/sync';
import { verify } from '../../src/services/installation/verify.ts';
import { addRegions } from '../../src/store/migrations/add-regions.ts';
import { addSecondPersons } from '../../src/store/migrations/add-second-persons.ts';
import { badFields, pluck, refused } from '../support/client.ts';
import {
  claimAt,
  finishedClaim,
  formWith,
  linesOf,
  openOwnClaim,
  pdfOf,
  programmeOn,
} from '../support/requests.ts';
import { useService } from '../support/service.ts';

const date = '2031-05-02';
const account = { accountName: 'Hill Moto', accountNumber: '000123456789', ifsc: 'ZZZZ0000001' };
const reason = 'A mistake';
const csv = (...lines) => formWith(lines.join('\n'), 'file.csv');

describe('a bad day', () => {
  const t = useService();
  let serial = 0;

  before(async () => {
    await t.manager.put('/dealers/code/RE-KA-014/payee', account);
    await t.manager.put('/dealers/code/RE-TN-003/payee', { ...account, accountNumber: '555555' });
  });
  beforeEach(() => t.at(`${date}T10:00+05:30`));

  const invoice = (number, dealer = t.dealer) =>
    dealer.post(`/dealer-claims/${number}/invoice`, {
      invoiceNumber: `I-${++serial}`,
      invoiceDate: date,
      gstRate: 0,
    });
  const settle = (by, number) =>
    by.post(`/dealer-claims/${number}/credit-note`, {
      creditNoteNumber: `C-${++serial}`,
      date,
      kind: 'COMMERCIAL',
    });

  async function unpaid(dealer = t.dealer, dealerCode = 'RE-KA-014') {
    const number = `OLD-${++serial}`;
    await t.import([
      finishedClaim(number, { dealerCode, completion: { expenses: linesOf([500]) }, settled: false }),
    ]);
    await invoice(number, dealer);
    return number;
  }

  async function makeRun(requestIds, fields) {
    const { runId } = await t.manager.post('/payment-runs', { method: 'BANK', date, requestIds, ...fields });
    const path = `/payment-runs/${runId}`;
    const payments = await t.manager.get(`${path}/payments`);
    const report = async (status, more) => {
      const results = payments.map(({ paymentId }) => ({ paymentId, status, ...more }));
      return (await t.manager.whole('post', `${path}/results`, { results })).body.meta.warnings.join('\n');
    };
    const held = async () => pluck(await t.manager.get(`${path}/held`), 'reasons').flat();
    return { path, payments, report, held, approve: (by = t.finance) => by.post(`${path}/approve`) };
  }

  async function approvedRun(requestIds) {
    const run = await makeRun(requestIds);
    await run.approve();
    return run;
  }

  it('names whoever imports a claim as approved, and has someone else pay it', async () => {
    const history = (number) =>
      formWith(JSON.stringify(finishedClaim(number, { settled: false })), 'claims.jsonl');
    await t.admin.post('/imports/claims', history('Big/1'));
    const [{ requestId }] = await t.admin.get('/dealer-claims?q=Big');
    await invoice(requestId);
    expect((await t.admin.get(`/workflows/${requestId}/activities`))[0].actor.email).to.equal(t.admin.email);
    expect(
      (await t.admin.get('/audit-log?subject=IMPORT')).map(({ action, actor, after }) => [
        action,
        actor.email,
        after?.imported,
      ]),
    ).to.deep.equal([
      ['FINISHED', t.admin.email, 1],
      ['STARTED', t.admin.email, undefined],
    ]);
    await refused(403, settle(t.admin, requestId), 'SEPARATION_OF_DUTIES');
    const run = await makeRun([requestId]);
    expect(run.payments[0].cautions.join()).to.include('Administrator imported it as approved');
    await refused(403, run.approve(t.admin), 'SEPARATION_OF_DUTIES');
    expect((await refused(400, t.admin.post('/imports/claims', history('BIG1')))).detail).to.include(
      'the known claim Big/1',
    );
  });

  it("holds a skipped overrun and a claim on a programme's money, and names both to whoever pays them anyway", async () => {
    await t.manager.post('/budgets', { budgetCode: 'RIDES', name: 'Rides', amount: 1e6 });
    await t.manager.post('/budgets/RIDES/allocations', {
      allocations: [{ dealerCode: 'RE-KA-014', amount: 1e5 }],
    });
    await t.manager.post('/programmes', programmeOn('RIDES'));
    const outside = await claimAt(t, 6, { proposed: 80_000, budgetCode: 'RIDES-RE-KA-014' });
    const overrun = await claimAt(t, 6, { proposed: 1_000, spent: 500_000 });
    await t.admin.post(`${await overrun.levelPath()}/skip`, { reason });
    const ids = pluck([outside, overrun], 'requestId');
    for (const id of ids) await invoice(id);
    expect(await (await makeRun(ids)).held()).to.have.members(['OUTSIDE_PROGRAMME', 'OVERRUN_SKIPPED']);
    const run = await makeRun(ids, { includeFlagged: true });
    expect(run.payments[0].cautions.join())
      .to.include('It draws on the money of')
      .and.include('nobody has accepted that');
    await run.approve();
    const path = `/payments/${run.payments[0].paymentId}`;
    expect([(await t.finance.get(path)).cautions.join(), (await t.dealer.get(path)).cautions]).to.satisfy(
      ([staffs, dealers]) => staffs.includes('nobody has accepted that') && dealers.length === 0,
    );
    expect((await (await openOwnClaim(t, 'ON-RIDES')).claim()).flags).to.deep.equal([]);
  });

  it("keeps a returned payment on its month's statement, and has two others pay it again", async () => {
    const number = await unpaid();
    const run = await approvedRun([number]);
    await run.report('PAID', { reference: 'FIRST' });
    const statement = async (query) =>
      (await t.dealer.get(`/dealers/code/RE-KA-014/statement?${query}`)).payments;
    const may = await statement('to=2031-05-31');
    t.at('2031-06-03T10:00+05:30');
    expect(await run.report('FAILED')).to.include('had been paid');
    expect(await statement('to=2031-05-31'))
      .to.deep.equal(may)
      .and.have.length(1);
    expect((await statement('from=2031-06-01')).map(({ kind, amount }) => [kind, amount])).to.deep.equal([
      ['REVERSAL', -500],
    ]);

    await refused(403, settle(t.manager, number), 'SEPARATION_OF_DUTIES');
    expect(await (await makeRun([number])).held()).to.deep.equal(['PAID_BEFORE']);
    const { runId } = await t.finance.post('/payment-runs', {
      method: 'BANK',
      date,
      requestIds: [number],
      includeFlagged: true,
    });
    await refused(403, t.manager.post(`/payment-runs/${runId}/approve`), 'SEPARATION_OF_DUTIES');
    const [{ cautions }] = await t.admin.get(`/payment-runs/${runId}/payments`);
    expect(cautions.join()).to.include('It was paid once').and.include('The last payment to this account');

    const { payments } = t.db.driver;
    const { _id, entries } = await payments.findOne({ _id: run.payments[0].paymentId });
    await payments.updateOne({ _id }, { $set: { entries: [] } });
    const { faults } = await verify(t.context);
    await payments.updateOne({ _id }, { $set: { entries } });
    expect(faults.join()).to.include("missing from its dealer's statement");
  });

  it('warns of one reference for two payments and of a result that differs, and lets a typo be corrected', async () => {
    const number = await unpaid();
    const [one, other] = [
      await approvedRun([number]),
      await approvedRun([await unpaid(t.rival, 'RE-TN-003')]),
    ];
    const [{ paymentId, paymentNumber }] = one.payments;
    const path = `/payments/${paymentId}`;
    await refused(409, t.manager.patch(path, { reference: 'X', reason }), 'WRONG_STATUS');
    expect(await one.report('PAID', { reference: 'UTR1' })).to.equal('');
    expect(await other.report('PAID', { reference: 'utr1' })).to.include(`${paymentNumber} to RE-KA-014`);
    expect(await one.report('PAID', { reference: 'UTR2' })).to.include('already reported as paid');

    await refused(403, t.dealer.patch(path, { reference: 'UTR2', reason }));
    expect(await badFields(t.manager.patch(path, { reason }))).to.deep.equal(['reference']);
    expect(await badFields(t.manager.patch(path, { date: '2013-05-02', reason }))).to.deep.equal(['date']);
    const right = { reference: 'UTR2', date: '2031-05-03' };
    for (let times = 0; times < 2; times++)
      expect(await t.finance.patch(path, { ...right, reason })).to.include(right);
    expect((await t.dealer.get(`/dealer-claims/${number}`)).payment).to.include(right);
    const entries = await t.admin.get('/audit-log?subject=PAYMENT');
    expect(entries.map(({ before, after }) => [before.reference, after])).to.deep.equal([
      ['UTR1', { ...right, reason }],
    ]);
    const journal = parse((await t.manager.whole('get', '/journal?from=2031-05-03&to=2031-05-03')).bytes, {
      columns: true,
      bom: true,
    });
    expect(pluck(journal, 'voucher')).to.include(`PAY-${paymentNumber}-C1`);
  });

  it('tells of an account that two businesses have, or that was replaced after the approval', async () => {
    const path = '/dealers/code/RE-CH-001/payee';
    await t.finance.put(path, account);
    await t.admin.put(path, { ...account, pan: 'ZZZCZ0001Z' });
    const run = await makeRun([await unpaid(t.northern, 'RE-CH-001')], { date: '2031-05-01' });
    expect(run.payments[0].cautions.join())
      .to.include('by Farid Khan')
      .and.include('same account: RE-KA-014')
      .and.include('before the invoice');
    await run.approve();
    const { body } = await t.manager.whole('put', path, { ...account, accountNumber: '777777' });
    expect(body.meta.warnings.join()).to.include('still goes to the earlier one, ending in 6789');
    expect((await t.manager.get(`${run.path}/payments`))[0].cautions.join()).to.include('has been replaced');
    const { headers, bytes } = await t.manager.whole('get', `${run.path}/bank-file`);
    expect(headers.get('warning')).to.match(
      /^299 claimflow "The account of RE-CH-001 has been replaced.* Rs 500.00/,
    );
    expect(parse(bytes, { columns: true, bom: true })[0]).to.include({
      date,
      accountNumber: account.accountNumber,
    });
  });

  it('keeps the address of a dealer who has signed in, if its row changes the account too', async () => {
    const load = (email, number) =>
      t.admin.post(
        '/imports/dealers',
        csv('Code,Name,Email,Account No,IFSC,Region', `D9,Nine,${email},${number},ZZZZ0000001,South.`),
      );
    expect((await load('first@d.example', 111111)).warnings.join()).to.include('other dealers have "South"');
    await load('second@d.example', 222222);
    await t.signInByLink('second@d.example');
    expect(await badFields(load('third@d.example', 333333))).to.deep.equal(['row 2.email']);
    expect(await t.manager.get('/dealers/code/D9')).to.include({ email: 'second@d.example' });
  });

  it('tries a file of allocations or of results without saving it, and names every bad row', async () => {
    await t.manager.post('/budgets', { budgetCode: 'TRY', name: 'Try', amount: 1_000 });
    const allocate = (query, ...rows) =>
      t.manager.whole('post', `/budgets/TRY/allocations/import${query}`, csv(...rows));
    const file = ['Party Code,Sanctioned', 'RE-KA-014,400', 'RE-TN-003,100'];
    const tried = (await allocate('?dryRun=true', ...file)).body;
    expect(await t.manager.get('/budgets/TRY')).to.include({ allocated: 0 });
    expect(tried).to.deep.nested.include({
      'data.allocated': 500,
      'meta.changes[0]': {
        dealerCode: 'RE-KA-014',
        dealerName: 'Hill Moto (East)',
        before: null,
        amount: 400,
      },
    });
    expect((await allocate('', ...file)).body).to.deep.equal({
      ...tried,
      meta: { ...tried.meta, dryRun: false },
    });
    expect((await allocate('', ...file)).body.meta).to.include({ changed: 0, unchanged: 2 });
    expect(await badFields(allocate('', file[0], 'NOBODY,1', 'RE-KA-014,lots', 'NONE,2'))).to.deep.equal([
      'row 2.dealerCode',
      'row 3.amount',
      'row 4.dealerCode',
    ]);
    const many = await refused(
      400,
      allocate('', file[0], ...Array.from({ length: 1_002 }, (_row, at) => `X${at},1`)),
    );
    expect([many.errors.length, many.detail.slice(0, 31)]).to.deep.equal([
      1_000,
      'The first 1000 of 1002 problems',
    ]);
    const doubt = await refused(400, allocate('', 'Dealer,Budget,Revised Budget', 'RE-KA-014,1,2'));
    expect(doubt.columns).to.deep.equal({
      used: { Dealer: 'dealerCode', Budget: 'amount' },
      ignored: ['Revised Budget'],
      fields: ['dealerCode', 'amount'],
      mayConfirm: true,
    });
    expect(doubt.detail).not.to.include('--map');

    const run = await approvedRun([await unpaid()]);
    const report = (query, amount) =>
      t.manager.whole(
        'post',
        `${run.path}/results/import${query}`,
        csv('Payment No,Status,Txn Amt (INR)', `${run.payments[0].paymentNumber},Success,${amount}`),
      );
    expect(await badFields(report('', '1.00'))).to.deep.equal(['row 2.amount']);
    expect((await report('?dryRun=true', '500.00')).body.meta).to.deep.nested.include({
      dryRun: true,
      'changes[0].status': 'PAID',
    });
    await t.caughtUp();
    expect([
      (await t.manager.get(run.path)).isBusy,
      (await t.manager.get(`${run.path}/payments`))[0].status,
    ]).to.deep.equal([false, 'PENDING']);
  });

  it('lets its uploader take a wrong file back until a reviewer has approved, and keeps that in the trail', async () => {
    const [other, claim] = [await claimAt(t, 4), await claimAt(t, 4)];
    const attach = async (to, text) =>
      (await t.dealer.post(`${to.path}/attachments`, formWith(pdfOf(text)))).attachmentId;
    t.at(`${date}T11:00+05:30`);
    await attach(other, 'wrong');
    const [wrong, right] = [await attach(claim, 'wrong'), await attach(claim, 'right')];
    await claim.report({ amount: 5, attachmentIds: [wrong, right] });
    expect(pluck((await claim.claim()).flags, 'type')).to.deep.equal(['DUPLICATE_FILE']);
    const pathOf = (id) => `${claim.path}/attachments/${id}`;
    await refused(403, t.asha.delete(pathOf(wrong)), 'NOT_YOUR_FILE');
    const { sha256 } = await t.dealer.delete(pathOf(wrong));
    await refused(404, t.dealer.delete(pathOf(wrong)));
    await refused(404, t.dealer.get(pathOf(wrong)));
    expect(await t.db.database.collection('files.chunks').countDocuments({ files_id: wrong })).to.equal(0);
    expect(await claim.claim()).to.deep.nested.include({
      flags: [],
      'completion.expenses[0].attachmentId': right,
    });
    expect((await claim.trail()).at(-1)).to.deep.nested.include({
      type: 'ATTACHMENT_REMOVED',
      'details.sha256': sha256,
      'details.fileName': 'receipt.pdf',
    });

    const mayTakeBack = async () => pluck(await t.dealer.get(`${claim.path}/attachments`), 'mayTakeBack');
    await claim.approve();
    await refused(409, t.dealer.delete(pathOf(right)), 'FILE_REVIEWED');
    t.at('2031-05-03T10:00+05:30');
    const attachmentId = await attach(claim, 'invoice');
    expect(await mayTakeBack()).to.deep.equal([false, true]);
    await t.dealer.post(`${claim.claimPath}/invoice`, {
      invoiceNumber: 'F',
      invoiceDate: date,
      gstRate: 0,
      attachmentId,
    });
    await refused(409, t.dealer.delete(pathOf(attachmentId)), 'FILE_IN_USE');
  });

  it('gets all that format 5 adds from data of format 4, also if its migration runs twice', async () => {
    const { claims, payments, workflows } = t.db.driver;
    const voted = await claimAt(t, 5);
    await voted.addApprover('rival', 5);
    await voted.approve();
    const voided = await unpaid();
    await (await makeRun([voided, await unpaid()], { method: 'CREDIT_NOTE' })).approve();
    await t.finance.post(`/dealer-claims/${voided}/credit-note/void`, { reason });
    const number = await unpaid();
    const returned = await approvedRun([number]);
    await returned.report('PAID', { reference: 'OUT' });
    await returned.report('FAILED', { reference: 'BACK' });

    const neverCorrected = { 'entries.kind': { $ne: 'CORRECTION' } };
    const stored = () =>
      Promise.all(
        [claims.find(), workflows.find(), payments.find(neverCorrected)].map((found) =>
          found.sort({ _id: 1 }).toArray(),
        ),
      );
    const before = await stored();
    await payments.updateMany(neverCorrected, { $unset: { entries: true } });
    await claims.updateMany(
      {},
      {
        $set: { failedPayments: null, bypassedProgrammeCode: null },
        $pull: { facets: `barred:${t.manager.userId}` },
      },
    );
    await workflows.updateMany({}, { $unset: { 'approvalLevels.$[].votes.$[].isByDealer': true } });
    for (const [position, documents] of (await stored()).entries())
      expect(documents).not.to.deep.equal(before[position]);
    for (let times = 0; times < 2; times++) {
      await addSecondPersons(t.db, t.context.config);
      await addRegions(t.db);
    }
    expect(await stored()).to.deep.equal(before);
  });

  it('refuses a code that is too long in capitals, and an unknown placeholder in an account name', async () => {
    expect(
      await badFields(t.manager.post('/budgets', { budgetCode: 'ß'.repeat(26), name: 'Long', amount: 1 })),
    ).to.deep.equal(['budgetCode']);
    const ledgers = { dealer: 'Payable {dealer}', bank: 'Bank {code', tds: 'TDS {code} {name}' };
    expect(await badFields(t.admin.put('/accounts', { ledgers }))).to.deep.equal([
      'ledgers.dealer',
      'ledgers.bank',
    ]);
  });
});
