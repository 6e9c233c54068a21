import { expect } from 'chai';
import { parse } from 'csv-parse/sync';
import { inventedGstin } from '../../scripts/samples/people.ts';
import { verify } from '../../src/services/installation/verify.ts';
import { addVoucherFacts } from '../../src/store/migrations/add-voucher-facts.ts';
import { badFields, pluck, refused } from '../support/client.ts';
import { claimAt, finishedClaim, linesOf } from '../support/requests.ts';
import { DEALERS, useService } from '../support/service.ts';
import { openBills, tallyMessages } from '../support/tally.ts';

const reason = 'A mistake';
const { dealerCode, gstin: dealerGstin } = DEALERS.dealer;
const home = inventedGstin('KA', 1);
const branch = inventedGstin('TN', 1);

describe('the books', () => {
  const t = useService();
  const invoice = (number, fields) =>
    t.manager.whole('post', `/dealer-claims/${number}/invoice`, {
      invoiceNumber: `I-${number}`,
      invoiceDate: '2031-04-30',
      gstRate: 18,
      ...fields,
    });
  const approved = (numbers, dealerCode) =>
    t.import(
      numbers.map((number) =>
        finishedClaim(number, { dealerCode, completion: { expenses: linesOf([1_000.5]) }, settled: false }),
      ),
    );
  const csvAt = async (path) =>
    parse((await t.manager.whole('get', path)).bytes, { columns: true, bom: true });
  const vouchers = () => tallyMessages(t.manager, '/journal', 'VOUCHER');
  const paise = (rows, figureOf) => rows.reduce((total, row) => total + Math.round(100 * figureOf(row)), 0);

  before(async () => {
    t.at('2031-05-02T10:00+05:30');
    await approved(['A', 'B', 'C'], dealerCode);
    await approved(['D'], DEALERS.rival.dealerCode);
  });

  it("take the company's registrations, checked, audited and never over an unseen change", async () => {
    const { body, headers } = await t.dealer.whole('get', '/company');
    expect(body.data.registrations).to.deep.equal([{ gstin: home, address: null }]);
    const put = (registrations, more) =>
      t.admin.whole('put', '/company', { name: 'Maker', registrations }, more);
    for (const gstin of [`${home.slice(0, 14)}!`, home])
      expect(await badFields(put([{ gstin: home }, { gstin }]))).to.deep.equal(['registrations.1.gstin']);
    expect((await put([{ gstin: branch }])).body.meta.warnings.join()).to.include(
      `${home} is not in the list`,
    );
    const both = [
      { gstin: home, address: '1 Lake Road' },
      { gstin: branch.toLowerCase(), address: '2 Beach Road' },
    ];
    await refused(412, put(both, { 'if-match': headers.get('etag') }));
    await put(both);
    expect(await t.admin.get('/audit-log?subjectId=company')).to.have.length(2);
    const { billTo, billToChoices } = await t.dealer.get('/dealer-claims/A');
    expect(billTo).to.deep.equal({ name: 'Maker', gstin: home, address: '1 Lake Road' });
    expect(pluck(billToChoices, 'invoiceTax')).to.deep.equal(['CGST_SGST', 'IGST']);
  });

  it('tax an invoice by the registration that it bills, and round it off', async () => {
    for (const [field, value] of [
      ['billToGstin', dealerGstin],
      ['roundOff', -1],
      ['roundOff', 0.001],
      ['invoiceNumber', '-'],
    ])
      expect(await badFields(invoice('A', { [field]: value }))).to.deep.equal([field]);
    const { data } = (await invoice('A', { billToGstin: branch, roundOff: 0.41 })).body;
    expect(data.invoice).to.include({
      billToGstin: branch,
      igst: 180.09,
      roundOff: 0.41,
      totalAmount: 1_181,
    });
    expect(data.billTo.gstin).to.equal(branch);
    const { body } = await invoice('B', { gstRate: 12, roundOff: -0.56 });
    expect(body.data.invoice).to.include({ billToGstin: home, cgst: 60.03, totalAmount: 1_120 });
    expect(body.meta.warnings.join()).to.include('12% ended');

    await t.admin.patch(`/dealers/code/${DEALERS.rival.dealerCode}`, { gstRegistration: 'UNREGISTERED' });
    expect(await badFields(invoice('D'))).to.deep.equal(['gstRate']);
    expect((await invoice('D', { gstRate: 0, roundOff: 0.5 })).body.data).to.deep.include({
      invoiceTax: 'NONE',
      flags: [],
    });
  });

  it('keep a dealer in one ledger under a new code, and give the next holder of its code another', async () => {
    await t.admin.patch(`/users/${t.dealer.userId}`, { displayName: 'Valley Motors', employeeId: 'RE-NEW' });
    const run = { method: 'CREDIT_NOTE', date: '2031-05-02', requestIds: ['A', 'B'], includeFlagged: true };
    await t.admin.post(`/payment-runs/${(await t.manager.post('/payment-runs', run)).runId}/approve`);
    await t.admin.post('/dealer-claims/B/credit-note/void', { reason });
    await t.admin.patch(`/users/${t.northern.userId}`, {
      displayName: 'HILL MOTO (EAST)',
      employeeId: dealerCode,
    });
    await approved(['E'], dealerCode);
    await invoice('E', { gstRate: 0 });
    expect(openBills(await vouchers())).to.deep.equal({
      'Dealer Claims Payable RE-KA-014: I-B (2031-04-30)': 112_000,
      'Dealer Claims Payable RE-KA-014 (2): I-E (2031-04-30)': 100_050,
      'Dealer Claims Payable RE-TN-003: I-D (2031-04-30)': 100_100,
    });

    const path = '/dealers/code/RE-NEW/ledger-name';
    await refused(409, t.admin.put(path, { code: 're tn 003', name: 'Valley' }), 'DUPLICATE_LEDGER');
    const { meta } = (await t.admin.whole('put', path, { ...(await t.admin.get(path)), code: 'RE-NEW' }))
      .body;
    expect(meta.warnings.join()).to.include('to "Dealer Claims Payable RE-NEW"');
    expect((await t.admin.get('/audit-log?subject=LEDGER'))[0].after).to.deep.equal({ code: 'RE-NEW' });
    await t.admin.put('/accounts', { ledgers: { dealer: '{name}', creditNotes: 'Sales {code}' } });
    expect(openBills(await vouchers())).to.include.keys(
      'Hill Moto (East): I-B (2031-04-30)',
      'HILL MOTO (EAST) (2): I-E (2031-04-30)',
    );
  });

  it('have a register that equals the journal in any period, with a void as a row of its own', async () => {
    await t.manager.post('/dealer-claims/B/invoice/void', { reason });
    const rows = await t.manager.all('/registers/invoices', 2);
    expect(
      rows.map((row) => `${row.bookedOn} ${row.kind} ${row.invoiceNumber} ${row.totalAmount}`),
    ).to.deep.equal([
      '2031-04-30 INVOICE I-A 1181',
      '2031-04-30 INVOICE I-B 1120',
      '2031-04-30 INVOICE I-D 1001',
      '2031-04-30 INVOICE I-E 1000.5',
      '2031-05-02 VOID I-B -1120',
    ]);
    for (const period of ['to=2031-04-30', 'from=2031-05-01', 'from=2031-04-30&to=2031-05-02']) {
      const [journal, exported, totals] = await Promise.all([
        csvAt(`/journal?${period}`),
        csvAt(`/registers/invoices/export?${period}`),
        t.manager.get(`/registers/invoices/totals?${period}`),
      ]);
      for (const [column, account] of Object.entries({
        taxableValue: 'Dealer Marketing Expenses',
        igst: 'Input IGST',
        cgst: 'Input CGST',
        sgst: 'Input SGST',
        roundOff: 'Round Off',
      })) {
        const booked = paise(journal, (line) => (line.account === account ? line.debit - line.credit : 0));
        const registered = [exported, [totals]].map((some) => paise(some, (row) => row[column]));
        expect(registered, `${period} ${column}`).to.deep.equal([booked, booked]);
      }
    }
    expect(pluck(await t.manager.get(`/registers/invoices?billToGstin=${branch}`), 'requestNumber')).to.eql([
      'A',
    ]);
    const { bytes } = await t.manager.whole('get', '/registers/invoices/export?format=xlsx');
    expect(bytes.subarray(0, 2).toString()).to.equal('PK');
    await refused(400, t.manager.get('/registers/invoices/export?from=2031-05-02&to=2031-05-01'));
  });

  it("give Tally the supplier's invoice, a cost centre, and a master for all that vouchers name", async () => {
    await t.manager.post('/budgets', { budgetCode: 'RIDES', name: 'Rides', amount: 9_000 });
    await t.manager.post('/budgets/RIDES/allocations', {
      allocations: [{ dealerCode: 'RE-NEW', amount: 5_000 }],
    });
    const claim = await claimAt(t, 6, { dealerCode: 'RE-NEW', budgetCode: 'RIDES-RE-NEW', proposed: 1_000 });
    await invoice(claim.requestId, { invoiceNumber: 'F/1' });
    const all = await vouchers();
    const voucher = all.find(({ REFERENCE }) => REFERENCE === 'F/1');
    expect(voucher).to.include({
      REFERENCEDATE: '20310430',
      PARTYGSTIN: dealerGstin,
      PLACEOFSUPPLY: 'Karnataka',
    });
    expect(
      voucher['ALLLEDGERENTRIES.LIST'][0]['CATEGORYALLOCATIONS.LIST']['COSTCENTREALLOCATIONS.LIST'],
    ).to.deep.equal({ NAME: 'RIDES', AMOUNT: '-1000.00' });
    expect(new Set([...pluck(all, '@REMOTEID'), ...pluck(all, 'VOUCHERNUMBER')]).size).to.equal(
      2 * all.length,
    );

    const ledgers = await tallyMessages(t.manager, '/journal/masters', 'LEDGER');
    const named = pluck(pluck(all, 'ALLLEDGERENTRIES.LIST').flat(), 'LEDGERNAME');
    expect(pluck(ledgers, 'NAME')).to.have.members([...new Set(named)]);
    expect(ledgers.find(({ NAME }) => NAME === voucher.PARTYLEDGERNAME)).to.include({
      PARENT: 'Sundry Creditors',
      ISBILLWISEON: 'Yes',
      PARTYGSTIN: dealerGstin,
    });
    expect(pluck(await tallyMessages(t.manager, '/journal/masters', 'COSTCENTRE'), 'NAME')).to.eql(['RIDES']);
  });

  it('are proved by verify, and older vouchers gain the same facts and keep their ids', async () => {
    const { vouchers: stored, dealerLedgers } = t.db.driver;
    const readAll = () => stored.find().sort({ _id: 1 }).toArray();
    const before = await readAll();
    await stored.updateMany(
      {},
      {
        $set: { bills: [], invoice: null },
        $unset: { remoteId: 1, 'dealer.userId': 1, owedPaise: 1, reference: 1 },
      },
    );
    await dealerLedgers.deleteMany({});
    expect((await verify(t.context)).faults.join()).to.match(
      /bills of voucher.*ledger disagrees with voucher.*register disagrees.*dealer's ledger/,
    );
    for (let run = 0; run < 2; run++) await addVoucherFacts(t.db, t.context.config);
    expect(await readAll()).to.deep.equal(before.map((each) => ({ ...each, remoteId: each._id })));
    expect(await dealerLedgers.distinct('code')).to.have.members([
      dealerCode,
      `${dealerCode} (2)`,
      'RE-TN-003',
    ]);
  });

  it('give Tally two bills for a number that a dealer uses again in another year', async () => {
    await approved(['F', 'G'], dealerCode);
    await invoice('F', { invoiceNumber: '1', invoiceDate: '2031-04-30', gstRate: 0 });
    t.at('2032-04-06T10:00+05:30');
    await invoice('G', { invoiceNumber: '1', invoiceDate: '2032-04-05', gstRate: 0 });
    const open = async () =>
      Object.keys(openBills(await vouchers())).flatMap((key) => /: (1\b.*)/.exec(key)?.[1] ?? []);
    expect(await open()).to.deep.equal(['1 (2031-04-30)', '1 (2032-04-05)']);
    const run = { method: 'CREDIT_NOTE', date: '2032-04-06', requestIds: ['G'], includeFlagged: true };
    await t.admin.post(`/payment-runs/${(await t.manager.post('/payment-runs', run)).runId}/approve`);
    expect(await open()).to.deep.equal(['1 (2031-04-30)']);
  });
});
