import { join } from 'node:path';
import { expect } from 'chai';
import { writeBackup } from '../../src/files/installation/backup-file.ts';
import { FORMAT_VERSION } from '../../src/services/installation/installation.ts';
import { verify } from '../../src/services/installation/verify.ts';
import { dumpAll } from '../../src/store/installation/dump.ts';
import { clientFor } from '../support/client.ts';
import { claimflow, scratchFolder } from '../support/commands.ts';
import { claimAt } from '../support/requests.ts';
import { newInstallation } from '../support/servers.ts';
import { startApi, useService } from '../support/service.ts';

describe('a backup beside a running service', () => {
  const t = useService();

  it('holds the instant at which its copy ended, whatever changed during the copy', async () => {
    const claim = await claimAt(t, 3);
    const { keyId } = await t.asha.post('/api-keys', { name: 'Revoked meanwhile' });
    // Each of these happens after some collections have been copied, and before others.
    const meanwhile = {
      dealer_claims: () => claim.approve(),
      credentials: () => t.asha.delete(`/api-keys/${keyId}`),
      activities: () => claimAt(t, 2),
      users: () => t.admin.patch(`/users/${t.boss.userId}`, { displayName: 'Renamed' }),
    };
    async function* disturbed() {
      for await (const record of dumpAll(t.db)) {
        yield record;
        await meanwhile[record.collection]?.();
        meanwhile[record.collection] = null;
      }
    }
    const file = join(scratchFolder(), 'backup');
    await writeBackup(file, { claimflowFormat: FORMAT_VERSION }, disturbed());
    expect(Object.values(meanwhile).filter(Boolean)).to.deep.equal([]);
    const env = { ...newInstallation(), JWT_SECRET: t.context.tokenKey.export().toString() };
    expect((await claimflow(['restore', file], env)).code).to.equal(0);
    const restored = await startApi(env);
    try {
      expect(await verify(restored.context)).to.deep.include({ requests: 2, faults: [] });
      const asha = clientFor(restored.url, t.asha.token);
      expect(await asha.get(claim.claimPath)).to.nested.include({ 'workflow.currentLevel': 4 });
      expect(await asha.get('/api-keys')).to.deep.equal([]);
      expect(await asha.get('/users?q=Renamed')).to.have.length(1);
    } finally {
      await restored.stop();
    }
  });
});
