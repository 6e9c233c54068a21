import { expect } from 'chai';
import { claimflow, scratchFile } from '../support/commands.ts';
import { newInstallation } from '../support/servers.ts';
import { useService } from '../support/service.ts';

describe('seeding', () => {
  const t = useService();
  async function seed(command, lines, ...flags) {
    const { code, stdout } = await claimflow(
      [command, scratchFile(lines.join('\n')), '--json', ...flags],
      t.env,
    );
    return { code, ...JSON.parse(stdout) };
  }
  const dealers = (rows, ...flags) =>
    seed('seed-dealers', ['dealerCode,dealerName,email,city', ...rows], ...flags);
  const user = (email) => t.db.driver.users.findOne({ email });

  it('makes placeholders, turns a known user into a dealer, and changes nothing the second time', async () => {
    await t.db.driver.users.updateOne({ email: t.finance.email }, { $set: { oktaSub: '00u9' } });
    const rows = [
      'RE-GA-001,Beach Moto,beach@dealer.example,Margao',
      'D-77,Farid Motors,FINANCE@maker.example,',
      'RE-KA-014,Hill Moto (East),dealer@dealer.example,',
    ];
    expect(await dealers(rows, '--dry-run')).to.include({ code: 0, created: 1, updated: 1, unchanged: 1 });
    expect(await user('beach@dealer.example')).to.equal(null);
    expect((await dealers(rows)).warnings.join()).to.include(
      'the role of management, which gives a dealer nothing',
    );
    expect(await user('beach@dealer.example')).to.include({
      oktaSub: 'dealer-RE-GA-001-pending-sso',
      employeeId: 'RE-GA-001',
      role: 'USER',
    });
    expect(await user(t.finance.email)).to.include({
      oktaSub: '00u9',
      role: 'MANAGEMENT',
      employeeId: 'D-77',
      designation: 'Dealer',
      department: 'Dealer Operations',
    });
    expect(await user(t.dealer.email)).to.include({ city: 'Mysuru' });
    expect(await dealers(rows)).to.include({ code: 0, created: 0, updated: 0, unchanged: 3 });
  });

  it("changes a placeholder's e-mail, but writes nothing if a linked dealer's would change", async () => {
    const { code, problems } = await dealers([
      'RE-GA-001,Beach Moto,sand@dealer.example,',
      'D-77,Farid Motors,other@dealer.example,',
    ]);
    expect([code, problems.map(({ row, column }) => `${row} ${column}`)]).to.deep.equal([
      1,
      ['3 dealerCode'],
    ]);
    expect(await user('sand@dealer.example')).to.equal(null);
    expect(await dealers(['RE-GA-001,Beach Moto,sand@dealer.example,'])).to.include({ updated: 1 });
    expect(await t.asha.get('/dealers/code/RE-GA-001')).to.include({
      email: 'sand@dealer.example',
      city: 'Margao',
    });
  });

  it('loads staff, whose managers must be known', async () => {
    const header = 'email,name,role,managerEmail';
    expect(
      (
        await seed('seed-staff', [
          header,
          'a@maker.example,A,,nobody@maker.example',
          'b@maker.example,B,CHIEF,',
        ])
      ).problems.map(({ column }) => column),
    ).to.deep.equal(['managerEmail', 'role']);
    expect(
      await seed('seed-staff', [
        header,
        'a@maker.example,A,,b@maker.example',
        'b@maker.example,B,management,',
      ]),
    ).to.include({ created: 2 });
    expect(await user('b@maker.example')).to.include({ role: 'MANAGEMENT' });
  });

  it('loads the samples only where there are no real dealers', async () => {
    const [beside, alone] = await Promise.all([
      claimflow(['seed-dealers'], t.env),
      claimflow(['seed-dealers'], newInstallation()),
    ]);
    expect([beside.code, alone.code]).to.deep.equal([1, 0]);
    expect(beside.stderr).to.include('real dealers');
  });
});
