// Nobody overwrites a change that they have not seen, and a retry is never taken for one.
import { expect } from 'chai';
import { writeSetting } from '../../src/store/installation/settings.ts';
import { openApi, refused } from '../support/client.ts';
import { claimAt, formWith, invoicedClaim, programmeOn } from '../support/requests.ts';
import { useService } from '../support/service.ts';

const date = '2031-05-02';
const reason = 'A mistake';
const account = { accountName: 'Hill Moto', accountNumber: '000123456789', ifsc: 'ZZZZ0000001' };
const hours = { workingDays: ['MONDAY', 'FRIDAY'], start: '09:00', end: '18:00', holidays: [] };
const csv = (...lines) => formWith(lines.join('\n'), 'file.csv');
const tagOf = ({ headers }) => headers.get('etag');
const ifMatch = (tag) => ({ 'if-match': tag });

describe('editions', () => {
  const t = useService();
  const tagAt = async (path) => tagOf(await t.admin.whole('get', path));
  const stale = async (attempt) => (await refused(412, attempt, 'STALE_EDITION')).detail;
  const levels = [{ levelName: 'Lead', emails: ['lead@maker.example'] }];
  let layout;

  before(async () => {
    t.at(`${date}T10:00+05:30`);
    layout = await t.admin.put('/bank-layouts/ours', await t.admin.get('/bank-layouts/axis'));
    await t.admin.post('/budgets', { budgetCode: 'B', name: 'Fund', amount: 100_000 });
    await t.admin.post('/programmes', programmeOn('B'));
    await t.admin.post('/templates', { templateCode: 'T', name: 'First', levels });
    await t.admin.put('/dealers/code/RE-KA-014/payee', account);
  });

  async function newRun(number) {
    const run = await t.manager.post('/payment-runs', {
      method: 'BANK',
      date,
      requestIds: [await invoicedClaim(t, number, date)],
    });
    const path = `/payment-runs/${run.runId}`;
    return { ...run, path, payment: (await t.manager.get(`${path}/payments`))[0] };
  }

  /** Two people edit from one reading. The first loses the answer and tries again. */
  async function expectGuarded(method, path, bodyOf, thing, readAt = path) {
    const read = await tagAt(readAt);
    const headers = { ...ifMatch(read), 'idempotency-key': 'the same every time' };
    const first = await t.admin.whole(method, path, bodyOf(1), headers);
    expect(tagOf(first))
      .to.equal(await tagAt(readAt))
      .and.not.equal(read);
    expect(first.body.data.etag ?? tagOf(first)).to.equal(tagOf(first));
    const again = await t.admin.whole(method, path, bodyOf(1), headers);
    expect([again.body, tagOf(again)]).to.deep.equal([first.body, tagOf(first)]);
    expect(await stale(t.admin[method](path, bodyOf(2), headers))).to.include(thing);
    expect(await tagAt(readAt)).to.equal(tagOf(first));

    const racing = await Promise.all(
      [2, 3].map((at) => t.admin.call(method, path, bodyOf(at), ifMatch(tagOf(first)))),
    );
    expect(racing.map(({ status }) => status).sort()).to.deep.equal([200, 412]);
    await t.admin[method](path, bodyOf(4));
  }

  for (const [thing, method, path, bodyOf] of [
    ['programme', 'put', '/programmes/ON-B', (at) => programmeOn('B', { name: `N${at}` })],
    ['template', 'put', '/templates/T', (at) => ({ name: `N${at}`, levels })],
    ['calendar', 'put', '/calendar', (at) => ({ ...hours, start: `0${at}:00` })],
    ['budget', 'patch', '/budgets/B', (at) => ({ name: `N${at}` })],
    [
      'TDS',
      'put',
      '/tds',
      (rate) => ({ rate, individualRate: 1, noPanRate: 20, singleOver: 1e6, yearOver: 1e7 }),
    ],
    ['bank layout', 'put', '/bank-layouts/ours', (at) => ({ ...layout, name: `N${at}` })],
    ['accounts', 'put', '/accounts', (at) => ({ bank: { ...account, accountName: `N${at}` } })],
    ['bank account', 'put', '/dealers/code/RE-KA-014/payee', (at) => ({ ...account, accountName: `N${at}` })],
    [
      'certificates',
      'put',
      '/dealers/code/RE-KA-014/tds-certificates',
      (rate) => ({ certificates: [{ number: 'C', rate, limit: 1, from: date, to: date }] }),
    ],
  ])
    it(`guard ${path}`, () => expectGuarded(method, path, bodyOf, thing));

  it('guard a user, whatever their signing in records', async () => {
    await expectGuarded(
      'patch',
      `/users/${t.admin.userId}`,
      (at) => ({ department: `N${at}` }),
      'user',
      '/me',
    );
    const listed = async () => (await t.admin.get('/users?q=stranger'))[0].etag;
    const before = await listed();
    await t.signInByLink(t.stranger.email);
    expect(await listed()).to.equal(before);
  });

  it('check the calendar as it is stored, not as this process remembers it', async () => {
    const read = await tagAt('/calendar');
    await writeSetting(t.db, 'workingHours', hours);
    await stale(t.admin.put('/calendar', hours, ifMatch(read)));
  });

  it('match a payee that does not exist yet with "0"', async () => {
    const save = () =>
      t.admin.put('/dealers/code/RE-TN-003/payee', { ...account, accountNumber: '555555' }, ifMatch('"0"'));
    await save();
    await stale(save());
  });

  it("guard every command on a budget, and ignore its claims' money", async () => {
    const read = await tagAt('/budgets/B');
    await claimAt(t, 4, { budgetCode: 'B', proposed: 100 });
    expect((await t.admin.get('/budgets?q=B'))[0]).to.include({ reserved: 100, etag: read });
    await t.admin.post('/budgets', { budgetCode: 'B-1', name: 'Part', amount: 1, parentCode: 'B' });
    for (const [command, body] of Object.entries({
      adjust: { amount: 5_000, reason },
      transfer: { toCode: 'B-1', amount: 1, reason },
      allocations: { allocations: [{ dealerCode: 'RE-KA-014', amount: 1 }] },
      'allocations/import': csv('Dealer,Amount', 'RE-KA-014,1'),
      close: { reason },
    }))
      await stale(t.admin.post(`/budgets/B/${command}`, body, ifMatch(read)));
  });

  it('guard a run, its file of results and its payments', async () => {
    const { path, etag, payment } = await newRun('OLD-1');
    const approved = await t.finance.post(`${path}/approve`, {}, ifMatch(etag));
    expect(approved.etag).to.equal(await tagAt(path));
    expect(await stale(t.manager.post(`${path}/cancel`, { reason }, ifMatch(etag)))).to.include(
      'payment run',
    );
    await stale(t.finance.post(`${path}/approve`, {}, ifMatch(etag)));

    const load = (status, query, headers) =>
      t.manager.whole(
        'post',
        `${path}/results/import${query}`,
        csv('Payment No,Status', `${payment.paymentNumber},${status}`),
        headers,
      );
    const [toPay, toFail] = [
      tagOf(await load('Paid', '?dryRun=true')),
      tagOf(await load('Failed', '?dryRun=true')),
    ];
    await load('Paid', '', ifMatch(toPay));
    // The same row would now take back a payment that was made.
    expect(await stale(load('Failed', '', ifMatch(toFail)))).to.include('preview');
    await expectGuarded(
      'patch',
      `/payments/${payment.paymentId}`,
      (at) => ({ reference: `U${at}`, reason }),
      'payment',
    );
  });

  it("tie a file's load to its preview", async () => {
    await t.admin.post('/budgets', { budgetCode: 'F', name: 'Fund', amount: 100 });
    for (const [path, header, rowOf] of [
      ['/budgets/F/allocations/import', 'Dealer,Amount', (at) => `RE-KA-014,${at}`],
      [
        '/imports/dealers',
        'Code,Name,Email,Account No,IFSC',
        (at) => `D1,One,d1@d.example,11111${at},ZZZZ0000001`,
      ],
      ['/imports/staff', 'Name,Email', (at) => `N${at},n@maker.example`],
    ]) {
      const load = (at, query, headers) =>
        t.admin.whole('post', path + query, csv(header, rowOf(at)), headers);
      await load(1, '', ifMatch(tagOf(await load(1, '?dryRun=true'))));
      const previewed = tagOf(await load(2, '?dryRun=true'));
      await load(3, '');
      await stale(load(2, '', ifMatch(previewed)));
      const { data, meta = data } = (await load(3, '?dryRun=true')).body;
      expect(meta.unchanged, path).to.equal(1);
    }
  });

  it('tie allocations to their dry run, also when money moves between two of them', async () => {
    await t.admin.post('/budgets', { budgetCode: 'G', name: 'Fund', amount: 100 });
    const set = (dealerCode, amount, query = '', headers = {}) =>
      t.admin.whole(
        'post',
        `/budgets/G/allocations${query}`,
        { allocations: [{ dealerCode, amount }] },
        headers,
      );
    await set('RE-KA-014', 15);
    await set('RE-TN-003', 15);
    const tried = await set('RE-KA-014', 16, '?dryRun=true');
    expect(tried.body.meta.changes[0]).to.include({ before: 15, amount: 16 });
    await t.admin.post('/budgets/G-RE-TN-003/transfer', {
      toCode: 'G-RE-KA-014',
      amount: 10,
      reason: 'Needed',
    });
    await stale(set('RE-KA-014', 16, '', ifMatch(tagOf(tried))));
    expect((await t.admin.get('/budgets/G-RE-KA-014')).amount).to.equal(25);
  });

  it('give a repeated DELETE its first answer, under a key of any length', async () => {
    const { keyId } = await t.admin.post('/api-keys', { name: 'ERP' });
    const revoke = (key) =>
      t.admin.delete(`/api-keys/${keyId}`, undefined, { 'idempotency-key': key, 'if-match': '*' });
    expect(await revoke('k'.repeat(300))).to.deep.equal(await revoke('k'.repeat(300)));
    await refused(404, revoke('another'));
  });

  it('never take a change without If-Match for a repeat, whatever its key', async () => {
    for (const designation of ['A', 'B', 'A'])
      await t.admin.patch(
        `/users/${t.boss.userId}`,
        { designation },
        { 'idempotency-key': 'always the same' },
      );
    expect(await t.boss.get('/me')).to.include({ designation: 'A' });
  });

  it('are documented', () => {
    const names = openApi.paths['/api/v1/calendar'].put.parameters.map(({ name }) => name);
    expect(names).to.deep.equal(['Idempotency-Key', 'If-Match']);
  });
});
