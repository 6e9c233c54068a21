import { readFile } from 'node:fs/promises';
import { expect } from 'chai';
import { today } from '../../src/services/context.ts';
import { useBrowser } from '../support/browser.ts';
import { claimAt, programmeOn } from '../support/requests.ts';
import { useService } from '../support/service.ts';

const PHONE = { width: 360, height: 740 };
const csvOf = (...lines) => ({
  name: 'file.csv',
  mimeType: 'text/csv',
  buffer: Buffer.from(lines.join('\n')),
});

describe('money in the console', () => {
  const t = useService();
  const tabOf = useBrowser(t);

  async function downloaded(tab, button) {
    const [download] = await Promise.all([tab.page.waitForEvent('download'), tab.press(button)]);
    return readFile(await download.path(), 'utf8');
  }

  it('is claimed by a dealer under a programme', async () => {
    await t.manager.post('/budgets', { budgetCode: 'B', name: 'Events', amount: 1e6 });
    await t.manager.post('/programmes', programmeOn('B'));
    const dealer = await tabOf(t.dealer, PHONE);
    await dealer.follow('New claim');
    await dealer.fill({ Title: 'Lake ride' });
    await dealer.isSound();
    await dealer.press('Open the claim');
    await dealer.sees('opened the request');
  });

  it("is paid in a run that one person makes and another approves, up to the dealer's advice", async () => {
    await t.manager.put('/dealers/code/RE-KA-014/payee', {
      accountName: 'Hill',
      accountNumber: '00123456',
      ifsc: 'ZZZZ0000001',
    });
    const claim = await claimAt(t, 6, { proposed: 1_000 });
    await t.dealer.post(`${claim.claimPath}/invoice`, {
      invoiceNumber: 'A',
      invoiceDate: today(t.context),
      gstRate: 18,
    });
    const [manager, finance, dealer] = await Promise.all([
      tabOf(t.manager),
      tabOf(t.finance, PHONE),
      tabOf(t.dealer),
    ]);
    await manager.follow('Payments');
    await manager.press('Gather the unpaid invoices');
    await manager.sees('someone else must approve it');
    await finance.visit('/tasks');
    await finance.follow('Payment run');
    await finance.isSound();
    await finance.press('Approve ₹1,180.00');
    expect(await downloaded(finance, 'Download CSV')).to.include('00123456,ZZZZ0000001,1180.00');
    await finance.page
      .locator('input[type=file]')
      .setInputFiles(csvOf('Payment No,Status,UTR', 'RUN-0001-1,Success,UTR77'));
    await finance.sees('UTR77');
    await dealer.visit(`/requests/${claim.requestId}`);
    expect(await downloaded(dealer, 'Remittance advice')).to.match(/^%PDF/);
  });

  it('comes from a file that is checked before it is loaded', async () => {
    const admin = await tabOf(t.admin);
    await admin.follow('Import');
    await admin
      .field('File')
      .setInputFiles(csvOf('Code,Name,Email,Notes', 'D-1,Lotus,d1@dealer.example,New'));
    await admin.press('Check the file');
    await admin.sees('Columns ignored: Notes.');
    await admin.isSound();
    await admin.press('Load the file');
    await admin.page.getByRole('heading', { name: 'Loaded' }).waitFor();
    expect(await t.asha.get('/dealers/code/D-1')).to.include({ email: 'd1@dealer.example' });
  });
});
