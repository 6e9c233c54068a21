import { gzipSync } from 'node:zlib';
import { expect } from 'chai';
import { portalJson } from '../../scripts/samples/gst-returns.ts';
import { inventedGstin } from '../../scripts/samples/people.ts';
import sharp from 'sharp';
import { addDays } from '../../src/domain/calendar/days.ts';
import { today } from '../../src/services/context.ts';
import { billPdf, billPicture } from '../support/bills.ts';
import { fileOf, PHONE, useBrowser } from '../support/browser.ts';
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
    await dealer.sees('₹1,180');
    await dealer.follow('Open the ledger');
    await dealer.sees('Closing balance, owed to the dealer');
    await dealer.isSound();
    expect(await dealer.downloaded('Download CSV')).to.include('Closing balance,,,,,,,,,,1180.00');
    await dealer.follow('Last month');
    await dealer.sees('Nothing was booked in this time.');
    await dealer.follow('All time');
    await dealer.follow(`Invoice A for ${claim.requestNumber}`);
    expect(await dealer.downloaded('Download the dossier')).to.match(/^PK.*SHA256SUMS/s);
    await dealer.isSound();
    await dealer.visit('/requests');
    await dealer.sees('Waiting for me');
    await dealer.lacks('New request');
  });

  it('opens a claim and proposes eight lines by keyboard, and shows each amount whole', async () => {
    const dealer = await tabOf(t.dealer, PHONE);
    await dealer.follow('New claim');
    await dealer.fill({ 'What is it for?': 'Lake ride' });
    await dealer.isSound();
    await dealer.press('Open the claim');
    const first = dealer.field('Item', 'Line 1');
    const { y, height } = await first.boundingBox();
    expect(y + height).to.be.below(PHONE.viewport.height);
    await first.click();
    for (const [index, [item, amount]] of TYPED.entries()) {
      await dealer.page.keyboard.type(`${item}\nVenue\n${amount}`);
      await dealer.field('Item', `Line ${index + 2}`).waitFor();
      await dealer.page.keyboard.press('Enter');
    }
    await dealer.sees('Total ₹4,03,856.50');
    await dealer.isSound();
    expect(
      await dealer.field('Amount', 'Line 6').evaluate((input) => input.scrollWidth - input.clientWidth),
    ).to.be.at.most(0);
    const [{ requestId }] = await t.dealer.get('/dealer-claims');
    expect((await t.dealer.get(`/dealer-claims/${requestId}`)).proposalDetails, 'Enter sent it').to.equal(
      null,
    );
    await dealer.press('Send the proposal');
    await dealer.sees('The proposal is sent');
    expect(
      pluck((await t.dealer.get(`/dealer-claims/${requestId}`)).proposalDetails.costItems, 'amount'),
    ).to.deep.equal(TYPED.map((line) => line[2]));
  });

  it('copies an earlier claim and pastes rows, and never passes over an amount that it cannot read', async () => {
    const earlier = await claimAt(t, 2, { title: 'Last year', proposed: [700, 300] });
    const claim = await openOwnClaim(t, 'ON-B');
    const dealer = await tabOf(t.dealer, PHONE);
    await dealer.visit(`/requests/${claim.requestId}`);
    await dealer.choose('Copy an earlier claim', earlier.requestId);
    await dealer.field('Item', 'Line 3').click();
    await dealer.paste(
      'Item\tCategory\tAmount\r\nTent\tVenue\t12,000\r\nBand\tSound\ttwelve\r\nTotal cost\t\t12012',
    );
    await dealer.sees('“Total cost 12012” is a total, so it was left out.');
    await dealer.press('Dismiss');
    await dealer.sees('and 1 line without an amount');
    await dealer.press('Send the proposal');
    await dealer.sees('Type an amount');
    await dealer.isSound();
    await dealer.fill({ Amount: '12' }, 'Line 4');
    await dealer.press('Send the proposal');
    await dealer.sees('The proposal is sent');
    expect(await proposedOn(claim)).to.deep.equal([700, 300, 12_000, 12]);
  });

  it('warns of a missing category and of more than the allocation, and keeps a refusal with its line', async () => {
    await t.manager.post('/budgets', { budgetCode: 'S', name: 'Small', amount: 1e6 });
    await t.manager.post('/budgets/S/allocations', {
      allocations: [{ dealerCode: 'RE-KA-014', amount: 1_000 }],
    });
    await t.manager.post('/programmes', programmeOn('S', { categories: ['Venue'] }));
    const claim = await openOwnClaim(t, 'ON-S');
    const dealer = await tabOf(t.dealer, PHONE, `/requests/${claim.requestId}`);
    await dealer.field('Item', 'Line 1').click();
    await dealer.paste(['Band\tSound\t900', 'Tent\t1200', ...Array(9).fill('Chairs\tVenue\t100')].join('\n'));
    await dealer.press('Send the proposal');
    await dealer.seesWithoutScrolling('No category is given for Tent');
    await dealer.sees("The company's part of this is ₹1,500");
    await dealer.press('Go on anyway');
    await dealer.seesWithoutScrolling('the programme pays only for Venue');
    await dealer.isSound();

    await dealer.fill({ Category: 'Venue' }, 'Line 1');
    await dealer.fill({ Category: 'Food' }, 'Line 2');
    await dealer.press('Send the proposal');
    await dealer.press('Go on anyway');
    await dealer.sees('"Tent" is in Food');
    await dealer.press('More', 'Line 1');
    await dealer.press('Remove the line', 'Line 1');
    const marked = dealer.page.getByRole('group').filter({ hasText: '"Tent" is in Food' });
    expect(await marked.getByLabel('Item').inputValue()).to.equal('Tent');
    expect((await claim.claim()).proposalDetails).to.equal(null);
  });

  it('shows each bill beside its line, and takes a figure from it only when asked', async () => {
    const claim = await claimAt(t, 4, { title: 'Three bills', proposed: [11_000, 2_000] });
    const billOf = (amount) => ({ number: `B-${amount}`, items: [['Hire', amount * 100]] });
    const grain = { width: 300, height: 300, channels: 3, noise: { type: 'gaussian', mean: 235, sigma: 6 } };
    const photo = await (
      await billPicture(billOf(900))
    )
      .resize(3_000)
      .composite([{ input: { create: grain }, tile: true, blend: 'multiply' }])
      .jpeg({ quality: 92 })
      .toBuffer();
    const dealer = await tabOf(t.dealer, PHONE);
    const amounts = () =>
      Promise.all(['Line 1', 'Line 2'].map((line) => dealer.field('Amount', line).inputValue()));
    await dealer.follow('Three bills');
    await dealer.pick(
      'Add photos of your bills',
      fileOf('tent.pdf', await billPdf(billOf(9_500))),
      fileOf('wrong.pdf', await billPdf(billOf(77))),
      fileOf('photo.jpg', photo, 'image/jpeg'),
    );
    await dealer.sees('Lotus Tent Services · ₹9,500 without GST · ₹11,210 with GST');
    await dealer.page.getByText('₹900 without GST').waitFor({ timeout: 150_000 });
    await dealer.choose('Line for tent.pdf', 'Item 2');
    expect(await amounts()).to.deep.equal(['11000', '2000']);

    // What was taken from a bill goes when the bill is moved, and a second bill adds to the first.
    await dealer.press('Use ₹9,500 without GST · 14 Nov 2025 · bill B-9500');
    await dealer.choose('Line for tent.pdf', 'Item 1');
    expect(await amounts()).to.deep.equal(['11000', '']);
    await dealer.choose('Line for photo.jpg', 'Item 1');
    await dealer.press('Use ₹10,400 without GST, from 2 bills · 14 Nov 2025 · bill B-9500');
    await dealer.press('Take back', 'wrong.pdf');
    await dealer.press('Take back');
    await dealer.sees('wrong.pdf is taken back');
    await dealer.fill({ Amount: '12,272' }, 'Line 1');
    await dealer.fill({ Amount: '500' }, 'Line 2');
    await dealer.press('Send the expenses');
    await dealer.sees("Item 1: ₹12,272 is the bill's total with GST. Without GST it is ₹10,400.");
    await dealer.isSound();
    await dealer.press('Use ₹10,400 without GST, from 2 bills');
    await dealer.press('Send the expenses');
    await dealer.sees('The expenses are sent');
    const spent = async () => (await claim.claim()).completion.expenses;
    const facts = async () =>
      (await spent()).map(({ amount, billNumber, date, attachmentIds }) => [
        amount,
        billNumber,
        date,
        attachmentIds.length,
      ]);
    expect(await facts()).to.deep.equal([
      [10_400, 'B-9500', '2025-11-14', 2],
      [500, null, null, 0],
    ]);
    const stored = await t.dealer.whole(
      'get',
      `${claim.path}/attachments/${(await spent())[0].attachmentIds[1]}`,
    );
    expect(dealer.notFound).to.deep.equal([]);
    expect((await sharp(stored.bytes).metadata()).width).to.be.below(2_400);

    // It can still be moved after it is sent.
    await dealer.page
      .getByRole('listitem')
      .filter({ hasText: 'photo.jpg' })
      .getByRole('button', { name: 'Move' })
      .click();
    await dealer.choose('Line', 'Item 2');
    await dealer.press('Save');
    await dealer.sees('The file is in its place');
    expect((await facts()).map((line) => line[3])).to.deep.equal([1, 1]);
  });

  it('says whom to bill, adds the invoice up, and never sends it without the file that was chosen', async () => {
    const branch = { gstin: inventedGstin('TN', 1), address: '2 Beach Road' };
    const admin = await tabOf(t.admin, undefined, '/admin/company');
    await admin.fill({ 'Legal name': 'Maker' });
    await admin.press('Add registration');
    await admin.fill({ GSTIN: branch.gstin, Address: branch.address }, 'Registration 2');
    await admin.press('Save the company');
    await admin.sees('The company is saved');
    const claim = await claimAt(t, 6, { proposed: 1_000 });
    const dealer = await tabOf(t.dealer, PHONE, `/requests/${claim.requestId}`);
    await dealer.sees(`GSTIN ${t.env.COMPANY_GSTIN}, for ₹1,000 before GST`);
    await dealer.choose('Bill to', `Tamil Nadu · ${branch.gstin}`);
    await dealer.sees(`Maker, ${branch.address}, GSTIN ${branch.gstin}`);
    await dealer.fill({ 'Round-off (₹)': '-0.25' });
    await dealer.sees('₹1,179.75');
    await dealer.fill({ 'Round-off (₹)': '' });
    await dealer.fill({ 'Invoice number': 'TYPED' });
    await dealer.field('It has several GST rates').check();
    await dealer.fill({ 'Taxable value (₹)': '600', 'GST rate (%)': '5' }, 'Rate 1');
    await dealer.sees('They are ₹400 short');
    await dealer.field('It has several GST rates').uncheck();

    await dealer.pick("Add the invoice's file", fileOf('invoice.pdf', Buffer.from('not a PDF')));
    for (let press = 0; press < 2; press++) {
      await dealer.press('Send the invoice');
      await dealer.sees('invoice.pdf could not be sent, so nothing else was');
    }
    expect((await claim.claim()).invoice).to.equal(null);
    await dealer.press('Remove');
    await dealer.lacks('could not be sent');
    await dealer.pick("Add the invoice's file", fileOf('wrong.pdf', await billPdf({ number: 'W/11' })));
    await dealer.press('Use number W/11 · 14 Nov 2025');
    await dealer.press('Not this file');
    await dealer.press('Take back');
    await dealer.sees('No file is attached.');
    for (const label of ['Invoice number', 'Invoice date'])
      expect(await dealer.field(label).inputValue()).to.equal('');
    await dealer.fill({ 'Invoice number': 'TYPED', 'Invoice date': today(t.context), 'GST rate (%)': '5' });
    await dealer.pick("Add the invoice's file", fileOf('invoice.pdf', await billPdf({ number: 'HM-7' })));
    await dealer.sees('Use number HM-7');
    await dealer.isSound();
    await dealer.press('Send the invoice');
    await dealer.sees('The invoice comes to ₹1,050 in all, and its file shows ₹1,180.');
    await dealer.fill({ 'GST rate (%)': '18' });
    await dealer.press('Send the invoice');
    await dealer.lacks('The invoice comes to');
    await dealer.sees('You entered the number TYPED, and the file shows HM-7.');
    await dealer.press('Go on anyway');
    await dealer.sees('The invoice is sent');
    expect(dealer.notFound).to.deep.equal([]);
    const { invoice } = await claim.claim();
    expect([invoice.invoiceNumber, invoice.totalAmount, typeof invoice.attachmentId]).to.deep.equal([
      'TYPED',
      1_180,
      'string',
    ]);
    await admin.visit('/registers');
    await admin.sees(branch.gstin);
    await admin.isSound();
    await admin.visit(`/dealers/${(await t.dealer.get('/me')).dealerCodes[0]}`);
    await admin.press('Rename the ledger');
    await admin.fill({ "Code in the ledger's name": 'HILL' });
    await admin.page.getByRole('dialog').getByRole('button', { name: 'Rename the ledger' }).click();
    await admin.sees('In the books: Dealer Claims Payable HILL');
  });

  it('shows the TDS from the day of the invoice, at the rate of a certificate that finance has entered', async () => {
    const day = today(t.context);
    await t.admin.put('/tds', {
      rate: 2,
      individualRate: 1,
      noPanRate: 20,
      singleOver: 30_000,
      yearOver: 1e7,
      paymentCode: '1024',
    });
    const finance = await tabOf(t.finance, PHONE, '/dealers/RE-KA-014');
    await finance.press('Edit the certificates');
    await finance.press('Add certificate');
    await finance.fill({
      Number: 'LOW-1',
      'Rate (%)': '0.5',
      'On a value up to (₹)': '1 lakh',
      From: day,
      To: '2020-01-01',
    });
    await finance.press('Save the certificates');
    await finance.sees(/must not be before the first day/i);
    await finance.fill({ To: day });
    await finance.press('Save the certificates');
    await finance.sees('For all outlets with PAN');
    await finance.isSound();

    const claim = await claimAt(t, 6, { proposed: 50_000 });
    await t.dealer.post(`${claim.claimPath}/invoice`, {
      invoiceNumber: 'TAXED',
      invoiceDate: day,
      gstRate: 18,
    });
    const dealer = await tabOf(t.dealer, PHONE, `/requests/${claim.requestId}`);
    await dealer.sees('₹58,750');
    await finance.visit('/registers');
    await finance.follow('TDS');
    for (const text of ['Under 1024', 'Certificate · LOW-1', '₹250', "no dealer's TDS is short or over"])
      await finance.sees(text);
    await finance.isSound();
    expect(await finance.downloaded('Download CSV')).to.include('0.5,250.00,A,LOW-1,TAXED');
  });

  it('has its invoice matched with a GST return, which can be removed again', async () => {
    const date = addDays(today(t.context), -170);
    const claim = await claimAt(t, 6, { proposed: 1_000 });
    const { invoice } = await t.dealer.post(`${claim.claimPath}/invoice`, {
      invoiceNumber: 'OLD/007',
      invoiceDate: date,
      gstRate: 18,
    });
    const finance = await tabOf(t.finance, PHONE);
    await finance.follow('1 unpaid invoice');
    await finance.sees('10 days left');
    await finance.isSound();
    await finance.follow('Matches');
    await finance.press('Load a GSTR-2B');
    const invoices = [{ gstin: invoice.dealerGstin, number: 'old-7', date, value: 1_000, igst: 180 }];
    const fileFor = (gstin) =>
      fileOf('2b.json', Buffer.from(portalJson({ gstin, period: date.slice(0, 7), invoices })));
    await finance.pick('Choose a file', fileFor(inventedGstin('KA', 77)));
    await finance.sees('an administrator must add it first');
    await finance.pick('Choose a file', fileFor(invoice.billToGstin));
    await finance.sees('From dealers: 1 invoice.');
    await finance.isSound();
    await finance.press('Load the file');
    await finance.sees('IGST is ₹0.00 in the books, and ₹180.00 as filed.');
    await finance.isSound();
    await finance.follow('Loaded months');
    await finance.press('Remove');
    await finance.page.getByRole('dialog').getByRole('button', { name: 'Remove' }).click();
    await finance.sees('No month is loaded yet.');
  });
});
