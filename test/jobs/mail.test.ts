import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import { unique } from '../../src/domain/lists.ts';
import { nextDigestAfter } from '../../src/domain/messages/mail.ts';
import { hasDigestsDue } from '../../src/services/messages/mail.ts';
import { eventually } from '../support/client.ts';
import { useServiceWithMail } from '../support/mailbox.ts';
import { claimAt, formWith, openClaim, openRequest, pdfOf } from '../support/requests.ts';
import { emailOf } from '../support/service.ts';

describe('mail', () => {
  const t = useServiceWithMail();
  afterEach(() => t.at(null));
  const deliveriesTo = ({ email }) => t.db.deliveries.find({ to: email }).lean();

  it('shows the lines and a button to the task, in one thread, with text kept as text', async () => {
    const title = '<img src=x onerror=alert(1)> & Sons';
    const claim = await claimAt(t, 3, { title, proposed: { description: '<b>Tent</b>', amount: 373_000 } });
    const mail = await t.mailbox.waitFor(t.lead, 'Sons');
    expect(mail.text)
      .to.include('<b>Tent</b>: ₹3,73,000.00')
      .and.include(`Review it: ${t.url}/#/requests/${claim.requestId}`);
    expect(mail.html)
      .to.include('&lt;b&gt;Tent&lt;/b&gt;')
      .and.not.match(/<img|<b>/);
    expect(mail.headers.get('auto-submitted')).to.equal('auto-generated');
    await claim.reject(t.lead, { reason: 'Please requote' });
    await t.mailbox.waitFor(t.dealer, '> Please requote');
    const thread = t.mailbox.of(t.dealer, 'Sons');
    expect(thread).to.have.length(2);
    expect(unique(thread.map(({ subject, references }) => `${subject} ${references}`))).to.deep.equal([
      `${mail.subject} <${claim.requestId}@claimflow>`,
    ]);
  });

  it('shows each reader only the flags that they may see', async () => {
    const claims = [
      await claimAt(t, 2, { title: 'First' }),
      await openClaim(t, { title: 'Copied', dealerCode: 'RE-TN-003' }),
    ];
    await t.dealer.post(`${claims[0].path}/attachments`, formWith(pdfOf('one bill')));
    await t.rival.post(`${claims[1].path}/attachments`, formWith(pdfOf('one bill')));
    await t.admin.post(`${claims[1].path}/comments`, { text: 'Look here' });
    expect((await t.mailbox.waitFor(t.asha, 'Look here')).text).to.include('also on another live claim');
    expect((await t.mailbox.waitFor(t.rival, 'Look here')).text).not.to.include('another live claim');
  });

  it('comes as one digest at eight, or not at all, as each user chooses', async () => {
    await t.boss.patch('/me', { mailPreference: 'DAILY' });
    expect(await t.extra.patch('/me', { mailPreference: 'NONE' })).to.include({ mailPreference: 'NONE' });
    for (const name of ['boss', 'extra'])
      for (const title of ['Chairs', 'Tables']) await openRequest(t, [name], { title });
    await t.caughtUp();
    expect([
      await deliveriesTo(t.boss),
      await deliveriesTo(t.extra),
      await hasDigestsDue(t.context),
    ]).to.deep.equal([[], [], false]);
    t.at(nextDigestAfter(new Date(), 'Asia/Kolkata'));
    expect(t.instant.toISOString()).to.include('T02:30:00');
    expect((await t.mailbox.waitFor(t.boss, '2 updates')).text)
      .to.include('Chairs')
      .and.include('Tables');
    expect([
      (await deliveriesTo(t.boss)).length,
      await deliveriesTo(t.extra),
      await hasDigestsDue(t.context),
    ]).to.deep.equal([1, [], false]);
  });

  it('warns of a replaced bank account even if the dealer wants no mail', async () => {
    await t.northern.patch('/me', { mailPreference: 'NONE' });
    for (const accountNumber of ['111111', '222222'])
      await t.manager.put('/dealers/code/RE-CH-001/payee', {
        accountName: 'Lake',
        accountNumber,
        ifsc: 'ZZZZ0000001',
      });
    await t.mailbox.waitFor(t.northern, 'ending in 2222');
  });

  it("takes a recipient's 550 as final, and tries a 451 again", async () => {
    const [gone, busy] = [await t.hire('gone'), await t.hire('busy')];
    t.mailbox.answers = { [gone.email]: 550, [busy.email]: 451 };
    for (const name of ['gone', 'busy'])
      await t.asha.post('/workflows', { title: 'Refused', approvalLevels: [{ email: emailOf(name) }] });
    await eventually(async () =>
      expect((await deliveriesTo(gone))[0]).to.include({ status: 'FAILED', failures: 1 }),
    );
    await eventually(() => expect(t.mailbox.tries).to.include(busy.email));
    t.mailbox.answers = {};
    await t.mailbox.waitFor(busy, 'Refused');
  });

  it('goes once to a server that takes 12 s after DATA, and holds up no other mail', async () => {
    t.mailbox.hold = sleep(12_000);
    await openRequest(t, ['stranger'], { title: 'Slow' });
    await t.mailbox.waitFor(t.stranger, 'Slow');
    t.mailbox.hold = null;
    await openRequest(t, ['finance'], { title: 'Quick' });
    await t.mailbox.waitFor(t.finance, 'Quick');
    expect((await deliveriesTo(t.stranger))[0].status).to.equal('PENDING');
    await eventually(async () =>
      expect((await deliveriesTo(t.stranger))[0]).to.include({ status: 'DELIVERED', failures: 0 }),
    );
    expect(t.mailbox.of(t.stranger)).to.have.length(1);
  });
});
