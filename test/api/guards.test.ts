import { expect } from 'chai';
import { Redis } from 'ioredis';
import { BSON } from 'mongodb';
import { LIMITS } from '../../src/domain/limits.ts';
import { ROUTES } from '../../src/http/routes.ts';
import { freePort } from '../../src/platform/embedded/processes.ts';
import { createRateLimiter } from '../../src/platform/rate-limiter.ts';
import { signInLinkFor } from '../../src/services/access/tokens.ts';
import { today } from '../../src/services/context.ts';
import { badFields, clientFor, eventually, openApi, refused, schemaAt } from '../support/client.ts';
import {
  claimAt,
  formWith,
  linesOf,
  openClaim,
  openRequest,
  pdfOf,
  programmeOn,
} from '../support/requests.ts';
import { needRedis } from '../support/servers.ts';
import { startApi, useService } from '../support/service.ts';
import { codeIn, postJson } from '../support/sessions.ts';

/** Routes that any user may call, because they show or change only what is the caller's own. */
const OPEN_TO_ALL = [
  'get /me',
  'get /company',
  'get /calendar',
  'get /delegations',
  'get /notifications',
  'post /notifications/read-all',
  'get /summaries/my',
  'get /summaries/inherited',
  'get /summaries/shared',
  'post /workflows',
  'get /workflows',
  'get /workflows/export',
  'get /template-fields',
  'get /activities',
  'post /workflows/bulk-approve',
  'get /dealer-claims',
  'get /dealer-claims/totals',
  'get /dealer-claims/export',
  'get /cost-items',
  'get /cost-items/export',
  'get /tasks',
  'patch /me',
  'post /api-keys',
  'get /api-keys',
  'get /sessions',
  'get /programmes',
  'get /filter-values',
  'get /programmes/:programmeCode',
];

/** Lists in which a dealer finds only its own rows. */
const OPEN_TO_DEALERS = [
  ...['/budgets', '/recoveries', '/earnings', '/programmes/:programmeCode/purchases'].flatMap((path) => [
    `get ${path}`,
    `get ${path}/export`,
  ]),
  'get /earnings/totals',
];

