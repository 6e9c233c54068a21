import { expect } from 'chai';
import { eventually } from '../support/client.ts';
import { claimflow, launch, scratchFile } from '../support/commands.ts';
import { finishedClaim, openClaim } from '../support/requests.ts';
import { useService } from '../support/service.ts';

describe('importing claims', () => {
  const t = useService();
  const fileOf = (lines) =>
    scratchFile(lines.map((line) => (typeof line === 'string' ? line : JSON.stringify(line))).join('\n'));

  it('loads the good lines, names each bad one, and is followed by the KPIs', async () => {
    const { code, stdout, stderr } = await claimflow(
      [
        'import-claims',
        fileOf([
          finishedClaim('OLD-1', { approvedBudget: 60_000 }),
          finishedClaim('OLD-2', {
            status: 'REJECTED',
            proposal: { costBreakup: '[{"description":"Tent","amount":"1200.50"}]' },
          }),
          '{"requestNumber":',
          '',
          finishedClaim('OLD-5', { dealerCode: 'RE-NO-000' }),
          finishedClaim('OLD-6', { createdAt: '2025-02-30T00:00:00Z', approvedBudget: 1.005 }),
          finishedClaim('OLD-1', { approvedBudget: 60_000 }),
          finishedClaim('OLD-1', { title: 'Again' }),
          finishedClaim('OLD-9', { createdAt: '2099-04-03T00:00:00Z' }),
        ]),
      ],
      t.env,
    );
    expect([code, stdout]).to.deep.equal([1, '2 claims imported, 1 skipped as known, 5 bad lines.\n']);
    expect(stderr)
      .to.match(/Line 3: .*not JSON/)
      .and.match(/Line 5: dealerCode: RE-NO-000/)
      .and.match(/Line 8: requestNumber: OLD-1 is already known, with other content/)
      .and.match(/Line 9: createdAt: 3 Apr 2099 is in the future/)
      .and.match(/Line 6: createdAt.*approvedBudget/);
    const claim = await t.dealer.get('/dealer-claims/OLD-1');
    expect(claim.budgetTracking).to.deep.equal({
      proposedBudget: 62_000,
      approvedBudget: 60_000,
      utilizedBudget: 58_250.5,
      payableAmount: 58_250.5,
      variance: 1_749.5,
    });
    expect([claim.workflow.title, claim.settlementState]).to.deep.equal(['Monsoon ride', 'SETTLED']);
    await t.caughtUp();
    expect(await t.manager.get('/kpis/budget-vs-actual')).to.have.nested.property(
      '[0].proposedBudget',
      63_200.5,
    );
    expect(await t.dealer.get('/notifications')).to.deep.equal([]);
  });

  it('finishes when run again after being killed', async () => {
    const args = [
      'import-claims',
      fileOf(
        Array.from({ length: 4_000 }, (_claim, index) =>
          finishedClaim(`MANY-${index}`, { activityType: 'Many' }),
        ),
      ),
    ];
    const stored = () => t.db.driver.claims.countDocuments({ activityKey: 'many' });
    const first = launch(args, t.env);
    await eventually(async () => expect(await stored()).to.be.above(0));
    await first.stop('SIGKILL');
    expect(await stored()).to.be.below(4_000);
    expect((await claimflow(args, t.env)).code).to.equal(0);
    await t.caughtUp();
    expect(
      (await t.manager.get('/kpis/budget-vs-actual?groupBy=activityType')).find(({ key }) => key === 'Many')
        .claims,
    ).to.equal(4_000);
  });

  it('reads a table by its flags, and reports sums in a dry run', async () => {
    const rows = [
      'Ref,When,Dealer Code,Raised By,Activity,Status,Actual',
      'T-1,02/03/2025,RE-KA-014,asha@maker.example,Fair,Paid,"1,200"',
      ',,,,,,300',
    ];
    const args = [
      'import-claims',
      fileOf(rows),
      '--map',
      'When=createdAt',
      '--map',
      'Ref=requestNumber',
      '--dates',
      'mdy',
    ];
    const dry = await claimflow([...args, '--dry-run'], t.env);
    expect(dry.stdout)
      .to.include('Dry run, nothing written: 1 claim imported')
      .and.include('₹1,500.00 actual');
    expect(dry.stderr).to.include('"When" as createdAt');
    expect(JSON.parse((await claimflow([...args, '--json'], t.env)).stdout)).to.nested.include({
      rows: 2,
      imported: 1,
      'sums.actualAmount': 1_500,
    });
    expect(await t.dealer.get('/dealer-claims/T-1')).to.include({ createdAt: '2025-02-02T18:30:00.000Z' });
  });

  it('keeps new numbers clear of imported ones', async () => {
    const prefix = (await openClaim(t)).requestNumber.slice(0, 11);
    await t.import([finishedClaim(`${prefix}-0002`)]);
    expect((await openClaim(t)).requestNumber).to.equal(`${prefix}-0003`);
  });
});
