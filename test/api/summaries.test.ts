import { randomUUID } from 'node:crypto';
import { inflateSync } from 'node:zlib';
import { expect } from 'chai';
import { clientFor, pluck, refused } from '../support/client.ts';
import { startReceiver } from '../support/receiver.ts';
import { claimAt, openRequest } from '../support/requests.ts';
import { startApi, useService } from '../support/service.ts';

describe('summaries', () => {
  const t = useService();

  async function closedRequest(closing = {}, fields = {}) {
    const request = await openRequest(t, ['lead'], fields);
    await request.approve(t.lead, { comments: 'Fine by me' });
    await t.asha.post(`${request.path}/close`, closing);
    return request;
  }
  const summarise = ({ requestId }, by = t.asha, fields = {}) =>
    by.post('/summaries', { requestId, ...fields });

  it('freeze a closed claim, without staff-only notes', async () => {
    const approver = await t.hire('approver', { designation: 'Brand Head' });
    const claim = await claimAt(t, 3, { departmentLeadEmail: approver.email });
    await t.asha.post(`${claim.path}/comments`, { text: 'Secret doubt', staffOnly: true });
    await claim.approve(approver, { comments: 'Go ahead' });
    await claim.report(48_000);
    await claim.approve();
    await refused(409, summarise(claim), 'NOT_CLOSED');
    await t.asha.post(`${claim.path}/close`, { closingRemarks: 'A good ride' });
    await refused(403, summarise(claim, t.admin));
    await refused(404, summarise(claim, t.stranger));

    const summary = await summarise(claim);
    expect(summary)
      .to.include({ requestNumber: claim.requestNumber, closingRemarks: 'A good ride', isAiGenerated: false })
      .and.to.have.property('conclusionId')
      .that.is.a('string');
    expect(summary.claim).to.include({
      proposedBudget: 50_000,
      approvedBudget: 50_000,
      utilizedBudget: 48_000,
    });
    expect(summary.approvers[2]).to.include({
      name: 'approver',
      designation: 'Brand Head',
      status: 'APPROVED',
      remarks: 'Go ahead',
    });
    await t.admin.patch(`/users/${approver.userId}`, { displayName: 'Renamed', designation: 'Other' });
    expect(await t.asha.get(`/summaries/${summary.summaryId}`)).to.deep.equal(summary);
    expect(JSON.stringify([summary, await t.asha.post(`${claim.path}/conclusion/draft`)])).not.to.include(
      'Secret',
    );
  });

  it('are made once, with the remarks of the call first', async () => {
    const { requestId } = await closedRequest({ closingRemarks: 'On closing' });
    const answers = await Promise.all(
      Array.from({ length: 5 }, () =>
        t.asha.call('post', '/summaries', { requestId, closingRemarks: 'In the call' }),
      ),
    );
    expect(pluck(answers, 'status').sort()).to.deep.equal([201, 409, 409, 409, 409]);
    expect((await t.asha.get('/summaries/my?limit=1'))[0]).to.include({
      requestId,
      closingRemarks: 'In the call',
    });
  });

  it('are shared, read and unshared, without opening the request', async () => {
    const request = await closedRequest();
    const path = `/summaries/${(await summarise(request)).summaryId}`;
    const unknown = randomUUID();
    expect(
      (await refused(400, t.asha.post(`${path}/share`, { userIds: [t.stranger.userId, unknown] }))).detail,
    ).to.include(unknown);
    await refused(404, t.stranger.get(path));

    for (let time = 0; time < 2; time++)
      expect(
        (await t.asha.post(`${path}/share`, { userIds: [t.stranger.userId, t.boss.userId] })).shares,
      ).to.have.length(2);
    await t.caughtUp();
    expect(pluck(await t.stranger.get('/notifications'), 'type')).to.deep.equal(['SUMMARY_SHARED']);
    await refused(404, request.workflow(t.stranger));
    await refused(403, t.stranger.post(`${path}/share`, { userIds: [t.extra.userId] }));
    const [{ sharedSummaryId }] = await t.stranger.get('/summaries/shared?isRead=false');
    const shared = `/summaries/shared/${sharedSummaryId}`;
    expect((await t.stranger.get(shared)).summary).to.deep.include({ title: 'New laptop', shares: [] });
    await refused(404, t.boss.patch(`${shared}/view`));

    const { viewedAt } = await t.stranger.patch(`${shared}/view`);
    expect(await t.stranger.patch(`${shared}/view`)).to.include({ isRead: true, viewedAt });
    expect(await t.stranger.get('/summaries/shared?isRead=false')).to.deep.equal([]);
    expect(pluck((await t.asha.get(path)).shares, 'isRead')).to.deep.equal([true, false]);
    await t.asha.delete(`${path}/share/${t.stranger.userId}`);
    for (const gone of [path, shared, `${path}/pdf`]) await refused(404, t.stranger.get(gone));
  });

  it('are corrected by their owner alone, and become unread again', async () => {
    const request = await closedRequest({ closingRemarks: 'Fist' });
    const { summaryId, etag, updatedAt } = await summarise(request);
    const path = `/summaries/${summaryId}`;
    const { shares } = await t.asha.post(
      `${path}/share`,
      { emails: [t.extra.email, t.dealer.email] },
      { 'if-match': etag },
    );
    await t.extra.patch(`/summaries/shared/${shares[0].sharedSummaryId}/view`);
    const correct = (closingRemarks, by = t.asha) => by.patch(path, { closingRemarks }, { 'if-match': etag });
    await refused(403, correct('Mine', t.extra));
    await refused(404, correct('Mine', t.admin));
    const answers = await Promise.allSettled([correct('First'), correct('First')]);
    expect(answers.map(({ reason }) => reason?.answer.status ?? 200).sort()).to.deep.equal([200, 412]);
    const read = await t.extra.get(`/summaries/shared/${shares[0].sharedSummaryId}`);
    expect(read).to.include({ isRead: false }).and.nested.include({ 'summary.closingRemarks': 'First' });
    expect(read.summary.updatedAt).not.to.equal(updatedAt);
    expect(await t.asha.patch(path, { closingRemarks: 'First' })).to.include({ etag: read.summary.etag });

    await t.asha.delete(`${path}/share/${t.extra.userId}`);
    await refused(404, t.asha.delete(`${path}/share/${t.extra.userId}`));
    expect(pluck(await request.trail(), 'message').slice(-3)).to.deep.equal([
      'Asha Rao shared the summary with Esha Das, Hill Moto (East).',
      'Asha Rao corrected the closing remarks of the summary.',
      'Asha Rao stopped sharing the summary with Esha Das.',
    ]);
    expect(JSON.stringify(await request.trail(t.lead))).not.to.match(/Esha|Hill|First/);
  });

  it("give a custom request's amounts and why it ended, also if they were stored without", async () => {
    const request = await openRequest(t, [
      { stepAction: 'DEALER_PROPOSAL', stepPersona: 'INITIATOR' },
      'lead',
    ]);
    await request.propose(120.5);
    await t.asha.post(`${request.path}/cancel`, { reason: 'Bought elsewhere' });
    await t.asha.post(`${request.path}/close`);
    const summary = await summarise(request);
    expect(summary).to.deep.include({
      amounts: { proposed: 120.5, approved: null, spent: null },
      reason: 'Bought elsewhere',
    });
    expect(pluck(summary.approvers, 'status')).to.deep.equal(['APPROVED', 'NOT_NEEDED']);
    await t.db.driver.summaries.updateOne(
      { _id: summary.summaryId },
      { $unset: { amounts: 1, reason: 1, edition: 1 }, $set: { 'approvers.1.status': 'WAITING' } },
    );
    expect(await t.asha.get(`/summaries/my?requestId=${request.requestId}`)).to.deep.equal([summary]);
    await t.asha.whole('get', `/summaries/${summary.summaryId}/pdf`);
  });

  it('come as a PDF that has a glyph for ₹, accents and Devanagari', async () => {
    const { summaryId } = await summarise(
      await closedRequest({ closingRemarks: 'Zoë paid ₹5' }, { title: 'कमल’s café' }),
    );
    const pdf = (await t.asha.whole('get', `/summaries/${summaryId}/pdf`)).bytes.toString('latin1');
    const streams = [...pdf.matchAll(/stream\n([^]*?)\nendstream/g)].map(([, bytes]) =>
      inflateSync(Buffer.from(bytes, 'latin1')).toString('latin1'),
    );
    expect(streams.filter((stream) => stream.includes('beginbfrange')).join())
      .to.include('<20b9>')
      .and.include('<0915>')
      .and.include('<00eb>')
      .and.include('<00e9>');
    // Glyph 0 is a font's empty box.
    expect(streams.filter((stream) => stream.includes(' TJ')).join()).not.to.match(
      /<([0-9a-f]{4})*0000([0-9a-f]{4})*>/,
    );
  });

  describe('closing remarks', () => {
    async function decided() {
      const request = await openRequest(t, ['lead']);
      await request.approve(t.lead, { comments: 'Fine by me' });
      return request;
    }

    it('are a plain digest where no model is set', async () => {
      const { closingRemarks, isAiGenerated } = await t.asha.post(
        `${(await decided()).path}/conclusion/draft`,
      );
      expect(closingRemarks).to.include('Vikram Nair approved “Level 1”. Remarks: Fine by me');
      expect(isAiGenerated).to.equal(false);
    });

    it("count as a model's only if a model wrote them, and its failure is clear", async () => {
      const model = await startReceiver(() => [
        200,
        { choices: [{ message: { content: 'All went well.' } }] },
      ]);
      const api = await startApi({
        ...t.env,
        LLM_BASE_URL: `${model.url}/v1`,
        LLM_MODEL: 'any',
        LLM_TIMEOUT_MS: '1500',
      });
      const draft = (request) => clientFor(api.url, t.asha.token).post(`${request.path}/conclusion/draft`);
      try {
        for (const [edit, isAiGenerated] of [
          ['', true],
          [' Mostly.', false],
        ]) {
          const request = await decided();
          await t.asha.post(`${request.path}/close`, {
            closingRemarks: (await draft(request)).closingRemarks + edit,
          });
          const summary = await summarise(request);
          expect(summary).to.include({ isAiGenerated });
          const closingRemarks = isAiGenerated ? 'My own words.' : 'All went well.';
          expect(await t.asha.patch(`/summaries/${summary.summaryId}`, { closingRemarks })).to.include({
            isAiGenerated: !isAiGenerated,
          });
        }
        expect(model.calls[0])
          .to.include({ url: '/v1/chat/completions' })
          .and.to.have.property('body')
          .that.includes('Fine by me');
        for (const [answer, cause] of [
          [[500], 'answered 500'],
          [[429, { error: { message: 'Quota spent' } }], 'answered 429 (Quota spent)'],
          [[200, { choices: [{ message: { content: 'All went' }, finish_reason: 'length' }] }], 'cut off'],
          [[200, {}], 'no usable text'],
          [null, 'within 1500 ms'],
        ]) {
          model.answer = () => answer;
          expect((await refused(503, draft(await decided()))).detail).to.include(cause);
        }
      } finally {
        model.stop();
        await api.stop();
      }
    });
  });
});
