import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import { unique } from '../../src/domain/lists.ts';
import { nextDigestAfter } from '../../src/domain/messages/mail.ts';
import { hasDigestsDue } from '../../src/services/messages/mail.ts';
import { eventually, pluck } from '../support/client.ts';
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

  it('tells a dealer what became of its costs and its money, in its own words', async () => {
    const date = new Date().toISOString().slice(0, 10);
    await t.admin.put('/tds', { rate: 2, individualRate: 2, noPanRate: 2, singleOver: 0, yearOver: 0 });
    await t.manager.put('/dealers/code/RE-TN-003/payee', {
      accountName: 'Cafe',
      accountNumber: '111111',
      ifsc: 'ZZZZ0000001',
    });
    const claims = [];
    for (const proposed of [10_000, 30_000]) {
      const claim = await claimAt(t, 6, { title: `Fair ${proposed}`, proposed, dealerCode: 'RE-TN-003' });
      expect((await t.mailbox.waitFor(t.rival, `send your invoice for ₹${proposed / 1_000},000.00`)).text)
        .to.include('The claim was approved.')
        .and.include('Total expenses: ');
      await t.rival.post(`${claim.claimPath}/invoice`, {
        invoiceNumber: `F-${proposed}`,
        invoiceDate: date,
        gstRate: 0,
      });
      claims.push(claim.requestId);
    }
    const { runId } = await t.manager.post('/payment-runs', { method: 'BANK', date, requestIds: claims });
    const path = `/payment-runs/${runId}`;
    await eventually(() => t.finance.post(`${path}/approve`));
    const [{ paymentId }] = await t.finance.get(`${path}/payments`);
    await eventually(() =>
      t.finance.post(`${path}/results`, { results: [{ paymentId, status: 'PAID', reference: 'UTR77' }] }),
    );
    const { text } = await t.mailbox.waitFor(t.rival, 'Your invoice F-10000');
    expect(text).to.match(
      /^₹39,200.00 was paid to your bank account on \d+ \w+ \d+ for this claim and 1 other claim together, after TDS of ₹800.00. The bank reference \(UTR\) is UTR77./,
    );
    expect(text).to.include(
      [
        'Your invoice F-10000 for this claim: ₹10,000.00',
        'Your invoices for 1 other claim: ₹30,000.00',
        'Less TDS on the whole payment: ₹800.00',
        'Paid to you for all 2 claims: ₹39,200.00',
      ].join('\n'),
    );
    expect(pluck(t.mailbox.of(t.rival), 'text').join()).not.to.match(
      /Spent|Lead Approval|marked|\d{4}-\d\d-\d\d/,
    );
    const [run] = (await t.finance.get('/notifications')).filter((each) => each.runId === runId);
    expect([run.isWaiting, run.message.includes('waits')]).to.deep.equal([false, false]);
  });

  it('comes as one digest at eight, or not at all, as each user chooses', async () => {
    await t.boss.patch('/me', { mailPreference: 'DAILY' });
    expect(await t.extra.patch('/me', { mailPreference: 'NONE' })).to.include({ mailPreference: 'NONE' });
    for (const name of ['boss', 'extra'])
      for (const title of ['Chairs', 'Tables']) await openRequest(t, [name], { title });
    const [{ requestId, approvalLevels }] = await t.boss.get('/workflows?view=pending&q=Chairs');
    await t.boss.post(`/workflows/${requestId}/levels/${approvalLevels[0].levelId}/approve`);
    await t.caughtUp();
    expect([
      await deliveriesTo(t.boss),
      await deliveriesTo(t.extra),
      await hasDigestsDue(t.context),
    ]).to.deep.equal([[], [], false]);
    t.at(nextDigestAfter(new Date(), 'Asia/Kolkata'));
    expect(t.instant.toISOString()).to.include('T02:30:00');
    expect((await t.mailbox.waitFor(t.boss, '2 updates')).text)
      .to.include('Chairs\nAsha Rao opened the request.\n')
      .and.include('Tables\nAsha Rao opened the request. It now waits for you.');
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
