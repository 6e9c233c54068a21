import { expect } from 'chai';
import { AUDIT_SUBJECTS } from '../../models/vocabulary.ts';
import { unique } from '../../src/domain/lists.ts';
import { hashOfSecret } from '../../src/platform/secrets.ts';
import { verify } from '../../src/services/installation/verify.ts';
import { pluck, refused } from '../support/client.ts';
import { claimflow } from '../support/commands.ts';
import { programmeOn } from '../support/requests.ts';
import { useService } from '../support/service.ts';

describe('the audit log', () => {
  const t = useService({ WEBHOOK_ALLOW_PRIVATE: 'true' });
  const latest = async (query = '') => (await t.admin.get(`/audit-log?limit=1&${query}`))[0];

  it('shows who changed a role, from what to what, and nothing for a refusal or for no change', async () => {
    const raise = () => t.admin.patch(`/users/${t.boss.userId}`, { role: 'ADMIN' });
    await raise();
    const entry = await latest();
    expect(entry).to.deep.include({
      subject: 'USER',
      label: t.boss.email,
      action: 'CHANGED',
      before: { role: 'USER' },
      after: { role: 'ADMIN' },
    });
    expect(entry.actor.email).to.equal(t.admin.email);
    await raise();
    await refused(409, t.admin.patch(`/users/${t.boss.userId}`, { email: t.lead.email }));
    expect(await latest()).to.deep.equal(entry);
    await refused(403, t.manager.get('/audit-log'));
  });

  it('covers payees, templates, programmes, settings, keys and webhooks, and holds no secret', async () => {
    const account = { accountName: 'Hill', ifsc: 'ZZZZ0000001' };
    for (const accountNumber of ['111111', '222222'])
      await t.manager.put('/dealers/code/RE-KA-014/payee', { ...account, accountNumber });
    await t.admin.post('/templates', {
      templateCode: 'T',
      name: 'Travel',
      levels: [{ email: t.extra.email }],
    });
    await t.manager.post('/budgets', { budgetCode: 'B', name: 'B', amount: 1 });
    await t.manager.post('/programmes', programmeOn('B'));
    await t.admin.put('/tds', {
      rate: 2,
      individualRate: 1,
      noPanRate: 20,
      singleOver: 30_000,
      yearOver: 100_000,
    });
    const { token } = await t.asha.post('/api-keys', { name: 'Job' });
    const { webhookId, secret } = await t.admin.post('/webhooks', { url: 'http://127.0.0.1:1/' });
    const rotated = await t.admin.post(`/webhooks/${webhookId}/rotate-secret`);
    await t.admin.delete(`/webhooks/${webhookId}`);
    const log = await t.admin.all('/audit-log');
    const triedElsewhere = [
      'IMPORT',
      'PAYMENT',
      'MEMBER',
      'INSTALLATION',
      'LEDGER',
      'PERIOD',
      'DOSSIER',
      'GST_RETURN',
      'HOLD',
      'RECOVERY',
      'BUDGET',
      'PURCHASES',
      'REPORT',
      'TDS_CERTIFICATES',
    ];
    expect([...unique(pluck(log, 'subject')), ...triedElsewhere]).to.have.members([...AUDIT_SUBJECTS]);
    for (const hidden of [token, hashOfSecret(token), secret, rotated.secret])
      expect(JSON.stringify(log)).not.to.include(hidden);
    expect(await latest('subject=PAYEE')).to.deep.include({
      before: { accountNumber: '111111' },
      after: { accountNumber: '222222' },
    });
    expect((await latest('subjectId=tds')).after).to.include({ singleOver: 30_000 });
    expect(await latest(`actorEmail=${t.asha.email}`)).to.include({ subject: 'API_KEY', action: 'CREATED' });
  });

  it('names the ADMIN behind a file and a handover, and shows a token that an operator made', async () => {
    const file = new FormData();
    file.set('file', new Blob(['email,name,role\nsecond@maker.example,Second Self,ADMIN\n']), 'staff.csv');
    await t.admin.post('/imports/staff', file);
    expect(await latest()).to.nested.include({
      action: 'CREATED',
      'after.role': 'ADMIN',
      'actor.email': t.admin.email,
    });
    await t.admin.post('/handovers', {
      fromEmail: t.extra.email,
      toEmail: t.lead.email,
      reason: 'Left',
    });
    expect(await latest('subject=TEMPLATE')).to.nested.include({
      action: 'CHANGED',
      'actor.email': t.admin.email,
    });
    await claimflow(['token', 'second@maker.example'], t.env);
    expect(await latest()).to.include({ action: 'TOKEN_ISSUED', actor: null, label: 'second@maker.example' });
  });

  it('lets verify find an entry that was edited, and a last one that was removed', async () => {
    const { auditLog } = t.db.driver;
    for (const entry of [
      await auditLog.findOne({ sequence: 3 }),
      await auditLog.findOne({}, { sort: { _id: -1 } }),
    ]) {
      const { _id, sequence } = entry;
      await (sequence === 3
        ? auditLog.updateOne({ _id }, { $set: { label: 'else' } })
        : auditLog.deleteOne({ _id }));
      expect((await verify(t.context)).faults).to.deep.equal([
        `Audit log: entry ${sequence} was edited or removed`,
      ]);
      await auditLog.replaceOne({ _id }, entry, { upsert: true });
    }
  });
});
