import { gzipSync } from 'node:zlib';
import { expect } from 'chai';
import sharp from 'sharp';
import { today } from '../../src/services/context.ts';
import { billPdf, billPicture } from '../support/bills.ts';
import { DESKTOP, fileOf, PHONE, useBrowser } from '../support/browser.ts';
import { pluck } from '../support/client.ts';
import { claimAt, openOwnClaim, programmeOn } from '../support/requests.ts';
import { useService } from '../support/service.ts';

const TYPED = [
  ['Tent', 'Rs 5000', 5_000],
  ['Stage', '8,000/-', 8_000],
  ['Band', '2.5 lakh', 250_000],
  ['Lunch', '12k', 12_000],
  ['Water', '१५००', 1_500],
  ['Banners', '₹1,23,456.50', 123_456.5],
  ['Flyers', '3000', 3_000],
  ['Fuel', '900', 900],
];

describe("a dealer's day in the console", function () {
  this.timeout(240_000);
  const t = useService({ RECEIPT_READERS: '2' });
  const tabOf = useBrowser(t);
  before(async () => {
    await t.manager.post('/budgets', {
      budgetCode: 'B',
      name: 'Events',
      amount: 1e6,
      expiresOn: '2099-03-31',
    });
    await t.manager.post('/budgets/B/allocations', {
      allocations: [{ dealerCode: 'RE-KA-014', amount: 200_000 }],
    });
    await t.manager.post('/programmes', programmeOn('B', { claimWithinDays: 30 }));
  });
  const proposedOn = async (claim) => pluck((await claim.claim()).proposalDetails.costItems, 'amount');

  it('starts on a page that says what can be claimed and when it is paid, in under 150 kB of script', async () => {
    const claim = await claimAt(t, 6, { proposed: 1_000 });
    await t.dealer.post(`${claim.claimPath}/invoice`, {
      invoiceNumber: 'A',
      invoiceDate: today(t.context),
      gstRate: 18,
    });
    const dealer = await tabOf(t.dealer, PHONE);
    for (const text of [
      'Rides: ₹2,00,000 left',
      'expires after 31 Mar 2099',
      'Ride Event: 50% of the cost, up to ₹40,000.',
      'within 30 days',
      '₹1,180',
      'Expected by',
    ])
      await dealer.sees(text);
    await dealer.isSound();

    const loaded = await dealer.page.evaluate(
      "performance.getEntriesByType('resource').map(({ name }) => name)",
    );
    const scripts = await Promise.all(
      loaded.filter((name) => name.endsWith('.js')).map(async (name) => (await fetch(name)).text()),
    );
    expect(scripts.reduce((bytes, script) => bytes + gzipSync(script).length, 0)).to.be.within(
      10_000,
      150_000,
    );
    expect(scripts.join())
      .to.include('What you can claim')
      .and.not.match(/Spent by category|Load your staff/);

    await dealer.follow('Your statement');
    expect(await dealer.downloaded('Download PDF')).to.match(/^%PDF/);
    expect(dealer.clicks).to.equal(2);
  });

  for (const [size, device] of Object.entries({ phone: PHONE, desktop: DESKTOP })) {
    it(`opens a claim and proposes eight lines in five taps, on a ${size}`, async () => {
      const dealer = await tabOf(t.dealer, device);
      await dealer.follow('New claim');
      await dealer.fill({ 'What is it for?': `Ride on a ${size}` });
      await dealer.isSound();
      await dealer.press('Open the claim');
      const first = dealer.field('Item', 'Line 1');
      const { y, height } = await first.boundingBox();
      expect(y + height).to.be.below(device.viewport.height);
      await first.click();
      for (const [index, [item, amount]] of TYPED.entries()) {
        await dealer.page.keyboard.type(`${item}\nVenue\n${amount}`);
        await dealer.field('Item', `Line ${index + 2}`).waitFor();
        await dealer.page.keyboard.press('Enter');
      }
      await dealer.sees('Total ₹4,03,856.50');
      await dealer.isSound();
      expect(await dealer.page.evaluate('document.documentElement.scrollHeight')).to.be.below(2_000);
      const [{ requestId }] = await t.dealer.get('/dealer-claims');
      expect((await t.dealer.get(`/dealer-claims/${requestId}`)).proposalDetails, 'Enter sent it').to.equal(
        null,
      );
      await dealer.press('Send the proposal');
      await dealer.sees('The proposal is sent');
      expect(dealer.clicks).to.equal(5);
      expect(
        pluck((await t.dealer.get(`/dealer-claims/${requestId}`)).proposalDetails.costItems, 'amount'),
      ).to.deep.equal(TYPED.map((line) => line[2]));
    });
  }

  it('copies an earlier claim and pastes rows, and never passes over an amount that it cannot read', async () => {
    const earlier = await claimAt(t, 2, { title: 'Last year', proposed: [700, 300] });
    const claim = await openOwnClaim(t, 'ON-B');
    const dealer = await tabOf(t.dealer, PHONE);
    await dealer.visit(`/requests/${claim.requestId}`);
    await dealer.choose('Copy an earlier claim', earlier.requestId);
    await dealer.field('Item', 'Line 3').click();
    await dealer.paste('Item\tCategory\tAmount\r\nTent\tVenue\t12,000\r\nBand\tSound\ttwelve\r\n');
    await dealer.sees('and 1 line without an amount');
    await dealer.press('Send the proposal');
    await dealer.sees('Type an amount');
    await dealer.isSound();
    await dealer.fill({ Amount: '12' }, 'Line 4');
    await dealer.press('Send the proposal');
    await dealer.sees('The proposal is sent');
    expect(await proposedOn(claim)).to.deep.equal([700, 300, 12_000, 12]);
  });

  it('reports seven bills in eleven taps, from files that are shrunk and read', async () => {
    const amounts = [1_000, 2_500, 5_000, 9_000, 16_000, 30_000, 60_000];
    const claim = await claimAt(t, 4, { title: 'Seven bills', proposed: amounts });
    const billOf = (amount) => ({ number: `B-${amount}`, items: [['Hire', (amount - 100) * 100]] });
    const grain = { width: 300, height: 300, channels: 3, noise: { type: 'gaussian', mean: 235, sigma: 6 } };
    const photo = await (
      await billPicture(billOf(amounts[0]))
    )
      .resize(3_000)
      .composite([{ input: { create: grain }, tile: true, blend: 'multiply' }])
      .jpeg({ quality: 92 })
      .toBuffer();
    const pdfs = await Promise.all(
      amounts.slice(1).map(async (amount) => fileOf(`${amount}.pdf`, await billPdf(billOf(amount)))),
    );

    const dealer = await tabOf(t.dealer, PHONE);
    await dealer.follow('Seven bills');
    await dealer.pick(
      'Add photos of your bills',
      ...pdfs.reverse(),
      fileOf('photo.jpg', photo, 'image/jpeg'),
    );
    await dealer.page.getByText('Total ₹1,22,800').waitFor({ timeout: 150_000 });
    await dealer.page.getByText('No file is attached').waitFor({ state: 'detached' });
    await dealer.isSound();
    await dealer.press('Send the expenses');
    await dealer.sees('The expenses are sent');
    expect(dealer.clicks).to.equal(11);

    const { expenses } = (await claim.claim()).completion;
    expect(
      expenses.map(({ amount, billNumber, date, attachmentIds }) => [
        amount,
        billNumber,
        date,
        attachmentIds.length,
      ]),
    ).to.deep.equal(amounts.map((amount) => [amount - 100, `B-${amount}`, '2025-11-14', 1]));
    const stored = await t.dealer.whole('get', `${claim.path}/attachments/${expenses[0].attachmentId}`);
    expect((await sharp(stored.bytes).metadata()).width).to.be.below(2_400);
  });
});
