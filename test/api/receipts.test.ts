import { fork, spawnSync } from 'node:child_process';
import { createPublicKey } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { cp, mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { expect } from 'chai';
import { financialYearOf } from '../../src/domain/calendar/days.ts';
import PDFDocument from 'pdfkit';
import sharp from 'sharp';
import { LIMITS } from '../../src/domain/limits.ts';
import { readInChildProcess } from '../../src/files/receipts/in-child-process.ts';
import { newId } from '../../src/platform/ids.ts';
import { today } from '../../src/services/context.ts';
import { readersWithWork } from '../../src/services/receipts/readings.ts';
import { billPdf, billPicture, eInvoiceCode, irnOf, SHOP_GSTIN } from '../support/bills.ts';
import { badFields, clientFor, eventually, pluck, refused } from '../support/client.ts';
import { newSigningKey } from '../support/identity-provider.ts';
import { claimAt, formWith, pdfOf } from '../support/requests.ts';
import { DEALERS, startApi, useService } from '../support/service.ts';

describe('receipts', function () {
  this.timeout(180_000);
  const portal = newSigningKey().privateKey;
  const t = useService({
    RECEIPT_READERS: '2',
    EINVOICE_PUBLIC_KEY: createPublicKey(portal).export({ type: 'spki', format: 'pem' }),
  });

  async function attach(claim, bytes, by = t.dealer, query = '') {
    const { attachmentId } = await by.post(`${claim.path}/attachments${query}`, formWith(bytes));
    const path = `${claim.path}/attachments/${attachmentId}`;
    const reading = await eventually(async () => {
      const found = await by.get(`${path}/reading`);
      return found.status === 'PENDING' ? expect.fail('not read yet') : found;
    }, 150_000);
    return { ...reading, attachmentId, path };
  }
  const flagsOn = async (claim, type, reader = t.manager) =>
    (await claim.claim(reader)).flags.filter((flag) => flag.type === type);
  const mismatches = async (claim) => pluck(await flagsOn(claim, 'RECEIPT_MISMATCH'), 'message');
  const FACTS = { status: 'READ', total: 1_180, taxableValue: 1_000, date: '2025-11-14' };

  it('are read from a PDF, a turned photo and a scan, and those are known for one bill', async () => {
    const [first, second, rivals] = [
      await claimAt(t, 4),
      await claimAt(t, 4),
      await claimAt(t, 4, { dealerCode: 'RE-TN-003' }),
    ];
    const pdf = await billPdf();
    const photo = await (
      await billPicture()
    )
      .resize(900)
      .rotate(92, { background: '#ddd' })
      .jpeg({ quality: 70 })
      .toBuffer();
    const scanner = new PDFDocument({ size: 'A5' }).image(
      await (await billPicture()).resize(1_000).png().toBuffer(),
      20,
      20,
      { width: 380 },
    );
    scanner.end();
    const [own, turned, scan] = await Promise.all([
      attach(first, pdf),
      attach(second, photo),
      attach(rivals, await buffer(scanner), t.rival),
    ]);
    expect(own).to.include({
      ...FACTS,
      source: 'PDF_TEXT',
      billNumber: 'LT-2041',
      gstin: SHOP_GSTIN,
      vendor: 'Lotus Tent Services',
    });
    for (const reading of [turned, scan]) expect(reading).to.include({ ...FACTS, source: 'OCR' });
    expect((await t.dealer.whole('get', own.path)).bytes.equals(pdf)).to.equal(true);
    const { format, width, height } = await sharp(
      (await t.asha.whole('get', `${turned.path}/preview`)).bytes,
    ).metadata();
    expect([format, height > width]).to.deep.equal(['jpeg', true]);

    const numbersSeenBy = async (reader) =>
      pluck(await flagsOn(first, 'SIMILAR_RECEIPT', reader), 'requestNumbers').flat();
    expect(await numbersSeenBy(t.manager)).to.have.members([second.requestNumber, rivals.requestNumber]);
    expect(await numbersSeenBy(t.dealer)).to.deep.equal([second.requestNumber]);
    expect(await flagsOn(rivals, 'SIMILAR_RECEIPT', t.rival)).to.deep.equal([]);
    for (const claim of [second, rivals]) await t.asha.post(`${claim.path}/cancel`, { reason: 'Twice' });
    expect(await numbersSeenBy(t.manager)).to.deep.equal([]);
  });

  it('from one till are not taken for one bill', async () => {
    const claims = [await claimAt(t, 4), await claimAt(t, 4)];
    await Promise.all(
      claims.map(async (claim, index) =>
        attach(
          claim,
          await (await billPicture({ number: `LT-300${index + 3}` })).resize(900).jpeg().toBuffer(),
        ),
      ),
    );
    expect(await flagsOn(claims[1], 'SIMILAR_RECEIPT')).to.deep.equal([]);
  });

  it('flag a line that asks for more than its files show, and refuse nothing', async () => {
    const claim = await claimAt(t, 4);
    const [one, two, plain, broken] = pluck(
      await Promise.all(
        [
          await billPdf({ number: 'A1' }),
          await billPdf({ number: 'A2' }),
          await billPdf({ number: 'A3', gstPercent: 0 }),
          pdfOf('broken'),
        ].map((bytes) => attach(claim, bytes)),
      ),
      'attachmentId',
    );
    async function mismatchesOf(...lines) {
      await claim.report(...lines);
      return mismatches(claim).finally(claim.reject);
    }
    expect(
      await mismatchesOf(
        { amount: 2_000, attachmentIds: [one, two] },
        { amount: 1_180, attachmentId: plain },
      ),
    ).to.deep.equal([]);
    expect((await claim.claim()).completion.expenses[0]).to.deep.include({
      attachmentId: one,
      attachmentIds: [one, two],
    });
    expect(
      await mismatchesOf(
        { amount: 1_300, attachmentId: one },
        { amount: 9_000, attachmentIds: [two, broken] },
      ),
    ).to.deep.equal([
      '"Item 1" asks for ₹1,300.00 without GST, but its receipt shows ₹1,000.00 without GST (₹1,180.00 with GST).',
    ]);
    expect(await mismatchesOf({ amount: 1_180, attachmentId: one })).to.have.length(1);
    expect(
      await mismatchesOf({ amount: 900, attachmentId: one }, { amount: 800, attachmentId: one }),
    ).to.have.length(1);
    expect(await badFields(claim.report({ amount: 1, attachmentIds: [one, newId()] }))).to.deep.equal([
      'expenses.0.attachmentIds',
    ]);
  });

  it("check an e-invoice's QR code against the invoice, and a run holds a claim that fails", async () => {
    const claim = await claimAt(t, 6, { proposed: 1_000 });
    const day = today(t.context);
    const irn = irnOf(DEALERS.dealer.gstin, 'HM/1', financialYearOf(day, 4));
    const genuine = {
      DocDt: day.split('-').reverse().join('/'),
      Irn: irn,
      SellerGstin: DEALERS.dealer.gstin,
      BuyerGstin: t.env.COMPANY_GSTIN,
      DocNo: 'HM/1',
      TotInvVal: 1_180,
    };
    const forged = {
      DocTyp: 'CRN',
      SellerGstin: SHOP_GSTIN,
      BuyerGstin: SHOP_GSTIN,
      DocNo: 'HM/2',
      TotInvVal: 118,
      Irn: 'f'.repeat(64),
    };
    const invoiceWith = ({ attachmentId }) =>
      t.dealer.post(`${claim.claimPath}/invoice`, {
        invoiceNumber: 'HM/1',
        invoiceDate: today(t.context),
        gstRate: 18,
        attachmentId,
      });
    const [good, bad] = await Promise.all(
      [
        [portal, genuine],
        [newSigningKey().privateKey, forged],
      ].map(async ([key, fields]) => attach(claim, await billPdf({ code: await eInvoiceCode(key, fields) }))),
    );
    expect(good).to.nested.include({
      source: 'QR_CODE',
      taxableValue: 1_000,
      irn,
      'eInvoice.signature': 'VERIFIED',
    });
    await invoiceWith(good);
    expect(await mismatches(claim)).to.deep.equal([]);
    await t.manager.post(`${claim.claimPath}/invoice/void`, { reason: 'Wrong file' });
    await invoiceWith(bad);
    expect((await mismatches(claim)).join()).to.match(
      /another seller.*another buyer.*another number.*another date.*another total.*credit note.*IRN that does not belong.*not signed/,
    );
    const { runId } = await t.manager.post('/payment-runs', {
      method: 'CREDIT_NOTE',
      date: today(t.context),
      requestIds: [claim.requestId],
    });
    expect((await t.manager.get(`/payment-runs/${runId}/held`))[0].reasons).to.include('RECEIPT_MISMATCH');

    const bytes = await billPdf({ code: await eInvoiceCode(portal, genuine) });
    const { findings } = await readInChildProcess({
      bytes,
      contentType: 'application/pdf',
      today: today(t.context),
      portalKeys: [],
    });
    expect(findings.eInvoice).to.include({ signature: 'NOT_CHECKED', isIrnRight: true });
  });

  it("have their file's visibility, and HEIC is read and gets a preview", async () => {
    const claim = await claimAt(t, 4);
    const { path, total } = await attach(
      claim,
      readFileSync('test/fixtures/files/bill.heic'),
      t.lead,
      '?staffOnly=true',
    );
    expect([total, (await t.asha.whole('get', `${path}/preview`)).headers.get('content-type')]).to.deep.equal(
      [1_180, 'image/jpeg'],
    );
    for (const part of ['reading', 'preview'])
      for (const reader of [t.dealer, t.stranger]) await refused(404, reader.get(`${path}/${part}`));
  });

  it('give a preview and no figures for a picture of a few pixels, or a thin strip', async () => {
    const claim = await claimAt(t, 4);
    for (const [width, height] of [
      [1, 1],
      [2_000, 3],
    ]) {
      const speck = await sharp({ create: { width, height, channels: 3, background: 'red' } })
        .png()
        .toBuffer();
      expect(await attach(claim, speck)).to.include({ status: 'READ', total: null });
    }
  });

  it('are unreadable, for a reason that is named, where the libraries are not installed', async () => {
    const folder = await mkdtemp(join(tmpdir(), 'claimflow-test-'));
    try {
      await cp('dist', join(folder, 'dist'), { recursive: true });
      await cp('package.json', join(folder, 'package.json'));
      const child = fork(join(folder, 'dist/receipt-process.js'), ['60', '900'], {
        execArgv: [],
        serialization: 'advanced',
      });
      child.send({ bytes: await billPdf(), contentType: 'application/pdf' });
      const [{ problem }] = await once(child, 'message').finally(() => child.kill());
      expect(problem).to.equal('The libraries that read receipts are not installed');
    } finally {
      await rm(folder, { recursive: true });
    }
  });

  it('end as unreadable at each limit, which is named', async () => {
    const claim = await claimAt(t, 4);
    const long = new PDFDocument();
    for (let page = 0; page < LIMITS.receiptPages; page++) long.addPage();
    long.end();
    const vast = await sharp({ create: { width: 9_000, height: 9_000, channels: 3, background: 'white' } })
      .jpeg({ quality: 1, optimiseCoding: false })
      .toBuffer();
    expect(await attach(claim, vast)).to.include({
      status: 'UNREADABLE',
      problem: 'It has more than 70 megapixels.',
      total: null,
    });
    expect((await attach(claim, await buffer(long))).problem).to.include('more than 30 pages');
    const order = {
      bytes: await (await billPicture()).jpeg().toBuffer(),
      contentType: 'image/jpeg',
      today: today(t.context),
      portalKeys: [],
    };
    expect(
      (await readInChildProcess(order, { receiptSeconds: 60, receiptMegabytes: 80 })).problem,
    ).to.include('80 MB');
    expect(
      (await readInChildProcess(order, { receiptSeconds: 0, receiptMegabytes: 900 })).problem,
    ).to.include('0 seconds');
  });

  it('are read one after another by one process, and by a new one after a bad file', async () => {
    const readers = () =>
      spawnSync('pgrep', ['-P', String(process.pid), '-f', 'receipt-process']).stdout.toString();
    const read = (bytes) =>
      readInChildProcess({ bytes, contentType: 'application/pdf', today: today(t.context), portalKeys: [] });
    const numberOf = async (number) => (await read(await billPdf({ number }))).findings.billNumber;
    await eventually(() => expect(readers()).to.equal(''), 60_000);
    expect(await numberOf('LT-1')).to.equal('LT-1');
    const first = readers();
    expect(first).to.match(/^\d+\n$/);
    expect([await numberOf('LT-2'), readers()]).to.deep.equal(['LT-2', first]);
    expect(await read(pdfOf('broken'))).to.have.property('problem');
    expect(await numberOf('LT-3')).to.equal('LT-3');
    expect(readers().split('\n')).not.to.include(first.trim());
  });

  it('keep nobody waiting while reading is turned off', async () => {
    await t.stopWorker();
    const claim = await claimAt(t, 4);
    const { attachmentId } = await t.dealer.post(`${claim.path}/attachments`, formWith(await billPdf()));
    const { url, context, stop } = await startApi({ ...t.env, RECEIPT_READERS: '0' });
    try {
      expect(
        await clientFor(url, t.dealer.token).get(`${claim.path}/attachments/${attachmentId}/reading`),
      ).to.include({ status: 'UNREADABLE', problem: 'Reading is turned off.' });
      expect(await readersWithWork(context)).to.deep.equal([]);
    } finally {
      await stop();
    }
  });
});
