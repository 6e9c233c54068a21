import { expect } from 'chai';
import { MongoClient } from 'mongodb';
import { existingUser, tokenFor } from '../../src/services/access/tokens.ts';
import { clientFor, eventually, pluck } from '../support/client.ts';
import { scratchFolder } from '../support/commands.ts';
import { startReplicaSet } from '../support/replica-set.ts';
import { newInstallation } from '../support/servers.ts';
import { startApi } from '../support/service.ts';

describe('a new primary whose majority reads lag behind acknowledged writes', function () {
  this.timeout(180_000);
  const undos = [];
  after(async () => {
    for (const undo of undos.reverse()) await undo();
  });

  it('answers 503 until it has caught up, and never from its older state', async () => {
    const set = await startReplicaSet(scratchFolder(), (undo) => undos.push(undo), 60_000);
    const { context, url, stop } = await startApi(
      { ...newInstallation(), MONGODB_URI: set.uri, QUERY_TIMEOUT_MS: '1500' },
      undefined,
      'requests',
    );
    undos.push(stop);

    const clientOf = (user) => clientFor(url, tokenFor(context, user));
    const admin = clientOf(await existingUser(context, 'admin@example.com'));
    const leaver = await eventually(() =>
      admin.post('/users', { email: 'leaver@maker.example', displayName: 'Leaver' }),
    );
    const primary = await set.primary();
    const successor = set.members.find((member) => member !== primary);
    const direct = new MongoClient(`mongodb://${successor.host}/claimflow?directConnection=true`);
    undos.push(() => direct.close());
    const leaverOnSuccessor = () =>
      direct.db().collection('users').findOne({ _id: leaver.userId }, { readConcern: 'majority' });
    await eventually(async () => expect(await leaverOnSuccessor()).not.to.equal(null));

    // This holds the successor's majority reads where they are, as a failover does for a moment.
    await successor.command({ configureFailPoint: 'disableSnapshotting', mode: 'alwaysOn' });
    const opening = { title: 'Laptop', approvalLevels: [{ email: leaver.email }] };
    const { requestId } = await eventually(() => admin.post('/workflows', opening));
    await eventually(() => admin.patch(`/users/${leaver.userId}`, { isActive: false }));
    const election = context.db.primary.election();
    await eventually(() => successor.command({ replSetStepUp: 1 }));
    await eventually(() => expect(context.db.primary.election()).not.to.equal(election));
    expect(await leaverOnSuccessor()).to.include({ isActive: true });

    const statuses = async () =>
      pluck(
        await Promise.all([
          admin.call('get', `/workflows/${requestId}`),
          clientOf(leaver).call('get', '/me'),
        ]),
        'status',
      );
    expect(await statuses()).to.deep.equal([503, 503]);
    await successor.command({ configureFailPoint: 'disableSnapshotting', mode: 'off' });
    await eventually(async () => {
      await admin.post('/users', { email: `${Date.now()}@maker.example`, displayName: 'Another' });
      expect(await statuses()).to.deep.equal([200, 401]);
    });
  });
});
