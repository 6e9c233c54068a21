import { expect } from 'chai';
import { parse } from 'csv-parse/sync';
import { portalJson, portalWorkbook } from '../../scripts/samples/gst-returns.ts';
import { inventedGstin } from '../../scripts/samples/people.ts';
import { verifyGstReturns } from '../../src/store/gst-returns/verify.ts';
import { badFields, pluck, refused } from '../support/client.ts';
import { finishedClaim, formWith, linesOf } from '../support/requests.ts';
import { DEALERS, useService } from '../support/service.ts';

const [home, branch] = [inventedGstin('KA', 1), inventedGstin('TN', 1)];
const [rivalGstin, vendor] = [inventedGstin('TN', 3), inventedGstin('MH', 99)];
const { gstin } = DEALERS.dealer;
const date = '2031-04-20';

const filed = (number, fields) => ({ gstin, number, date, value: 1_000, cgst: 90, sgst: 90, ...fields });
const acrossStates = { cgst: 0, sgst: 0, igst: 180 };
const april = {
  gstin: home,
  period: '2031-04',
  invoices: [
    filed('a-1'),
    filed('B/2', { value: 900 }),
    filed('=D/4', { value: 7 }),
    filed('R/1', { gstin: rivalGstin, ...acrossStates }),
    filed('V/1', { gstin: vendor }),
  ],
};

