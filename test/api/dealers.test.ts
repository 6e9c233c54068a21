import { expect } from 'chai';
import { inventedGstin } from '../../scripts/samples/people.ts';
import { bytesSource } from '../../src/files/input/source.ts';
import { readDealerFile } from '../../src/files/people/dealer-file.ts';
import { seedDealers } from '../../src/services/people/roster.ts';
import { badFields, pluck, refused } from '../support/client.ts';
import { account } from '../support/payments.ts';
import { useService } from '../support/service.ts';

describe('editing dealers', () => {
  const t = useService();
  const create = (dealerCode, fields) =>
    t.admin.post('/dealers', {
      dealerCode,
      dealerName: 'Sea Cycles',
      email: `${dealerCode}@dealer.example`,
      ...fields,
    });
  async function load(...lines) {
    const { rows, problems } = await readDealerFile(bytesSource(Buffer.from(lines.join('\n'))));
    expect(problems).to.deep.equal([]);
    await seedDealers(t.context, rows, { mayWrite: true });
  }

  it("has the dealer file's checks, and never takes over another user", async () => {
    const gstin = inventedGstin('GA', 7);
    const fields = { region: 'west', state: 'ga', gstin, vendorCode: '0071', gstRegistration: 'COMPOSITION' };
    expect(await create('g1', { ...fields, ...account })).to.include({
      ...fields,
      dealerCode: 'G1',
      region: 'West',
      state: 'Goa',
      isActive: true,
    });
    expect(await t.manager.get('/dealers/code/G1/payee')).to.include(account);
    expect(await (await t.signIn('g1@dealer.example')).get('/me')).to.deep.include({
      kind: 'DEALER',
      dealerCodes: ['G1'],
    });
    expect(await badFields(create('G2', { gstin: '29ABCDE', gstRegistration: 'ODD' }))).to.deep.equal([
      'gstin',
      'gstRegistration',
    ]);
    expect(await badFields(create('G2', { accountNumber: '001234' }))).to.deep.equal(['ifsc']);
    await refused(409, create('G1', { email: 'new@dealer.example' }), 'DUPLICATE_USER');
    await refused(409, create('G2', { email: t.asha.email }), 'DUPLICATE_USER');
    await refused(409, t.admin.patch('/dealers/code/G1', { email: t.asha.email }), 'DUPLICATE_USER');
    expect(await badFields(t.admin.patch('/dealers/code/G1', { dealerCode: 'G9' }))).to.deep.equal([
      'dealerCode',
    ]);
    const { meta } = (await t.admin.whole('patch', '/dealers/code/G1', { region: 'Suoth', gstin: null }))
      .body;
    expect(meta.warnings.join()).to.match(/other dealers have "South".*has no GSTIN/);
  });

  it('is refused when stale, is logged, and can be taken back after a deactivation', async () => {
    const { etag, userId } = await create('G3');
    const edit = (body) => t.admin.patch('/dealers/code/G3', body, { 'if-match': etag });
    await edit({ isActive: false });
    await refused(412, edit({ city: 'Panaji' }));
    await refused(404, t.asha.get('/dealers/code/G3'));
    expect(await t.asha.get('/dealers/code/G3?includeInactive=true')).to.include({ isActive: false });
    expect(pluck(await t.asha.get('/dealers?isActive=false'), 'dealerCode')).to.deep.equal(['G3']);
    await t.admin.patch('/dealers/code/G3', { isActive: true });
    expect(pluck(await t.asha.get('/dealers'), 'dealerCode')).to.include('G3');
    expect(await t.admin.get(`/audit-log?subjectId=${userId}`)).to.have.length(3);
  });

  it('tells a dealer of a new bank account, at the address with which it signs in', async () => {
    const { email } = await create('G4', account);
    await t.signInByLink(email);
    const other = { ...account, accountNumber: '009999' };
    expect(
      await badFields(t.admin.patch('/dealers/code/G4', { ...other, email: 'thief@x.example' })),
    ).to.deep.equal(['email']);
    await t.admin.patch('/dealers/code/G4', other);
    expect(pluck(await (await t.signIn(email)).get('/notifications'), 'type')).to.deep.equal([
      'BANK_CHANGED',
    ]);
  });

  it('reads the vendor code and the registration from a file, where they were not read as something else', async () => {
    const gstin = inventedGstin('GA', 8);
    await load(
      'Vendor Code,Dealer Code,Name,Email,GSTIN,GST Registration',
      `V1,F1,One,f1@x.example,${gstin},Composition`,
    );
    await load(
      'Vendor Code,Name,Email,GST Registration',
      `F2,Two,f2@x.example,${gstin}`,
      'F3,Three,f3@x.example,Unregistered',
    );
    await load('dealerCode,dealerName,email,vendorCode,gstRegistration', 'F4,Four,f4@x.example,V4,REGULAR');
    await load('Dealer Code,Name,Email,GSTIN,Registration Type', 'F5,Five,f5@x.example,,Private Ltd');
    const found = await t.admin.get('/dealers?q=x.example');
    expect(
      found.map((each) => [each.dealerCode, each.vendorCode, each.gstin, each.gstRegistration]),
    ).to.deep.equal([
      ['F1', 'V1', gstin, 'COMPOSITION'],
      ['F2', null, gstin, null],
      ['F3', null, null, 'UNREGISTERED'],
      ['F4', 'V4', null, 'REGULAR'],
      ['F5', null, null, null],
    ]);
  });
});
