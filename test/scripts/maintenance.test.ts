import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { FORMAT_VERSION } from '../../src/services/installation/installation.ts';
import { connectDb } from '../../src/store/database/db.ts';
import { migrate, MIGRATIONS } from '../../src/store/migrations/migrate.ts';
import { digestOfBackup } from '../support/backups.ts';
import { pluck, refused } from '../support/client.ts';
import { claimflow, scratchFile, scratchFolder } from '../support/commands.ts';
import { claimAt, formWith, pdfOf } from '../support/requests.ts';
import { newInstallation } from '../support/servers.ts';
import { useService } from '../support/service.ts';

describe('migrations', () => {
  it('run in order and once, resume after a failure, and refuse newer data', async () => {
    const { MONGODB_URI } = newInstallation();
    const dbs = await Promise.all([1, 2].map(() => connectDb(MONGODB_URI, 30_000)));
    expect(MIGRATIONS).to.have.length(FORMAT_VERSION);
    const steps = Array.from({ length: FORMAT_VERSION + 1 }, (_step, index) => index + 1);
    const ran = [];
    const step = (name) => async () => void ran.push(name);
    try {
      expect(
        await migrate(dbs[0], {}, [step(1), () => Promise.reject(new Error('cut off'))]).catch(String),
      ).to.include('cut off');
      await Promise.all(dbs.map((db) => migrate(db, {}, steps.map(step))));
      expect(ran).to.deep.equal(steps);
      const { code, stderr } = await claimflow(['migrate'], { DATA_DIR: scratchFolder(), MONGODB_URI });
      expect([code, stderr]).to.deep.equal([
        1,
        `The data has format ${FORMAT_VERSION + 1}, and this release reads up to ${FORMAT_VERSION}. Upgrade Claimflow; nothing was changed.\n`,
      ]);
    } finally {
      await Promise.all(dbs.map(({ client }) => client.close()));
    }
  });
});

describe('maintenance', () => {
  const t = useService({}, { staysConsistent: false });

  it('backs up a running service, and restores it into an empty embedded folder only', async () => {
    const claim = await claimAt(t, 5);
    await t.dealer.post(`${claim.path}/attachments`, formWith(pdfOf('kept')));
    await t.caughtUp();
    const file = join(scratchFolder(), 'backup');
    const again = join(scratchFolder(), 'again');
    const target = { DATA_DIR: scratchFolder() };
    const backup = await claimflow(['backup', file], t.env);
    expect((await claimflow(['restore', file], t.env)).stderr).to.include('holds data');
    expect(
      (await claimflow(['restore', scratchFile(readFileSync(file).subarray(0, -20))], newInstallation()))
        .stderr,
    ).to.include('not a whole');
    expect((await claimflow(['restore', file], target)).stdout).to.equal(
      `${parseInt(backup.stdout)} documents restored.\n`,
    );
    const [verified] = await Promise.all([
      claimflow(['verify'], target),
      claimflow(['backup', again], target),
    ]);
    expect(verified.stdout).to.equal('1 request checked, 0 faults.\n');
    const isByRestore = (collection, { _id, action }) =>
      collection === 'counters' || ['auditHead', 'endOfFeed'].includes(_id) || action === 'RESTORED';
    expect(await digestOfBackup(again, isByRestore)).to.equal(await digestOfBackup(file, isByRestore));
  });

  it('reads an older costBreakup, converts it, and skips one that cannot be read', async () => {
    const lines = [
      { description: 'Tent', amount: 30_000 },
      { description: 'Food', amount: 20_000 },
    ];
    const claims = [await claimAt(t, 2), await claimAt(t, 2), await claimAt(t, 2)];
    for (const [index, costBreakup] of [lines, '{broken', JSON.stringify(lines)].entries()) {
      await t.db.driver.claims.updateOne(
        { _id: claims[index].requestId },
        { $set: { 'proposal.costBreakup': costBreakup }, $unset: { 'proposal.costItems': true } },
      );
    }
    const before = (await claims[2].claim()).proposalDetails;
    expect(before).to.deep.include({ costBreakup: lines, totalAmount: 50_000 });
    await refused(409, claims[1].claim(), 'UNREADABLE_PROPOSAL');
    const { code, stdout } = await claimflow(['migrate'], t.env);
    expect(code).to.equal(0);
    expect(stdout)
      .to.include(`Skipped ${claims[1].requestNumber}`)
      .and.include('2 older proposals converted, 1 skipped');
    expect((await claims[2].claim()).proposalDetails).to.deep.equal(before);
    expect(pluck(await t.manager.get('/cost-items?amount[lte]=20000'), 'itemDescription')).to.deep.equal([
      'Food',
      'Food',
    ]);
  });

  it('reports whatever was changed behind its back', async () => {
    await t.manager.post('/budgets', { budgetCode: 'B', name: 'Events', amount: 1e6 });
    const { trail: activities, claims, movements, notifications, workflows } = t.db.driver;
    const damages = {
      'activity 2 was edited': (requestId) =>
        activities.updateOne({ requestId, sequence: 2 }, { $set: { remarks: 'Altered' } }),
      'control 1: the dealer decided its own claim (activity 3)': (requestId) =>
        activities.updateOne({ requestId, sequence: 3 }, { $set: { 'actor.userId': t.dealer.userId } }),
      'activity 3 is missing': (requestId) => activities.deleteOne({ requestId, sequence: 3 }),
      'activity 4 is missing': (requestId) => activities.deleteOne({ requestId, sequence: 4 }),
      'its budgetTracking disagrees': (_id) =>
        claims.updateOne({ _id }, { $inc: { 'budgetTracking.proposedBudget': 1 } }),
      'status on the claim disagrees': (_id) => claims.updateOne({ _id }, { $set: { status: 'APPROVED' } }),
      'its status, APPROVED, disagrees with its trail': (_id) =>
        workflows.updateOne({ _id }, { $set: { status: 'APPROVED' } }),
      "its figures disagree with its budget's ledger": (requestId) => movements.deleteOne({ requestId }),
      'a notification of activity 1 is missing': (requestId) => notifications.deleteMany({ requestId }),
    };
    const victims = await Promise.all(Object.keys(damages).map(() => claimAt(t, 4, { budgetCode: 'B' })));
    await t.caughtUp();
    for (const [index, damage] of Object.values(damages).entries()) await damage(victims[index].requestId);
    const { code, stdout } = await claimflow(['verify'], t.env);
    expect(code).to.equal(1);
    for (const [index, fault] of Object.keys(damages).entries())
      expect(stdout).to.include(`${victims[index].requestNumber}: ${fault}`);
    expect(stdout).to.include('rollups by status disagree with a recount');
  });
});
