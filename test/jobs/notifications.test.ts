import { expect } from 'chai';
import { Webhook } from 'standardwebhooks';
import { postWebhook, publicLookup, webhookUrlError } from '../../src/platform/webhook-sender.ts';
import { lanesWithWork } from '../../src/services/messages/deliver.ts';
import { eventually, pluck } from '../support/client.ts';
import { useServiceWithMail } from '../support/mailbox.ts';
import { startReceiver } from '../support/receiver.ts';
import { claimAt, openRequest } from '../support/requests.ts';

describe('notifications', () => {
  const t = useServiceWithMail({ WEBHOOK_ALLOW_PRIVATE: 'true' });
  const receivers = [];
  afterEach(async () => {
    for (const { webhookId, stop } of receivers.splice(0))
      await t.admin.delete(`/webhooks/${webhookId}`).then(stop);
  });

  async function subscribe(answer, events) {
    const receiver = await startReceiver(answer);
    receivers.push(Object.assign(receiver, await t.admin.post('/webhooks', { url: receiver.url, events })));
    return receiver;
  }
  const mailTo = (person, words) => t.mailbox.waitFor(person, words);
  const logOf = ({ webhookId }) => t.admin.get(`/webhooks/${webhookId}/deliveries`);
  const stateOf = async ({ webhookId }) =>
    (await t.admin.get('/webhooks')).find((webhook) => webhook.webhookId === webhookId);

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
    expect(JSON.stringify([reads, t.mailbox.of(t.dealer), receiver.calls])).not.to.include('Padded');
    expect((await t.dealer.page(`${claim.path}/activities?total=true`)).page.total).to.equal(
      (await claim.trail()).length - 1,
    );
  });

  it("keep a user's text out of mail headers", async () => {
    await openRequest(t, ['stranger'], { title: 'Chairs\r\nBcc: spy@else.example' });
    const { to, headers } = await mailTo(t.stranger, 'Chairs');
    expect(to).to.equal(t.stranger.email);
    expect(headers.has('bcc')).to.equal(false);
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
      expect(headers['user-agent']).to.match(/^Claimflow\/\d/);
    }
    expect(JSON.stringify(await t.admin.get('/webhooks'))).not.to.include('whsec_');
  });

  it('let a dead mail server and a hanging receiver delay nothing else', async () => {
    const hanging = await subscribe(() => null);
    const healthy = await subscribe();
    t.mailbox.isDown = true;
    for (let request = 0; request < 8; request++)
      await openRequest(t, ['finance'], { title: `Delayed ${request}` });
    await t.caughtUp();
    await eventually(() => expect(healthy.calls).to.have.length(8));
    expect(await t.finance.get('/notifications')).to.have.length(8);
    expect(hanging.calls.length).to.be.below(8);
    t.mailbox.isDown = false;
    await mailTo(t.finance, 'Delayed 7');
  });

  it('disable a webhook that answers 410, tell the ADMIN, and call it again once it is enabled', async () => {
    const receiver = await subscribe(() => [410], ['REQUEST_CREATED']);
    await openRequest(t, ['lead']);
    await mailTo(t.admin, 'answered 410');
    expect((await stateOf(receiver)).disabledAt).to.be.a('string');
    await openRequest(t, ['lead']);
    await t.caughtUp();
    await eventually(async () => expect(pluck(await logOf(receiver), 'status')).to.deep.equal(['FAILED']));
    receiver.answer = () => [200];
    await t.admin.post(`/webhooks/${receiver.webhookId}/enable`);
    await openRequest(t, ['lead']);
    await eventually(() => expect(receiver.calls).to.have.length(2));
  });

  it('rest a whole webhook for as long as Retry-After asks', async () => {
    const receiver = await subscribe(() => [429, {}, { 'retry-after': '7200' }], ['REQUEST_CREATED']);
    await openRequest(t, ['lead']);
    const [{ attempts, nextAttemptAt }] = await eventually(async () => {
      const log = await logOf(receiver);
      expect(log[0].attempts).to.have.length(1);
      return log;
    });
    expect(new Date(nextAttemptAt) - new Date(attempts[0].at)).to.be.within(7_100_000, 7_200_000);
    await openRequest(t, ['lead']);
    await t.caughtUp();
    expect(await lanesWithWork(t.context)).not.to.include(receiver.webhookId);
    receiver.answer = () => [200];
    t.at(Date.now() + 7_201_000);
    await eventually(() => expect(receiver.calls).to.have.length(3)).finally(() => t.at(null));
  });

  it('sign with both secrets after a rotation, and then with the new one alone', async () => {
    const receiver = await subscribe(undefined, ['REQUEST_CREATED']);
    const acceptedBy = async (...secrets) => {
      await openRequest(t, ['lead']);
      const { body, headers } = await eventually(() => receiver.calls.pop() ?? expect.fail('no call'));
      const accepts = (secret) =>
        Promise.resolve()
          .then(() => new Webhook(secret).verify(body, headers))
          .then(
            () => true,
            () => false,
          );
      return Promise.all(secrets.map(accepts));
    };
    const rotate = async (body) =>
      (await t.admin.post(`/webhooks/${receiver.webhookId}/rotate-secret`, body)).secret;
    const second = await rotate();
    expect(await acceptedBy(receiver.secret, second)).to.deep.equal([true, true]);
    const third = await rotate({ overlapHours: 0 });
    expect(await acceptedBy(receiver.secret, second, third)).to.deep.equal([false, false, true]);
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
