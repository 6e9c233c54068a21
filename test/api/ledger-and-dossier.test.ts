import { createHash, randomBytes } from 'node:crypto';
import { buffer } from 'node:stream/consumers';
import { expect } from 'chai';
import { parse } from 'csv-parse/sync';
import { unzipSync } from 'fflate';
import { Binary } from 'mongodb';
import { readSheet } from 'read-excel-file/node';
import { LIMITS } from '../../src/domain/limits.ts';
import { zipOf } from '../../src/files/output/zip.ts';
import { verify } from '../../src/services/installation/verify.ts';
import { badFields, pluck, refused } from '../support/client.ts';
import { claimAt, finishedClaim, formWith, linesOf, openRequest, pdfOf } from '../support/requests.ts';
import { DEALERS, useService } from '../support/service.ts';

const { dealerCode } = DEALERS.dealer;
const LEDGER = `/dealers/code/${dealerCode}/ledger`;
const SECRET = 'Between ourselves';
const rowsIn = (bytes) => parse(Buffer.from(bytes), { columns: true, bom: true });
const sha256Of = (bytes) => createHash('sha256').update(bytes).digest('hex');

describe('what an accountant and an auditor are given', () => {
  const t = useService();
  const on = (day) => t.at(`${day}T10:00+05:30`);
  const invoice = (number, invoiceDate) =>
    t.manager.post(`/dealer-claims/${number}/invoice`, {
      invoiceNumber: `I-${number}`,
      invoiceDate,
      gstRate: 18,
    });

  async function pay(requestIds, date, reference) {
    const run = { method: 'BANK', date, requestIds, includeFlagged: true };
    const path = `/payment-runs/${(await t.manager.post('/payment-runs', run)).runId}`;
    await t.finance.post(`${path}/approve`);
    const [{ paymentId }] = await t.manager.get(`${path}/payments`);
    const report = (result) =>
      t.manager.post(`${path}/results`, { results: [{ paymentId, date, ...result }] });
    await report({ status: 'PAID', reference });
    return { paymentId, report };
  }

  before(async () => {
    on('2031-04-30');
    await t.admin.put('/tds', { rate: 2, individualRate: 2, noPanRate: 2, singleOver: 1, yearOver: 1 });
    const payee = { accountName: 'Hill Moto', accountNumber: '123456', ifsc: 'ZZZZ0000001' };
    await t.manager.put(`/dealers/code/${dealerCode}/payee`, payee);
    const claimOf = (number, fields) =>
      finishedClaim(number, { completion: { expenses: linesOf([1_000]) }, settled: false, ...fields });
    await t.import([
      ...['A', 'B', 'C', 'D'].map((number) => claimOf(number)),
      claimOf('R', { dealerCode: DEALERS.rival.dealerCode }),
    ]);
    for (const number of ['B', 'A', 'R']) await invoice(number, '2031-04-29');
    const { paymentId } = await pay(['A', 'B'], '2031-04-30', 'UTR-TYPO');

    on('2031-05-02');
    await t.manager.patch(`/payments/${paymentId}`, { reference: 'UTR-1', reason: SECRET });
    await invoice('C', '2031-05-02');
    const note = { creditNoteNumber: 'CN-1', date: '2031-05-02', kind: 'COMMERCIAL' };
    await t.finance.post('/dealer-claims/C/credit-note', note);
    await invoice('D', '2031-05-02');
    const { report } = await pay(['D'], '2031-05-02', 'UTR-2');
    on('2031-05-05');
    await report({ status: 'FAILED', date: '2031-05-05' });
    await t.manager.post('/dealer-claims/D/invoice/void', { reason: SECRET });
    await invoice('D', '2031-05-03');
  });

  describe("a dealer's ledger", () => {
    it('has what each entry is ticked by, in the order of booking, and no remark of staff', async () => {
      const ledger = await t.dealer.get(LEDGER);
      expect(
        ledger.entries.map(({ bookedOn, kind, reference, invoices, amount, balance }) =>
          [bookedOn.slice(5), kind, reference ?? '-', pluck(invoices, 'invoiceNumber'), amount, balance].join(
            ' ',
          ),
        ),
      ).to.deep.equal([
        '04-29 INVOICE - I-B 1160 1160',
        '04-29 INVOICE - I-A 1160 2320',
        '04-30 PAYMENT UTR-TYPO I-A,I-B -2320 0',
        '05-02 INVOICE - I-C 1160 1160',
        '05-02 CREDIT_NOTE CN-1 I-C -1160 0',
        '05-02 INVOICE - I-D 1160 1160',
        '05-02 PAYMENT UTR-2 I-D -1160 0',
        '05-03 INVOICE - I-D 1160 1160',
        '05-05 REVERSAL UTR-2 I-D 1160 2320',
        '05-05 REVERSAL - I-D -1160 1160',
      ]);
      expect(ledger.entries[0]).to.include({ invoiceTotal: 1_180, tdsAmount: 20 });
      expect(ledger.entries.at(-1)).to.include({ invoiceTotal: -1_180, tdsAmount: -20 });
      expect(pluck(ledger.entries, 'correctedReference').filter(Boolean)).to.deep.equal(['UTR-1']);
      expect(JSON.stringify(ledger)).not.to.include(SECRET);
      expect(await t.manager.get(LEDGER)).to.deep.equal(ledger);
      await refused(403, t.rival.get(LEDGER));
    });

    it("equals the dealer's account in the journal, for any period and on any page", async () => {
      const account = rowsIn((await t.manager.whole('get', '/journal')).bytes).filter(
        (line) => line.account === `Dealer Claims Payable ${dealerCode}`,
      );
      const owed = (lines) => lines.reduce((total, { debit, credit }) => total + (credit - debit), 0);
      const { entries: all } = await t.dealer.get(LEDGER);
      const days = ['2031-04-01', '2031-04-30', '2031-05-02', '2031-05-04', '2031-05-05'];
      for (const from of days)
        for (const to of days.filter((day) => day >= from)) {
          const within = account.filter(({ date }) => date >= from && date <= to);
          const entries = [];
          for (let cursor = ''; cursor !== null;) {
            const { data, page } = await t.dealer.page(
              `${LEDGER}?from=${from}&to=${to}&limit=3&total=true${cursor}`,
            );
            expect([data.openingBalance, data.closingBalance, page.total]).to.deep.equal([
              owed(account.filter(({ date }) => date < from)),
              owed(account.filter(({ date }) => date <= to)),
              within.length,
            ]);
            entries.push(...data.entries);
            cursor = page.nextCursor && `&cursor=${page.nextCursor}`;
          }
          expect(entries).to.deep.equal(all.filter(({ bookedOn }) => bookedOn >= from && bookedOn <= to));
          expect(pluck(entries, 'voucherId')).to.have.members(pluck(within, 'voucher'));
        }
      expect(await badFields(t.dealer.get(`${LEDGER}?from=2031-05-02&to=2031-05-01`))).to.eql(['to']);
      const { nextCursor } = (await t.dealer.page(`${LEDGER}?limit=4`)).page;
      expect(await t.dealer.get(`${LEDGER}?cursor=${nextCursor}`)).to.deep.include({
        entries: all.slice(4),
        closingBalance: owed(account),
      });
      expect(await badFields(t.dealer.get(`${LEDGER}?cursor=x`))).to.eql(['cursor']);
    });

    it('is a spreadsheet whose columns add up, and a PDF', async () => {
      const fileOf = async (format) =>
        (await t.dealer.whole('get', `${LEDGER}/export?from=2031-04-30&to=2031-05-01&format=${format}`))
          .bytes;
      const rows = rowsIn(await fileOf('csv'));
      expect(
        rows.map((row) =>
          [row.kind, row.reference, row.invoiceNumber, row.invoiceShare, row.debit, row.balance].join(),
        ),
      ).to.deep.equal([
        'OPENING,,,,,2320.00',
        'PAYMENT,UTR-TYPO,,,2320.00,0.00',
        'SHARE,UTR-TYPO,I-A,-1160.00,,',
        'SHARE,UTR-TYPO,I-B,-1160.00,,',
        'CLOSING,,,,,0.00',
      ]);
      const data = await readSheet(await fileOf('xlsx'));
      expect(data.map((cells) => cells.at(-1))).to.deep.equal(['balance', 2_320, 0, null, null, 0]);
      expect(String(await fileOf('pdf'))).to.match(/^%PDF/);
    });

    it('goes on past a page in a file, and refuses one that would be too long', async () => {
      const { vouchers } = t.db.driver;
      const model = await vouchers.findOne({ 'dealer.code': DEALERS.rival.dealerCode });
      const ids = Array.from({ length: LIMITS.ledgerPdfEntries }, (_id, number) => `COPY-${number}`);
      await vouchers.insertMany(ids.map((_id) => ({ ...model, _id, voucherId: _id, remoteId: _id })));
      try {
        const path = `/dealers/code/${DEALERS.rival.dealerCode}/ledger/export`;
        const rows = rowsIn((await t.rival.whole('get', path)).bytes);
        expect(new Set(pluck(rows, 'voucherId').filter(Boolean)).size).to.equal(ids.length + 1);
        expect(pluck(rows.slice(-2), 'balance')).to.eql(Array(2).fill(`${1_160 * (ids.length + 1)}.00`));
        await refused(400, t.rival.get(`${path}?format=pdf`), 'TOO_MANY_ROWS');
      } finally {
        await vouchers.deleteMany({ _id: { $in: ids } });
      }
    });

    it('is proved by verify', async () => {
      const shift = (owedPaise) =>
        t.db.driver.vouchers.updateMany({ kind: 'PAYMENT' }, { $inc: { owedPaise } });
      await shift(1);
      const { faults } = await verify(t.context);
      await shift(-1);
      expect(faults.join()).to.include("the dealer's ledger disagrees with voucher PAY-");
    });
  });

  describe("a claim's dossier", () => {
    const BILL = Buffer.concat([pdfOf('bill'), randomBytes(600_000)]);
    const MARKUP = '<script>alert(1)</script>';
    let claim, attached;

    async function dossierFor(reader, path = claim.claimPath) {
      const { bytes, headers } = await reader.whole('get', `${path}/dossier`);
      const files = unzipSync(bytes);
      const textOf = (name) => Buffer.from(files[name]).toString();
      const sums = textOf('SHA256SUMS')
        .trim()
        .split('\n')
        .map((line) => line.split('  '));
      expect(sums.map(([, name]) => name)).to.include.members(Object.keys(files).slice(0, -1));
      const failing = sums.flatMap(([sum, name]) =>
        files[name] && sha256Of(files[name]) === sum ? [] : name,
      );
      return { files, textOf, failing, page: textOf('dossier.html'), warning: headers.get('warning') };
    }

    before(async () => {
      claim = await claimAt(t, 2, { title: MARKUP, proposed: { description: 'First tent', amount: 900 } });
      await claim.reject(undefined, { reason: `Too dear ${MARKUP}` });
      await claim.propose({ description: 'Second tent', amount: 700 });
      const attach = (by, name, bytes, query = '') =>
        by.post(`${claim.path}/attachments${query}`, formWith(bytes, name));
      attached = [
        await attach(t.asha, `${SECRET}.pdf`, pdfOf(SECRET), '?staffOnly=true'),
        await attach(t.dealer, 'बिल.pdf', BILL),
        await attach(t.dealer, `<img src=x>: run.exe`, pdfOf('second')),
      ];
      const { attachmentId } = await attach(t.dealer, 'wrong.pdf', pdfOf('wrong'));
      await t.dealer.delete(`${claim.path}/attachments/${attachmentId}`);
      await t.asha.post(`${claim.path}/comments`, { text: SECRET, staffOnly: true });
      const [{ costItemId: itemId }] = (await claim.claim()).proposalDetails.costItems;
      await claim.approve(undefined, { items: [{ itemId, approvedAmount: 650.5 }] });
    });

    it('tells who did what, with every revision and file, and is in the audit log', async () => {
      const auditor = await t.hire('auditor', { role: 'AUDITOR' });
      const { files, textOf, failing, page, warning } = await dossierFor(auditor);
      expect([failing, warning]).to.deep.equal([[], null]);
      expect(BILL.equals(files['files/002-बिल.pdf'])).to.equal(true);
      const trail = await claim.trail(auditor);
      expect(JSON.parse(textOf('trail.json'))).to.deep.equal(trail);
      expect(JSON.parse(textOf('revisions.json'))).to.deep.equal(
        await auditor.get(`${claim.claimPath}/revisions`),
      );
      expect(JSON.parse(textOf('claim.json'))).to.deep.equal(await claim.claim(auditor));
      for (const text of [
        'Asha Rao sent it back',
        'Too dear &lt;script&gt;',
        'Submitted by Hill Moto',
        'First tent',
        'Second tent',
        'approved amount: ₹650.50',
        SECRET,
        sha256Of(BILL),
        sha256Of(pdfOf('wrong')),
        'every file matched',
      ])
        expect(page).to.include(text);
      expect(page).not.to.match(/<script|<img/);
      const [entry] = await auditor.get(`/audit-log?subject=DOSSIER&subjectId=${claim.requestId}`);
      expect(entry).to.deep.include({
        action: 'EXPORTED',
        label: claim.requestNumber,
        after: { files: 3, gaps: [] },
      });
      expect(entry.actor.email).to.equal(auditor.email);
    });

    it('holds only what its reader may see', async () => {
      const { files, textOf, failing } = await dossierFor(t.dealer);
      expect(failing).to.deep.equal([]);
      expect(Object.keys(files)).to.deep.equal([
        'dossier.html',
        'claim.json',
        'trail.json',
        'revisions.json',
        'files/001-बिल.pdf',
        'files/002-img-src-x-run-exe.pdf',
        'SHA256SUMS',
      ]);
      for (const name of Object.keys(files))
        expect(textOf(name), name).not.to.match(new RegExp(`ourselves|${attached[0].sha256}`));
      await refused(404, dossierFor(t.rival));
      await refused(404, dossierFor(t.asha, `/dealer-claims/${(await openRequest(t, ['lead'])).requestId}`));
    });

    it('has the settlement, and for finance the vouchers', async () => {
      const { page, textOf } = await dossierFor(t.finance, '/dealer-claims/D');
      for (const text of ['Voided by Meera Iyer', 'I-D of 3 May 2031', 'reference: UTR-2', '₹1,180.00'])
        expect(page).to.include(text);
      expect(page).to.include('Imported from a file on 30 Apr 2031').and.not.include('Submitted by');
      const { entries } = await t.dealer.get(LEDGER);
      expect([...new Set(pluck(rowsIn(textOf('journal.csv')), 'voucher'))]).to.have.members(
        pluck(entries.slice(-5), 'voucherId'),
      );
    });

    it('tells of each stored thing that is missing or damaged, and leaves it out', async () => {
      const { attachmentId } = attached[1];
      const spoil = {
        altered: { $set: { data: new Binary(Buffer.alloc(261_120)) } },
        reworded: { $set: { remarks: 'Fine' } },
      };
      for (const [name, filter, update, told, failed] of [
        ['files.chunks', { files_id: attachmentId, n: 1 }, spoil.altered, 'is damaged', 1],
        ['files.chunks', { files_id: attachmentId, n: 1 }, null, 'is damaged', 1],
        ['files.chunks', { files_id: attachmentId, n: 2 }, null, 'is damaged', 1],
        ['files.files', { _id: attachmentId }, null, 'is missing', 1],
        ['attachments', { _id: attachmentId }, null, 'is missing', 0],
        [
          'activities',
          { requestId: claim.requestId, type: 'LEVEL_REJECTED' },
          spoil.reworded,
          'was edited',
          0,
        ],
      ]) {
        const collection = t.db.database.collection(name);
        const kept = await collection.findOne(filter);
        await (update ? collection.updateMany(filter, update) : collection.deleteMany(filter));
        const { files, failing, page, warning } = await dossierFor(t.dealer).finally(async () => {
          await collection.deleteMany(filter);
          await collection.insertOne(kept);
        });
        const [{ after }] = await t.admin.get('/audit-log?subject=DOSSIER');
        for (const place of [warning, /<aside>.*<\/aside>/s.exec(page)[0], after.gaps.join()])
          expect(place, name).to.include(told);
        expect(failing, name).to.have.length(failed);
        expect('files/001-बिल.pdf' in files, name).to.equal(name === 'activities');
      }
    });

    it('marks its entries as Unix files, without which unzip garbles their names', async () => {
      const bytes = await buffer(zipOf([{ path: 'बिल', content: ['a'] }]));
      const record = bytes.indexOf('PK\x01\x02');
      expect([bytes[record + 5], bytes.readUInt16LE(record + 40)]).to.deep.equal([3, 0o100644]);
    });

    it('is cut off, and never looks whole, if a file fails while it is sent', async () => {
      async function* content() {
        yield 'A beginning';
        throw new Error('The rest is gone');
      }
      const failure = await buffer(zipOf([{ path: 'a', content: content() }])).catch((error) => error);
      expect(failure.message).to.equal('The rest is gone');
    });
  });

  describe('a closed month', () => {
    it('keeps its ledger as it was, and shows an accrual only in the dossier', async () => {
      const late = { completion: { expenses: linesOf([1_000]) }, settled: false };
      await t.import([finishedClaim('L', late)]);
      on('2031-06-02');
      const may = () => t.dealer.get(`${LEDGER}?to=2031-05-31`);
      const before = await may();
      await t.manager.post('/periods/close', { through: '2031-05-31' });
      await invoice('L', '2031-05-20');
      expect(await may()).to.deep.equal(before);
      const { entries } = await t.dealer.get(`${LEDGER}?from=2031-06-01`);
      expect(entries.map(({ date, bookedOn, balance }) => [date, bookedOn, balance])).to.deep.equal([
        ['2031-05-20', '2031-06-01', before.closingBalance + 1_160],
      ]);
      const files = unzipSync((await t.manager.whole('get', '/dealer-claims/L/dossier')).bytes);
      expect(pluck(rowsIn(files['journal.csv']), 'account')).to.include('Provision for Dealer Claims');
    });
  });
});