describe('guards', () => {
  const t = useService({ WEBHOOK_ALLOW_PRIVATE: 'true', METRICS_TOKEN: 'a-token-for-scrapes' });

  describe('on every route', () => {
    let params, fields;

    before(async () => {
      const { webhookId } = await t.admin.post('/webhooks', {
        url: `http://127.0.0.1:${await freePort()}/`,
        events: ['REQUEST_CLOSED'],
      });
      await t.manager.post('/budgets', { budgetCode: 'B', name: 'Hidden', amount: 1 });
      const programme = programmeOn('B');
      await t.manager.post('/programmes', programme);
      const claim = await claimAt(t, 6, { title: 'Hidden', proposed: { description: 'Hidden', amount: 5 } });
      const { attachmentId } = await t.dealer.post(`${claim.path}/attachments`, formWith(pdfOf('a')));
      await t.asha.post(`${claim.path}/close`);
      const { summaryId } = await t.asha.post('/summaries', { requestId: claim.requestId });
      const [{ sharedSummaryId }] = (
        await t.asha.post(`/summaries/${summaryId}/share`, { userIds: [t.boss.userId] })
      ).shares;
      const { delegationId } = await t.lead.post('/delegations', {
        delegateEmail: t.boss.email,
        from: '2099-01-01',
        to: '2099-01-02',
      });
      await t.caughtUp();
      const [{ notificationId }] = await t.boss.get('/notifications');
      const [{ deliveryId }] = await t.admin.get(`/webhooks/${webhookId}/deliveries`);
      const { levelId } = await claim.level(3);
      await t.dealer.post(`${claim.claimPath}/invoice`, {
        invoiceNumber: 'A',
        invoiceDate: today(t.context),
        gstRate: 0,
      });
      const { runId } = await t.manager.post('/payment-runs', {
        method: 'CREDIT_NOTE',
        date: today(t.context),
      });
      await t.finance.post(`/payment-runs/${runId}/approve`);
      const [{ paymentId }] = await t.manager.get(`/payment-runs/${runId}/payments`);
      const payee = { accountName: 'Hidden', accountNumber: '123456', ifsc: 'ZZZZ0000001' };
      await t.manager.put('/dealers/code/RE-KA-014/payee', payee);
      await postJson(`${t.url}/auth/session`, { code: codeIn(signInLinkFor(t.context, t.boss)) });
      params = {
        keyId: (await t.boss.post('/api-keys', { name: 'Hidden' })).keyId,
        sessionId: (await t.boss.get('/sessions'))[0].sessionId,
        runId,
        paymentId,
        requestId: claim.requestId,
        levelId,
        attachmentId,
        summaryId,
        sharedSummaryId,
        delegationId,
        notificationId,
        webhookId,
        deliveryId,
        userId: t.boss.userId,
        dealerCode: 'RE-KA-014',
        email: t.extra.email,
        budgetCode: 'B',
        templateCode: 'DEALER_CLAIM',
        recoveryId: claim.requestId,
        programmeCode: programme.programmeCode,
      };
      const day = '2099-01-01';
      const lines = linesOf([1]);
      fields = {
        ...programme,
        ...payee,
        ...{ rate: 1, individualRate: 1, noPanRate: 1, singleOver: 1, yearOver: 1 },
        method: 'BANK',
        access: 'FULL',
        mailPreference: 'DAILY',
        results: [{ paymentId, status: 'PAID' }],
        allocations: [{ dealerCode: 'RE-TN-003', amount: 1 }],
        ...params,
        level: 1,
        levels: [{ email: t.lead.email }],
        costBreakup: lines,
        expenses: lines,
        amount: 1,
        percent: 1,
        gstRate: 18,
        kind: 'GST',
        itemId: levelId,
        items: [{ requestId: claim.requestId, levelId }],
        workingDays: ['MONDAY'],
        start: '09:00',
        end: '18:00',
        holidays: [],
        url: 'http://127.0.0.1/',
        from: day,
        to: day,
        date: day,
        invoiceDate: day,
      };
    });

    /** A call that passes validation, on things that exist and belong to others. */
    function callOn({ method, path, takesFile }, client, spell = (text) => text) {
      const operation = openApi.paths[`/api/v1${path.replace(/:(\w+)/g, '{$1}')}`][method];
      const required = operation.requestBody?.content['application/json']?.schema.required;
      const body =
        required &&
        Object.fromEntries(
          required.map((name) => [name, fields[name] ?? (name.endsWith('Email') ? t.extra.email : 'text')]),
        );
      if (method === 'post' && path === '/workflows') body.approvalLevels = fields.levels;
      if (path.endsWith('/proposal')) body.costBreakup = fields.costBreakup;
      if (path.endsWith('/invoice')) body.gstRate = 18;
      if (path.endsWith('/share')) body.userIds = [t.boss.userId];
      if (method === 'post' && path === '/dealer-claims')
        Object.assign(body, { dealerCode: fields.dealerCode, departmentLeadEmail: t.lead.email });
      const query = path.endsWith('/search') ? '?q=a' : '';
      return client.call(
        method,
        spell(path).replace(/:(\w+)/g, (_match, name) => params[name] ?? 'x') + query,
        takesFile ? formWith(pdfOf('b')) : body,
      );
    }

    it('want a token, in any letter case of the path', async () => {
      for (const route of ROUTES) {
        for (const spell of [undefined, (path) => path.toUpperCase()])
          expect((await callOn(route, clientFor(t.url), spell)).status, route.path).to.equal(401);
        for (const prefix of ['/API/V1', '/Api/v1'])
          expect(
            (await fetch(t.url + prefix + route.path, { method: route.method.toUpperCase() })).status,
          ).to.equal(401);
      }
    });

    it('keep a stranger out', async () => {
      for (const route of ROUTES) {
        const name = `${route.method} ${route.path}`;
        for (const stranger of [t.rival, t.stranger]) {
          const isStaffWork =
            stranger === t.stranger &&
            (['directory.read', 'cover.write', 'reports.manage'].includes(route.needs) ||
              name === 'post /dealer-claims' ||
              /^\/dealers\/(?!.*(statement|payee|ledger))/.test(route.path));
          if (isStaffWork) continue;
          const isOpen =
            OPEN_TO_ALL.includes(name) || (stranger === t.rival && OPEN_TO_DEALERS.includes(name));
          const { status, bytes } = await callOn(route, stranger);
          expect(status, `${name}: ${bytes}`).to.be.oneOf(isOpen ? [200, 201] : [403, 404]);
          expect(String(bytes), name).not.to.include('Hidden');
        }
      }
    });
  });

  it('answer bad bodies, paths and methods with a problem that has the request id', async () => {
    const post = (body, type) =>
      t.asha.post('/workflows', body, { 'content-type': type, 'x-request-id': 'trace-1' });
    expect(await refused(400, post('{"title":', 'application/json'), 'INVALID_JSON')).to.include({
      requestId: 'trace-1',
    });
    await refused(415, post('title=a', 'application/x-www-form-urlencoded'));
    await refused(413, post(JSON.stringify({ title: 'x'.repeat(LIMITS.bodyBytes) }), 'application/json'));
    expect(
      (await refused(400, post(`${'['.repeat(100_000)}${']'.repeat(100_000)}`, 'application/json'))).detail,
    ).to.include('nested');
    expect(
      (await refused(400, t.asha.post('/workflows', { title: 'a', spectators: Array(100_000).fill({}) })))
        .detail,
    ).to.include('values');
    expect(
      await badFields(t.asha.post('/workflows', { title: { $ne: null }, description: '\ud800' })),
    ).to.deep.equal(['title', 'description']);
    await refused(404, t.asha.get('/workflows/%E0%A4%A'));
    await refused(404, t.asha.get('/nothing'));
    const { status, headers } = await t.asha.call('delete', '/workflows');
    expect([status, headers.get('allow'), headers.get('content-type')]).to.deep.equal([
      405,
      'POST, HEAD, GET',
      'application/problem+json',
    ]);
  });

  it('refuse the same bodies as the OpenAPI document does', async () => {
    const fits = schemaAt(
      'paths',
      '/api/v1/budgets',
      'post',
      'requestBody',
      'content',
      'application/json',
      'schema',
    );
    for (const [index, change] of [
      {},
      { region: null },
      { from: '2026-04-01' },
      { from: '2026-02-30' },
      { amount: -1 },
      { amount: '1' },
      { name: '' },
      { name: undefined },
      { extra: 1 },
    ].entries()) {
      const body = JSON.parse(
        JSON.stringify({ budgetCode: `S${index}`, name: 'Name', amount: 1, ...change }),
      );
      expect((await t.manager.call('post', '/budgets', body)).status, JSON.stringify(change)).to.equal(
        fits(body) ? 201 : 400,
      );
    }
  });

  it('keep the largest claim under the 16 MB that MongoDB takes', async () => {
    const claim = await openClaim(t);
    const full = (round) =>
      Array.from({ length: LIMITS.lines }, () => ({
        description: String.fromCodePoint(0x1f600 + round).repeat(500),
        notes: '😀'.repeat(350),
        category: '😀'.repeat(100),
        amount: 1,
      }));
    await refused(400, claim.propose(...Array(LIMITS.lines + 1).fill(1)));
    const resubmitUntilRefused = async () => {
      for (let round = 0; round < 10; round++) await claim.propose(...full(round)).then(() => claim.reject());
    };
    await refused(409, resubmitUntilRefused(), 'LIMIT_REACHED');
    expect(BSON.calculateObjectSize(await t.db.driver.claims.findOne({ _id: claim.requestId }))).to.be.within(
      5e6,
      12e6,
    );
  });

  it('limit the levels of a request', async () => {
    const request = await openRequest(t, Array(LIMITS.levels).fill('lead'));
    await refused(409, request.addApprover('boss', 2), 'LIMIT_REACHED');
  });

  it('answer 503 when a query passes its time limit', async () => {
    const limit = t.db.timeLimitMs;
    t.db.timeLimitMs = 0;
    const answers = await Promise.all(
      Array.from({ length: 20 }, () => t.asha.call('get', '/workflows')),
    ).finally(() => (t.db.timeLimitMs = limit));
    const late = answers.find(({ status }) => status === 503);
    expect([late.body.code, late.headers.get('retry-after')]).to.deep.equal(['DATABASE_UNAVAILABLE', '1']);
  });

  it('show metrics to an ADMIN and to the scrape token only', async () => {
    const scrape = (token) => fetch(`${t.url}/metrics`, { headers: { authorization: `Bearer ${token}` } });
    expect(
      await Promise.all(
        ['wrong', t.manager.token, t.admin.token].map(async (token) => (await scrape(token)).status),
      ),
    ).to.deep.equal([401, 403, 200]);
    expect(await (await scrape('a-token-for-scrapes')).text())
      .to.include('route="/api/v1/workflows/:requestId"')
      .and.include('claimflow_outbox_lag_seconds')
      .and.include('claimflow_kpi_age_seconds');
  });

  describe('on the rate', () => {
    const apis = [];
    afterEach(() => Promise.all(apis.splice(0).map((api) => api.stop())));
    const limitedApi = async (settings) =>
      apis[apis.push(await startApi({ ...t.env, RATE_LIMIT_PER_MINUTE: '20', ...settings })) - 1].url;

    it('count a user across processes', async function () {
      needRedis(this);
      const urls = [await limitedApi(), await limitedApi()];
      let answered = 0;
      const ask = async () => {
        while (await clientFor(urls[answered % 2], t.asha.token).get('/me')) answered++;
      };
      await refused(429, ask(), 'RATE_LIMITED');
      expect(answered).to.be.within(20, 30);
      await eventually(() => clientFor(urls[0], t.lead.token).get('/me'));
    });

    it('count what a process has held back, without a further request to it', async function () {
      needRedis(this);
      const limiters = [0, 1].map(() => createRateLimiter(100_000, t.env.REDIS_URL, t.env.REDIS_PREFIX));
      const redis = new Redis(t.env.REDIS_URL);
      const countOf = async (userId) => Number(await redis.get(`${t.env.REDIS_PREFIX}:rate:${userId}`));
      try {
        for (const [index, limiter] of limiters.entries()) {
          await eventually(async () => {
            await limiter.charge(`connected-${index}`);
            expect(await countOf(`connected-${index}`)).to.be.above(0);
          });
          for (let call = 0; call < 1_234; call++) await limiter.charge('busy');
        }
        await eventually(async () => expect(await countOf('busy')).to.equal(2_468));
      } finally {
        for (const limiter of limiters) limiter.close();
        await redis.quit();
      }
    });

    it('go on counting without Redis', async () => {
      const asha = clientFor(
        await limitedApi({ REDIS_URL: `redis://127.0.0.1:${await freePort()}` }),
        t.asha.token,
      );
      for (let call = 0; call < 20; call++) await asha.get('/me');
      const { status, headers } = await asha.call('get', '/me');
      expect([status, Number(headers.get('retry-after')) > 0]).to.deep.equal([429, true]);
    });
  });
});