describe('GST returns', () => {
  const t = useService();
  const send = (content, query = '', headers = {}) =>
    t.finance.whole('post', `/gst-returns${query}`, formWith(content, '2b'), headers);
  const load = async (sample, ...rest) => (await send(portalJson(sample), ...rest)).body;
  const book = (claim, invoiceNumber, fields) =>
    t.manager.post(`/dealer-claims/${claim}/invoice`, {
      invoiceNumber,
      invoiceDate: date,
      gstRate: 18,
      ...fields,
    });
  const told = async (query = '') =>
    (await t.finance.all(`/gst-returns/matches${query}`, 2)).map(
      (row) => `${row.invoiceNumber} ${row.status}`,
    );
  const audited = async () => pluck(await t.admin.get('/audit-log?subject=GST_RETURN'), 'action');

  before(async () => {
    t.at('2031-06-20T10:00+05:30');
    const approved = (number, dealerCode = DEALERS.dealer.dealerCode) =>
      finishedClaim(number, { dealerCode, completion: { expenses: linesOf([1_000]) }, settled: false });
    await t.import([
      ...[...'ABCDEF'].map((number) => approved(number)),
      approved('R', DEALERS.rival.dealerCode),
    ]);
    await book('A', 'A/31-32/001');
    await book('B', 'B/2');
    await book('C', 'C/3');
    await book('R', 'R/1');
  });

  it("refuse a bad file and another company's, and save nothing in a dry run", async () => {
    expect(await badFields(send(portalJson(april).replace('"txval":900', '"txval":"x"')))).to.deep.equal([
      'file',
    ]);
    await refused(400, load({ ...april, gstin: branch }), 'ANOTHER_COMPANY');
    expect(await badFields(load(april, '?period=2031-05'))).to.deep.equal(['period']);
    expect((await load(april, '?dryRun=true')).data).to.include({ outcome: 'NEW', dryRun: true });
    expect([await t.finance.get('/gst-returns'), await told(), await audited()]).to.deep.equal([[], [], []]);
    await refused(400, t.finance.get('/gst-returns/matches/export?from=2031-05-01&to=2031-04-01'));
  });

  it("match dealers' invoices, count the others, and take the same again as nothing new", async () => {
    const loads = await Promise.all([
      load(april),
      t.admin.whole('post', '/gst-returns', formWith(portalWorkbook(april))),
    ]);
    expect([loads[0].data.outcome, loads[1].body.data.outcome]).to.have.members(['NEW', 'UNCHANGED']);
    expect(loads[0].data).to.include({ period: '2031-04', invoices: 3, otherInvoices: 2, otherSuppliers: 2 });
    expect(await audited()).to.deep.equal(['CREATED']);
    expect(await told()).to.deep.equal([
      '=D/4 NOT_IN_BOOKS',
      'A/31-32/001 MATCHED',
      'B/2 DIFFERS',
      'C/3 NOT_IN_RETURN',
    ]);
    const { data, page } = await t.finance.page('/gst-returns/matches?status=DIFFERS&total=true');
    expect(page.total).to.equal(1);
    expect(data[0]).to.deep.include({
      gstin,
      requestId: (await t.finance.get('/dealer-claims/B')).requestId,
      differences: [
        {
          field: 'taxableValue',
          message: 'The taxable value is ₹1,000.00 in the books, and ₹900.00 as filed.',
        },
      ],
    });
    expect([await told('?from=2031-04-21'), await told(`?gstin=${vendor}`)]).to.deep.equal([[], []]);
    const { bytes } = await t.finance.whole('get', `/gst-returns/matches/export?from=${date}&to=${date}`);
    const rows = parse(bytes, { columns: true, bom: true });
    expect(pluck(rows, 'filedNumber')).to.deep.equal(["'=D/4", 'a-1', 'B/2', '']);
  });

  it('follow invoices and dealers that change after the load', async () => {
    await book('D', 'D-4');
    await book('E', 'E/5', { invoiceDate: '2031-05-01' });
    await t.manager.post('/dealer-claims/A/invoice/void', { reason: 'A mistake' });
    await t.admin.patch(`/dealers/code/${DEALERS.rival.dealerCode}`, { gstin: rivalGstin });
    await t.admin.patch(`/dealers/code/${DEALERS.dealer.dealerCode}`, { dealerName: 'Valley Motors' });
    expect(await told()).to.deep.equal([
      'R/1 MATCHED',
      'B/2 DIFFERS',
      'C/3 NOT_IN_RETURN',
      'D-4 DIFFERS',
      'a-1 NOT_IN_BOOKS',
    ]);
    expect((await t.finance.get('/gst-returns/matches?status=NOT_IN_BOOKS'))[0]).to.deep.include({
      dealerName: 'Valley Motors',
      notes: ['It was booked for A, and then voided.'],
    });
    expect(await t.finance.get('/gst-returns/matches/totals')).to.deep.include({
      differs: { invoices: 2, gst: 360 },
      notLoaded: { invoices: 1, gst: 180 },
    });
    await book('A', 'A/31-32/001');
    expect(await told('?status=MATCHED')).to.deep.equal(['R/1 MATCHED', 'A/31-32/001 MATCHED']);
  });

  it('caution a run until a later month has the invoice or its amendment', async () => {
    const terms = {
      method: 'CREDIT_NOTE',
      date: '2031-06-20',
      requestIds: [...'ABCE'],
      includeFlagged: true,
    };
    const { runId } = await t.manager.post('/payment-runs', terms);
    const cautions = async () =>
      (await t.manager.get(`/payment-runs/${runId}/payments`))[0].cautions.filter((each) =>
        /GSTR/.test(each),
      );
    const [differs, lacks, ...others] = (await cautions()).sort();
    expect(differs).to.match(/^B: .*₹900/);
    expect(lacks).to.match(/^C: The invoice is not in the GST return .* for Apr 2031/);
    expect(others).to.deep.equal([]);
    const invoices = [
      filed('C3'),
      filed('E/5', { date: '2031-05-01' }),
      filed('B/2', { amends: { number: 'B/2', date } }),
    ];
    await load({ gstin: home, period: '2031-05', invoices });
    expect(await cautions()).to.deep.equal([]);
  });

  it('keep registrations apart, and ask whose a bare sheet is', async () => {
    await t.admin.put('/company', { name: 'Maker', registrations: [{ gstin: home }, { gstin: branch }] });
    await book('F', 'F/6', { billToGstin: branch });
    expect(await told(`?billToGstin=${branch}`)).to.deep.equal([]);
    const sheet = `GSTIN of supplier,Invoice number,Invoice Date,Taxable Value,IGST,CGST,SGST\n${gstin},F6,20/04/2031,1000,180,0,0`;
    expect(await badFields(send(sheet))).to.deep.equal(['gstin']);
    expect((await send(sheet, `?gstin=${branch}`)).body.meta.warnings.join()).to.include('taken as Apr 2031');
    expect(await told(`?billToGstin=${branch}`)).to.deep.equal(['F/6 MATCHED']);
    expect(pluck(await t.finance.all('/gst-returns', 1), 'returnId')).to.deep.equal([
      `${home}-2031-05`,
      `${home}-2031-04`,
      `${branch}-2031-04`,
    ]);
  });

  it('replace a month that was generated again, and let a wrong load be removed', async () => {
    const [, { returnId, etag }] = await t.finance.get('/gst-returns');
    const previewed = (await send(portalJson(april), '?dryRun=true')).headers.get('etag');
    const { data, meta } = await load({
      ...april,
      generatedOn: '2031-05-18',
      invoices: april.invoices.slice(1),
    });
    expect(data.outcome).to.equal('REPLACES');
    expect(meta.warnings.join()).to.include('lacks 1 of the invoices in the one that it replaces: a-1');
    expect(await told('?status=NOT_IN_RETURN')).to.deep.equal(['A/31-32/001 NOT_IN_RETURN']);
    await refused(412, load(april, '', { 'if-match': previewed }));
    await refused(409, load(april), 'OLDER_GST_RETURN');
    const remove = (headers) => t.finance.delete(`/gst-returns/${returnId}`, undefined, headers);
    await refused(412, remove({ 'if-match': etag }));
    await remove();
    await refused(404, remove());
    await load(april);
    expect(await told('?status=NOT_IN_RETURN')).to.deep.equal([]);
    expect((await audited()).slice(0, 3)).to.deep.equal(['CREATED', 'REMOVED', 'CHANGED']);
  });

  it('point out unpaid invoices from their 150th day, within the regions of who asks', async () => {
    const unpaid = async (who = t.finance) =>
      (await who.all('/gst-returns/unpaid', 2)).map((row) => `${row.requestNumber} ${row.daysLeft}`).sort();
    await t.admin.post('/dealer-claims/D/credit-note', {
      creditNoteNumber: 'CN-1',
      date,
      kind: 'COMMERCIAL',
    });
    t.at('2031-09-16T23:30+05:30');
    expect(await unpaid()).to.deep.equal([]);
    t.at('2031-09-17T00:30+05:30');
    expect(await unpaid()).to.deep.equal(['A 30', 'B 30', 'C 30', 'F 30', 'R 30']);
    expect(await unpaid(await t.hire('north', { role: 'FINANCE', regions: ['North'] }))).to.deep.equal([]);
    const { bytes } = await t.finance.whole('get', '/gst-returns/unpaid/export?withinDays=41');
    expect(parse(bytes, { columns: true, bom: true }).at(-1)).to.include({
      payBy: '2031-10-28',
      isInRun: 'true',
    });
  });

  it('are checked by verify', async () => {
    const filing = await t.db.driver.filings.findOneAndDelete({ gstin: vendor });
    expect(await verifyGstReturns(t.db)).to.deep.equal([
      `The GST return ${home}-2031-04 has 4 invoices, and not 5`,
    ]);
    await t.db.driver.filings.insertOne(filing);
  });
});
