import { readFileSync } from 'node:fs';
import { expect } from 'chai';
import { numberChanges } from '../../src/services/changes/changes.ts';
import { today } from '../../src/services/context.ts';
import { diagnoseInstallation } from '../../src/services/installation/doctor.ts';
import { backlog } from '../../src/services/installation/health.ts';
import { dispatchEvents } from '../../src/services/messages/dispatch.ts';
import { runsWithSteps, takeStep } from '../../src/services/payments/steps.ts';
import { addToFeed } from '../../src/store/changes/queue.ts';
import { verifyFeed } from '../../src/store/changes/verify.ts';
import { inTransaction } from '../../src/store/database/db.ts';
import { outboxKeys } from '../../src/store/messages/outbox.ts';
import { endReading } from '../../src/store/receipts/readings.ts';
import { pluck, refused } from '../support/client.ts';
import {
  claimAt,
  finishedClaim,
  formWith,
  handleOfClaim,
  invoicedClaim,
  openClaim,
  openRequest,
  pdfOf,
} from '../support/requests.ts';
import { useService } from '../support/service.ts';

// No worker runs here. The tests take its steps themselves, so that they decide what still waits.
describe('the change feed', () => {
  const t = useService({ WEBHOOK_ALLOW_PRIVATE: 'true' });
  let cursor;

  async function passOn() {
    while (await dispatchEvents(t.context));
    while (await numberChanges(t.context));
  }
  /** Gives all that follows the test's cursor. */
  async function read(reader = t.manager, limit = 200) {
    await passOn();
    const changes = [];
    for (let page = { nextCursor: cursor, hasMore: true }, data; page.hasMore; changes.push(...data))
      ({ data, page } = await reader.page(`/changes?limit=${limit}&cursor=${page.nextCursor}`));
    return changes;
  }
  const of = (changes, { requestId }) => changes.filter((change) => change.requestId === requestId);
  const idsInTrail = async (request) => pluck(await request.trail(t.manager), 'activityId');
  const comment = (request, by = t.asha) => by.post(`${request.path}/comments`, { text: 'Noted' });

  before(() => t.stopWorker());
  beforeEach(async () => {
    await passOn();
    cursor = (await t.manager.page('/changes?cursor=latest')).page.nextCursor;
  });
  afterEach(() => t.at(null));

  it('has each activity once and in order, with imports and a run that pass the outbox by', async () => {
    expect(await t.manager.page('/changes')).to.deep.equal({
      data: [],
      page: { nextCursor: cursor, hasMore: false },
    });
    const live = await claimAt(t, 3);
    const paid = await handleOfClaim(t, await invoicedClaim(t, 'OLD-1', today(t.context)));
    // The invoice still waits in the outbox when the run takes the claim.
    const run = await t.manager.post('/payment-runs', {
      method: 'CREDIT_NOTE',
      date: today(t.context),
      includeFlagged: true,
    });
    await t.finance.post(`/payment-runs/${run.runId}/approve`);
    for (const runId of await runsWithSteps(t.context)) while (await takeStep(t.context, runId));
    await Promise.all([1, 2, 3].map(passOn));

    const changes = await read();
    for (const claim of [live, paid])
      expect(pluck(of(changes, claim), 'changeId')).to.deep.equal(await idsInTrail(claim));
    expect(pluck(of(changes, paid), 'type')).to.include.ordered.members([
      'REQUEST_IMPORTED',
      'INVOICE_RECORDED',
      'PAYMENT_PREPARED',
    ]);
    expect(await read(t.manager, 2)).to.deep.equal(changes);
    expect(await t.manager.get('/changes')).to.deep.equal(changes);
  });

  it('misses no transaction that commits after a later one, and pages across batches', async () => {
    const { requestId } = await openClaim(t);
    await passOn();
    let early;
    await inTransaction(t.db, async (session) => {
      await addToFeed(t.db, 'DETAILS_UPDATED', [requestId], session);
      await t.import(Array.from({ length: 130 }, (_claim, index) => finishedClaim(`BULK-${index}`)));
      await passOn();
      early = await t.manager.page(`/changes?limit=200&cursor=${cursor}`);
    });
    expect(early.data).to.have.length(131);
    expect((await read(t.manager, 33)).slice(0, -1)).to.deep.equal(early.data);
    expect(pluck(await t.manager.get(`/changes?cursor=${early.page.nextCursor}`), 'type')).to.deep.equal([
      'DETAILS_UPDATED',
    ]);
  });

  it('keeps the order when clocks disagree, also where a batch of the outbox ends', async () => {
    const claim = await openClaim(t);
    // These are large, so that they fill more than one batch. Each has an earlier id than the one before.
    for (let minutes = 1; minutes <= 45; minutes++) {
      t.at(Date.now() - minutes * 60_000);
      await t.asha.post(`${claim.path}/comments`, { text: 'x'.repeat(10_000) });
    }
    const ids = await idsInTrail(claim);
    expect(pluck(await outboxKeys(t.db, 'all', 2), '_id')).to.deep.equal(ids);
    expect(pluck(await read(), 'changeId')).to.deep.equal(ids);
  });

  it('has an event that was set aside, and not again when it is retried', async () => {
    const claim = await openClaim(t);
    const [_id] = await idsInTrail(claim);
    const { notices } = await t.db.driver.trail.findOneAndUpdate({ _id }, { $set: { notices: null } });
    await comment(claim);
    const changes = await read();
    expect(pluck(changes, 'changeId')).to.deep.equal(await idsInTrail(claim));
    await t.db.driver.trail.updateOne({ _id }, { $set: { notices } });
    expect(await t.admin.post('/outbox/retry')).to.deep.equal({ retried: 1 });
    expect(await read()).to.deep.equal(changes);
  });

  it("keeps a draft's events from the feed and from webhooks, even if it is submitted at once", async () => {
    const { webhookId } = await t.admin.post('/webhooks', { url: t.url });
    const [draft, kept] = await Promise.all([1, 2].map(() => openRequest(t, ['lead'], { draft: true })));
    await comment(draft);
    await t.asha.patch(draft.path, { title: 'Two laptops' });
    await t.asha.post(`${draft.path}/submit`);
    await t.asha.post(`${kept.path}/cancel`, { reason: 'Not needed' });
    expect(pluck(await read(), 'type')).to.deep.equal(['REQUEST_SUBMITTED']);
    expect(await t.db.deliveries.distinct('type', { lane: webhookId })).to.deep.equal(['REQUEST_SUBMITTED']);
    await t.admin.delete(`/webhooks/${webhookId}`);
  });

  it('has what changes a request without an activity: a new address, and a reading', async () => {
    const mover = await t.hire('mover');
    const claim = await openClaim(t, { departmentLeadEmail: mover.email });
    await openRequest(t, ['mover'], { draft: true });
    const { attachmentId } = await t.dealer.post(`${claim.path}/attachments`, formWith(pdfOf('Bill')));
    await t.admin.patch(`/users/${mover.userId}`, { email: 'moved@maker.example' });
    await endReading(t.db, await t.db.readings.findById(attachmentId).lean(), { status: 'READ' }, null);
    expect(pluck(await read(), 'type')).to.deep.equal([
      'REQUEST_CREATED',
      'ATTACHMENT_ADDED',
      'DETAILS_UPDATED',
      'RECEIPT_READ',
    ]);
  });

  it('has the claims of a dealer that is renamed', async () => {
    const claim = await openClaim(t, { dealerCode: 'RE-TN-003' });
    await t.admin.patch(`/users/${t.rival.userId}`, { displayName: 'Temple Motors' });
    expect(pluck(await read(), 'changeId'))
      .to.deep.equal(await idsInTrail(claim))
      .and.have.length(2);
  });

  it('shows finance only the custom requests that name it', async () => {
    const clerk = await t.hire('clerk', { role: 'FINANCE' });
    const requests = [await openRequest(t, ['lead']), await openRequest(t, ['clerk']), await openClaim(t)];
    const ids = pluck(requests, 'requestId');
    expect(new Set(pluck(await read(), 'requestId'))).to.have.keys(ids);
    expect(new Set(pluck(await read(clerk, 1), 'requestId'))).to.have.keys(ids.slice(1));
    expect(await clerk.get(`/changes?limit=1&cursor=${cursor}`)).to.have.length(1);
  });

  it('shows in the metrics and to the doctor when it stalls', async () => {
    await t.import([finishedClaim('STALLED-1')]);
    t.at(Date.now() + 120_000);
    expect((await backlog(t.context)).feedLagSeconds).to.be.at.least(120);
    const { status, detail } = (await diagnoseInstallation(t.context)).find(
      ({ service }) => service === 'Workers',
    );
    expect(`${status}: ${detail}`).to.match(/^failed: The change feed is \d+ s behind/);
    await passOn();
    expect((await backlog(t.context)).feedLagSeconds).to.equal(0);
  });

  it('refuses a cursor that is malformed, or from a state that the database has lost', async () => {
    const ofClaims = (await t.manager.page('/dealer-claims?limit=1')).page.nextCursor;
    for (const text of ['not a cursor!', ofClaims])
      expect(
        (await refused(400, t.manager.get(`/changes?cursor=${text}`), 'INVALID_CURSOR')).detail,
      ).to.include('cursor=latest');

    const { settings, changes } = t.db.driver;
    const end = await settings.findOne({ _id: 'endOfFeed' });
    const claim = await openClaim(t);
    await passOn();
    const ahead = `/changes?cursor=${(await t.manager.page('/changes?cursor=latest')).page.nextCursor}`;
    // This is what putting back a disk snapshot does to the feed.
    await changes.deleteMany({ last: { $gt: end.value.number } });
    expect(await verifyFeed(t.db)).to.have.length(1);
    await settings.replaceOne({ _id: end._id }, end);
    for (let later = 0; later < 3; later++) {
      await refused(409, t.manager.get(ahead), 'CURSOR_RESET');
      await comment(claim).then(passOn);
    }
  });

  it('is followed by the sync in the docs, also after its cursor has expired or was damaged', async () => {
    const [, source] = /```js\n(.*?)```/s.exec(readFileSync('docs/changes.md', 'utf8'));
    const { sync } = await import(`data:text/javascript,${encodeURIComponent(source)}`);
    const copy = { cursor: null, claims: new Map() };
    const follow = () => passOn().then(() => sync(`${t.url}/api/v1`, t.manager.token, copy));
    const claim = await openClaim(t);
    const expectInCopy = async (status) => {
      expect(copy.claims).to.have.keys(pluck(await t.manager.all('/dealer-claims'), 'requestId'));
      expect(copy.claims.get(claim.requestId).workflow.status).to.equal(status);
    };
    await follow();
    await expectInCopy('PENDING');
    await t.asha.post(`${claim.path}/pause`, { reason: 'Rain' });
    await t.import([finishedClaim('LATER-1')]);
    await openRequest(t, ['lead']);
    await follow();
    await expectInCopy('PAUSED');

    // Losing only changes that it has read does a cursor no harm.
    const expire = () =>
      t.db.changes.deleteMany({ expiresAt: { $lt: new Date(Date.now() + 31 * 86_400_000) } });
    await expire();
    await follow();
    await t.asha.post(`${claim.path}/resume`);
    await passOn().then(expire);
    await refused(409, t.manager.get(`/changes?cursor=${copy.cursor}`), 'CURSOR_EXPIRED');
    expect(await follow().catch(({ message }) => message))
      .to.include('30 days')
      .and.include('cursor=latest');
    await follow();
    await expectInCopy('PENDING');

    copy.cursor = 'damaged';
    expect(await follow().catch(({ message }) => message)).to.include('cursor=latest');
    await follow();
    await expectInCopy('PENDING');
  });
});
