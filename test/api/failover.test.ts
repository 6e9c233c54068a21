import { expect } from 'chai';
import { MongoClient } from 'mongodb';
import { existingUser, tokenFor } from '../../src/services/access/tokens.ts';
import { abortAbandoned, APP_NAME } from '../../src/store/database/abandoned.ts';
import { clientFor, eventually, pluck } from '../support/client.ts';
import { scratchFolder } from '../support/commands.ts';
import { startReplicaSet } from '../support/replica-set.ts';
import { newInstallation } from '../support/servers.ts';
import { startApi } from '../support/service.ts';

describe('a replica set', function () {
  this.timeout(180_000);
  const undos = [];
  let set;
  before(async () => (set = await startReplicaSet(scratchFolder(), (undo) => undos.push(undo), 60_000)));
  after(async () => {
    for (const undo of undos.reverse()) await undo();
  });

  it('that forbids a command of the sweep for abandoned transactions, as Atlas does, is asked only once', async () => {
    const primary = await set.primary();
    const client = await MongoClient.connect(set.uri, { appName: APP_NAME, monitorCommands: true });
    undos.push(() => client.close());
    const sent = [];
    client.on('commandStarted', ({ commandName }) => sent.push(commandName));
    async function sweepsAfter(errorCode) {
      const data = { failCommands: ['aggregate'], errorCode, appName: APP_NAME };
      await primary.command({ configureFailPoint: 'failCommand', mode: { times: 1 }, data });
      await abortAbandoned(client);
      sent.length = 0;
      await abortAbandoned(client);
      return sent.length > 0;
    }
    const [BAD_VALUE, ATLAS_ERROR] = [2, 8000];
    expect([await sweepsAfter(BAD_VALUE), await sweepsAfter(ATLAS_ERROR)]).to.deep.equal([true, false]);
  });

  it('whose new primary lags behind acknowledged writes gets 503, and never an answer from its older state', async () => {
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
