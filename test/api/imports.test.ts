import { expect } from 'chai';
import { hasAlertsDue } from '../../src/services/workflows/deadlines.ts';
import { badFields, pluck, refused } from '../support/client.ts';
import { formWith, handleOfClaim, openClaim } from '../support/requests.ts';
import { useService } from '../support/service.ts';

const HEADER =
  'Claim No,Claim Date,Dealer Code,Raised By,Activity,Status,Budget Code,Cost Head,Category,Proposed Amount,Approved Amount,Actual Amount';
const row = (number, status, amounts, { budget = '', by = 'asha' } = {}) =>
  `${number},13/01/2025,RE-KA-014,${by}@maker.example,Fair,${status},${budget},Tent,Venue,${amounts}`;

describe('imports over HTTP', () => {
  const t = useService();
  const upload = (path, lines) => t.admin.post(`/imports/${path}`, formWith(lines.join('\n'), 'file.csv'));

  it('load people all or none, after a dry run that says what was read', async () => {
    const lines = ['Code,Name,Email,Where,Notes', 'D-1,Lotus,d1@dealer.example,30-Goa,New'];
    expect(await upload('dealers?dryRun=true&map=Where=state', lines)).to.nested.include({
      created: 1,
      dryRun: true,
      'columns.ignored[0]': 'Notes',
    });
    expect(await badFields(upload('dealers', [...lines, 'D-2,Lotus,no address,,']))).to.deep.equal([
      'row 3.email',
    ]);
    await refused(404, t.asha.get('/dealers/code/D-1'));
    await upload('dealers?map=Where=state', lines);
    expect(await t.asha.get('/dealers/code/D-1')).to.include({ state: 'Goa' });
    expect((await refused(400, upload('staff', ['Nothing,Here']))).detail).to.include('Found no header row');
    expect(await t.admin.get('/imports/progress')).to.equal(null);
  });

  it('name a bank account that is replaced, also beside another change', async () => {
    const fileWith = (city, account) => [
      'Code,Name,Email,City,Account No,IFSC',
      `D-3,Palm,d3@dealer.example,${city},${account},ZZZZ0000001`,
    ];
    await upload('dealers', fileWith('Pune', '111111'));
    const { preview, warnings } = await upload('dealers?dryRun=true', fileWith('Nashik', '222222'));
    expect([preview[0].changedFields, warnings]).to.deep.equal([
      ['payee', 'city'],
      ['The bank account of D-3 is replaced by one ending in 2222.'],
    ]);
    expect(preview[0].changes).to.deep.equal([
      { field: 'city', before: 'Pune', after: 'Nashik' },
      { field: 'accountNumber', before: '…1111', after: '…2222' },
    ]);
  });

  it("name a problem's column as the file does, and promise nothing of a refused file", async () => {
    const lines = [
      'Code,Name,Mail ID,Account No,IFSC',
      'D-3,Palm,d3@dealer.example,333333,ZZZZ0000001',
      'D-4,Oak,no,,',
    ];
    const { problems, warnings } = await upload('dealers?dryRun=true', lines);
    expect(problems[0]).to.include({ row: 3, column: 'email', header: 'Mail ID' });
    expect(warnings).to.deep.equal([]);
    expect((await refused(400, upload('dealers', lines))).columns.used).to.include({ 'Mail ID': 'email' });
  });

  it('warn of a manager who has left', async () => {
    await t.admin.post('/users', { email: 'left@maker.example', displayName: 'Left', isActive: false });
    const lines = ['Name,Email,Manager', 'New,new@maker.example,left@maker.example'];
    expect((await upload('staff?dryRun=true', lines)).warnings.join()).to.include(
      'Row 2: The manager left@maker.example has been deactivated',
    );
  });

  it('preview claims, and sum what was spent and what becomes owed', async () => {
    const { sums, preview } = await upload('claims?dryRun=true', [
      HEADER,
      row('S-1', 'Paid', '100,,90'),
      row('S-2', 'Rejected', '200,,200'),
      row('S-3', 'Unpaid', '50,,40'),
    ]);
    expect(sums).to.include({ proposedAmount: 350, actualAmount: 130, payableAmount: 40 });
    expect(pluck(preview, 'actualAmount')).to.deep.equal([90, 0, 40]);
    expect(preview[0]).to.include({
      row: 2,
      requestNumber: 'S-1',
      dealerCode: 'RE-KA-014',
      status: 'APPROVED',
    });
  });

  it('make a claim in progress a live one at its step, which tells nobody and can be finished', async () => {
    await t.manager.post('/budgets', { budgetCode: 'B', name: 'Fund', amount: 1_000 });
    const lines = [
      HEADER,
      ...[',,', '500,,0', '500,400,', '500,400,450'].map((amounts, index) =>
        row(`LIVE-${index}`, 'In Progress', amounts, { budget: 'B' }),
      ),
    ];
    expect(await upload('claims', lines)).to.include({ imported: 4, live: 4 });
    const claims = await Promise.all([0, 1, 2, 3].map((index) => handleOfClaim(t, `LIVE-${index}`)));
    expect(await Promise.all(claims.map((claim) => claim.waitsAt()))).to.deep.equal([
      'Dealer Proposal',
      'Initiator Review',
      'Dealer Completion',
      'Claim Approval',
    ]);
    expect(await t.manager.get('/budgets/B')).to.include({ reserved: 800 });
    t.at(Date.now() + 30 * 86_400_000);
    await t.caughtUp();
    expect([
      await hasAlertsDue(t.context),
      await t.asha.get('/notifications'),
      (await t.asha.get('/tasks')).length,
    ]).to.deep.equal([false, [], 2]);
    t.at(null);

    const [, proposed, , reported] = claims;
    await proposed.reject();
    await proposed.propose(50);
    await proposed.approve();
    await reported.approve();
    expect(await reported.waitsAt()).to.equal('Overrun Approval');
    await reported.approve(t.lead);
    expect(await t.manager.get('/budgets/B')).to.include({ reserved: 400, spent: 450 });
    expect(await upload('claims', lines)).to.include({ imported: 0, skipped: 4, failed: 0 });
    await t.asha.post(`${reported.path}/close`);
    const { approvers } = await t.asha.post('/summaries', { requestId: reported.requestId });
    expect(pluck(approvers, 'levelName')).to.deep.equal(['Claim Approval', 'Overrun Approval']);
  });

  it('name a claim that overspends, lacks a lead or has the number of a request, in a dry run too', async () => {
    await t.manager.post('/budgets', { budgetCode: 'C', name: 'Fund', amount: 100 });
    const lines = [
      HEADER,
      row('C-1', 'Paid', '60,,60', { budget: 'C' }),
      row('C-2', 'Paid', '60,,60', { budget: 'C' }),
      row('C-3', 'Pending', '1,,', { by: 'stranger' }),
      row((await openClaim(t)).requestNumber, 'Paid', '1,,1'),
    ];
    for (const path of ['claims?dryRun=true', 'claims']) {
      const { imported, problems } = await upload(path, lines);
      expect([imported, pluck(problems, 'column')]).to.deep.equal([
        1,
        ['budgetCode', 'departmentLeadEmail', 'requestNumber'],
      ]);
    }
    expect(await t.manager.get('/budgets/C')).to.include({ spent: 60 });
  });
});
