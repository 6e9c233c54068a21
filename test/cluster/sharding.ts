import { expect } from 'chai';
import { Long, MongoClient } from 'mongodb';
import { pluck } from '../support/client.ts';
import { claimflow } from '../support/commands.ts';
import { claimAt, finishedClaim } from '../support/requests.ts';
import { useService } from '../support/service.ts';
import { moveChunk } from '../support/sharded-cluster.ts';

// These tests need the cluster that `npm run test:cluster` starts.
describe('claimflow shard', () => {
  const t = useService({}, { isSharded: false });
  const router = { command: (command) => t.db.client.db('admin').command(command) };
  const namespaceOf = (name) => `${t.db.database.databaseName}.${name}`;
  const FILE = Array.from({ length: 200 }, (_claim, index) =>
    finishedClaim(`OLD-${index}`, { createdAt: new Date(Date.UTC(2025, 0, 1, index)).toISOString() }),
  );
  let shards;

  it('shards a filled installation, once, and keeps pages in order', async () => {
    await t.import(FILE);
    expect((await claimflow(['shard'], t.env)).stdout).to.include('dealer_claims is now sharded');
    expect((await claimflow(['shard'], t.env)).stdout)
      .to.include('dealer_claims was already sharded')
      .and.not.include('is now');
    shards = (await router.command({ listShards: 1 })).shards;
    for (const [name, key] of [
      ['dealer_claims', '_id'],
      ['workflow_requests', '_id'],
      ['request_numbers', '_id'],
      ['activities', 'requestId'],
    ]) {
      await router.command({ split: namespaceOf(name), middle: { [key]: Long.ZERO } });
      for (const half of [0, 1]) await moveChunk(router, namespaceOf(name), key, half, shards[half]._id);
    }
    for (const path of ['/dealer-claims', '/workflows'])
      expect(pluck(await t.manager.all(path, 30), 'requestNumber')).to.deep.equal(
        pluck(FILE, 'requestNumber').toReversed(),
      );
    expect(await t.manager.get('/dealer-claims/totals')).to.include({ claims: 200 });
  });

  it('keeps request numbers unique when imports race', async () => {
    const numbers = Array.from({ length: 40 }, (_claim, index) => `RACE-${index}`);
    await Promise.all([1, 2, 3].map(() => t.import(numbers.map((number) => finishedClaim(number)))));
    expect(pluck(await t.manager.all('/workflows?q=race'), 'requestNumber')).to.have.members(numbers);
  });

  it('sends a command only to the shard of its request', async () => {
    const claim = await claimAt(t, 3);
    await t.caughtUp().then(t.stopWorker);
    const direct = shards.map(
      ({ host }) => new MongoClient(`mongodb://${host.split('/')[1]}/?directConnection=true`),
    );
    const databases = direct.map((client) => client.db(t.db.database.databaseName));
    try {
      for (const database of databases) await database.command({ profile: 2 });
      await claim.approve();
      for (const database of databases) await database.command({ profile: 0 });
      const ns = { $in: ['dealer_claims', 'workflow_requests', 'activities'].map(namespaceOf) };
      const counts = await Promise.all(
        databases.map((database) => database.collection('system.profile').countDocuments({ ns })),
      );
      expect(counts.map(Boolean)).to.have.members([true, false]);
    } finally {
      await Promise.all(direct.map((client) => client.close()));
    }
  });
});
