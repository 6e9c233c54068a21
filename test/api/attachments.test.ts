import { randomBytes } from 'node:crypto';
import { request } from 'node:http';
import { expect } from 'chai';
import writeXlsx from 'write-excel-file/node';
import { newId } from '../../src/platform/ids.ts';
import { sweepStrayFiles } from '../../src/services/requests/attachments.ts';
import { writeFile } from '../../src/store/requests/attachments.ts';
import { badFields, eventually, pluck, refused } from '../support/client.ts';
import { claimAt, formWith, openClaim, pdfOf } from '../support/requests.ts';
import { useService } from '../support/service.ts';

const MOST_BYTES = 3_000_000;

describe('attachments', () => {
  const t = useService({ ATTACHMENT_MAX_BYTES: String(MOST_BYTES) });
  const upload = (claim, form, by = t.dealer, headers) => by.post(`${claim.path}/attachments`, form, headers);
  const chunkCount = () => t.db.database.collection('files.chunks').countDocuments();
  const pdfOfSize = (size) => Buffer.concat([pdfOf(''), randomBytes(size)], size);

  it('download whole, under their name, for those who see the request', async () => {
    const claim = await openClaim(t);
    const other = await openClaim(t);
    const bytes = pdfOfSize(MOST_BYTES);
    const { attachmentId } = await upload(claim, formWith(bytes, 'रसीद 1.pdf'));
    const { bytes: downloaded, headers } = await t.lead.whole(
      'get',
      `${claim.path}/attachments/${attachmentId}`,
    );
    expect(downloaded.equals(bytes)).to.equal(true);
    expect(headers.get('content-disposition'))
      .to.match(/^attachment;/)
      .and.to.include(`UTF-8''${encodeURIComponent('रसीद 1.pdf')}`);
    await refused(404, t.rival.get(`${claim.path}/attachments/${attachmentId}`));
    await refused(404, t.lead.get(`${other.path}/attachments/${attachmentId}`));
    expect(await badFields(other.propose({ amount: 1, attachmentId }))).to.deep.equal([
      'costBreakup.0.attachmentId',
    ]);
  });

  it('are typed by content, and a refused one leaves nothing', async () => {
    const claim = await openClaim(t);
    expect(
      (await upload(claim, formWith(await writeXlsx([['a']]).toBuffer(), 'sheet.pdf'))).contentType,
    ).to.include('spreadsheetml');
    const before = await chunkCount();
    await refused(415, upload(claim, formWith('<html><script>alert(1)</script>', 'bill.pdf')));
    await refused(415, upload(claim, formWith('')));
    await refused(415, upload(claim, { file: 'text' }));
    await refused(413, upload(claim, formWith(pdfOfSize(MOST_BYTES + 1))));
    await refused(400, upload(claim, formWith(pdfOf('a'), 'a.pdf', 'upload')));
    const two = formWith(pdfOf('a'));
    two.append('file', new Blob([pdfOf('b')]), 'b.pdf');
    await refused(400, upload(claim, two));
    await refused(412, upload(claim, formWith(pdfOf('a')), t.dealer, { 'if-match': '"9"' }));
    expect(await chunkCount()).to.equal(before);
  });

  it('are stored once for a repeated key', async () => {
    const claim = await openClaim(t);
    const before = await chunkCount();
    const send = () => upload(claim, formWith(pdfOf('once')), t.dealer, { 'idempotency-key': 'file' });
    expect(await send()).to.deep.equal(await send());
    expect(await chunkCount()).to.equal(before + 1);
  });

  it('leave nothing when the upload breaks off', async () => {
    const claim = await openClaim(t);
    const before = await chunkCount();
    const headers = {
      authorization: `Bearer ${t.dealer.token}`,
      'content-type': 'multipart/form-data; boundary=b',
    };
    const sending = request(`${t.url}/api/v1${claim.path}/attachments`, { method: 'POST', headers }).on(
      'error',
      () => undefined,
    );
    sending.write('--b\r\nContent-Disposition: form-data; name="file"; filename="a.pdf"\r\n\r\n');
    sending.write(pdfOfSize(2_000_000));
    await eventually(async () => expect(await chunkCount()).to.be.above(before));
    sending.destroy();
    await eventually(async () => expect(await chunkCount()).to.equal(before));
    expect(await t.dealer.get(`${claim.path}/attachments`)).to.deep.equal([]);
  });

  it('are swept away if a killed process left them without a request', async () => {
    const before = await chunkCount();
    await writeFile(t.db, newId(), [pdfOf('stray')]);
    expect(await sweepStrayFiles(t.context)).to.equal(0);
    expect(await sweepStrayFiles({ ...t.context, now: () => new Date(Date.now() + 7_200_000) })).to.equal(1);
    expect(await chunkCount()).to.equal(before);
  });

  it('stay with an old revision', async () => {
    const claim = await claimAt(t, 4);
    const { attachmentId } = await upload(claim, formWith(pdfOf('first')));
    await claim.report({ amount: 10, attachmentId });
    await claim.reject();
    await claim.report(9);
    expect((await t.asha.get(`${claim.claimPath}/revisions`))[0].snapshot.expenses[0].attachmentId).to.equal(
      attachmentId,
    );
    expect(String((await t.asha.whole('get', `${claim.path}/attachments/${attachmentId}`)).bytes)).to.include(
      'first',
    );
  });

  it("flag a file or bill that another live claim has, and tell a dealer nothing of others' claims", async () => {
    async function withEvidence(dealerCode, by, file) {
      const claim = await claimAt(t, 4, { dealerCode });
      await claim.report({
        amount: 10,
        billNumber: 'B-207',
        attachmentId: (await upload(claim, formWith(pdfOf(file)), by)).attachmentId,
      });
      return claim;
    }
    const flags = async (claim, reader) => (await claim.claim(reader)).flags;
    const first = await withEvidence('RE-KA-014', t.dealer, 'same');
    const rivals = await withEvidence('RE-TN-003', t.rival, 'same');
    expect(
      (await flags(rivals, t.asha)).map(({ type, requestNumbers }) => [type, requestNumbers]),
    ).to.deep.equal([['DUPLICATE_FILE', [first.requestNumber]]]);
    expect(await flags(rivals, t.rival)).to.deep.equal([]);
    const second = await withEvidence('RE-KA-014', t.dealer, 'other');
    expect(pluck(await flags(second, t.dealer), 'type')).to.deep.equal(['DUPLICATE_BILL']);
    await t.asha.post(`${first.path}/cancel`, { reason: 'Twice' });
    expect([await flags(second, t.asha), await flags(rivals, t.asha)]).to.deep.equal([[], []]);
  });
});
