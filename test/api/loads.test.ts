import { expect } from 'chai';
import { inventedGstin } from '../../scripts/samples/people.ts';
import { badFields, pluck, refused } from '../support/client.ts';
import { claimflow, scratchFile } from '../support/commands.ts';
import { claimAt, formWith, invoicedClaim } from '../support/requests.ts';
import { useService } from '../support/service.ts';

describe('loads of dealers and staff', () => {
  const t = useService();
  const upload = (path, ...lines) => t.admin.post(`/imports/${path}`, formWith(lines.join('\n'), 'week.csv'));
  const user = (email) => t.db.driver.users.findOne({ email });
  const PAYEE = '/dealers/code/RE-KA-014/payee';
  const ACCOUNT = { accountName: 'Hill', accountNumber: '111111', ifsc: 'ZZZZ0000001' };
  const HILL = 'RE-KA-014,Hill Moto (East),dealer@dealer.example';
  const notices = async () =>
    pluck(await t.db.driver.notifications.find({ type: 'BANK_CHANGED' }).sort({ _id: 1 }).toArray(), 'title');

  it('can be undone once, but for what has changed since', async () => {
    await t.finance.put(PAYEE, ACCOUNT);
    const { requestNumber } = await (await claimAt(t, 3)).workflow(t.admin);
    const lead = await user(t.lead.email);
    const { loadId, changes, missing, warnings } = await upload(
      'dealers',
      'Code,Name,Email,City,GSTIN,Account No,IFSC',
      `${HILL},Pune,${inventedGstin('KA', 15)},222222,ZZZZ0000001`,
      `V-1,Paper Mart,paper@vendor.example,,${inventedGstin('KA', 16)},333333,ZZZZ0000001`,
      `V-2,Tea Stall,${t.lead.email},,,,`,
    );
    expect(changes[0].changes).to.deep.include({ field: 'accountNumber', before: '…1111', after: '…2222' });
    expect(pluck(missing, 'dealerCode')).to.deep.equal(['RE-CH-001', 'RE-TN-003']);
    expect(warnings.join()).to.include('is an employee').and.include(`" of ${requestNumber}`);

    const path = `/imports/${loadId}/undo`;
    const keyed = { 'idempotency-key': 'once' };
    const preview = await t.admin.call('post', `${path}?dryRun=true`, undefined, keyed);
    await refused(409, t.admin.post(path, undefined, keyed));
    await t.admin.patch('/dealers/code/RE-KA-014', { city: 'Nashik' });
    await refused(412, t.admin.post(path, undefined, { 'if-match': preview.headers.get('etag') }));
    await t.admin.post('/dealers/code/V-2/members', {
      email: 'tea@vendor.example',
      displayName: 'Tea',
      access: 'READ',
    });
    expect((await refused(409, t.admin.post(path))).detail).to.include('members of V-2');
    expect(await user('paper@vendor.example')).to.include({ isActive: true });
    await t.admin.call('delete', `/dealers/code/V-2/members/${(await user('tea@vendor.example')).userId}`);

    const undone = await t.admin.post(path);
    expect(undone).to.include({ restored: 2, deactivated: 1, keptCount: 1 });
    expect(undone.kept[0]).to.include({ dealerCode: 'RE-KA-014', field: 'city' });
    expect(await user(t.lead.email)).to.deep.equal(lead);
    expect(await user(t.dealer.email)).to.include({ city: 'Nashik', gstin: inventedGstin('KA', 14) });
    expect(await user('paper@vendor.example')).to.include({ isActive: false, gstin: null });
    expect(await t.finance.get(PAYEE)).to.include(ACCOUNT);
    expect(await t.db.driver.payees.countDocuments({ account: { $ne: null } })).to.equal(1);
    expect(await notices()).to.have.length(2);
    expect((await refused(409, t.admin.post(path))).code).to.equal('ALREADY_UNDONE');
    await refused(404, t.admin.post(`/imports/${t.admin.userId}/undo`));
    const [listed, ...others] = await t.admin.get('/imports');
    expect(listed).to.nested.include({
      fileName: 'week.csv',
      created: 1,
      canUndo: false,
      'undoneBy.email': t.admin.email,
    });
    expect(others).to.deep.equal([]);
    expect(pluck(await t.admin.get(`/audit-log?subjectId=${loadId}`), 'action')).to.deep.equal([
      'UNDONE',
      'FINISHED',
    ]);
  });

  it('close, reopen and clear, and say what stays open', async () => {
    await t.manager.post('/budgets', { budgetCode: 'FAIRS', name: 'Fairs', amount: 1000 });
    await t.manager.post('/budgets/FAIRS/allocations', {
      allocations: [{ dealerCode: 'RE-KA-014', amount: 500 }],
    });
    const date = new Date().toISOString().slice(0, 10);
    const requestNumber = await invoicedClaim(t, 'OLD-1', date);
    await t.finance.post('/payment-runs', { method: 'BANK', date, includeFlagged: true });
    const [{ paymentNumber }] = await t.db.driver.payments.find().toArray();

    const lines = [
      'Code,Name,Email,Status,City',
      `${HILL},Closed,(clear)`,
      'V-1,Paper Mart,paper@vendor.example,Open,',
    ];
    expect(await badFields(upload('dealers?deactivateMissing=true', ...lines))).to.deep.equal(['file']);
    const report = await upload('dealers?deactivateMissing=true&force=true', ...lines);
    expect(report).to.include({ updated: 4, deactivated: 3, unchanged: 0 });
    expect(report.warnings.join()).to.include(requestNumber).and.include('₹500').and.include(paymentNumber);
    expect(pluck(await t.asha.get('/dealers'), 'dealerCode')).to.deep.equal(['V-1']);
    expect(await user(t.dealer.email)).to.include({ city: null });

    const { stdout } = await claimflow(['undo-load', report.loadId], t.env);
    expect(stdout)
      .to.include('city none → "Nashik"')
      .and.include('reactivated')
      .and.include('load of week.csv')
      .and.include('4 restored');
    const closing = await t.admin.call('patch', '/dealers/code/RE-KA-014', { isActive: false });
    expect(closing.body.meta.warnings).to.deep.equal(report.warnings);
    await t.admin.patch('/dealers/code/RE-KA-014', { isActive: true });

    const removal = await t.finance.call('delete', PAYEE);
    expect(removal.body.meta.warnings[0]).to.include(`removed, but payment ${paymentNumber}`);
    expect((await t.finance.call('delete', PAYEE)).status).to.equal(404);
    await t.finance.put(PAYEE, { ...ACCOUNT, pan: 'AAAPZ1234C' });
    expect(await badFields(t.admin.patch('/dealers/code/RE-KA-014', { ifsc: null }))).to.deep.equal(['ifsc']);
    await t.admin.patch('/dealers/code/RE-KA-014', { accountNumber: null, pan: null });
    expect(await t.finance.get(PAYEE)).to.include({ accountNumber: null, pan: null });
    expect((await notices()).slice(2).map((title) => title.split(' ').at(-1))).to.deep.equal([
      'removed',
      'replaced',
      'removed',
    ]);
  });

  it('give a new dealer the code that a placeholder once had', async () => {
    await t.admin.patch(`/users/${t.northern.userId}`, { employeeId: 'RE-CH-009' });
    const file = scratchFile('Code,Name,Email\nRE-CH-001,New Wheels,new@dealer.example');
    const { code, stdout } = await claimflow(['seed-dealers', file], t.env);
    expect(code).to.equal(0);
    expect(stdout)
      .to.include('Row 2: create RE-CH-001')
      .and.include('Not in the file: RE-CH-009')
      .and.include('undo-load');

    const loadId = stdout.trim().split(' ').at(-1);
    const preview = () => t.admin.post(`/imports/${loadId}/undo?dryRun=true`);
    expect((await preview()).warnings).to.deep.equal([]);
    const { warnings } = await upload(
      'dealers',
      'Code,Name,Email',
      'RE-CH-010,new wheels,new2@dealer.example',
    );
    expect(warnings.join()).to.include('a second new wheels, while the file lacks RE-CH-001');
    expect((await preview()).warnings).to.deep.equal([]);

    const repeat = await upload('dealers', 'Code,Name,Email', 'RE-CH-001,New Wheels,new@dealer.example');
    expect((await t.admin.get('/imports'))[0]).to.include({ loadId: repeat.loadId, canUndo: false });
    await refused(409, t.admin.post(`/imports/${repeat.loadId}/undo`), 'NOTHING_TO_UNDO');
    await upload('dealers', 'Code,Name,Email,City', 'RE-CH-001,New Wheels,new@dealer.example,Pune');
    expect((await preview()).warnings.join()).to.match(
      /not the latest load of dealers.*by week.csv, week.csv\.$/,
    );
  });
});
