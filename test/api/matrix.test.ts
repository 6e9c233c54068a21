import { expect } from 'chai';
import { pluck, refused } from '../support/client.ts';
import { finishedClaim, handleOfClaim, openClaim, openRequest, programmeOn } from '../support/requests.ts';
import { DEALERS, emailOf, useService } from '../support/service.ts';

const level = (name, condition) => ({ levelName: name, email: emailOf(name), condition });
const REGIONAL = [level('lead', { regions: ['south'] }), level('extra', { regions: ['North'] })];
const levelsWith = (...reviews) => [
  { levelName: 'Proposal', stepAction: 'DEALER_PROPOSAL', stepPersona: 'DEALER' },
  ...reviews,
  { levelName: 'Expenses', stepAction: 'EXPENSE_CAPTURE', stepPersona: 'DEALER' },
  { levelName: 'Last', stepPersona: 'INITIATOR' },
];

describe('an approval matrix', () => {
  const t = useService();
  const save = (levels) => t.admin.put('/templates/DEALER_CLAIM', { name: 'Matrix', levels });
  const namesIn = async (claim) => pluck((await claim.workflow()).approvalLevels, 'levelName').slice(1, -2);
  const large = { regions: ['South'], activityTypes: ['Ride event'], totalOver: 1_000 };

  before(() => save(levelsWith(...REGIONAL, level('boss', large))));

  it('can be read and saved again as it is', async () => {
    const { levels } = await t.admin.get('/templates/DEALER_CLAIM');
    expect(pluck(levels, 'condition')).to.deep.equal([
      null,
      { regions: ['south'] },
      { regions: ['North'] },
      large,
      null,
      null,
    ]);
    expect((await save(levels)).levels).to.deep.equal(levels);
  });

  it("gives a claim its own levels, and hides it from the others' approvers", async () => {
    const southern = await openClaim(t);
    expect(await namesIn(southern)).to.deep.equal(['lead', 'boss']);
    await refused(404, southern.workflow(t.extra));
    expect(await namesIn(await openClaim(t, { activityType: 'Hoarding' }))).to.deep.equal(['lead']);
    expect(await namesIn(await openClaim(t, { dealerCode: DEALERS.northern.dealerCode }))).to.deep.equal([
      'extra',
    ]);
  });

  it('still judges the amount, also after an overrun', async () => {
    const claim = await openClaim(t);
    await claim.propose(900);
    await claim.approve();
    await claim.report(1_100);
    await claim.approve();
    await claim.approve();
    expect(await claim.waitsAt()).to.equal('boss');
  });

  it('holds for an imported claim that is still running', async () => {
    const running = { status: 'PENDING', completion: undefined, departmentLeadEmail: t.lead.email };
    await t.import([finishedClaim('OLD-1', { ...running, dealerCode: DEALERS.northern.dealerCode })]);
    expect(await namesIn(await handleOfClaim(t, 'OLD-1'))).to.deep.equal(['extra']);
  });

  it("warns when a team's owner would have to approve their own claims, whichever change brings that about", async () => {
    const warningsOf = async (...call) => (await t.admin.whole(...call)).body.meta.warnings.join(' ');
    const teams = (owner) => [
      { region: 'North', ownerEmail: emailOf(owner), departmentLeadEmail: emailOf('manager') },
    ];
    const clash = 'extra@maker.example owns a team in Rides, and must also approve "extra"';
    await t.admin.post('/budgets', { budgetCode: 'A', name: 'A', amount: 1 });
    expect(await warningsOf('post', '/programmes', programmeOn('A', { teams: teams('stranger') }))).to.equal(
      '',
    );
    await t.admin.patch(`/users/${t.extra.userId}`, { regions: ['North'] });
    expect(
      await warningsOf('post', '/handovers', {
        fromEmail: t.stranger.email,
        toEmail: t.extra.email,
        reason: 'Left',
      }),
    )
      .to.include(clash)
      .and.include('is limited to North');
    const { name, levels } = await t.admin.get('/templates/DEALER_CLAIM');
    expect(await warningsOf('put', '/templates/DEALER_CLAIM', { name, levels })).to.include(clash);
    expect(
      await warningsOf(
        'post',
        '/programmes',
        programmeOn('A', { programmeCode: 'B', teams: teams('extra') }),
      ),
    ).to.include(clash);
    expect(await warningsOf('patch', `/users/${t.extra.userId}`, { role: 'AUDITOR' })).to.include(
      'still has work',
    );
    await t.admin.patch(`/users/${t.extra.userId}`, { role: 'USER' });
  });

  it('is refused with an unknown region, a gap, or where nothing has a region', async () => {
    const faultOf = async (attempt) => (await refused(400, attempt)).errors[0].message;
    expect(await faultOf(save(levelsWith(...REGIONAL, level('boss', { regions: ['Soth'] }))))).to.equal(
      'no dealer is in Soth. The regions are: North, South',
    );
    expect(await faultOf(save(levelsWith(REGIONAL[0])))).to.include('also for claims in North');
    expect(await faultOf(save(levelsWith(level('lead', { activityTypes: ['Ride'] }))))).to.include(
      'other activities',
    );
    expect(await faultOf(openRequest(t, [REGIONAL[0]]))).to.include('only a claim has those');
    expect(await faultOf(save(levelsWith(level('lead', {}))))).to.include('must give an amount');
  });

  it('refuses a claim from a region that came later, and keeps the levels of those that are open', async () => {
    const earlier = await openClaim(t, { dealerCode: DEALERS.rival.dealerCode });
    await t.admin.patch(`/dealers/code/${DEALERS.rival.dealerCode}`, { region: 'West' });
    const { errors } = await refused(
      400,
      openClaim(t, { dealerCode: DEALERS.rival.dealerCode }),
      'MISSING_APPROVER',
    );
    expect(errors[0].message).to.include('no approver for Ride Event in West');
    expect(await namesIn(earlier)).to.deep.equal(['lead', 'boss']);
  });
});
