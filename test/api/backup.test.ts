import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { writeBackup } from '../../src/files/installation/backup-file.ts';
import { FORMAT_VERSION } from '../../src/services/installation/installation.ts';
import { verify } from '../../src/services/installation/verify.ts';
import { dumpAll } from '../../src/store/installation/dump.ts';
import { clientFor, refused } from '../support/client.ts';
import { claimflow, scratchFolder } from '../support/commands.ts';
import { claimAt, openClaim, programmeOn } from '../support/requests.ts';
import { newInstallation } from '../support/servers.ts';
import { startApi, useService } from '../support/service.ts';

describe('a backup beside a running service', () => {
  const t = useService();

  it('holds the instant at which its copy ended, whatever changed during the copy', async () => {
    const claim = await claimAt(t, 3);
    const { keyId } = await t.asha.post('/api-keys', { name: 'Revoked meanwhile' });
    await t.manager.post('/budgets', { budgetCode: 'B', name: 'Co-op', amount: 100 });
    await t.manager.post('/programmes', programmeOn('B', { accrual: { tiers: [{ over: 0, percent: 1 }] } }));
    const buy = (reference) =>
      t.manager.post('/programmes/ON-B/purchases', {
        purchases: [{ dealerCode: 'RE-KA-014', reference, date: '2026-05-04', amount: 100 }],
      });
    await buy('1');
    // Each of these happens after some collections have been copied, and before others.
    const meanwhile = {
      dealer_claims: () => claim.approve(),
      credentials: () => t.asha.delete(`/api-keys/${keyId}`),
      earnings: () => buy('2'),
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
      expect(await clientFor(restored.url, t.dealer.token).get('/earnings/totals')).to.include({
        granted: 2,
      });
      expect(await asha.get('/api-keys')).to.deep.equal([]);
      expect(await asha.get('/users?q=Renamed')).to.have.length(1);
    } finally {
      await restored.stop();
    }
  });

  it('says what it brings back, gives no number twice, and can end all access', async () => {
    const key = await t.asha.post('/api-keys', { name: 'Revoked later' });
    const file = join(scratchFolder(), 'backup');
    const before = new Date();
    const { nextCursor } = (await t.admin.page('/changes?limit=1')).page;
    const piped = execFileSync(process.execPath, ['dist/claimflow.js', 'backup', '-'], {
      env: { ...process.env, ...t.env },
      stdio: ['ignore', 'pipe', 'ignore'],
    });
    writeFileSync(file, piped);
    await t.asha.post(`/users/${t.asha.userId}/sign-out`);
    t.asha = await t.signIn(t.asha.email);
    const lost = await openClaim(t);

    const env = { ...newInstallation(), JWT_SECRET: t.context.tokenKey.export().toString() };
    const { stderr } = await claimflow(['restore', file], env);
    const [, instant] = /as it was at (\S+)\./.exec(stderr);
    expect(new Date(instant)).to.be.within(before, new Date(lost.opened.workflow.createdAt));
    for (const lostToo of ['work again', 'Bank accounts', 'on hold', 'Periods', 'Credit note numbers'])
      expect(stderr).to.include(lostToo);
    expect((await claimflow(['restore', `${file}.typo`], env)).stderr).to.match(
      /typo: there is no such file\.$/m,
    );
    const restored = await startApi(env);
    try {
      const job = clientFor(restored.url, key.token);
      const { requestNumber } = await openClaim(t, {}, job);
      expect(Number(requestNumber.split('-').at(-1))).to.be.above(10_000);
      const admin = clientFor(restored.url, t.admin.token);
      const { detail } = await refused(409, admin.get(`/changes?cursor=${nextCursor}`), 'CURSOR_RESET');
      expect(detail).to.include('before a restore').and.include('cursor=latest');
      const { page } = await admin.page('/changes?cursor=latest');
      expect(await admin.get(`/changes?cursor=${page.nextCursor}`)).to.deep.equal([]);
      expect((await admin.get('/audit-log?subject=INSTALLATION'))[0]).to.nested.include({
        action: 'RESTORED',
        'after.backupOf': instant,
      });

      expect((await claimflow(['revoke-all'], env)).stdout).to.include(
        '11 users signed out everywhere, and 1 API key',
      );
      // Asha's token is from after a sign-out that the backup lacks.
      for (const token of [key.token, t.admin.token, t.asha.token])
        await refused(401, clientFor(restored.url, token).get('/me'));
      const fresh = (await claimflow(['token', t.admin.email], env)).stdout.trim();
      expect(await clientFor(restored.url, fresh).get('/audit-log?subject=INSTALLATION')).to.have.length(2);
      expect(await verify(restored.context)).to.deep.include({ faults: [] });
    } finally {
      await restored.stop();
    }
  });
});
