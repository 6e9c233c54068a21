import { expect } from 'chai';
import { diagnoseInstallation } from '../../src/services/installation/doctor.ts';
import { dispatchEvents } from '../../src/services/messages/dispatch.ts';
import { eventually } from '../support/client.ts';
import { useServiceWithMail } from '../support/mailbox.ts';
import { startReceiver } from '../support/receiver.ts';
import { openRequest } from '../support/requests.ts';

describe('an outside service that hangs', () => {
  const t = useServiceWithMail({ EMAIL_SIGN_IN: 'all', WEBHOOK_ALLOW_PRIVATE: 'true' });
  afterEach(() => t.at(null));

  async function diagnosisOf(name) {
    const { status, detail } = (await diagnoseInstallation(t.context)).find(({ service }) =>
      service.startsWith(name),
    );
    return `${status}: ${detail}`;
  }
  async function metric(name, lane) {
    const answer = await fetch(`${t.url}/metrics`, { headers: { authorization: `Bearer ${t.admin.token}` } });
    return Number(
      new RegExp(`^claimflow_${name}\\{lane="${lane}"\\} (.+)`, 'm').exec(await answer.text())[1],
    );
  }
  const askForLink = ({ email }) =>
    fetch(`${t.url}/auth/email-link`, {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify({ email }),
    });

  it('is reported while five mails hang, and later mail and sign-in links go past them', async () => {
    let release;
    t.mailbox.hold = new Promise((resolve) => (release = resolve));
    for (let mail = 0; mail < 4; mail++) await openRequest(t, ['boss'], { title: 'Stuck' });
    await askForLink(t.extra);
    await eventually(() => expect(t.mailbox.mails).to.have.length(5));
    t.mailbox.hold = null;
    try {
      t.at(Date.now() + 25_000);
      expect(await diagnosisOf('Outgoing mail')).to.match(
        /^failed.*not answered a mail.*sign-in link has waited/,
      );
      for (const lane of ['mail', 'sign-in-links'])
        expect(await metric('delivery_wait_seconds', lane)).to.be.at.least(25);
      t.at(null);
      await askForLink(t.finance);
      await openRequest(t, ['lead'], { title: 'Later' });
      await t.mailbox.waitFor(t.finance, 'sign-in');
      await t.mailbox.waitFor(t.lead, 'Later');
    } finally {
      release();
    }
    await eventually(async () => expect(await diagnosisOf('Outgoing mail')).to.match(/^ok/));
    expect([t.mailbox.of(t.boss).length, await metric('delivery_wait_seconds', 'mail')]).to.deep.equal([
      4, 0,
    ]);
  });

  it("is reported for a webhook, although the webhook's newest call has not failed yet", async () => {
    const receiver = await startReceiver(() => null);
    const { webhookId } = await t.admin.post('/webhooks', { url: receiver.url, events: ['REQUEST_CREATED'] });
    try {
      await openRequest(t, ['lead']);
      await eventually(() => expect(receiver.calls).to.have.length(1));
      t.at(Date.now() + 11_000);
      expect(await diagnosisOf('Webhook')).to.match(/^failed: A call has had no answer/);
    } finally {
      await receiver.stop();
    }
    await eventually(async () => expect(await metric('deliveries_failing', webhookId)).to.equal(1));
    await t.stopWorker();
    await openRequest(t, ['lead']).then(() => dispatchEvents(t.context));
    expect(await diagnosisOf('Webhook')).to.match(/^failed: Its last call failed/);
  });
});
