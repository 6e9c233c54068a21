import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect } from 'chai';
import { APP_NAME } from '../../src/store/database/abandoned.ts';
import { inTransaction } from '../../src/store/database/db.ts';
import { pluck } from '../support/client.ts';
import { claimflow } from '../support/commands.ts';
import { claimAt } from '../support/requests.ts';
import { useService } from '../support/service.ts';

const HALF_WRITE = "updateMany({}, { $set: { title: 'Half written' } }, { session })";

// MongoDB itself ends such a transaction after a minute at the earliest, which is longer than a test may take.
describe('a transaction that a killed process left open', () => {
  const t = useService();

  /** Another process makes `call` on the workflows inside a transaction, and is killed before it commits. */
  async function abandon(call) {
    const program = `
      const client = new (require('mongodb').MongoClient)(process.argv[1], { appName: '${APP_NAME}' });
      const session = client.startSession();
      session.startTransaction();
      client.db().collection('workflow_requests').${call}.then(() => console.log('open'));`;
    const child = spawn(process.execPath, ['-e', program, t.env.MONGODB_URI]);
    await once(child.stdout, 'data');
    child.kill('SIGKILL');
    await once(child, 'close');
  }

  it('is undone, and frees what it wrote', async () => {
    const claim = await claimAt(t, 2);
    await abandon(HALF_WRITE);
    await claim.approve();
    expect(await claim.workflow()).to.include({ title: 'Monsoon ride', currentLevel: 3 });
  });

  it('does not hold up the index that a start must build, though it only read', async () => {
    const names = async () => pluck(await t.db.driver.workflows.indexes(), 'name');
    const before = await names();
    await t.stopWorker();
    await t.db.driver.workflows.dropIndex(before.at(-1));
    await abandon('findOne({}, { session })');
    expect((await claimflow(['migrate'], t.env)).code).to.equal(0);
    expect(await names()).to.have.members(before);
  });

  it('is told from the idle transaction of a living process', async () => {
    const claim = await claimAt(t, 2);
    let attempts = 0;
    await inTransaction(t.db, async (session) => {
      attempts++;
      await t.db.driver.users.findOne({}, { session });
      await abandon(HALF_WRITE);
      await claim.approve();
      await t.db.driver.users.findOne({}, { session });
    });
    expect(attempts).to.equal(1);
  });
});
