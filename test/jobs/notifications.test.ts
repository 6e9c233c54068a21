import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { expect } from 'chai';
import { SMTPServer } from 'smtp-server';
import { Webhook } from 'standardwebhooks';
import { postWebhook, publicLookup, webhookUrlError } from '../../src/platform/webhook-sender.ts';
import { eventually, pluck } from '../support/client.ts';
import { startReceiver } from '../support/receiver.ts';
import { claimAt, openRequest } from '../support/requests.ts';
import { useService } from '../support/service.ts';

describe('notifications', () => {
  const mailbox = { mails: [], isDown: false };
  const smtp = new SMTPServer({
    authOptional: true,
    disabledCommands: ['STARTTLS'],
    disableReverseLookup: true,
    closeTimeout: 1,
    onConnect: (_session, done) => done(mailbox.isDown ? new Error('Down') : null),
    onData: async (stream, { envelope }, done) => {
      mailbox.mails.push({ to: pluck(envelope.rcptTo, 'address').join(), raw: await text(stream) });
      done();
    },
  });
  const t = useService(async () => {
    await once(smtp.listen(0, '127.0.0.1'), 'listening');
    return { SMTP_URL: `smtp://127.0.0.1:${smtp.server.address().port}`, WEBHOOK_ALLOW_PRIVATE: 'true' };
  });
  const receivers = [];
  after(() => smtp.close());
  afterEach(async () => {
    for (const { webhookId, stop } of receivers.splice(0))
      await t.admin.delete(`/webhooks/${webhookId}`).then(stop);
  });

  async function subscribe(answer, events) {
    const receiver = await startReceiver(answer);
    receivers.push(Object.assign(receiver, await t.admin.post('/webhooks', { url: receiver.url, events })));
    return receiver;
  }
  const mailTo = (person, words) =>
    eventually(
      () =>
        mailbox.mails.find(({ to, raw }) => to === person.email && raw.includes(words)) ??
        expect.fail(`no mail with ${words}`),
    );

  it('reach those concerned, and keep their read state', async () => {
    const request = await openRequest(t, ['lead', 'boss']);
    await request.reject();
    await t.caughtUp();
    const types = async (person) => pluck(await person.get('/notifications?isRead=false'), 'type');
    expect(await Promise.all([t.asha, t.lead, t.boss, t.manager].map(types))).to.deep.equal([
      ['REQUEST_REJECTED'],
      ['TASK_ASSIGNED'],
      [],
      [],
    ]);
    const [{ notificationId }] = await t.asha.get('/notifications');
    expect(await t.asha.patch(`/notifications/${notificationId}/read`)).to.include({ isRead: true });
    expect(await types(t.asha)).to.deep.equal([]);
  });

  it("reach an approver's delegate", async () => {
    const { delegationId } = await t.boss.post('/delegations', {
      delegateEmail: t.extra.email,
      from: '2020-01-01',
      to: '2099-01-01',
    });
    await openRequest(t, ['boss'], { title: 'Covered' });
    await mailTo(t.extra, 'Covered');
    await t.boss.delete(`/delegations/${delegationId}`);
    expect(await t.extra.get('/workflows?view=pending')).to.deep.equal([]);
  });

  it('never bring a staff-only note to a dealer, nor it or a draft out of the service', async () => {
    const receiver = await subscribe();
    const claim = await claimAt(t, 3);
    await openRequest(t, ['lead'], { title: 'Padded draft', draft: true });
    await t.lead.post(`${claim.path}/comments`, { text: 'Padded again', staffOnly: true });
    await claim.reject(t.lead, { reason: 'Please requote' });
    await Promise.all([
      mailTo(t.asha, 'Padded again'),
      mailTo(t.dealer, 'Please requote'),
      eventually(() => expect(JSON.stringify(receiver.calls)).to.include('Please requote')),
    ]);
    const reads = await Promise.all(
      ['/notifications', '/activities', `${claim.path}/activities`, claim.path, claim.claimPath].map((path) =>
        t.dealer.get(path),
      ),
    );
    expect(
      JSON.stringify([reads, mailbox.mails.filter(({ to }) => to === t.dealer.email), receiver.calls]),
    ).not.to.include('Padded');
    expect((await t.dealer.page(`${claim.path}/activities?total=true`)).page.total).to.equal(
      (await claim.trail()).length - 1,
    );
  });

  it("keep a user's text out of mail headers", async () => {
    await openRequest(t, ['stranger'], { title: 'Chairs\r\nBcc: spy@else.example' });
    const { to, raw } = await mailTo(t.stranger, 'Chairs');
    expect(to).to.equal(t.stranger.email);
    expect(raw.split('\r\n\r\n')[0]).not.to.match(/^Bcc/m);
  });

  it('sign webhooks, retry under the same id, log and redeliver', async () => {
    const receiver = await subscribe(() => [receiver.calls.length === 1 ? 500 : 204], ['PROPOSAL_SUBMITTED']);
    await claimAt(t, 3, { proposed: 1_234.5 });
    const log = `/webhooks/${receiver.webhookId}/deliveries`;
    const [delivery] = await eventually(async () =>
      expect(pluck(await t.admin.get(log), 'status')).to.deep.equal(['DELIVERED']),
    ).then(() => t.admin.get(log));
    expect(pluck(delivery.attempts, 'error')).to.deep.equal(['The receiver answered 500', null]);
    await t.admin.post(`${log}/${delivery.deliveryId}/redeliver`);
    await eventually(() => expect(receiver.calls).to.have.length(3));
    for (const { body, headers } of receiver.calls) {
      expect(new Webhook(receiver.secret).verify(body, headers)).to.nested.include({
        type: 'PROPOSAL_SUBMITTED',
        'data.details.totalAmount': 1_234.5,
      });
      expect(headers['webhook-id']).to.equal(delivery.deliveryId);
    }
    expect(JSON.stringify(await t.admin.get('/webhooks'))).not.to.include('whsec_');
  });

  it('let a dead mail server and a hanging receiver delay nothing else', async () => {
    const hanging = await subscribe(() => null);
    const healthy = await subscribe();
    mailbox.isDown = true;
    for (let request = 0; request < 8; request++)
      await openRequest(t, ['finance'], { title: `Delayed ${request}` });
    await t.caughtUp();
    await eventually(() => expect(healthy.calls).to.have.length(8));
    expect(await t.finance.get('/notifications')).to.have.length(8);
    expect(hanging.calls.length).to.be.below(8);
    mailbox.isDown = false;
    await mailTo(t.finance, 'Delayed 7');
  });

  it('call no private address unless a setting allows it', async () => {
    for (const host of [
      '127.0.0.1',
      'localhost',
      '[::1]',
      '0x7f.1',
      '10.1.2.3',
      '192.168.0.1',
      '[::ffff:127.0.0.1]',
    ])
      expect(webhookUrlError(`http://${host}/`, false), host).to.include('private');
    expect(webhookUrlError('https://hooks.example/', false)).to.equal(null);
    const receiver = await subscribe();
    expect(await postWebhook(receiver, 'id', '{}', false).catch(String)).to.include('WEBHOOK_ALLOW_PRIVATE');
    expect(String(await new Promise((resolve) => publicLookup('localhost', {}, resolve)))).to.include(
      'WEBHOOK_ALLOW_PRIVATE',
    );
    expect(receiver.calls).to.deep.equal([]);
  });
});
